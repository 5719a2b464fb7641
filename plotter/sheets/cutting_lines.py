"""The line that shows, on another view, where a section is taken and which way it looks."""

import numpy as np

from plotter.base.arrays import Floats
from plotter.drawing import outline_of
from plotter.sheets.marks import ViewMarks

LETTER_SIZE = 1.4  # of the dimensions' lettering
_OVERHANG, _ARROW = 2.0, 2.8  # in heights of that


def draw_cutting_line(marks: ViewMarks, normal: Floats, offset: float) -> Floats:
    """Where `normal · point = offset`, in millimetres, with arrows that look against the normal.

    Gives the two points near which its letters go.
    """
    way, size = normal[::-1] * (1, -1), marks.text_mm
    along = outline_of(marks.frame) @ way
    reach = along.min() - _OVERHANG * size, along.max() + _OVERHANG * size
    ends = normal * offset + np.outer(reach, way)
    tails = ends + normal * _ARROW * size
    for end, tail in zip(ends, tails, strict=True):
        marks.line(tail, end)
        marks.arrow(end, -normal, LETTER_SIZE)
    marks.cutting_lines.append(ends)
    return tails
