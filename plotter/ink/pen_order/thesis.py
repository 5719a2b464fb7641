"""The thesis's order: vertices through a grid in serpentine rows, then each one's edges."""

import math

import numpy as np

from plotter.drawing import Strokes
from plotter.ink.pen_order.graph import InkGraph

VERTICES_PER_CELL = 4  # as in the thesis's timed runs
IN_LINK_ORDER = "in_link_order"  # a fact of a drawing that stands as the 1980 engine drew it


def serpentine_order(strokes: Strokes) -> Strokes:
    """As the 1980 program would draw this ink, if its file listed the vertices by x and then y.

    The rows run from the top, and each segment is drawn from its later end.
    """
    graph = InkGraph.of(strokes)
    spans = max(1, math.isqrt(len(graph.points) // VERTICES_PER_CELL))
    spans += spans % 2
    places = graph.in_unit_square(graph.points)
    extent = np.maximum(places.max(axis=0), graph.rounding)
    column, row = np.rint(places / extent * spans).astype(np.int64).T
    turns = np.argsort(np.lexsort((np.where(row % 2, column, -column), -row)))
    edges = np.sort(graph.edges, axis=1)[::-1, ::-1]
    edges = edges[np.argsort(turns[edges[:, 0]], kind="stable")]

    lifts = np.r_[True, edges[1:, 0] != edges[:-1, 1]]
    is_drawn = np.c_[lifts, np.ones(len(edges), bool)].ravel()
    starts = np.flatnonzero(lifts) + np.arange(lifts.sum())
    return Strokes(graph.points[edges.ravel()[is_drawn]], np.r_[starts, is_drawn.sum()])
