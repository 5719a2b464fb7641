"""Free sides that run beside each other: hairline cracks, and T-junctions."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import (
    Flags,
    Floats,
    Ints,
    distances,
    in_parts,
    lengths_of,
    marked,
    owners_of,
    ranges,
)
from plotter.base.union_find import groups_of
from plotter.ink.pen_order.graph import split_edges
from plotter.topology.line_pairs import points_near
from plotter.topology.mesh import Mesh
from plotter.topology.tolerances import HAIRLINE, HAIRLINE_OF_A_SIDE, Slack


@dataclass(frozen=True, eq=False)
class Cracks:
    """Each row is a vertex that belongs on a free side, in the units of the mesh."""

    edges: Ints
    vertices: Ints
    shares: Floats  # of the edge: 0 or 1 where the vertex is to be one with an end
    gaps: Floats


def find_cracks(mesh: Mesh, with_hairlines: bool) -> Cracks | None:
    """Without hairlines, a gap must be within the tolerance."""
    # Where two solids have a T-junction at one place, an edge may have a free side of each.
    free = np.flatnonzero(mesh.edges.balances != 0)
    if len(free) < 2:
        return None
    vertices, ends = np.unique(mesh.edges.ends.take(free, 0), return_inverse=True)
    points, ends = mesh.points.take(vertices, 0), ends.reshape(-1, 2)
    lengths = distances(points, *ends.T)
    least = reaches = mesh.slack.at(vertices)
    if with_hairlines:
        shortest = np.full(len(vertices), np.inf)
        np.minimum.at(shortest, ends.ravel(), np.repeat(lengths, 2))
        # No surface is larger than the mesh, which lies in a unit cube.
        reaches = np.maximum(least, np.minimum(HAIRLINE_OF_A_SIDE * shortest, 2 * HAIRLINE))
    rows, near, shares, gaps = points_near(
        points, ends, np.arange(len(points)), Slack(0.0, reaches)
    )
    if not len(rows):
        return None

    allowed, tolerances = reaches[near], np.maximum(least[near], least[ends[rows, 0]])
    nearer = np.rint(shares).astype(np.intp)
    apart = distances(points, near, ends[rows, nearer])
    if with_hairlines:
        sizes = _surface_sizes(mesh, vertices[np.column_stack([near, ends[rows, 0]])])
        is_on = (gaps <= tolerances) & (apart > tolerances) & (shares > 0) & (shares < 1)
        junctions = rows[is_on], shares[is_on], near[is_on]
        is_loose = _are_left_loose(ends, mesh.edges.uses[free], junctions, len(points))
        allowed = np.minimum(allowed, HAIRLINE * sizes[vertices[near]]) * is_loose[near]
    allowed = np.maximum(allowed, tolerances)
    is_at_end = apart <= np.minimum(allowed, np.maximum(reaches[ends[rows, nearer]], least[near]))
    shares, gaps = np.where(is_at_end, nearer, shares), np.where(is_at_end, apart, gaps)
    kept = np.flatnonzero((gaps <= allowed) & (is_at_end | ((shares > 0) & (shares < 1))))
    kept = kept[_run_beside(ends, rows[kept], near[kept], shares[kept], len(points))]
    if not len(kept):
        return None
    return Cracks(free[rows[kept]], vertices[near[kept]], shares[kept], gaps[kept])


def _are_left_loose(
    ends: Ints, uses: Ints, junctions: tuple[Ints, Floats, Ints], count: int
) -> Flags:
    """The vertices that have a free side still, once the sides are led through the T-junctions. No
    other is at a crack, however near it may be to another."""
    if not len(junctions[0]):
        return np.ones(count, bool)
    parts, sources = split_edges(ends, *junctions)
    numbers = np.unique(np.sort(parts, axis=1) @ (count, 1), return_inverse=True)[1]
    return marked(count, parts[np.bincount(numbers, uses[sources])[numbers] % 2 == 1])


def _surface_sizes(mesh: Mesh, links: Ints) -> Floats:
    """For each vertex, the width of its surface, if the links were closed. It is the same however
    the model is turned, and whatever else is in it."""
    count = len(mesh.points)
    surfaces = groups_of(np.concatenate([mesh.edges.ends, links]), count)
    counts = np.maximum(np.bincount(surfaces), 1)
    spokes = [axis - (np.bincount(surfaces, axis) / counts)[surfaces] for axis in mesh.points.T]
    radii = np.zeros(count)
    np.maximum.at(radii, surfaces, lengths_of(np.array(spokes).T))
    return 2 * radii[surfaces]


def _run_beside(ends: Ints, rows: Ints, near: Ints, shares: Floats, count: int) -> Flags:
    """Whether a free side of each vertex goes on beside the edge that the vertex is near. Sheets
    that touch at a corner are not cracked, and nor is a notch with a sharp tip."""
    edges = np.arange(len(ends))
    known = np.concatenate([rows * count + near, *(edges * count + ends[:, k] for k in (0, 1))])
    known.sort()

    def are_near(edge: Ints, vertex: Ints) -> Flags:
        keys = edge * count + vertex
        return known.take(np.searchsorted(known, keys), mode="clip") == keys

    by_vertex = np.argsort(ends.ravel(), kind="stable")
    firsts = np.searchsorted(ends.ravel()[by_vertex], np.arange(count + 1))
    counts, found = np.diff(firsts), np.empty(len(rows), bool)
    for part in in_parts(rows):
        sizes = counts[near[part]]
        pairs, halves = owners_of(sizes), by_vertex[ranges(firsts[near[part]], sizes)]
        its_side, its_far_end, edge = halves >> 1, ends.ravel()[halves ^ 1], rows[part][pairs]
        is_beside = are_near(edge, its_far_end)
        for end in (0, 1):
            is_beside |= (shares[part][pairs] != end) & are_near(its_side, ends[edge, end])
        found[part] = np.bincount(pairs, is_beside, len(sizes)) > 0
    return found
