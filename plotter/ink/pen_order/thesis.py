"""The thesis's order: vertices through a grid in serpentine rows, then each one's edges."""

import math

import numpy as np

from plotter.drawing import Strokes
from plotter.ink.pen_order.graph import InkGraph

VERTICES_PER_CELL = 4  # as in the thesis's timed runs


def serpentine_order(strokes: Strokes) -> Strokes:
    """Each segment is drawn away from whichever of its ends is visited first."""
    graph = InkGraph.of(strokes)
    spans = int(math.sqrt(len(graph.points) / VERTICES_PER_CELL))
    spans += spans % 2
    places = graph.in_unit_square(graph.points)
    extent = np.maximum(places.max(axis=0), graph.rounding)
    column, row = np.rint(places / extent * spans).astype(np.int64).T
    visits = np.lexsort((np.where(row % 2, -column, column), row))
    edges = np.sort(np.argsort(visits)[graph.edges], axis=1)
    edges = edges[np.lexsort((edges[:, 1], edges[:, 0]))]

    lifts = np.r_[True, edges[1:, 0] != edges[:-1, 1]]
    is_drawn = np.c_[lifts, np.ones(len(edges), bool)].ravel()
    starts = np.flatnonzero(lifts) + np.arange(lifts.sum())
    return Strokes(graph.points[visits[edges.ravel()[is_drawn]]], np.r_[starts, is_drawn.sum()])
