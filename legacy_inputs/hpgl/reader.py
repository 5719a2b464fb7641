"""A whole HP-GL file: its marks, and a list of what left none."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from legacy_inputs import limits
from legacy_inputs.hpgl.axes import Bed
from legacy_inputs.hpgl.interpreter import LAST_PAPER_CODE, Interpreter
from legacy_inputs.hpgl.marks import Mark, Path, Sheets
from legacy_inputs.hpgl.pen import FARTHEST, OFF_THE_PAGE
from legacy_inputs.hpgl.rejection import Rejected
from legacy_inputs.hpgl.syntax import (
    ESCAPE,
    JUNK,
    PRINTED,
    WRAPPER,
    Instruction,
    InstructionScanner,
    mnemonics,
)
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import offsets_of
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import InputError

HPGL_BYTES = limits.Limit(200_000_000, "bytes of HP-GL")
DRAWN_POINTS = limits.Limit(3_000_000, "points of arcs, dashes, fills and labels")
MOST_NAMED = 200  # kinds of thing skipped; more are counted together

QUERIES = frozenset("O" + letter for letter in "ACDEFGHIKLOPSTW")
# Ways of handling paper, memory and inks that do not change where a pen goes.
_INKLESS = mnemonics("AP AS CO CV DC DP EC FR GM IM LA MC MG MT NP NR PP QL SV ST TR VA VN WD")


@dataclass
class Skipped:
    """One kind of thing that was passed over, in whole or in part."""

    what: str
    why: str
    offset: int  # of the first, in bytes from the start of the file
    count: int = 1

    def __str__(self) -> str:
        more = f" (and {self.count - 1:,} more)" if self.count > 1 else ""
        return f"byte {self.offset}: skipped {self.what}{more}: {self.why}"


@dataclass(frozen=True)
class Plot:
    """What a file draws, in plotter units."""

    name: str
    pages: list[list[Mark]]  # none is empty
    skipped: list[Skipped]
    parked: complex | None  # where the file leaves the raised pen
    units_per_mm: float

    def page(self, number: int = 1) -> list[Mark]:
        if not 1 <= number <= len(self.pages):
            raise InputError(self.name, None, f"has no page {number}: it has {len(self.pages)}")
        return self.pages[number - 1]

    def drawing(self, page: int = 1) -> Drawing:
        """In millimetres, with a layer for each pen and each of its colours and widths."""
        layers = layers_of(self.page(page), self.units_per_mm)
        limits.LAYERS.check(len(layers), self.name)
        return Drawing(layers, in_mm=True, facts={"pages": len(self.pages)})


def read_hpgl(source: Source) -> Drawing:
    """The first page."""
    return read_noting(source).drawing()


def read_noting(
    source: Source, bed: Bed | None = None, page: int | None = None, narrowly: bool = False
) -> Plot:
    """`read_plot`, with a note on all that will not be drawn."""
    plot = read_plot(source, bed, narrowly)
    plot.page(page or 1)
    for skipped in plot.skipped:
        source.note(None, str(skipped))
    if page is None and len(plot.pages) > 1:
        source.note(None, f"this is page 1 of {len(plot.pages)}; --page takes another")
    return plot


def read_plot(source: Source, bed: Bed | None = None, narrowly: bool = False) -> Plot:
    """`narrowly` is as maskline's first release reads it, to finish a plot which that began."""
    reading = _Reading(source, bed or Bed(), narrowly=narrowly)
    if reading.has_tall_page and reading.lost_off_the_page and not narrowly:
        # Plotters put x along the longer side of the page; many programs put it along the first.
        other = _Reading(source, bed or Bed(), turns_tall_pages=False)
        reading = other if other.lost_off_the_page < reading.lost_off_the_page else reading
    return reading.plot()


def is_hpgl(source: Source) -> bool:
    """Whether nearly all of the first things in the file are instructions that we know."""
    head = _bytes_of(Source(source.name, source.data[: 1 << 14]))
    knows = Interpreter(Bed(), Sheets(), lambda count: None).knows
    names = [each.mnemonic for each in islice(InstructionScanner().instructions(head), 60)]
    names = [name for name in names if name not in (ESCAPE, WRAPPER, PRINTED)]
    known = sum(knows(name) or name in QUERIES or name in _INKLESS for name in names)
    return known >= 0.75 * len(names) and not {"IN", "PU", "PD", "PA", "PE", "SP"}.isdisjoint(names)


def paper_code(source: Source) -> int | None:
    """The number with which the file's opening tells a 7475A the size of its paper."""
    for instruction in islice(InstructionScanner().instructions(_bytes_of(source)), 20):
        numbers = instruction.numbers
        if (
            instruction.mnemonic == "PS"
            and len(numbers) == 1
            and 0 <= numbers[0] <= LAST_PAPER_CODE
        ):
            return int(numbers[0])
    return None


def layers_of(marks: Iterable[Mark], units_per_mm: float) -> tuple[Layer, ...]:
    inks: dict[tuple[int, str | None, float | None], list[Path]] = {}
    for mark in marks:
        inks.setdefault(mark.style[:3], []).extend(mark.paths)
    return tuple(
        Layer(
            f"pen {pen}", strokes_of(paths).mapped(lambda p: p / units_per_mm), pen, colour, width
        )
        for (pen, colour, width), paths in inks.items()
    )


def strokes_of(paths: list[Path]) -> Strokes:
    points = np.array([point for path in paths for point in path], dtype=np.complex128)
    return Strokes(points.view(np.float64).reshape(-1, 2), offsets_of(list(map(len, paths))))


class _Reading:
    def __init__(
        self, source: Source, bed: Bed, turns_tall_pages: bool = True, narrowly: bool = False
    ) -> None:
        HPGL_BYTES.check(len(source.data), source.name)
        self._source = source
        self._interpreter = Interpreter(bed, Sheets(), self._spend)
        self._skipped: dict[tuple[str, str], Skipped] = {}
        self._points = 0.0
        self._interpreter.turns_tall_pages = turns_tall_pages
        if narrowly:
            self._interpreter.narrow()
        scan = InstructionScanner().instructions if narrowly else _instructions
        for instruction in scan(_bytes_of(source)):
            self._take(instruction)
        self.has_tall_page = self._interpreter.has_tall_page
        lost = (one.count for one in self._skipped.values() if one.why == OFF_THE_PAGE)
        self.lost_off_the_page = sum(lost)

    def _take(self, instruction: Instruction) -> None:
        self._instruction, name = instruction, instruction.mnemonic
        if self._interpreter.knows(name):
            self._execute()
        elif name == WRAPPER:
            self._interpreter.is_hpgl2 = True
        elif name == ESCAPE:
            self._skip(name + quoted(instruction.text[2:3])[1:-1], "it is device control")
        elif name == PRINTED:
            self._skip(name, "it is a printer's text or picture")
        elif name == JUNK:
            self._skip(quoted(instruction.text), "it is no whole instruction")
        elif name in QUERIES:
            self._skip(name, "it is a query")
        else:
            self._skip(name, "it leaves no ink" if name in _INKLESS else "it is not known")

    def plot(self) -> Plot:
        sheets, skipped = self._interpreter.sheets, list(self._skipped.values())
        pages = [marks for marks in sheets.pages if marks]
        if not pages:
            hint = f"; {skipped[0]}" if skipped else ""
            raise self._source.error(None, f"holds no HP-GL that draws anything{hint}")
        paths = (path for marks in pages for mark in marks for path in mark.paths)
        if not all(abs(point) < 2 * FARTHEST for path in paths for point in path):
            raise self._source.error(None, "draws more than 50 km from the origin")
        _give_pen_0_a_stall(pages)
        units = self._interpreter.axes.bed.units_per_mm
        return Plot(self._source.name, pages, skipped, sheets.parked, units)

    def _execute(self) -> None:
        pen = self._interpreter.pen
        try:
            self._interpreter.execute(self._instruction)
        except Rejected as rejected:
            self._skip(self._instruction.mnemonic, rejected.why)
        if pen.lost_ink:
            self._skip(self._instruction.mnemonic, pen.lost_ink)
            pen.lost_ink = ""

    def _skip(self, what: str, why: str) -> None:
        if len(self._skipped) >= MOST_NAMED and (what, why) not in self._skipped:
            what, why = "another thing", "too many kinds to name"
        if (what, why) in self._skipped:
            self._skipped[what, why].count += 1
        else:
            self._skipped[what, why] = Skipped(what, why, self._instruction.offset)

    def _spend(self, points: float) -> None:
        self._points += points
        if not self._points <= DRAWN_POINTS.most:
            place = f"{self._instruction.mnemonic} at byte {self._instruction.offset}"
            DRAWN_POINTS.check(self._points, self._source.name, place)


def _give_pen_0_a_stall(pages: list[list[Mark]]) -> None:
    """Pen 0 draws once it has a colour. To a pen plotter it is no pen, so it takes a free one."""
    used = {mark.style.pen for marks in pages for mark in marks}
    free = min(set(range(1, len(used) + 2)) - used)
    for mark in (mark for marks in pages for mark in marks if not mark.style.pen):
        mark.style = mark.style._replace(pen=free)


def _instructions(data: bytes) -> Iterable[Instruction]:
    """PE's bytes are restored, if an editor has saved them as UTF-8 with no mark."""
    if data.isascii() or not _is_utf8(data):
        return InstructionScanner().instructions(data)
    found = list(InstructionScanner().instructions(data))
    # PE itself never uses these bytes, and UTF-8 does.
    if not any(one.mnemonic == "PE" and re.search(b"[\x80-\xbe]", one.text) for one in found):
        return found
    return [
        one._replace(text=one.text.decode(errors="ignore").encode("latin-1", "ignore"))
        if one.mnemonic == "PE"
        else one
        for one in found
    ]


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _bytes_of(source: Source) -> bytes:
    """HP-GL is bytes, and PE uses all eight bits: only a file that an editor saved is decoded."""
    data = source.data
    marks = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
    sample = data[:512].strip(b"\0")
    if not data.startswith(marks) and sample.count(0) <= len(sample) // 3:
        return data
    for encoding in ("latin-1", "cp1252"):
        with suppress(UnicodeEncodeError):
            return source.decoded.encode(encoding)
    return source.decoded.encode(errors="replace")
