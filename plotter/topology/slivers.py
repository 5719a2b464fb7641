"""The normals of slivers, which rounding tilts, taken from the planes that they are part of."""

import math

import numpy as np

from plotter.base.arrays import Floats, Ints, lengths_of, marked, unit
from plotter.base.compiled import index, inlined, kernel
from plotter.base.union_find import signed_groups_of
from plotter.base.vectors import dot, minus, point_at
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
    found, beside = np.zeros(len(edges.ends), np.int8), np.empty((len(edges.ends), 2), np.int32)
    sides = faces.offsets, edges.of_corner, edges.ends, edges.uses
    _pair_slivers(points, *sides, narrow, widths, tilts, found, beside)
    shared = np.flatnonzero(found > 0)
    pairs = beside.take(shared, 0).astype(np.intp)
    likeness = np.where(edges.balances[shared] == 0, 1, -1)  # of their windings
    ones, others = pairs.T
    apart = lengths_of(normals.take(ones, 0) - likeness[:, None] * normals.take(others, 0))
    is_flat = apart <= tilts[ones] + tilts[others]
    if not is_flat.any():
        return narrow[:0]

    pairs = pairs.compress(is_flat, 0)
    members, numbers = np.flatnonzero(marked(len(widths), pairs)), np.empty(len(widths), np.intp)
    numbers[members] = np.arange(len(members))
    planes, signs = signed_groups_of(numbers[pairs], likeness[is_flat], len(members))
    weights = np.minimum(tilts[members], 1e50) ** -2.0
    own = normals.take(members, 0)
    sums = [np.bincount(planes, weights * signs * axis) for axis in own.T]
    steady = unit(np.column_stack(sums)).take(planes, 0) * signs[:, None]
    steady_tilts = np.bincount(planes, weights)[planes] ** -0.5
    fits = lengths_of(steady - own) <= tilts[members]
    fits &= steady_tilts < MOST_TILT
    normals[members[fits]], tilts[members[fits]] = steady[fits], steady_tilts[fits]
    return members[fits]


@inlined
def _length(points: Floats, ends: Ints, edge: int) -> float:
    step = minus(point_at(points, ends[edge, 0]), point_at(points, ends[edge, 1]))
    return math.sqrt(dot(step, step))


@kernel
def _pair_slivers(
    points: Floats,
    offsets: Ints,
    of_corner: Ints,
    ends: Ints,
    uses: Ints,
    narrow: Ints,
    widths: Floats,
    tilts: Floats,
    found: Ints,
    beside: Ints,
) -> None:
    """Marks the edges across which a sliver may join a plane, and gives the two faces of each."""
    for face in narrow:
        longest, is_whole = 0.0, True
        for corner in range(offsets[face], offsets[face + 1]):
            is_whole &= of_corner[corner] >= 0
            longest = max(longest, _length(points, ends, max(of_corner[corner], 0)))
        if is_whole and longest > SLIVER_SHAPE * widths[face]:
            for corner in range(offsets[face], offsets[face + 1]):
                # One too narrow to have a direction belongs with what is beyond its longest side.
                edge = index(of_corner[corner])
                leads = tilts[face] < MOST_TILT or _length(points, ends, edge) == longest
                found[edge] |= leads & (uses[edge] == 2)
    for face in range(len(widths)):
        for corner in range(offsets[face], offsets[face + 1]):
            edge = index(of_corner[np.uintp(corner)])
            if edge >= 0 and found[edge]:
                beside[edge, found[edge] - 1] = face
                found[edge] = 2
