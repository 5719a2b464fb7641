"""Cutting whole strokes into dashes."""

import numpy as np

from plotter.base.arrays import offsets_of, owners_of, ranges
from plotter.drawing import Strokes
from plotter.errors import MasklineError

DASH_MM, GAP_MM = 2.4, 1.2
DASHES_MM = (DASH_MM, GAP_MM)
CHAIN_MM = (7.0, 1.0, 1.0, 1.0)  # a long dash, a gap, a short dash, a gap
MOST_DASHES = 5_000_000  # 18 km of line


def cut_dashes(strokes: Strokes, pattern: tuple[float, ...] = DASHES_MM) -> Strokes:
    """Even dashes that follow each stroke round its corners. Points are in millimetres.

    The pattern is stretched so that an open stroke starts and ends with its first dash, and a
    closed one has a gap where it meets itself. A chain line has a long dash at its middle too, so
    that centre lines cross in ink.
    """
    if not len(strokes):
        return strokes
    points, first, last = strokes.points, strokes.offsets[:-1], strokes.offsets[1:] - 1
    steps = np.r_[0.0, np.hypot(*np.diff(points, axis=0).T)]
    steps[first] = 1.0  # keeps the strokes apart on one ruler
    along = np.cumsum(steps)
    lengths, period, each = along[last] - along[first], sum(pattern), len(pattern) // 2
    if lengths.sum() * each > MOST_DASHES * period:
        raise MasklineError(f"the dashed lines would need more than {MOST_DASHES:,} dashes")

    is_open = (points[first] != points[last]).any(axis=1)
    missing = is_open * sum(pattern[1:])
    periods = (lengths + missing) / period
    periods = np.maximum(1, np.rint(periods)) if each == 1 else (periods + 0.4) // 2 * 2 + 1
    stretch = lengths / (periods * period - missing)
    counts = periods.astype(np.int64) * each - is_open * (each - 1)
    stroke, number = owners_of(counts), ranges(np.zeros_like(counts), counts)
    places = number // each * period + np.cumsum([0, *pattern])[number % each * 2]
    starts = along[first][stroke] + places * stretch[stroke]
    dashes = np.array(pattern)[number % each * 2]
    ends = np.minimum(starts + dashes * stretch[stroke], along[last][stroke])

    first_corner = np.searchsorted(along, starts, side="right")
    corners = np.maximum(0, np.searchsorted(along, ends - 1e-6) - first_corner)
    offsets = offsets_of(corners + 2)
    marks = np.empty(offsets[-1])
    marks[offsets[:-1]], marks[offsets[1:] - 1] = starts, ends
    marks[ranges(offsets[:-1] + 1, corners)] = along[ranges(first_corner, corners)]
    return Strokes(np.column_stack([np.interp(marks, along, axis) for axis in points.T]), offsets)
