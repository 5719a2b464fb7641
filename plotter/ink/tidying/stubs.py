"""Taking away the ticks and whiskers that rough or coarse facets leave beside an outline.

Only a wrinkle, or a branch that ends loose, can go; so the outline of the shape is never opened.
"""

from itertools import pairwise

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, unit
from plotter.base.union_find import groups_of
from plotter.ink.chaining import LOOSE, groups_of_mates, mates_at_bends
from plotter.ink.near_pairs import pairs_within
from plotter.ink.nearness import length_of
from plotter.ink.pen_order.graph import InkGraph
from plotter.ink.tidying.outline_graph import OTHER, OutlineGraph

# In reaches. A tick is short; a whisker is one facet or two, or never leaves the side of a line.
TICK, LONE_TICK, WHISKER, BESIDE = 9.0, 14.0, 55.0, 4.0
FIRM = 0.3  # the share of a branch that must be along a contour
_PASSES = 30


def without_stubs(
    graph: OutlineGraph,
    reach: float,
    meant: Floats,
    contours: Floats | None = None,
    spares_lone: bool = False,
) -> OutlineGraph:
    """An end within `reach` of other ink is not loose. What is off the `contours` is a wrinkle."""
    if not len(graph.edges) or (contours is None and 1 not in graph.degrees):
        return graph
    segments, lengths, is_other = graph.segments, graph.lengths, graph.roles == OTHER
    is_held, may_be_loose = graph.touched_by(is_other), np.ones(len(graph.points), bool)
    is_kept, is_firm = np.ones(len(graph.edges), bool), np.ones(len(graph.edges), bool)
    middles = (segments[:, 0] + segments[:, 1]) / 2
    is_meant = marked(len(middles), pairs_within(middles, meant, reach / 8)[0])
    if contours is not None:
        tips = ((graph.degrees == 1) & ~is_held).nonzero()[0]
        may_be_loose[tips[pairs_within(graph.points[tips], segments[is_other], reach)[0]]] = False
        is_firm = is_other | marked(len(middles), pairs_within(middles, contours, reach / 8)[0])
    for _ in range(_PASSES):
        own = np.flatnonzero(is_kept & ~is_other)
        if not len(own):
            break
        edges = graph.edges.take(own, axis=0)
        mates = mates_at_bends(edges, is_held)
        branches = groups_of_mates(mates)
        ends: Ints = np.flatnonzero(mates == LOOSE)
        ends = ends[np.argsort(branches[ends >> 1], kind="stable")].reshape(-1, 2)
        names, vertices = branches[ends[:, 0] >> 1], edges.ravel()[ends]
        sizes = np.bincount(branches, lengths[own])[names] / reach
        is_loose = (np.bincount(edges.ravel())[vertices] == 1) & (may_be_loose & ~is_held)[vertices]
        spans = length_of(graph.points[vertices]) / reach
        firmness = np.bincount(branches, (lengths * is_firm)[own])[names] / reach / sizes
        is_doubted = is_loose.any(axis=1) & (sizes < WHISKER * np.where(firmness < 0.8, 3, 1))
        is_doubted &= spans >= np.minimum(1, sizes / 3)  # a ring that does not quite close stays
        is_doubted &= ~(is_loose.all(axis=1) & spares_lone)
        is_doubted &= np.bincount(branches, (lengths * is_meant)[own])[names] < BESIDE * reach
        is_stub = sizes < np.where(is_loose.all(axis=1), LONE_TICK, TICK)
        if is_doubted.any():
            ways = unit(segments[:, 0] - segments[:, 1]).take(own, axis=0)
            is_stub |= (np.bincount(branches, _bends(ways, mates))[names] < 3) & (sizes < WHISKER)
        # A wrinkle stays only if it is long, or goes straight from one firm line to another.
        is_anchored = graph.touched_by(is_kept & is_firm) | ~may_be_loose
        is_link = is_anchored[vertices].all(axis=1) & (spans > 0.9 * sizes)
        is_wrinkle = (firmness < FIRM) & (spans < WHISKER) & ~is_link
        is_doubted, is_stub = is_doubted | is_wrinkle, is_stub | is_wrinkle
        if (is_doubted & ~is_stub).any():
            ranks = np.where(is_kept, np.inf, 0.0)
            of_branch = np.full(len(own), np.inf)
            of_branch[names[is_doubted]] = sizes[is_doubted]
            ranks[own] = of_branch[branches]
            asked = marked(len(own), names[is_doubted & ~is_stub])[branches].nonzero()[0]
            strays = asked[~_are_beside(graph, own[asked], ranks, BESIDE * reach)]
            is_stub |= ~marked(len(own), branches[strays])[names]
        stubs = np.flatnonzero(is_doubted & is_stub)
        if not len(stubs):
            break
        # One at a time from each fork, or a line of many short forks would be eaten from its end.
        stubs = stubs[np.argsort(sizes[stubs], kind="stable")]
        roots = np.where(is_loose[stubs, 0], vertices[stubs, 1], vertices[stubs, 0])
        taken = names[stubs[np.unique(roots, return_index=True)[1]]]
        is_kept[own[marked(len(own), taken)[branches]]] = False
    return graph.only(is_kept)


def _bends(ways: Floats, mates: Ints) -> Floats:
    """For each segment of these directions, a half for each end at which its branch turns."""
    x, y = np.concatenate([ways, -ways], axis=1).reshape(-1, 2).T
    turns = (mates != LOOSE) & (x * x[mates] + y * y[mates] > -1 + 1e-9)
    return turns[::2] / 2 + turns[1::2] / 2


def _are_beside(graph: OutlineGraph, edges: Ints, ranks: Floats, reach: float) -> Flags:
    """Whether both ends of each edge are near an edge of higher rank."""
    ends = graph.points[graph.edges[edges].ravel()]
    found, others = pairs_within(ends, graph.segments, reach)
    is_near = marked(len(ends), found[ranks[others] > ranks[edges[found >> 1]]])
    return is_near[::2] & is_near[1::2]


def are_specks(segments: Floats, is_smooth: Flags, reach: float) -> Flags:
    """Smooth ink that is as short as a tick and touches no exact line, but is no round ring."""
    own = np.flatnonzero(is_smooth)
    if not len(own):
        return is_smooth
    ink = InkGraph.of_segments(segments.take(own, axis=0))
    pieces = groups_of(ink.segment_ends, len(ink.points))[ink.segment_ends[:, 0]]
    lengths = np.bincount(pieces, length_of(segments)[own])
    is_speck = lengths < TICK * reach
    short = (is_speck & (lengths >= reach))[pieces].nonzero()[0]
    corners: dict[int, list[list[float]]] = {}
    for piece, ends in zip(pieces[short].tolist(), segments[own[short]].tolist(), strict=True):
        corners.setdefault(piece, []).extend(ends)
    for piece, points in corners.items():
        is_speck[piece] = _hull_area(points) < lengths[piece] ** 2 / 20
    asked = np.flatnonzero(is_speck[pieces])
    if len(asked) and not is_smooth.all():
        touching = pairs_within(segments[own[asked]], segments[~is_smooth], reach / 5)[0]
        is_speck[pieces[asked[touching]]] = False
    return marked(len(segments), own[is_speck[pieces]])


def _hull_area(points: list[list[float]]) -> float:
    """Of the convex hull: a fan of triangles under its lower chain, and one under its upper."""
    points, twice = sorted(points), 0.0
    for row in (points, points[::-1]):
        chain: list[list[float]] = []
        for point in row:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        twice += sum(_turn(row[0], *side) for side in pairwise(chain))
    return twice / 2


def _turn(start: list[float], one: list[float], other: list[float]) -> float:
    return (one[0] - start[0]) * (other[1] - start[1]) - (one[1] - start[1]) * (other[0] - start[0])
