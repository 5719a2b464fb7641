"""The normals of slivers, which rounding tilts, taken from the planes that they are part of."""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, distances, lengths_of, marked, offsets_of, unit
from plotter.base.union_find import signed_groups_of
from plotter.model import IndexLists
from plotter.topology.edges import Edges
from plotter.topology.tolerances import MOST_TILT, SLIVER_SHAPE, SLIVER_TILT


def steady_slivers(
    points: Floats, faces: IndexLists, edges: Edges, normals: Floats, widths: Floats, tilts: Floats
) -> Ints:
    """Changes `normals` and `tilts` in place, and gives the faces for which it did."""
    narrow = np.flatnonzero(tilts > SLIVER_TILT)
    if not len(narrow) or not len(edges.ends):
        return narrow[:0]
    corners, sizes = faces.corners_of(narrow), faces.sizes[narrow]
    starts, sides = offsets_of(sizes)[:-1], edges.of_corner.take(corners)
    lengths = distances(points, *edges.ends.take(sides, 0).T) * (sides >= 0)
    longest = np.maximum.reduceat(lengths, starts)
    is_sliver = (longest > SLIVER_SHAPE * widths[narrow]) & (
        np.minimum.reduceat(sides, starts) >= 0
    )
    # One too narrow to have a direction belongs with what is beyond its longest side.
    leads = (lengths == np.repeat(longest, sizes)) | np.repeat(tilts[narrow] < MOST_TILT, sizes)
    shared = sides[leads & np.repeat(is_sliver, sizes) & (edges.uses.take(sides) == 2)]
    if not len(shared):
        return narrow[:0]
    pairs, likeness = _across(faces, edges, marked(len(edges.ends) + 1, shared))
    ones, others = pairs.T
    apart = lengths_of(normals.take(ones, 0) - likeness[:, None] * normals.take(others, 0))
    is_flat = apart <= tilts[ones] + tilts[others]
    if not is_flat.any():
        return narrow[:0]

    members, numbers = np.unique(pairs[is_flat], return_inverse=True)
    planes, signs = signed_groups_of(numbers.reshape(-1, 2), likeness[is_flat], len(members))
    weights = np.minimum(tilts[members], 1e50) ** -2.0
    own = normals.take(members, 0)
    sums = [np.bincount(planes, weights * signs * axis) for axis in own.T]
    steady = unit(np.column_stack(sums)).take(planes, 0) * signs[:, None]
    steady_tilts = np.bincount(planes, weights)[planes] ** -0.5
    fits = lengths_of(steady - own) <= tilts[members]
    fits &= steady_tilts < MOST_TILT
    normals[members[fits]], tilts[members[fits]] = steady[fits], steady_tilts[fits]
    return members[fits]


def _across(faces: IndexLists, edges: Edges, chosen: Flags) -> tuple[Ints, Ints]:
    """The two faces at each chosen edge, and 1 if they are wound alike, or else -1."""
    sides = np.flatnonzero(chosen.take(edges.of_corner))
    corners = sides[np.argsort(edges.of_corner[sides], kind="stable")].reshape(-1, 2)
    likeness = np.where(edges.balances[edges.of_corner[corners[:, 0]]] == 0, 1, -1)
    return faces.owners_at(corners), likeness
