"""A tree of boxes over a body's triangles, in the body's own frame."""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import kernel, subroutine

_UNEVEN_LEVELS = 48  # below these a node is split into equal counts, so that the depth is bounded
MAX_DEPTH = _UNEVEN_LEVELS + 32


def box_tree(corners: Floats) -> tuple[Floats, Ints]:
    """For (n, 3, 3) triangles: the boxes, as (2n − 1, 2, 3) centres and half sizes, and links.

    The root is first. A link is the first of two adjacent children, or ~triangle for a leaf.
    """
    count = 2 * len(corners) - 1
    bounds, links = np.empty((count, 2, 3)), np.empty(count, np.int64)
    spans = np.empty((count, 3), np.int64)
    spans[0] = 0, len(corners), 0
    lows, highs = corners.min(axis=1), corners.max(axis=1)
    _grow(lows, highs, (lows + highs) / 2, np.arange(len(corners)), spans, bounds, links)
    return np.stack([bounds.mean(axis=1), (bounds[:, 1] - bounds[:, 0]) / 2], axis=1), links


@kernel
def _grow(
    lows: Floats,
    highs: Floats,
    centres: Floats,
    order: Ints,
    spans: Ints,  # of each node: its start and end in `order`, and its depth
    bounds: Floats,
    links: Ints,
) -> None:
    free = 1
    for node in range(len(links)):
        start, end, depth = spans[node, 0], spans[node, 1], spans[node, 2]
        members = order[start:end]
        for axis in range(3):
            bounds[node, 0, axis], bounds[node, 1, axis] = _extent(lows, highs, members, axis)
        if len(members) == 1:
            links[node] = ~members[0]
            continue
        cut = _split(centres, members) if depth < _UNEVEN_LEVELS else 0
        middle = start + (cut if 0 < cut < len(members) else len(members) // 2)
        spans[free, 0], spans[free, 1], spans[free, 2] = start, middle, depth + 1
        spans[free + 1, 0], spans[free + 1, 1], spans[free + 1, 2] = middle, end, depth + 1
        links[node] = free
        free += 2


@subroutine
def _extent(lows: Floats, highs: Floats, members: Ints, axis: int) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for member in members:
        low, high = min(low, lows[member, axis]), max(high, highs[member, axis])
    return low, high


@subroutine
def _split(centres: Floats, members: Ints) -> int:
    """Put first the members in the lower half of the longest direction, and count them."""
    longest, length, middle = 0, -1.0, 0.0
    for axis in range(3):
        low, high = _extent(centres, centres, members, axis)
        if high - low > length:
            longest, length, middle = axis, high - low, (low + high) / 2
    count = 0
    for i in range(len(members)):
        if centres[members[i], longest] < middle:
            members[i], members[count] = members[count], members[i]
            count += 1
    return count
