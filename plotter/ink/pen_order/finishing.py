"""Last touches to ordered strokes: where each loop is entered, and points that add nothing."""

import numpy as np

from plotter.base.arrays import Flags, Floats, offsets_of, owners_of, ranges
from plotter.drawing import Strokes
from plotter.ink.pen_order.graph import InkGraph

_SEAM_PASSES = 4


def with_nearest_seams(strokes: Strokes, start: Floats | None) -> Strokes:
    """Enter each closed stroke at the point that makes the hops to and from it shortest."""
    points, firsts, lasts = strokes.points, strokes.offsets[:-1], strokes.offsets[1:] - 1
    loops = np.flatnonzero((points[firsts] == points[lasts]).all(axis=1) & (lasts - firsts > 1))
    if not len(loops) or (len(strokes) == 1 and start is None):
        return strokes
    entries, exits = firsts.copy(), lasts.copy()
    for turn in range(_SEAM_PASSES):
        moving = loops[loops % 2 == turn % 2]  # every other one, so that its neighbours stay still
        sizes = (lasts - firsts)[moving]
        choices, owners = ranges(firsts[moving], sizes), np.repeat(moving, sizes)
        before = points[exits[owners - 1]]
        before[owners == 0] = points[choices[owners == 0]] if start is None else start
        after = points[entries[(owners + 1) % len(strokes)]]
        travel = np.hypot(*(points[choices] - before).T)
        travel += np.hypot(*(points[choices] - after).T) * (owners < len(strokes) - 1)
        best = np.lexsort((travel, owners))[offsets_of(sizes)[:-1]]
        entries[moving] = exits[moving] = choices[best]
    sizes = (lasts - firsts)[loops]
    owners = np.repeat(loops, sizes + 1)
    steps = ranges(entries[loops] - firsts[loops], sizes + 1) % np.repeat(sizes, sizes + 1)
    turned = points.copy()
    turned[ranges(firsts[loops], sizes + 1)] = points[firsts[owners] + steps]
    return Strokes(turned, strokes.offsets)


def straightened(strokes: Strokes, graph: InkGraph) -> Strokes:
    """With each straight run as one segment."""
    places = graph.in_unit_square(strokes.points)
    is_kept = np.ones(len(places), bool)
    is_kept[1:-1] = ~_lies_between(places[1:-1], places[:-2], places[2:], graph.rounding)
    is_kept[strokes.offsets[:-1]] = is_kept[strokes.offsets[1:] - 1] = True

    # A fine enough curve is straight from each point to the next, but not from end to end.
    kept, dropped = np.flatnonzero(is_kept), np.flatnonzero(~is_kept)
    runs = owners_of(np.diff(kept) - 1)
    chord = places[kept[runs]], places[kept[runs + 1]]
    is_curved = np.zeros(len(kept), bool)
    is_curved[runs[~_lies_between(places[dropped], *chord, graph.rounding)]] = True
    is_kept[dropped] = is_curved[runs]
    return Strokes(strokes.points[is_kept], offsets_of(is_kept)[strokes.offsets])


def _lies_between(points: Floats, starts: Floats, ends: Floats, rounding: float) -> Flags:
    (x, y), (on_x, on_y) = (points - starts).T, (ends - points).T
    is_onward = x * on_x + y * on_y > 0
    return is_onward & (np.abs(x * on_y - y * on_x) <= rounding * np.hypot(x + on_x, y + on_y))
