"""Cutting whole strokes into dashes."""

import numpy as np

from plotter.base.arrays import offsets_of, owners_of, ranges
from plotter.drawing import Strokes
from plotter.errors import MasklineError

DASH_MM, GAP_MM = 2.4, 1.2
MOST_DASHES = 5_000_000  # 18 km of line


def cut_dashes(strokes: Strokes) -> Strokes:
    """Even dashes that follow each stroke round its corners. Points are in millimetres.

    The pattern is stretched so that an open stroke starts and ends with a dash, and a closed one
    has a gap where it meets itself.
    """
    if not len(strokes):
        return strokes
    points, first, last = strokes.points, strokes.offsets[:-1], strokes.offsets[1:] - 1
    steps = np.r_[0.0, np.hypot(*np.diff(points, axis=0).T)]
    steps[first] = 1.0  # keeps the strokes apart on one ruler
    along = np.cumsum(steps)
    lengths = along[last] - along[first]
    if lengths.sum() > MOST_DASHES * (DASH_MM + GAP_MM):
        raise MasklineError(f"the dashed lines would need more than {MOST_DASHES:,} dashes")

    missing_gap = np.where((points[first] == points[last]).all(axis=1), 0.0, GAP_MM)
    counts = np.maximum(1, np.rint((lengths + missing_gap) / (DASH_MM + GAP_MM))).astype(np.int64)
    stretch = lengths / (counts * (DASH_MM + GAP_MM) - missing_gap)
    stroke, number = owners_of(counts), ranges(np.zeros_like(counts), counts)
    starts = along[first][stroke] + number * (DASH_MM + GAP_MM) * stretch[stroke]
    ends = np.minimum(starts + DASH_MM * stretch[stroke], along[last][stroke])

    first_corner = np.searchsorted(along, starts, side="right")
    corners = np.maximum(0, np.searchsorted(along, ends - 1e-6) - first_corner)
    offsets = offsets_of(corners + 2)
    marks = np.empty(offsets[-1])
    marks[offsets[:-1]], marks[offsets[1:] - 1] = starts, ends
    marks[ranges(offsets[:-1] + 1, corners)] = along[ranges(first_corner, corners)]
    return Strokes(np.column_stack([np.interp(marks, along, axis) for axis in points.T]), offsets)
