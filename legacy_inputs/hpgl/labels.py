"""Labels, in the plotter's fixed character cells. The letters' shapes are Hershey's, not HP's."""

import re
import unicodedata
from functools import cache

from legacy_inputs.hpgl.character_sets import SIGNS, translation
from legacy_inputs.hpgl.marks import Path, Text
from legacy_inputs.hpgl.pen import TracingPen
from legacy_inputs.hpgl.rejection import require
from legacy_inputs.source import Source

ADVANCE, LINE_PITCH = 1.5, 2.0  # in widths and heights of a capital
RUN = 12  # characters: a label goes to a plotter in pieces that fit the smallest buffer

_USUAL_WIDTH = 14 / 21  # of a Hershey capital, in its own height
_PIECES = re.compile(rf"(?s)[!-~][ -~]{{0,{RUN - 1}}}|.")
_SHIFT_OUT, _SHIFT_IN = "\x0e", "\x0f"


class Lettering:
    def __init__(self, pen: TracingPen) -> None:
        self._pen = pen
        self.margin = 0j  # where a carriage return goes
        self.has_sets = True
        self.set_defaults()

    def set_defaults(self) -> None:
        self.set_relative_size()
        self.set_direction()
        self.slant, self.extra_space, self.anchor = 0.0, 0j, 1
        self._character_sets, self.uses_alternate = [0, 0], False
        self.buffered = b""
        self.set_path()

    def set_size(self, width_cm: float = 0.187, height_cm: float = 0.269) -> None:
        self._size, self._size_is_relative = complex(width_cm, height_cm), False

    def set_relative_size(self, width: float = 0.75, height: float = 1.5) -> None:
        self._size, self._size_is_relative = complex(width, height), True

    def set_direction(self, run: float = 1, rise: float = 0, relative: bool = False) -> None:
        require(abs(complex(run, rise)) > 1e-9, "the direction has no length")
        self._direction, self._direction_is_relative = complex(run, rise), relative
        self.margin = self._pen.at

    def set_anchor(self, place: float = 1) -> None:
        require(place in (*range(1, 10), *range(11, 20), 21))
        self.anchor = 1 if place == 21 else int(place)

    def set_path(self, path: float = 0, line_feed: float = 0) -> None:
        """Letters follow one another to the right, downwards, to the left or upwards."""
        require(path in (0, 1, 2, 3) and line_feed in (0, 1))
        self._path: complex = (1, -1j, -1, 1j)[int(path)]
        self._line_up = self._path * (-1j if line_feed else 1j)
        self.margin = self._pen.at

    def set_characters(self, alternate: bool, number: float = 0) -> None:
        require(0 <= number < 100)
        self._character_sets[alternate] = int(number)

    @property
    def size(self) -> complex:
        axes = self._pen.axes
        if self._size_is_relative:
            return _stretched(self._size, axes.span) / 100
        return self._size * 10 * axes.bed.units_per_mm

    @property
    def direction(self) -> complex:
        way = self._direction
        if self._direction_is_relative:
            way = _stretched(way, self._pen.axes.span)
        return way / abs(way)

    def write(self, data: bytes) -> None:
        text = data.decode() if data.isascii() else Source("label", data).decoded
        for line in re.split("(?=\r)", text):
            shift = self._anchor_shift(line)
            for part in re.split(f"([{_SHIFT_OUT}{_SHIFT_IN}])", line):
                for piece in _PIECES.findall(self._in_its_set(part)):
                    if piece.isprintable():
                        self._letter(piece, shift)
                    else:
                        self._control(piece)

    def _in_its_set(self, piece: str) -> str:
        number = self._character_sets[self.uses_alternate] if self.has_sets else 0
        table = translation(number)
        if table is None and re.search("[!-~]", piece):
            self._pen.lost_ink = f"character set {number} is not known, and ASCII stands for it"
        return unicodedata.normalize("NFC", piece.translate(table)) if table else piece

    def skip_cells(self, *cells: float) -> None:
        """By so many spaces and lines up; or else to the start of the next line."""
        if not cells:
            self.write(b"\r\n")
            return
        self._pen.at += self._cells(complex(*cells))
        self.margin += self._cells(complex(0, cells[1]))

    def draw_symbol(self, character: str) -> None:
        """Centred on the pen."""
        corner = self._pen.at - self.size / 2 * self.direction
        self._pen.ink(self._placed(_glyph(character), corner))

    def draw_own_character(self, *numbers: float) -> None:
        """Steps on a grid of 4 by 8 to a capital; 99 lowers the pen and −99 lifts it."""
        paths: list[Path] = []
        at, is_down, x = 0j, False, None
        for number in numbers:
            if abs(number) >= 99:
                is_down = number > 0
                paths += [[at]] * is_down
            elif x is None:
                x = number
            else:
                at, x = at + complex(x / 4, number / 8), None
                if is_down:
                    paths[-1].append(at)
        paths = [path if len(path) > 1 else path * 2 for path in paths]
        self._pen.ink(self._placed(paths, self._pen.at))
        self._pen.at += self._cells(1)

    def _letter(self, piece: str, shift: complex) -> None:
        pen, advance = self._pen, self._cells(1)
        start = pen.at + shift
        paths = [
            path
            for place, character in enumerate(piece)
            for path in self._placed(_glyph(character), start + place * advance)
        ]
        text = Text(
            pen.axes.on_bed(start),
            piece.rstrip(),
            self.size,
            self.direction * pen.axes.turn,
            self.slant,
            self._character_sets[self.uses_alternate],
        )
        is_plain = piece.isascii() and not self.extra_space.real and self._path == 1
        is_plain &= piece == self._in_its_set(piece)  # or a plotter would translate it again
        pen.ink(paths, text if is_plain else None)
        pen.at += len(piece) * advance

    def _control(self, character: str) -> None:
        if character == "\r":
            self._pen.at = self.margin
        elif character in (_SHIFT_OUT, _SHIFT_IN):
            self.uses_alternate = character == _SHIFT_OUT
        elif cells := {"\b": (-1, 0), "\t": (-0.5, 0), "\n": (0, -1), "\v": (0, 1)}.get(character):
            self.skip_cells(*cells)

    def _cells(self, count: complex) -> complex:
        """So many letters along the path, and lines across it."""
        cell = _stretched(complex(ADVANCE, LINE_PITCH), self.size)
        spaced = _stretched(count, 1 + 1j + self.extra_space)
        return (
            _stretched(spaced.real * self._path + spaced.imag * self._line_up, cell)
            * self.direction
        )

    def _anchor_shift(self, line: str) -> complex:
        """Anchors 1 to 9 go up each column of a 3 by 3 grid; 11 to 19 stand half a letter off."""
        if self.anchor == 1:
            return 0j
        column, row = divmod(self.anchor % 10 - 1, 3)
        count = sum(map(str.isprintable, line)) - line.count("\b")
        last = (count - 1) * (1 + self.extra_space.real) * self._path
        last = _stretched(last, complex(ADVANCE, LINE_PITCH))
        shift = -complex(column * (abs(last.real) + 1), row * (abs(last.imag) + 1)) / 2
        shift -= complex(min(last.real, 0), min(last.imag, 0))
        if self.anchor > 10:
            shift += complex(1 - column, 1 - row) / 2
        return _stretched(shift, self.size) * self.direction

    def _placed(self, glyph: list[Path], corner: complex) -> list[Path]:
        self._pen.spend(sum(map(len, glyph)))
        size, direction = self.size, self.direction
        across, up = size.real * direction, size.imag * complex(self.slant, 1) * direction
        return [[corner + p.real * across + p.imag * up for p in path] for path in glyph]


def _stretched(point: complex, by: complex) -> complex:
    return complex(point.real * by.real, point.imag * by.imag)


@cache
def _glyph(character: str) -> list[Path]:
    """In the middle of a unit square, narrowed if it would not fit."""
    from plotter.sheets.lettering import letter

    if character in SIGNS:
        pairs = (re.findall("..", stroke) for stroke in SIGNS[character].split())
        return [[complex(int(x), int(y)) / 8 for x, y in stroke] for stroke in pairs]
    strokes = letter(character)
    if not len(strokes):
        return []
    left, right = strokes.points[:, 0].min(), strokes.points[:, 0].max()
    middle, width = float(left + right) / 2, max(float(right - left), _USUAL_WIDTH)
    return [
        [complex(0.5 + (x - middle) / width, y) for x, y in path.tolist()]
        for path in strokes.paths()
    ]
