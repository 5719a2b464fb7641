"""Every SVG shape as cubic Bézier pieces, which any transform keeps, and those as strokes."""

import cmath
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from legacy_inputs.svg.values import NUMBER, BadValue, length, numbers
from plotter.base.arrays import Flags, Floats, owners_of, ranges
from plotter.drawing import Strokes

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_ARC_RADIANS = math.pi / 8  # a cubic then strays by less than 1e-7 of the radius
_PLAIN = re.compile(r"(?:\s*+M[-\d., ]++L[-\d., ]++)++")  # as we and other plotting programs write
_PATH = re.compile(rf"\A\s*+[Mm](?:{NUMBER}|[MmZzLlHhVvCcSsQqTtAa\s,])*+")

Points = NDArray[np.complex128]
Piece = tuple[complex, complex, complex, complex]


@dataclass(frozen=True, eq=False)
class Curves:
    controls: Points  # (n_pieces, 4)
    begins: Flags  # (n_pieces,): whether the pen comes down for it

    @classmethod
    def through(cls, points: Points, begins: Flags | None = None) -> "Curves":
        """Straight from point to point, but for the points that begin a stroke."""
        begins = np.arange(len(points)) == 0 if begins is None else begins
        a, b = points[:-1][~begins[1:]], points[1:][~begins[1:]]
        controls = np.column_stack([a, (2 * a + b) / 3, (a + 2 * b) / 3, b])
        return cls(controls, begins[:-1][~begins[1:]])

    @classmethod
    def of(cls, strokes: Sequence[Sequence[Piece]]) -> "Curves":
        begins = [place == 0 for stroke in strokes for place in range(len(stroke))]
        controls = np.array([piece for stroke in strokes for piece in stroke], np.complex128)
        return cls(controls.reshape(-1, 4), np.array(begins, bool))

    @classmethod
    def joined(cls, parts: Sequence["Curves"]) -> "Curves":
        controls = np.concatenate([part.controls for part in parts])
        return cls(controls, np.concatenate([part.begins for part in parts]))

    def transformed(self, matrix: Floats) -> "Curves":
        across, down, origin = (matrix[0] + 1j * matrix[1]).tolist()
        return Curves(self.controls.real * across + self.controls.imag * down + origin, self.begins)

    def strokes(self, tolerance: float, spend: Callable[[float], None]) -> Strokes:
        """Chords that stay within the tolerance, by the bound on a cubic's second derivative."""
        bends = np.abs(np.diff(self.controls, 2)).max(axis=1, initial=0)
        chords = np.maximum(np.ceil(np.sqrt(0.75 * bends / tolerance)), 1)
        spend(float(chords.sum()))
        counts = chords.astype(np.int64) + self.begins
        pieces = owners_of(counts)
        t = ranges(1 - self.begins.astype(np.int64), counts) / chords[pieces]
        a, b, c, d = self.controls[pieces].T
        points = (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
        offsets = np.append((np.cumsum(counts) - counts)[self.begins], len(points))
        return Strokes(points.view(np.float64).reshape(-1, 2), offsets)


def curves_of(element: Element, width: float, height: float) -> Curves:
    """In the element's own units. Percentages are of a viewport this wide and high."""

    def size(name: str, usual: float = 0.0) -> float:
        text = element.get(name, "").strip()
        whole = height if "y" in name or name == "height" else width
        whole = math.hypot(width, height) / math.sqrt(2) if name == "r" else whole
        return usual if text in ("", "auto") else length(text, whole)

    def point(x: str, y: str) -> complex:
        return complex(size(x), size(y))

    if element.tag == "path":
        return _path(element.get("d", ""))
    if element.tag == "line":
        return Curves.of([[_line(point("x1", "y1"), point("x2", "y2"))]])
    if element.tag in ("polyline", "polygon"):
        values = numbers(element.get("points", ""))
        points = np.array(values[: len(values) // 2 * 2]).view(np.complex128)
        is_open = element.tag == "polygon" and len(points) and points[0] != points[-1]
        return Curves.through(np.append(points, points[:1]) if is_open else points)
    rx, ry = (size("r"),) * 2 if element.tag == "circle" else (size("rx", -1), size("ry", -1))
    rx, ry = (ry if rx < 0 else rx), (rx if ry < 0 else ry)
    if element.tag == "rect":
        return _rectangle(point("x", "y"), size("width"), size("height"), rx, ry)
    if min(rx, ry) <= 0:
        return Curves.of([])
    ring = _arc(point("cx", "cy"), rx, 1j * ry, 0, math.tau)
    return Curves.of([[*ring[:-1], (*ring[-1][:3], ring[0][0])]])


def _line(a: complex, b: complex) -> Piece:
    return a, (2 * a + b) / 3, (a + 2 * b) / 3, b


def _arc(centre: complex, u: complex, v: complex, start: float, sweep: float) -> list[Piece]:
    """Of the ellipse centre + u cos t + v sin t."""
    count = max(math.ceil(abs(sweep) / _ARC_RADIANS - 1e-9), 1)
    reach = 4 / 3 * math.tan(sweep / count / 4)
    turns = [cmath.rect(1, start + sweep * step / count) for step in range(count + 1)]
    points = [centre + u * turn.real + v * turn.imag for turn in turns]
    ways = [reach * (v * turn.real - u * turn.imag) for turn in turns]
    return [
        (points[i], points[i] + ways[i], points[i + 1] - ways[i + 1], points[i + 1])
        for i in range(count)
    ]


def _rectangle(corner: complex, width: float, height: float, rx: float, ry: float) -> Curves:
    if min(width, height) <= 0:
        return Curves.of([])
    corners = corner + np.array([0, width, complex(width, height), 1j * height, 0])
    if min(rx, ry) <= 0:
        return Curves.through(corners)
    rx, ry = min(rx, width / 2), min(ry, height / 2)
    centres = corners[:4] + np.array([rx + 1j * ry, -rx + 1j * ry, -rx - 1j * ry, rx - 1j * ry])
    arcs = [
        _arc(at, rx, 1j * ry, (n + 2) * math.pi / 2, math.pi / 2) for n, at in enumerate(centres)
    ]
    pieces: list[Piece] = []
    for arc, following in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
        pieces += [*arc, _line(arc[-1][3], following[0][0])]
    return Curves.of([pieces])


def _path(data: str) -> Curves:
    if data.strip() in ("", "none"):
        return Curves.of([])
    if _PLAIN.fullmatch(data) and (plain := _plain_path(data)):
        return plain
    import svgelements

    if rest := _PATH.sub("", data, count=1):
        raise BadValue(rest, "path data")
    strokes: list[list[Piece]] = [[]]
    try:
        for segment in svgelements.Path(data):
            if isinstance(segment, svgelements.Move):
                strokes.append([])
            elif (
                not isinstance(segment, svgelements.Close)
                or segment.start != segment.end
                or not strokes[-1]
            ):
                strokes[-1] += _pieces(segment)
    except (ArithmeticError, AttributeError, IndexError, TypeError, ValueError):
        raise BadValue(data, "whole path data") from None
    return Curves.of(strokes)


def _plain_path(data: str) -> Curves | None:
    """Thirty times as quick as the general way."""
    words = data.replace("M", " nan nan ").replace("L", " ").replace(",", " ").split()
    try:
        points = np.array(words, np.float64).view(np.complex128)
    except ValueError:
        return None
    is_move = np.isnan(points.real)
    if (is_move != np.isnan(points.imag)).any():
        return None
    return Curves.through(points[~is_move], np.roll(is_move, 1)[~is_move])


def _pieces(segment: Any) -> list[Piece]:
    start, end = complex(segment.start), complex(segment.end)
    if hasattr(segment, "control1"):
        return [(start, complex(segment.control1), complex(segment.control2), end)]
    if hasattr(segment, "control"):
        control = complex(segment.control)
        return [(start, (start + 2 * control) / 3, (end + 2 * control) / 3, end)]
    if not getattr(segment, "sweep", 0) or not segment.rx or not segment.ry:
        return [_line(start, end)]
    centre = complex(segment.center)
    u, v = complex(segment.prx) - centre, complex(segment.pry) - centre
    along = (start - centre) / u * abs(u)
    v = 1j * u / abs(u) * abs(v)
    pieces = _arc(centre, u, v, math.atan2(along.imag / abs(v), along.real / abs(u)), segment.sweep)
    return [*pieces[:-1], (*pieces[-1][:3], end)]
