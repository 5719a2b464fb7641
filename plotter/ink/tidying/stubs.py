"""Taking away the ticks and whiskers that rough or coarse facets leave beside an outline.

Only a wrinkle, or a branch that ends loose, can go; so the outline of the shape is never opened.
"""

import numpy as np
import shapely

from plotter.base.arrays import Flags, Floats, Ints, marked, unit
from plotter.base.union_find import groups_of
from plotter.drawing import Strokes
from plotter.ink.chaining import LOOSE, groups_of_mates, mates_at_bends
from plotter.ink.nearness import length_of, pairs_within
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
    if not len(graph.edges):
        return graph
    tree, is_other = shapely.STRtree(shapely.linestrings(graph.segments())), graph.roles == OTHER
    lengths, is_held = length_of(graph.segments()), graph.only(is_other).degrees() > 0
    tips = np.flatnonzero((graph.degrees() == 1) & ~is_held)
    found, edges = tree.query(shapely.points(graph.points[tips]), "dwithin", reach)
    may_be_loose = ~marked(len(is_held), tips[found[is_other[edges]]])
    may_be_loose |= contours is None
    is_kept, is_firm = np.ones(len(graph.edges), bool), np.ones(len(graph.edges), bool)
    middles = graph.segments().mean(axis=1)
    is_meant = marked(len(middles), pairs_within(middles, meant, reach / 8)[0])
    if contours is not None:
        is_firm = is_other | marked(len(middles), pairs_within(middles, contours, reach / 8)[0])
    for _ in range(_PASSES):
        own = np.flatnonzero(is_kept & ~is_other)
        if not len(own):
            break
        mates = mates_at_bends(graph.edges[own], is_held)
        branches = groups_of_mates(mates)
        ends: Ints = np.flatnonzero(mates == LOOSE)
        ends = ends[np.argsort(branches[ends >> 1], kind="stable")].reshape(-1, 2)
        names, vertices = branches[ends[:, 0] >> 1], graph.edges[own].ravel()[ends]
        sizes = np.bincount(branches, lengths[own])[names] / reach
        is_loose = ((graph.only(is_kept).degrees() == 1) & may_be_loose)[vertices]
        spans = length_of(graph.points[vertices]) / reach
        firmness = np.bincount(branches, (lengths * is_firm)[own])[names] / reach / sizes
        is_doubted = is_loose.any(axis=1) & (sizes < WHISKER * np.where(firmness < 0.8, 3, 1))
        is_doubted &= spans >= np.minimum(1, sizes / 3)  # a ring that does not quite close stays
        is_doubted &= ~(is_loose.all(axis=1) & spares_lone)
        is_doubted &= np.bincount(branches, (lengths * is_meant)[own])[names] < BESIDE * reach
        is_stub = sizes < np.where(is_loose.all(axis=1), LONE_TICK, TICK)
        bends = np.bincount(branches, _bends(graph.segments()[own], mates))[names]
        is_stub |= (bends < 3) & (sizes < WHISKER)
        # A wrinkle stays only if it is long, or goes straight from one firm line to another.
        is_anchored = (graph.only(is_kept & is_firm).degrees() > 0) | ~may_be_loose
        is_link = is_anchored[vertices].all(axis=1) & (spans > 0.9 * sizes)
        is_wrinkle = (firmness < FIRM) & (spans < WHISKER) & ~is_link
        is_doubted, is_stub = is_doubted | is_wrinkle, is_stub | is_wrinkle
        if (is_doubted & ~is_stub).any():
            ranks = np.where(is_kept, np.inf, 0.0)
            of_branch = np.full(len(own), np.inf)
            of_branch[names[is_doubted]] = sizes[is_doubted]
            ranks[own] = of_branch[branches]
            asked = np.flatnonzero(np.isin(branches, names[is_doubted & ~is_stub]))
            strays = asked[~_are_beside(graph, tree, own[asked], ranks, BESIDE * reach)]
            is_stub |= ~np.isin(names, branches[strays])
        stubs = np.flatnonzero(is_doubted & is_stub)
        if not len(stubs):
            break
        # One at a time from each fork, or a line of many short forks would be eaten from its end.
        stubs = stubs[np.argsort(sizes[stubs], kind="stable")]
        roots = np.where(is_loose[stubs, 0], vertices[stubs, 1], vertices[stubs, 0])
        is_kept[own[np.isin(branches, names[stubs[np.unique(roots, return_index=True)[1]]])]] = (
            False
        )
    return graph.only(is_kept)


def _bends(segments: Floats, mates: Ints) -> Floats:
    """For each segment, a half for each end at which its branch turns."""
    outward = unit((segments - segments[:, ::-1]).reshape(-1, 2))
    turns = (mates != LOOSE) & ((outward * outward[mates]).sum(axis=1) > -1 + 1e-9)
    return turns.reshape(-1, 2).mean(axis=1)


def _are_beside(
    graph: OutlineGraph, tree: shapely.STRtree, edges: Ints, ranks: Floats, reach: float
) -> Flags:
    """Whether both ends of each edge are near an edge of higher rank."""
    ends = shapely.points(graph.points[graph.edges[edges].ravel()])
    found, others = tree.query(ends, "dwithin", reach)
    is_near = marked(len(ends), found[ranks[others] > ranks[edges[found >> 1]]])
    return is_near[::2] & is_near[1::2]


def are_specks(segments: Floats, is_smooth: Flags, reach: float) -> Flags:
    """Smooth ink that is as short as a tick and touches no exact line, but is no round ring."""
    own = np.flatnonzero(is_smooth)
    if not len(own):
        return is_smooth
    ink = InkGraph.of(Strokes.from_segments(segments[own]))
    pieces = groups_of(ink.segment_ends, len(ink.points))[ink.segment_ends[:, 0]]
    lengths = np.bincount(pieces, length_of(segments[own]))
    is_speck = lengths < TICK * reach
    short = np.flatnonzero(is_speck[pieces])
    if len(short):
        short = short[np.argsort(pieces[short], kind="stable")]
        names, numbers = np.unique(pieces[short], return_inverse=True)
        hulls = shapely.convex_hull(
            shapely.multilinestrings(shapely.linestrings(segments[own[short]]), indices=numbers)
        )
        is_speck[names] = (shapely.area(hulls) < lengths[names] ** 2 / 20) | (
            lengths[names] < reach
        )
    asked = np.flatnonzero(is_speck[pieces])
    if len(asked) and not is_smooth.all():
        touching = pairs_within(segments[own[asked]], segments[~is_smooth], reach / 5)[0]
        is_speck[pieces[asked[touching]]] = False
    return marked(len(segments), own[is_speck[pieces]])
