"""What the interpreter leaves on the paper, in plotter units along the plotter's own axes."""

from dataclasses import dataclass, field
from typing import NamedTuple

Path = list[complex]


class MarkStyle(NamedTuple):
    pen: int = 1
    colour: str | None = None
    width_mm: float | None = None
    speed_cm_s: float | None = None
    force: int | None = None


class Circle(NamedTuple):
    centre: complex
    radius: float
    chord_degrees: float


class ArcMark(NamedTuple):
    start: complex
    centre: complex
    degrees: float
    chord_degrees: float


class Text(NamedTuple):
    """A run of printable ASCII on one line."""

    start: complex
    characters: str
    size: complex  # the width and height of a capital
    direction: complex  # of length 1
    slant: float
    character_set: int


Figure = Circle | ArcMark | Text


@dataclass
class Mark:
    """Ink, and the figure that it is, if a plotter could draw the same from one instruction."""

    style: MarkStyle
    paths: list[Path]
    figure: Figure | None = None


@dataclass
class Sheets:
    """Takes the pen's moves, and keeps the marks of each page."""

    pages: list[list[Mark]] = field(default_factory=lambda: [[]])
    parked: complex | None = None  # where the raised pen went after the last ink
    _wet: Path | None = None  # the stroke that the pen is still down on

    def lift(self) -> None:
        self._wet = None

    def travel(self, to: complex) -> None:
        self._wet, self.parked = None, to

    def take_pen(self, pen: int) -> None:
        self._wet = None

    def next_page(self) -> None:
        self._wet = None
        if self.pages[-1]:
            self.pages.append([])

    def draw(self, path: Path, style: MarkStyle) -> None:
        """Draw a path of two points or more, and leave the pen down at its end."""
        marks, wet = self.pages[-1], self._wet
        self.parked = None
        if not marks or marks[-1].figure or marks[-1].style != style:
            marks.append(Mark(style, []))
        elif wet and wet[-1] == path[0]:
            if len(path) > 2 or path[0] != path[1]:
                is_dot = len(wet) == 2 and wet[0] == wet[1]
                wet[len(wet) - is_dot :] = path[1:]
            return
        self._wet = list(path)
        marks[-1].paths.append(self._wet)

    def draw_figure(self, paths: list[Path], style: MarkStyle, figure: Figure) -> None:
        self.pages[-1].append(Mark(style, paths, figure))
        self._wet = self.parked = None
