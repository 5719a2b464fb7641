"""Where a stroke ends on the side of another, as it does wherever a line goes out of sight.

The pen may turn there. That gives it many more ways through the ink, and so shorter hops.
"""

import math
from dataclasses import replace

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import kernel
from plotter.ink.pen_order.graph import InkGraph, split_edges
from plotter.ink.pen_order.neighbours import LEAF, hilbert_order, tree_of_boxes

# Boxes to search are shared among the edges, so that long lines through a crowd stay cheap.
_ALL_BOXES, _BOXES_FOR_EACH = 20_000_000, 64
_SLICE = 1 << 16  # segments between returns to Python, where Ctrl-C is heard
_NONE = -1


def with_junctions(graph: InkGraph) -> InkGraph:
    """With each edge cut at the vertices of odd degree that lie on it."""
    odd = np.flatnonzero(graph.degrees() % 2)
    if not len(odd):
        return graph
    places = graph.in_unit_square(graph.points)
    odd = odd[hilbert_order(places[odd])]
    hosts, distances = np.full(len(odd), _NONE), np.zeros(len(odd))
    boxes, stack = tree_of_boxes(places[odd]), np.empty(128, np.int64)
    segments, effort = places[graph.edges], max(_ALL_BOXES // len(graph.edges), _BOXES_FOR_EACH)
    search = places[odd], boxes, graph.rounding, effort, stack, hosts, distances
    for first in range(0, len(segments), _SLICE):
        _find_hosts(segments[: first + _SLICE], first, *search)
    found = hosts != _NONE
    edges, _ = split_edges(graph.edges, hosts[found], distances[found], odd[found])
    return replace(graph, edges=edges)


@kernel
def _find_hosts(
    segments: Floats,
    first: int,
    points: Floats,
    boxes: Floats,
    slack: float,
    effort: int,
    stack: Ints,
    hosts: Ints,
    distances: Floats,
) -> None:
    """For each point, a segment that it lies inside, and how far along it."""
    first_leaf = len(boxes) // 2
    for segment in range(first, len(segments)):
        x, y = segments[segment, 0, 0], segments[segment, 0, 1]
        dx, dy = segments[segment, 1, 0] - x, segments[segment, 1, 1] - y
        length = math.sqrt(dx * dx + dy * dy)
        cos, sin = dx / length, dy / length
        stack[0], height, allowance = 1, 1, effort
        while height and allowance:
            height, allowance = height - 1, allowance - 1
            node = stack[height]
            # Twice the way from the segment's middle to the box's, and the box's size.
            to_x = boxes[node, 0] - boxes[node, 2] - 2 * x - dx
            to_y = boxes[node, 1] - boxes[node, 3] - 2 * y - dy
            wide = 2 * slack - boxes[node, 0] - boxes[node, 2]
            high = 2 * slack - boxes[node, 1] - boxes[node, 3]
            is_near = abs(to_x) <= wide + abs(dx) and abs(to_y) <= high + abs(dy)
            if not (is_near and abs(cos * to_y - sin * to_x) <= abs(cos) * high + abs(sin) * wide):
                continue
            if node < first_leaf:
                stack[height], stack[height + 1] = 2 * node, 2 * node + 1
                height += 2
                continue
            start = (node - first_leaf) * LEAF
            for point in range(start, min(start + LEAF, len(points))):
                to_x, to_y = points[point, 0] - x, points[point, 1] - y
                along = cos * to_x + sin * to_y
                if abs(cos * to_y - sin * to_x) <= slack and slack < along < length - slack:
                    hosts[point], distances[point] = segment, along
