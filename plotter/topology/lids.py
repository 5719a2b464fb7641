"""Closing a surface exactly, so that it can be asked what it holds."""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.union_find import groups_of
from plotter.ink.pen_order.graph import split_edges
from plotter.model import IndexLists
from plotter.topology.edges import find_edges
from plotter.topology.line_pairs import points_near
from plotter.topology.tolerances import Slack


def with_lids(points: Floats, facets: Ints, slack: Slack) -> tuple[Floats, Ints]:
    """Slivers close the slit at a T-junction, and a fan from its middle any other opening."""
    rims = _rims(facets, len(points))
    if not len(rims):
        return points, facets
    rows, near, shares, _ = points_near(points, rims, np.unique(rims), slack)
    inner = (shares > 0) & (shares < 1)
    parts, sources = split_edges(rims, rows[inner], shares[inner], near[inner])
    slivers = np.column_stack([rims[sources, 0], parts[:, [1, 0, 0]]])
    facets = np.r_[facets, slivers[slivers[:, 0] != slivers[:, 2]]]

    rims = _rims(facets, len(points))
    loops = np.unique(groups_of(rims, len(points))[rims[:, 0]], return_inverse=True)[1]
    middles = [np.bincount(loops, axis) / np.bincount(loops) for axis in points[rims[:, 0]].T]
    fans = np.column_stack([rims, len(points) + loops, len(points) + loops])
    return np.r_[points, np.column_stack(middles)], np.r_[facets, fans]


def _rims(facets: Ints, vertex_count: int) -> Ints:
    """(n, 2): the sides that the facets lack, each in the direction in which it is lacking."""
    edges = find_edges(IndexLists.of(facets), vertex_count)
    free = np.flatnonzero(edges.balances).repeat(np.abs(edges.balances[edges.balances != 0]))
    return np.where(edges.balances[free, None] > 0, edges.ends[free, ::-1], edges.ends[free])
