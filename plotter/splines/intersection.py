"""The curves in which two surfaces meet."""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of, unit
from plotter.splines.chains import distances_to, traced, with_contacts
from plotter.splines.pairs import Pairs, narrowed, sorted_pairs
from plotter.splines.plane_sections import (
    DEFAULT_TOLERANCE,
    GAP,
    ON,
    check_tolerance,
    traced_cubics,
)
from plotter.splines.projection import frames, nearest
from plotter.surfaces import bezier
from plotter.surfaces.seams import Seams, sides_of
from plotter.surfaces.surface import Surface

_SMALLEST_PIECE = 1e-5  # of the diagonal
_TOUCH = 100  # times the noise: the widest gap at which surfaces are said to touch
_TRIES = 4
_MARGIN = 1e-7  # of a piece's parameters
_EDGE_SAMPLES = np.linspace(0, 1, 33)


def intersection(
    one: Surface, other: Surface, tolerance: float = DEFAULT_TOLERANCE
) -> list[Floats]:
    """(n, 3) curves, whose points are on both surfaces. A closed one ends on its first point.

    Chords stray by at most `tolerance`, a share of the smaller surface's diagonal. Surfaces that
    only touch give the curve along which they do, or a dot: a point twice. Where they coincide,
    they give the outline of what they share.
    """
    check_tolerance(tolerance)
    size = min(one.diagonal, other.diagonal)
    noise = ON * max(np.abs(one.bounds).max(), np.abs(other.bounds).max(), size)
    crossing, touching, coinciding = sorted_pairs(
        one.patches, other.patches, noise, _SMALLEST_PIECE * size
    )
    crossing, ends = _all_arcs(crossing, noise)
    on_seam = _on_seam(crossing, ends)
    suspects = Pairs.joined([crossing[on_seam], touching, coinciding])
    seams = _edges_on(one, suspects.first.owner, other, noise, tolerance * size)
    for arc in _edges_on(other, suspects.second.owner, one, noise, tolerance * size):
        if not _covered(arc[1:-1], seams, 2 * tolerance * size).all():
            seams.append(arc)
    arcs = _traced(crossing[~on_seam], ends[~on_seam], tolerance * size)
    contacts, reach = _contacts(touching, noise)
    contacts = contacts[~_covered(contacts, seams, reach / 2 + 2 * tolerance * size)]
    return with_contacts(arcs + seams, contacts, reach, 10 * GAP * size)


def _polished(
    pairs: Pairs, at: Floats, free: Floats | float = 1.0, steps: int = 8
) -> tuple[Floats, Floats, Floats]:
    """Newton's method on the (n, 4) parameters that are `free`: they, the points, and the gaps."""
    best, points, least = at, np.zeros((len(at), 3)), np.full(len(at), np.inf)
    for _ in range(steps):
        p, pu, pv = frames(pairs.first.nets, at[:, :2])
        q, qu, qv = frames(pairs.second.nets, at[:, 2:])
        gaps = lengths_of(q - p)
        better = (gaps < least)[:, None]
        best, points = np.where(better, at, best), np.where(better, p, points)
        least = np.minimum(gaps, least)
        slopes = np.stack([pu, pv, -qu, -qv], axis=1) * np.asarray(free)[..., None]
        square = slopes.swapaxes(1, 2) @ slopes
        damping = 1e-15 * np.trace(square, axis1=1, axis2=2)[:, None, None] + 1e-200
        step = slopes @ np.linalg.solve(square + damping * np.eye(3), (q - p)[..., None])
        at = np.clip(at + step[..., 0], -0.5, 1.5)
    return best, points, least


def _inside(at: Floats, margin: float = _MARGIN) -> Flags:
    return np.all(np.abs(at - 0.5) <= 0.5 + margin, axis=1)


def _all_arcs(pairs: Pairs, noise: float) -> tuple[Pairs, Floats]:
    """Each arc's pair, and the (n, 2, 4) parameters of its ends, which are on the pieces' edges."""
    owners, found = [], []
    for tries_left in reversed(range(_TRIES)):
        pair, ends, doubtful = _arcs(pairs, noise)
        sure = ~doubtful[pair] | (tries_left == 0)
        owners.append(pairs[pair[sure]])
        found.append(ends[sure])
        if not doubtful.any():
            break
        pairs = narrowed(pairs[doubtful], noise)
    return Pairs.joined(owners), np.concatenate(found)


def _arcs(pairs: Pairs, noise: float) -> tuple[Ints, Floats, Flags]:
    """Also the pairs in doubt: those that a curve enters, and was not seen to leave."""
    starts, free = [], []
    for fixed, end, along in np.ndindex(4, 2, 3):
        start = np.full(4, 0.5)
        start[fixed], start[fixed ^ 1] = end, along / 2
        starts.append(start)
        free.append(np.arange(4) != fixed)
    pair = np.repeat(np.arange(len(pairs)), len(starts))
    repeats = (len(pairs), 1)
    at, points, gaps = _polished(pairs[pair], np.tile(starts, repeats), np.tile(free, repeats), 12)
    found = _inside(at) & (gaps <= noise / 100)
    pair, at, points = pair[found], at[found], points[found]
    # Within a pair, the curve never turns back along the line in which the pieces' planes meet.
    middle = np.full((len(pairs), 2), 0.5)
    normals = [np.cross(*frames(p.nets, middle)[1:]) for p in (pairs.first, pairs.second)]
    order = np.lexsort((np.vecdot(points, unit(np.cross(normals[0], normals[1]))[pair]), pair))
    pair, at = pair[order], at[order]
    new = np.abs(np.diff(np.c_[pair, at], axis=0, prepend=-1)).max(axis=1) > 1e-8
    pair, at = pair[new], at[new]
    first = np.flatnonzero(np.diff(pair) == 0)
    ends = np.stack([at[first], at[first + 1]], axis=1)
    real = _inside(_polished(pairs[pair[first]], ends.mean(axis=1))[0])
    unpaired = np.delete(pair, np.r_[first[real], first[real] + 1])
    return pair[first[real]], ends[real], np.isin(np.arange(len(pairs)), unpaired)


def _on_seam(pairs: Pairs, ends: Floats) -> Flags:
    """Arcs along a patch's own edge, which the patch beyond it finds too."""
    at = np.stack([ends[:, 0], _polished(pairs, ends.mean(axis=1))[0], ends[:, 1]])
    whole = np.dstack([pairs.first.in_owner(at[..., :2]), pairs.second.in_owner(at[..., 2:])])
    on_edge = (np.abs(whole) < 1e-9).all(axis=0) | (np.abs(whole - 1) < 1e-9).all(axis=0)
    return np.any(on_edge, axis=1)


def _traced(pairs: Pairs, ends: Floats, tolerance: float) -> list[Floats]:
    def polish(arc: Ints, rough: Floats) -> tuple[Floats, Floats]:
        return _polished(pairs[arc], rough, steps=6)[:2]

    points = [frames(pairs.first.nets, ends[:, end, :2])[0] for end in (0, 1)]
    return traced(ends, np.stack(points, axis=1), polish, tolerance)


def _contacts(pairs: Pairs, noise: float) -> tuple[Floats, float]:
    """Where undecided pairs do touch, and how far apart neighbouring points may be."""
    at, points, gaps = _polished(pairs, np.full((len(pairs), 4), 0.5), steps=24)
    touches = (gaps <= _TOUCH * noise) & _inside(at, 0.5)
    return points[touches], 2 * float(pairs.sizes()[touches].max(initial=0))


def _covered(points: Floats, arcs: list[Floats], reach: float) -> Flags:
    covered = np.zeros(len(points), bool)
    for arc in arcs:
        near = ((points >= arc.min(axis=0) - reach) & (points <= arc.max(axis=0) + reach)).all(1)
        covered[near] |= distances_to(arc, points[near]) <= reach
    return covered


def _edges_on(
    surface: Surface, suspects: Ints, other: Surface, noise: float, tolerance: float
) -> list[Floats]:
    """The stretches of the suspect patches' edges that lie on `other`, unless inside an overlap."""
    if not len(suspects):
        return []

    def is_on(points: Floats) -> Flags:
        gaps = nearest(other, points.reshape(-1, 3)).distance
        return gaps.reshape(points.shape[:-1]) <= _TOUCH * noise

    edges = Seams.of(surface).edges
    numbers, firsts = np.unique(edges, return_index=True)
    firsts = firsts[np.isin(numbers, edges[suspects])]
    curves = sides_of(surface.patches).reshape(-1, 4, 3)[firsts]
    on = is_on(bezier.bernstein(_EDGE_SAMPLES) @ curves)
    changes = np.diff(np.pad(on, ((0, 0), (1, 1))).astype(int))
    (edge, first), (_, after) = np.nonzero(changes > 0), np.nonzero(changes < 0)
    runs = after - first > 1
    edge, first, last = edge[runs], first[runs], after[runs] - 1
    inner = _EDGE_SAMPLES[np.c_[first, last]]
    outer = _EDGE_SAMPLES[np.clip(np.c_[first - 1, last + 1], 0, len(_EDGE_SAMPLES) - 1)]
    for _ in range(24 if (inner != outer).any() else 0):
        middle = (inner + outer) / 2
        on = is_on(bezier.bernstein(middle) @ curves[edge])
        inner, outer = np.where(on, middle, inner), np.where(on, outer, middle)
    middles = (bezier.bernstein(inner.mean(axis=1))[:, None] @ curves[edge])[:, 0]
    run, beside = _beside(surface, edges, edges.ravel()[firsts[edge]], middles)
    outline = np.bincount(run, is_on(beside), len(edge)) < 2
    return traced_cubics(curves[edge[outline]], inner[outline], tolerance)


def _beside(surface: Surface, edges: Ints, wanted: Ints, points: Floats) -> tuple[Ints, Floats]:
    """For points on the `wanted` edges, a point a little way into each patch that has the edge."""
    run, patch, direction, end = np.nonzero(edges == wanted[:, None, None, None])
    samples = bezier.bernstein(_EDGE_SAMPLES) @ sides_of(surface.patches)[patch, direction, end]
    along = _EDGE_SAMPLES[lengths_of(samples - points[run, None]).argmin(axis=1)]
    inward = np.where(end, 0.98, 0.02)
    u, v = np.where(direction, inward, along), np.where(direction, along, inward)
    return run, frames(surface.patches[patch], np.c_[u, v])[0]
