"""Corners at which a face's side goes straight on, as at a T-junction.

Cutting ears would pass them by, or make slivers of them, and the facets would then not meet those
of the next face side to side. So they are left out of that, and put back afterwards.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, offsets_of, owners_of, ranges


def are_straight(flat: Floats, offsets: Ints, tolerances: Floats) -> Flags:
    """Of packed rings of (n, 2) points. The corners of a fine curve are not."""
    owners, every = owners_of(np.diff(offsets)), np.ones(len(flat), bool)
    is_straight = _are_between(flat, *_kept_beside(every, owners), tolerances)
    is_straight &= np.bincount(owners, ~is_straight)[owners] > 2
    if not is_straight.any():
        return is_straight
    before, after = _kept_beside(~is_straight, owners)
    is_off = is_straight & ~_are_between(flat, before, after, tolerances)
    return is_straight & ~marked(len(flat), before[is_off])[before]


def put_back(triangles: Ints, offsets: Ints, is_straight: Flags) -> Ints:
    """The (n, 3) triangles of the other corners, cut into fans at these."""
    sizes = np.diff(offsets)
    owners, after = owners_of(sizes), _kept_beside(~is_straight, owners_of(sizes))[1]
    for _ in range(3):
        starts, stops, tips = triangles.T
        firsts, counts = offsets[owners[starts]], sizes[owners[starts]]
        steps = np.where(stops == after[starts], (stops - starts) % counts, 1)
        rows = owners_of(steps)
        places = ranges(starts - firsts, steps)
        begins, ends = (firsts[rows] + (places + one) % counts[rows] for one in (0, 1))
        triangles = np.column_stack(
            [np.where(steps[rows] > 1, ends, stops[rows]), tips[rows], begins]
        )
    return triangles


def _kept_beside(is_kept: Flags, owners: Ints) -> tuple[Ints, Ints]:
    """For each corner, the kept one before it in its ring, and the one after it."""
    kept, counts = np.flatnonzero(is_kept), np.bincount(owners[is_kept])
    firsts = offsets_of(counts)[owners]
    ranks = np.cumsum(is_kept) - firsts
    before, after = (ranks - 1 - is_kept) % counts[owners], ranks % counts[owners]
    return kept[firsts + before], kept[firsts + after]


def _are_between(flat: Floats, before: Ints, after: Ints, tolerances: Floats) -> Flags:
    (x, y), (run, rise) = (flat - flat[before]).T, (flat[after] - flat[before]).T
    along, squares = x * run + y * rise, run * run + rise * rise
    return (along > 0) & (along < squares) & ((x * rise - y * run) ** 2 <= tolerances**2 * squares)
