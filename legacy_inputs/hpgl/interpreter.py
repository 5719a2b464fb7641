"""The meaning of each instruction, for the reader and for the virtual plotter alike."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from legacy_inputs.hpgl import encoded
from legacy_inputs.hpgl.axes import Axes, Bed
from legacy_inputs.hpgl.figures import FigureDrawer
from legacy_inputs.hpgl.labels import Lettering
from legacy_inputs.hpgl.marks import MarkStyle, Path, Sheets
from legacy_inputs.hpgl.pen import FARTHEST, TracingPen
from legacy_inputs.hpgl.rejection import UNKNOWN, WRONG_COUNT, Rejected, require
from legacy_inputs.hpgl.shapes import Spend
from legacy_inputs.hpgl.syntax import Instruction

MOST_PENS = 256
BUFFERED_CHARACTERS = 150
LAST_PAPER_CODE = 127  # PS with a larger number gives the length of the page

Handler = tuple[tuple[int, ...] | None, Callable[..., object]]  # the counts of numbers it takes


class Interpreter:
    """A `strict` one is a plotter of the 1980s: it clips at its limits, starts without a pen, and
    drops fractions of plotter units. Otherwise it gives what the file's writer meant.
    """

    def __init__(self, bed: Bed, sheets: Sheets, spend: Spend, strict: bool = False) -> None:
        self.sheets, self.strict = sheets, strict
        self.pen = TracingPen(Axes(bed), sheets, spend)
        self.is_hpgl2 = self._page_is_known = False
        self.turns_tall_pages = True  # as HP-GL/2 asks; some programs expect otherwise
        self.has_tall_page = False
        self._lettering, self._figures = Lettering(self.pen), FigureDrawer(self.pen)
        self._handlers = self._lines() | self._shapes() | self._labels() | self._settings()
        self._handlers |= {} if strict else self._of_later_plotters()
        self._initialise()
        self._select_pen(0 if strict else 1)

    def narrow(self) -> None:
        """Do without later plotters' instructions, character sets and pen 0."""
        for name in self._of_later_plotters():
            del self._handlers[name]
        self.pen.has_pen_0 = self._lettering.has_sets = False

    @property
    def axes(self) -> Axes:
        return self.pen.axes

    def knows(self, mnemonic: str) -> bool:
        return mnemonic in self._handlers

    def execute(self, instruction: Instruction) -> None:
        """Raises `Rejected`, after doing as much as a plotter would."""
        if instruction.mnemonic not in self._handlers:
            raise Rejected(UNKNOWN, "it is not known")
        counts, handler = self._handlers[instruction.mnemonic]
        numbers, self._text = instruction.numbers, instruction.text
        require(not numbers or max(map(abs, numbers)) < FARTHEST)
        if counts is None or len(numbers) in counts:
            handler(*numbers)
            return
        if len(numbers) < counts[-1]:
            raise Rejected(WRONG_COUNT, "it has too few parameters")
        handler(*numbers[: counts[-1]])
        raise Rejected(WRONG_COUNT, "its last parameters are too many")

    def load_paper(self, bed: Bed) -> None:
        self.pen.at, self.pen.axes = self.axes.on_bed(self.pen.at), Axes(bed)
        self.pen.hard_clip = bed.limits if self.strict or self._page_is_known else None

    def _lines(self) -> dict[str, Handler]:
        return {
            "PU": (None, self._pen_up),
            "PD": (None, self._pen_down),
            "PA": (None, partial(self._plot, False)),
            "PR": (None, partial(self._plot, True)),
            "PE": ((0,), self._encoded_polyline),
            "LT": ((0, 1, 2, 3), self.pen.set_line_type),
            "UL": (None, self._define_line_type),
            "XT": ((0,), lambda: self._tick(1j * self.axes.span.imag)),
            "YT": ((0,), lambda: self._tick(self.axes.span.real)),
            "TL": ((0, 1, 2), self._set_ticks),
            "SM": ((0,), lambda: setattr(self, "_symbol", self._text.decode("latin-1"))),
        }

    def _shapes(self) -> dict[str, Handler]:
        figures, outline, fill = self._figures, self.pen.outline, self._figures.fill
        point, offset = self._absolute, self._relative
        return {
            "AA": ((3, 4), lambda x, y, *rest: self._arc(point(x, y), *rest)),
            "AR": ((3, 4), lambda x, y, *rest: self._arc(offset(x, y), *rest)),
            "AT": ((4, 5), lambda *n: figures.arc_through(point(*n[:2]), point(*n[2:4]), *n[4:])),
            "RT": ((4, 5), lambda *n: figures.arc_through(offset(*n[:2]), offset(*n[2:4]), *n[4:])),
            "CI": ((1, 2), figures.circle),
            "CT": ((0, 1), lambda mode=0: setattr(figures, "chords_by_deviation", mode == 1)),
            "EA": ((2,), lambda x, y: outline(figures.rectangle(point(x, y)))),
            "ER": ((2,), lambda x, y: outline(figures.rectangle(offset(x, y)))),
            "RA": ((2,), lambda x, y: fill(figures.rectangle(point(x, y)))),
            "RR": ((2,), lambda x, y: fill(figures.rectangle(offset(x, y)))),
            "EW": ((3, 4), lambda *numbers: outline(figures.wedge(*numbers))),
            "WG": ((3, 4), lambda *numbers: fill(figures.wedge(*numbers))),
            "PM": ((0, 1), figures.polygon_mode),
            "EP": ((0,), lambda: outline(figures.polygon())),
            "FP": ((0, 1), lambda rule=0: fill(figures.polygon(), rule == 1)),
            "FT": ((0, 1, 2, 3), figures.set_fill),
            "PT": ((0, 1), figures.set_thickness),
        }

    def _labels(self) -> dict[str, Handler]:
        text = self._lettering
        return {
            "LB": ((0,), lambda: text.write(self._text)),
            "DT": ((0, 1), lambda *_: None),  # the scanner has obeyed it
            "SI": ((0, 2), text.set_size),
            "SR": ((0, 2), text.set_relative_size),
            "DI": ((0, 2), text.set_direction),
            "DR": ((0, 2), partial(text.set_direction, relative=True)),
            "SL": ((0, 1), lambda slant=0: setattr(text, "slant", slant)),
            "ES": ((0, 1, 2), lambda *extra: setattr(text, "extra_space", complex(*extra))),
            "LO": ((0, 1), text.set_anchor),
            "CP": ((0, 2), text.skip_cells),
            "UC": (None, text.draw_own_character),
            "CS": ((0, 1), partial(text.set_characters, False)),
            "CA": ((0, 1), partial(text.set_characters, True)),
            "SS": ((0,), lambda: setattr(text, "uses_alternate", False)),
            "SA": ((0,), lambda: setattr(text, "uses_alternate", True)),
        }

    def _of_later_plotters(self) -> dict[str, Handler]:
        text = self._lettering
        return {
            "BZ": (None, partial(self._beziers, self._absolute)),
            "BR": (None, partial(self._beziers, self._relative)),
            "BL": ((0,), lambda: setattr(text, "buffered", self._text[:BUFFERED_CHARACTERS])),
            "PB": ((0,), lambda: text.write(text.buffered)),
            "DV": ((0, 1, 2), text.set_path),
            "CR": ((0, 6), self._set_colour_range),
        }

    def _settings(self) -> dict[str, Handler]:
        return {
            "IN": ((0, 1), self._initialise),
            "BP": (None, self._begin_plot),
            "DF": ((0,), self._set_defaults),
            "IP": ((0, 2, 4), lambda *numbers: self.axes.set_scaling_points(*numbers)),
            "IR": ((0, 2, 4), self._relative_scaling_points),
            "SC": ((0, 4, 5, 7), self._scale),
            "RO": ((0, 1), self._rotate),
            "IW": ((0, 4), self._window),
            "PS": ((0, 1, 2), self._page_size),
            "SP": ((0, 1), self._select_pen),
            "VS": ((0, 1, 2), partial(self._set_for_pens, "speed_cm_s")),
            "FS": ((0, 1, 2), partial(self._set_for_pens, "force")),
            "PW": ((0, 1, 2), self._pen_width),
            "WU": ((0, 1), lambda unit=0: setattr(self, "_width_is_relative", unit == 1)),
            "PC": ((0, 1, 4), self._pen_colour),
            **dict.fromkeys(("PG", "AF", "AH"), ((0, 1), lambda *_: self.sheets.next_page())),
        }

    def _initialise(self, *_: float) -> None:
        self.pen.lift()
        self.load_paper(self.axes.bed)
        self._pen_settings: dict[str, dict[int | None, object]] = {}  # under None, for all pens
        self._width_is_relative = False
        self._set_colour_range()
        self._set_defaults()
        self._restyle(self.pen.style.pen or int(not self.strict))

    def _begin_plot(self, *_: float) -> None:
        self.is_hpgl2 = True
        self._initialise()

    def _set_defaults(self) -> None:
        self._is_relative, self._symbol, self._ticks = False, "", (0.5, 0.5)
        self.axes.set_scale()
        self.axes.window = None
        for part in (self.pen, self._lettering, self._figures):
            part.set_defaults()

    def _absolute(self, x: float, y: float) -> complex:
        return self.axes.point(self._user(x, y))

    def _relative(self, x: float, y: float) -> complex:
        return self.pen.at + self.axes.step(self._user(x, y))

    def _user(self, x: float, y: float) -> complex:
        return complex(x // 1, y // 1) if self.strict and not self.axes.is_scaled else complex(x, y)

    def _pen_up(self, *numbers: float) -> None:
        self.pen.lift()
        self._plot(self._is_relative, *numbers)

    def _pen_down(self, *numbers: float) -> None:
        self.pen.lower(leaves_a_dot=len(numbers) < 2)
        self._plot(self._is_relative, *numbers)

    def _plot(self, relative: bool, *numbers: float) -> None:
        self._is_relative = relative
        points: Path = []
        at, axes = self.pen.at, self.axes
        for user in map(self._user, numbers[::2], numbers[1::2]):
            at = at + axes.step(user) if relative else axes.point(user)
            points.append(at)
        if points:
            self._go_through(points)
        if len(numbers) % 2:
            raise Rejected(WRONG_COUNT, "its last x has no y")

    def _go_through(self, points: Path) -> None:
        if self._symbol:
            for point in points:
                self.pen.follow([point])
                self._lettering.draw_symbol(self._symbol)
        else:
            self.pen.follow(points)
        self._lettering.margin = self.pen.at

    def _arc(self, centre: complex, degrees: float, chord: float | None = None) -> None:
        self._figures.arc(centre, degrees, chord)
        self._lettering.margin = self.pen.at

    def _beziers(self, place: Callable[[float, float], complex], *numbers: float) -> None:
        for at in range(0, len(numbers) - 5, 6):
            own = numbers[at : at + 6]
            self._figures.bezier(*map(place, own[::2], own[1::2]))
        self._lettering.margin = self.pen.at
        if len(numbers) % 6:
            raise Rejected(WRONG_COUNT, "its last curve has too few points")

    def _encoded_polyline(self) -> None:
        self.is_hpgl2 = True
        for item in encoded.decoded(self._text):
            if isinstance(item, int):
                self._select_pen(item)
                continue
            if item.pen_down:
                self.pen.lower(leaves_a_dot=False)
            else:
                self.pen.lift()
            place = self._absolute if item.absolute else self._relative
            self._go_through([place(item.point.real, item.point.imag)])

    def _define_line_type(self, kind: float = 0, *lengths: float) -> None:
        require(abs(kind) <= 8 and len(lengths) <= 20)
        self.pen.define_pattern(abs(int(kind)), lengths)

    def _set_ticks(self, positive: float | None = None, negative: float = 0) -> None:
        self._ticks = (0.5, 0.5) if positive is None else (positive, negative)

    def _tick(self, span: complex) -> None:
        at, (positive, negative) = self.pen.at, self._ticks
        self.pen.ink([[at + span * positive / 100, at - span * negative / 100]])

    def _relative_scaling_points(self, *shares: float) -> None:
        _, _, width, height = self.axes.bed.limits
        sides = (height, width) if self.axes.turn.imag else (width, height)
        self.axes.set_scaling_points(*(n * sides[i % 2] / 100 for i, n in enumerate(shares)))

    def _scale(self, *numbers: float) -> None:
        self.axes.set_scale(*(map(int, numbers[:4]) if self.strict else numbers))

    def _rotate(self, degrees: float = 0) -> None:
        require(not self.strict or degrees in (0, 90))
        on_bed = self.axes.on_bed(self.pen.at)
        self.axes.set_rotation(degrees)
        self.pen.at = self.axes.turned(on_bed)

    def _window(self, *numbers: float) -> None:
        self.axes.window = None
        if numbers:
            place = self._absolute if self.is_hpgl2 else complex
            self.axes.set_window(place(*numbers[:2]), place(*numbers[2:]))

    def _page_size(self, length: float = 0, width: float = 0) -> None:
        if length > LAST_PAPER_CODE:
            self.is_hpgl2 = True
            sides = (length, width if width > 0 else length)
            self.has_tall_page |= width > length
            sides = (max(sides), min(sides)) if self.turns_tall_pages else sides
            page = (0, 0, *sides)
            self._page_is_known = width > 0
            self.load_paper(replace(self.axes.bed, limits=page, p1_p2=page))

    def _select_pen(self, pen: float = 0) -> None:
        require(0 <= pen <= MOST_PENS)
        if int(pen) != self.pen.style.pen:
            self.sheets.take_pen(int(pen))
        self._restyle(int(pen))

    def _pen_width(self, width: float | None = None, pen: float | None = None) -> None:
        if width and self._width_is_relative:
            width *= abs(self.axes.span) / 100 / self.axes.bed.units_per_mm
        self._set_for_pens("width_mm", width and min(max(round(width, 2), 0.01), 50), pen)

    def _set_colour_range(self, *ends: float) -> None:
        """The values of black and of white, for red, green and blue."""
        ranges = list(zip(ends[::2], ends[1::2], strict=True)) or [(0, 255)] * 3
        require(all(abs(white - black) > 1e-9 for black, white in ranges))
        self._colour_ranges = ranges

    def _pen_colour(self, pen: float | None = None, *parts: float) -> None:
        shares = (
            (part - black) / (white - black)
            for part, (black, white) in zip(parts, self._colour_ranges, strict=False)
        )
        code = "".join(f"{min(max(round(255 * share), 0), 255):02x}" for share in shares)
        self._set_for_pens("colour", f"#{code}" if code else None, pen)

    def _set_for_pens(
        self, setting: str, value: float | str | None = None, pen: float | None = None
    ) -> None:
        require(isinstance(value, str) or (value or 0) >= 0)
        if pen is None:
            self._pen_settings[setting] = {None: value or None}
        else:
            self._pen_settings.setdefault(setting, {})[int(pen)] = value or None
        self._restyle(self.pen.style.pen)

    def _restyle(self, pen: int) -> None:
        own: dict[str, Any] = {
            setting: values.get(pen, values.get(None))
            for setting, values in self._pen_settings.items()
        }
        self.pen.style = MarkStyle(pen, **own)
