"""The steps of a plot in HP-GL.

Whatever the source, a plotter gets only instructions that its profile lists. Scaling, windows,
line types and fills are already worked into strokes.
"""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from devices.hpgl import writer
from devices.hpgl.timing import motion_seconds, paced
from devices.hpgl.virtual.plotter import on_paper
from devices.link.plan import PlanLine, PlanRun, PlanStep, PlotPlan, Point, Speeds
from devices.machines.placing import check_reach, rounded
from devices.machines.profile import Paper, Profile
from devices.paper import Page
from legacy_inputs.hpgl.marks import ArcMark, Circle, Figure, Mark, MarkStyle
from legacy_inputs.hpgl.reader import read_plot, strokes_of
from legacy_inputs.hpgl.shapes import clipped
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Strokes, box_around, outline_of
from plotter.view import Box

SLOWEST_CM_S = 0.38
_AFTER_IN = ("VS;", "FS;", "SL0;", "DI1,0;", "CS0;")
_LARGEST_NUMBER = 32767


@dataclass(frozen=True)
class HpglPlan(PlotPlan):
    paper: Paper
    parked: Point | None = None  # where to leave the pen

    def runs(self, first: int = 0) -> list[PlanRun]:
        loads = self.loads(first)
        runs = [PlanRun(self._lines(writer.opening(self.profile, self.paper.select), first))]
        modes = {mode[:2]: mode for mode in _AFTER_IN}
        pen = 0
        for number, step in enumerate(self.steps[first:], first):
            before = []
            if step.pen != pen:
                if number in loads:
                    runs[-1].lines.extend(self._lines(writer.CLOSING if pen else (), number))
                    runs.append(PlanRun([], loads[number]))
                before += ["PU;"] * bool(pen) + [f"SP{self.stalls[step.pen]};"]
            before += [mode for mode in step.modes if modes.get(mode[:2]) != mode]
            if step.start and (number == first or step.pen != pen):
                before.append(_pen_up_to(step.start))
            if before:
                modes.update((mode[:2], mode) for mode in step.modes)
                runs[-1].lines.extend(self._lines(before, number))
            runs[-1].lines.append(PlanLine(self._ended(step.text), number, step.seconds))
            pen = step.pen
        parking = [_pen_up_to(self.parked)] if self.parked else []
        closing = [*parking, *writer.CLOSING] if pen else ["PU;"]
        runs[-1].lines.extend(self._lines(closing, len(self.steps)))
        return runs

    def as_file(self, first: int = 0) -> bytes:
        """A file cannot stop to ask for a pen, so it draws with what is in the stall."""
        return b"".join(line.data for run in self.runs(first) for line in run.lines)

    def seconds_of(self, lines: list[PlanLine], byte_seconds: float) -> Floats:
        seconds = np.array([line.seconds for line in lines])
        sizes = np.array([len(line.data) for line in lines], float)
        return paced(seconds, sizes, self.profile, byte_seconds)

    def sheet(self, first: int, paper: str) -> Drawing:
        marks = []
        if any(step.pen and not step.text.startswith("PU") for step in self.steps[first:]):
            source = Source("the plot", self.as_file(first))
            marks = read_plot(source, self.profile.bed(paper)).page()
        return on_paper(marks, self.profile, paper)

    def outline(self) -> "HpglPlan":
        corners = np.rint(outline_of(self.box))
        seconds = motion_seconds(Strokes(corners, np.arange(6)), corners[0], self.profile)
        steps = [
            PlanStep(_pen_up_to(corner), None, 0, (), time)
            for corner, time in zip(corners.astype(int).tolist(), seconds.tolist(), strict=True)
        ]
        return replace(self, steps=steps, parked=None)

    def _lines(self, parts: list[str] | tuple[str, ...], step: int) -> list[PlanLine]:
        texts = [f"{text};" for part in parts for text in part.split(";") if text]
        change = self.profile.change_seconds
        return [PlanLine(self._ended(text), step, change * text.startswith("SP")) for text in texts]

    def _ended(self, text: str) -> bytes:
        return (text + self.profile.line_end).encode("ascii")


def plan_of_page(page: Page, profile: Profile, speeds: Speeds) -> HpglPlan:
    builder = _Builder(profile, speeds)
    for pen, strokes in writer.in_plotter_units(page, profile):
        check_reach(box_around(strokes.points), profile, page.paper)
        builder.add_strokes(strokes, MarkStyle(pen))
    return builder.plan(profile.paper(page.paper))


def plan_of_marks(
    marks: list[Mark],
    profile: Profile,
    paper: Paper,
    speeds: Speeds | None = None,
    parked: complex | None = None,
) -> HpglPlan:
    """The marks keep their coordinates, and their order unless pens have to share stalls."""
    if any(mark.style.pen > profile.pens for mark in marks):
        marks = sorted(marks, key=lambda mark: mark.style.pen)
    builder = _Builder(profile, speeds or Speeds())
    for (style, figure), alike in groupby(marks, lambda m: (m.style, builder.native(m.figure))):
        paths = [path for mark in alike for path in mark.paths]
        if figure:
            builder.add_figure(figure, paths, style)
        else:
            builder.add_strokes(rounded(strokes_of(paths)), style)
    if parked is None or not clipped([[parked, parked]], paper.limits):
        return builder.plan(paper)
    return replace(builder.plan(paper), parked=_whole(parked))


def within(marks: list[Mark], limits: Box) -> list[Mark]:
    """What is left of the marks when they are cut at the limits."""
    cut = ((mark, clipped(mark.paths, limits)) for mark in marks)
    return [m if paths == m.paths else Mark(m.style, paths) for m, paths in cut if paths]


class _Native(NamedTuple):
    """A figure as one instruction."""

    start: Point
    text: str
    modes: tuple[str, ...] = ()


class _Builder:
    def __init__(self, profile: Profile, speeds: Speeds) -> None:
        self._profile, self._speeds = profile, speeds
        self._steps: list[PlanStep] = []
        self._boxes: list[Box] = []
        self._at: Floats | None = None

    def plan(self, paper: Paper) -> HpglPlan:
        box = box_around(np.reshape(self._boxes, (-1, 2)))
        return HpglPlan(self._steps, self._profile, box, paper)

    def add_strokes(self, strokes: Strokes, style: MarkStyle) -> None:
        pairs = writer.pairs_in_an_instruction(self._profile.buffer_bytes)
        firsts = writer.instruction_starts(strokes, pairs)
        texts = writer.instructions_for(strokes, pairs).split(";")[:-1]
        seconds = np.add.reduceat(self._seconds(strokes, style), firsts).tolist()
        starts = strokes.points[firsts - 1].astype(int).tolist()
        modes = self._modes(style)
        self._steps += [
            PlanStep(f"{text};", (x, y) if text[1] == "D" else None, style.pen, modes, time)
            for text, (x, y), time in zip(texts, starts, seconds, strict=True)
        ]

    def add_figure(self, figure: _Native, paths: list[list[complex]], style: MarkStyle) -> None:
        seconds = float(self._seconds(strokes_of(paths), style).sum())
        modes = self._modes(style)
        self._steps += [
            PlanStep(_pen_up_to(figure.start), None, style.pen, modes, 0.0),
            PlanStep(figure.text, figure.start, style.pen, modes + figure.modes, seconds),
        ]

    def native(self, figure: Figure | None) -> _Native | None:
        """None where the plotter lacks the instruction, or could not hold it."""
        found = figure and _native(figure, self._profile.units_per_mm)
        if not found or found.text.removeprefix("PD;")[:2] not in self._profile.instructions:
            return None
        longest = max(map(len, (found.text, *found.modes))) + len(self._profile.line_end)
        return found if longest <= self._profile.buffer_bytes // 3 else None

    def _seconds(self, strokes: Strokes, style: MarkStyle) -> Floats:
        start = strokes.points[0] if self._at is None else self._at
        self._at = strokes.points[-1]
        self._boxes.append(box_around(np.rint(strokes.points)))
        return motion_seconds(strokes, start, self._profile, self._speed_of(style))

    def _speed_of(self, style: MarkStyle) -> float | None:
        own = style.speed_cm_s if "VS" in self._profile.instructions else None
        speed = self._speeds.of(style.pen) or own
        return speed and min(max(speed, SLOWEST_CM_S), self._profile.speed_cm_s)

    def _modes(self, style: MarkStyle) -> tuple[str, ...]:
        speed = self._speed_of(style)
        has_force = "FS" in self._profile.instructions and 1 <= (style.force or 0) <= 8
        return (
            f"VS{_numbers(speed)};" if speed else "VS;",
            f"FS{int(style.force or 0)};" if has_force else "FS;",
        )


def _native(figure: Figure, units_per_mm: float) -> _Native | None:
    if isinstance(figure, Circle):
        radius, chord = round(figure.radius), figure.chord_degrees
        fits = _largest(figure.centre, radius) <= _LARGEST_NUMBER
        return _Native(_whole(figure.centre), f"CI{_numbers(radius, chord)};") if fits else None
    if isinstance(figure, ArcMark):
        numbers = _numbers(*_whole(figure.centre), figure.degrees, figure.chord_degrees)
        fits = _largest(figure.centre, figure.degrees) <= _LARGEST_NUMBER
        return _Native(_whole(figure.start), f"PD;AA{numbers};") if fits else None
    size, way = figure.size / units_per_mm / 10, figure.direction
    modes = (
        f"SI{_numbers(size.real, size.imag)};",
        f"DI{_numbers(way.real, way.imag)};",
        f"SL{_numbers(figure.slant)};",
        f"CS{figure.character_set if figure.character_set <= 4 else 0};",
    )
    fits = _largest(size, figure.slant) < 128
    return _Native(_whole(figure.start), f"LB{figure.characters}\x03", modes) if fits else None


def _largest(point: complex, number: float) -> float:
    return max(abs(point.real), abs(point.imag), abs(number))


def _whole(point: complex) -> Point:
    return round(point.real), round(point.imag)


def _numbers(*numbers: float) -> str:
    return ",".join(f"{round(n, 4) + 0:.4f}".rstrip("0").removesuffix(".") for n in numbers)


def _pen_up_to(point: Point) -> str:
    return f"PU{point[0]},{point[1]};"
