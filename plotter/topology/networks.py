"""Segments that rounding has left nearly touching, made to meet exactly."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.ink.pen_order.graph import split_edges
from plotter.topology.line_pairs import points_near
from plotter.topology.tolerances import Slack
from plotter.topology.welding import firsts_within


@dataclass(frozen=True, eq=False)
class Network:
    points: Floats  # (n_points, 3)
    edges: Ints  # (n_edges, 2): each runs as its segment did
    sources: Ints  # (n_edges,): that segment


def network_of(segments: Floats, tolerances: Floats) -> Network:
    """Near ends of the (n, 2, 3) segments become the earliest of them, and a segment is led through
    any end that is on it. So segments that overlap have the same edges there."""
    ends, own = np.ascontiguousarray(segments.reshape(-1, 3)), np.repeat(tolerances, 2)
    if not len(ends):
        return Network(ends, np.empty((0, 2), np.int64), np.empty(0, np.int64))
    kept, numbers = np.unique(firsts_within(ends, Slack(own.min(), own)), return_inverse=True)
    points, most, least = ends[kept], np.zeros(len(kept)), np.full(len(kept), np.inf)
    np.maximum.at(most, numbers, own)
    np.minimum.at(least, numbers, own)
    edges = numbers.reshape(-1, 2)
    long = np.flatnonzero(edges[:, 0] != edges[:, 1])
    edges = edges[long]
    rows, near, shares, gaps = points_near(points, edges, np.arange(len(kept)), Slack(0.0, most))
    # A well known segment is not bent for the sake of a doubtful one that ends near it.
    inner = (shares > 0) & (shares < 1) & (gaps <= np.maximum(tolerances[long[rows]], least[near]))
    edges, sources = split_edges(edges, rows[inner], shares[inner], near[inner])
    return Network(points, edges, long[sources])
