"""Thin lines, arrowheads and lettering, gathered for one view. Lengths are millimetres."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, unit
from plotter.drawing import Drawing, Layer, Strokes, Words, box_around
from plotter.sheets.lettering import letter, text_width
from plotter.view import Box

THIN_MM = 0.18
SHEET_LAYER = "sheet"  # the border, the title block and the captions
DIMENSION_LAYER, CENTRE_LAYER = "dimensions", "centres"

_ACROSS = {"left": 0.0, "centre": 0.5, "center": 0.5, "right": 1.0}
_UP = {"baseline": 0.0, "bottom": 0.0, "middle": 0.5, "top": 1.0}


def lettered(
    text: str,
    at: ArrayLike,
    height: float,
    align: str = "left",
    vertical: str = "baseline",
    angle: float = 0.0,
) -> Drawing:
    """As `letter`, in the sheet's layer, and with the words kept beside their strokes."""
    strokes = letter(text, at, height, align=align, angle=angle, vertical=vertical)
    corners = text_corners(text, at, height, align, vertical, angle)
    words = (Words(text, corners[[0, 1, 3]]),) if len(strokes) and "\n" not in text else ()
    return Drawing((Layer(SHEET_LAYER, strokes),), words=words)


def text_corners(
    text: str, at: ArrayLike, height: float, align: str, vertical: str, angle: float = 0.0
) -> Floats:
    """(4, 2): round one line of capitals, anticlockwise from the baseline's start."""
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) - (_ACROSS[align], _UP[vertical])
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return square * (text_width(text, height), height) @ np.array([[cos, sin], [-sin, cos]]) + at


def together(
    parts: list[Drawing], layer: str = SHEET_LAYER, width_mm: float | None = None
) -> Drawing:
    """All their ink in one layer."""
    strokes = Strokes.joined(part.strokes() for part in parts)
    words = tuple(words for part in parts for words in part.words)
    return Drawing((Layer(layer, strokes, width_mm=width_mm),), words=words)


@dataclass(eq=False)
class ViewMarks:
    """What has been drawn round a view so far, so that the next mark can keep clear of it."""

    frame: Box  # of the view
    zoom: float  # how much larger than on A4 the lettering is
    lines: list[Floats] = field(default_factory=list)  # (n, 2) paths
    centres: list[Floats] = field(default_factory=list)  # (2, 2) chain lines
    cutting_lines: list[Floats] = field(default_factory=list)  # (2, 2): among the chain lines
    leaders: list[Floats] = field(default_factory=list)  # those of the lines that are
    texts: list[tuple[str, Floats]] = field(default_factory=list)  # each with its (4, 2) corners

    @property
    def text_mm(self) -> float:
        return 2.5 * self.zoom

    @property
    def arrow_mm(self) -> float:
        return 2.5 * self.zoom

    def line(self, *points: ArrayLike) -> None:
        self.lines.append(np.array(points, dtype=np.float64))

    def arrow(self, tip: Floats, way: Floats, size: float = 1.0) -> None:
        """A head that points along `way`, filled by the pen."""
        back = -unit(way) * self.arrow_mm * size
        side = back[::-1] * (1, -1) / 7
        barbs = [tip + back + side * share for share in (1, -1, -0.5, 0.5)]
        self.line(tip, *barbs[:2], tip, *barbs[2:], tip)

    def text(
        self,
        text: str,
        at: Floats,
        align: str,
        vertical: str,
        angle: float = 0.0,
        size: float = 1.0,
    ) -> None:
        corners = text_corners(text, at, self.text_mm * size, align, vertical, angle)
        self.texts.append((text, corners))

    def reach(self) -> Box:
        parts = [np.reshape(self.frame, (2, 2)), *self.lines, *self.centres]
        return box_around(np.concatenate(parts + [corners for _, corners in self.texts]))

    def drawing(self) -> Drawing:
        """Without the centre lines."""
        parts = [Drawing.from_paths(self.lines)]
        for text, (start, end, _, top) in self.texts:
            angle = math.degrees(math.atan2(*(end - start)[::-1]))
            parts.append(lettered(text, start, math.dist(start, top), angle=angle))
        return together(parts, DIMENSION_LAYER, THIN_MM)
