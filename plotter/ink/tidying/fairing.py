"""Taking the facets and the noise out of a line, within a tolerance."""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, offsets_of, owners_of, ranges, unit
from plotter.base.compiled import kernel
from plotter.drawing import Strokes
from plotter.ink.near_pairs import squared_gap

STEP = 2.0  # in tolerances, between the points that are faired
PASSES = 24  # which reach about 3.5 steps each way
MOST_POINTS = 1_000_000
LONG_SIDE = 25.0  # in steps: so long a side is no facet of a curve
CORNER = 0.6  # the cosine of a turn that is meant


def simplified(strokes: Strokes, tolerance: float) -> Strokes:
    """The ends stay where they are, so junctions hold."""
    if not len(strokes):
        return strokes
    points, offsets = np.require(strokes.points, np.float64, ["C", "W"]), strokes.offsets
    is_kept = np.zeros(len(points), bool)
    is_kept[offsets[:-1]] = is_kept[offsets[1:] - 1] = True
    _keep_furthest(points, float(tolerance), np.empty(len(points), np.int64), is_kept)
    kept = is_kept.nonzero()[0]
    return Strokes(points.take(kept, axis=0), kept.searchsorted(offsets))


@kernel
def _keep_furthest(points: Floats, tolerance: float, stack: Ints, is_kept: Flags) -> None:
    """Douglas and Peucker's method, between the points that are kept already."""
    first = 0
    for stop in range(1, len(points)):
        depth, stack[0] = int(is_kept[stop]), stop
        while depth:
            last, x, y = stack[depth - 1], points[first, 0], points[first, 1]
            run_x, run_y = points[last, 0] - x, points[last, 1] - y
            furthest, most = first, tolerance * tolerance
            for point in range(first + 1, last):
                gap = squared_gap(points[point, 0] - x, points[point, 1] - y, run_x, run_y)
                if gap > most:
                    furthest, most = point, gap
            if furthest == first:
                first, depth = last, depth - 1
            else:
                is_kept[furthest], stack[depth] = True, furthest
                depth += 1


def faired(strokes: Strokes, tolerance: float) -> Strokes:
    """The result is within about the tolerance. Ends and sharp corners do not move."""
    if not len(strokes) or strokes.pen_down_length() > MOST_POINTS * STEP * tolerance:
        return simplified(strokes, tolerance / 10)
    strokes = simplified(strokes, tolerance / 20)
    points, offsets, is_fixed = _resampled(strokes, STEP * tolerance)
    # What one blur takes from a bend, a blur of the difference gives back.
    once = _blurred(points, is_fixed)
    moves = once - points + _blurred(points - once, is_fixed)
    room = 0.42 * tolerance
    excess = np.maximum(np.hypot(*moves.T) / room, 1)
    points = points + moves / np.maximum(_blurred(excess, is_fixed, 2), excess)[:, None]
    return simplified(Strokes(points, offsets), tolerance / 25)


def _resampled(strokes: Strokes, step: float) -> tuple[Floats, Ints, Floats]:
    """Points evenly spaced from corner to corner, the strokes' offsets, and 1 at each corner."""
    points, starts = strokes.points, strokes.offsets
    runs = np.diff(points, axis=0)
    lengths = np.hypot(*runs.T)
    lengths[starts[1:-1] - 1] = step  # any gap will do, between strokes
    arcs = np.concatenate([[0], lengths.cumsum()])

    def at(places: Floats) -> Floats:
        return np.column_stack([np.interp(places, arcs, axis) for axis in points.T])

    owners = owners_of(np.diff(starts))
    back = at(np.maximum(arcs - 2 * step, arcs[starts[owners]]))
    ahead = at(np.minimum(arcs + 2 * step, arcs[starts[owners + 1] - 1]))
    is_corner = (unit(points - back) * unit(ahead - points)).sum(axis=1) < CORNER
    is_long = lengths > LONG_SIDE * step
    is_corner[1:] |= is_long
    is_corner[:-1] |= is_long
    corners = np.flatnonzero(is_corner)  # which include the ends, where one way has no length
    spans = np.append(np.diff(arcs[corners]), 0)
    sizes = np.where(corners + 1 == starts[owners[corners] + 1], 1, np.ceil(spans / step))
    sizes = sizes.astype(np.int64).clip(1)
    counts = ranges(0 * sizes, sizes)
    samples = at(np.repeat(arcs[corners], sizes) + counts * np.repeat(spans / sizes, sizes))
    samples[counts == 0] = points[corners]
    offsets = offsets_of(np.bincount(owners[corners], sizes).astype(np.int64))
    return samples, offsets, (counts == 0).astype(np.float64)


def _blurred(values: Floats, is_fixed: Floats, passes: int = PASSES) -> Floats:
    columns = values.T.reshape(-1, len(values)).copy()
    _blur(columns, (1 - is_fixed) / 4, passes, np.empty(len(values)))
    return columns.T.reshape(values.shape)


@kernel
def _blur(columns: Floats, rates: Floats, passes: int, steps: Floats) -> None:
    for column in range(len(columns)):
        values = columns[column]
        for _ in range(passes):
            for at in range(len(rates) - 2):
                steps[at] = rates[at + 1] * (values[at] + values[at + 2] - 2 * values[at + 1])
            for at in range(len(rates) - 2):
                values[at + 1] += steps[at]
