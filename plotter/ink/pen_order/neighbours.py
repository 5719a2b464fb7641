"""Nearest neighbours, from a tree of boxes over points in Hilbert order.

The tree follows the points, so clusters cost no more than an even spread. It stands in for scipy's,
whose import takes longer than ordering most drawings.
"""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import inlined, kernel, on_all_cores

LEAF = 8  # points
_TASK = 1 << 15  # points
_BITS = 30


def hilbert_order(points: Floats) -> Ints:
    """The points of the unit square, in order along Hilbert's curve."""
    cells = (np.clip(points, 0, 1) * (2**_BITS - 1)).astype(np.int64)
    keys = np.zeros(len(points), np.int64)
    _hilbert_keys(cells, keys)
    return np.argsort(keys, kind="stable")


def nearest(points: Floats, count: int) -> tuple[Ints, Floats]:
    """(n, count) each: every point's nearest others, nearest first, and how far they are.

    Quick if the points are in Hilbert order, and right in any. There are fewer columns if there
    are too few points.
    """
    count = min(count, len(points) - 1)
    boxes = tree_of_boxes(points)
    found = np.zeros((len(points), count), np.int32)
    squares = np.full((len(points), count), np.inf)

    def search(first: int) -> None:
        last = min(first + _TASK, len(points))
        _search(points, boxes, first, last, np.empty(128, np.int64), found, squares)

    list(on_all_cores(search, range(0, len(points) if count else 0, _TASK)))
    return found, np.sqrt(squares, out=squares)


def tree_of_boxes(points: Floats) -> Floats:
    """Node i has the children 2i and 2i + 1. A box is left, bottom, −right, −top."""
    starts = np.arange(0, len(points), LEAF)
    width = 1 << (len(starts) - 1).bit_length()
    boxes = np.full((2 * width, 4), np.inf)
    boxes[width : width + len(starts)] = np.minimum.reduceat(np.c_[points, -points], starts)
    while width > 1:
        level = boxes[width : 2 * width]
        boxes[width // 2 : width] = np.minimum(level[::2], level[1::2])
        width //= 2
    return boxes


@kernel
def _hilbert_keys(cells: Ints, keys: Ints) -> None:
    for point in range(len(cells)):
        x, y, key = cells[point, 0], cells[point, 1], 0
        for bit in range(_BITS - 1, -1, -1):
            right, upper = x >> bit & 1, y >> bit & 1
            key = key << 2 | (3 * right) ^ upper
            # A lower quadrant holds the curve mirrored in one of its diagonals.
            swap = ((x ^ y) ^ -right) & (upper - 1)
            x, y = x ^ swap, y ^ swap
        keys[point] = key


@inlined
def _square_to_box(boxes: Floats, node: int, x: float, y: float) -> float:
    dx = max(max(boxes[node, 0] - x, x + boxes[node, 2]), 0.0)
    dy = max(max(boxes[node, 1] - y, y + boxes[node, 3]), 0.0)
    return dx * dx + dy * dy


@kernel
def _search(
    points: Floats, boxes: Floats, first: int, last: int, stack: Ints, found: Ints, squares: Floats
) -> None:
    first_leaf, worst = len(boxes) // 2, found.shape[1] - 1
    for point in range(first, last):
        x, y = points[point, 0], points[point, 1]
        # The point's own leaf first, then the sibling of each node on the way up to the root.
        above = stack[0] = first_leaf + point // LEAF
        height = 1
        while height or above > 1:
            if height:
                height -= 1
                node = stack[height]
            else:
                node, above = above ^ 1, above >> 1
            if _square_to_box(boxes, node, x, y) >= squares[point, worst]:
                continue
            if node < first_leaf:
                left = _square_to_box(boxes, 2 * node, x, y)
                nearer = 2 * node + (_square_to_box(boxes, 2 * node + 1, x, y) < left)
                stack[height], stack[height + 1] = nearer ^ 1, nearer
                height += 2
                continue
            start = (node - first_leaf) * LEAF
            for other in range(start, min(start + LEAF, len(points))):
                dx, dy = points[other, 0] - x, points[other, 1] - y
                square, place = dx * dx + dy * dy, worst
                if other == point or square >= squares[point, worst]:
                    continue
                while place and squares[point, place - 1] > square:
                    squares[point, place] = squares[point, place - 1]
                    found[point, place] = found[point, place - 1]
                    place -= 1
                squares[point, place], found[point, place] = square, other
