"""Finding the segments that lie near each other, through a binary tree of boxes.

Node n has the children 2n and 2n + 1. The leaves are the second half of the nodes.
"""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import inlined, kernel

_FEW = 16  # are not worth sorting


def pairs_within(these: Floats, those: Floats, reach: float) -> tuple[Ints, Ints]:
    """Each of `these` with each of `those` that is near it, in no order.

    Both are (n, 2, 2) segments or (n, 2) points.
    """
    if len(these) < len(those):
        other, one = pairs_within(those, these, reach)
        return one, other
    if not len(those):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    asked, held = _rows(these), _rows(those)
    leaves = _in_strips(held) if len(held) > _FEW else np.arange(len(held))
    boxes = np.empty((2 << (len(held) - 1).bit_length(), 4))
    room = 8 * len(asked)
    while True:
        pairs = np.empty((2, room), np.int64)
        count = _search(asked, held, leaves, boxes, float(reach), pairs)
        if count <= room:
            return pairs[0, :count], pairs[1, :count]
        room = count


def _rows(shapes: Floats) -> Floats:
    """(n, 4): a point is a segment of no length."""
    both = np.concatenate([shapes, shapes], axis=1) if shapes.ndim == 2 else shapes
    return np.array(both.reshape(-1, 4), np.float64, order="C")


def _in_strips(rows: Floats) -> Ints:
    """An order in which neighbours are near: up one strip of the picture after another."""
    ranks = np.empty(len(rows), np.int64)
    ranks[(rows[:, 0] + rows[:, 2]).argsort()] = np.arange(len(rows))
    upward = (rows[:, 1] + rows[:, 3]).argsort()
    strips = ranks[upward] >> (len(rows).bit_length() // 2 + 1)
    return upward[strips.astype(np.uint16).argsort(kind="stable")]


@inlined
def squared_gap(x: float, y: float, run_x: float, run_y: float) -> float:
    """From a point to the segment that runs from the origin."""
    along, square = x * run_x + y * run_y, run_x * run_x + run_y * run_y
    if along <= 0:
        return x * x + y * y
    if along >= square:
        return (x - run_x) * (x - run_x) + (y - run_y) * (y - run_y)
    across = x * run_y - y * run_x
    return across / square * across


@inlined
def _seen_from(rows: Floats, row: int, others: Floats, other: int) -> tuple[float, bool]:
    """The squared gap to the other's nearer end, and whether its ends are on opposite sides."""
    x, y = rows[row, 0], rows[row, 1]
    run_x, run_y = rows[row, 2] - x, rows[row, 3] - y
    x0, y0 = others[other, 0] - x, others[other, 1] - y
    x1, y1 = others[other, 2] - x, others[other, 3] - y
    gap = min(squared_gap(x0, y0, run_x, run_y), squared_gap(x1, y1, run_x, run_y))
    return gap, (x0 * run_y < y0 * run_x) != (x1 * run_y < y1 * run_x)


@kernel
def _search(
    asked: Floats, held: Floats, leaves: Ints, boxes: Floats, reach: float, pairs: Ints
) -> int:
    """The number of pairs, of which as many are stored as there is room for."""
    half, count = len(boxes) >> 1, 0
    for node in range(len(boxes) - 1, 0, -1):
        for axis in range(2):
            low, high = np.inf, -np.inf
            if node < half:
                low = min(boxes[2 * node, axis], boxes[2 * node + 1, axis])
                high = max(boxes[2 * node, axis + 2], boxes[2 * node + 1, axis + 2])
            elif node - half < len(leaves):
                start, end = held[leaves[node - half], axis], held[leaves[node - half], axis + 2]
                low, high = min(start, end) - reach, max(start, end) + reach
            boxes[node, axis], boxes[node, axis + 2] = low, high
    for row in range(len(asked)):
        left, right = min(asked[row, 0], asked[row, 2]), max(asked[row, 0], asked[row, 2])
        bottom, top = min(asked[row, 1], asked[row, 3]), max(asked[row, 1], asked[row, 3])
        node = 1
        while node:
            at = np.uintp(node)
            is_abreast = (boxes[at, 0] <= right) & (boxes[at, 2] >= left)
            if is_abreast & (boxes[at, 1] <= top) & (boxes[at, 3] >= bottom):
                if node < half:
                    node *= 2
                    continue
                other = leaves[node - half]
                gap, is_astride = _seen_from(asked, row, held, other)
                back, is_crossed = _seen_from(held, other, asked, row)
                if min(gap, back) <= reach * reach or (is_astride and is_crossed):
                    if count < pairs.shape[1]:
                        pairs[0, count], pairs[1, count] = row, other
                    count += 1
            while node & 1:
                node >>= 1
            node += node > 0
    return count
