"""A page as G-code: absolute millimetres on the paper, one straight move a line."""

import re
from dataclasses import dataclass, replace

import numpy as np

from devices.gcode.timing import motion_seconds
from devices.link.plan import PlanLine, PlanRun, PlanStep, PlotPlan, Point, Speeds
from devices.machines.catalogue import profile_for_file
from devices.machines.placing import rounded
from devices.machines.profile import Profile, holds
from devices.paper import Page
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes, box_around, outline_of
from plotter.errors import note

OPENING = ("G21", "G90")
WAIT_FOR_MOTION = "G4 P0.01"  # answered only when all before it has been done
_PLACE = re.compile(r"X(-?[\d.]+) Y(-?[\d.]+)")


@dataclass(frozen=True)
class GcodePlan(PlotPlan):
    """A step that has a `start` is drawn. Any other is a move with the pen up."""

    sheet_mm: tuple[float, float]  # along x and y

    def runs(self, first: int = 0) -> list[PlanRun]:
        profile, loads, count = self.profile, self.loads(first), len(self.steps)
        runs = [
            PlanRun([*self._lines((*OPENING, profile.preamble), first), *self._pen(False, first)])
        ]
        is_down, feed = False, ""
        for number, step in enumerate(self.steps[first:], first):
            if is_down and not step.start:
                runs[-1].lines.extend(self._pen(is_down := False, number))
            if number in loads:
                runs.append(PlanRun([], loads[number]))
            lines = runs[-1].lines
            if step.start and not is_down:
                if number == first:
                    lines += self._lines([self._travel(_words(step.start, profile))], number)
                lines += self._pen(is_down := True, number)
                feed = ""  # the pen's own words, or the travel, may have set another
            text = step.text if step.start else self._travel(step.text)
            if step.start:
                text = f"G1 {text}" + f" {step.modes[0]}" * (feed != step.modes[0])
                feed = step.modes[0]
            lines.append(PlanLine(f"{text}\n".encode(), number, step.seconds))
        runs[-1].lines.extend(self._pen(False, count) * is_down)
        # A board that restarts for the next plot takes the pen's place then for the sheet's corner.
        last = place_of(self.steps[-1].text) if count else (0, 0)
        way = Strokes.from_paths([[np.multiply(last, profile.units_per_mm)]])
        seconds = float(motion_seconds(way, np.zeros(2), profile, profile.speed_cm_s)[0])
        return [*runs, PlanRun([PlanLine(f"{self._travel('X0 Y0')}\n".encode(), count, seconds)])]

    def as_file(self, first: int = 0) -> bytes:
        """M0 pauses for each pen, until the machine or the program that sends is told to go on."""
        parts = []
        for run in self.runs(first):
            if run.load:
                parts.append(b"(put in pen %d)\nM0\n" % run.load[0])
            parts += (line.data for line in run.lines)
        return b"".join(parts)

    def seconds_of(self, lines: list[PlanLine], byte_seconds: float) -> Floats:
        return np.array([max(line.seconds, len(line.data) * byte_seconds) for line in lines])

    def outline(self) -> "GcodePlan":
        corners = Strokes(np.rint(outline_of(self.box)), np.array([0, 5]))
        steps = _steps(corners, np.zeros(2), 0, self.profile, self.profile.travel_cm_s)
        return replace(self, steps=[step._replace(start=None) for step in steps])

    def sheet(self, first: int, paper: str) -> Drawing:
        inks: dict[int, list[Floats]] = {}
        for step in self.steps[first:]:
            if step.start:
                start = np.divide(step.start, self.profile.units_per_mm)
                inks.setdefault(step.pen, []).append(np.array([start, place_of(step.text)]))
        layers = (Layer(f"pen {pen}", Strokes.from_segments(inks[pen]), pen) for pen in inks)
        return Drawing(tuple(layers), paper_mm=self.sheet_mm)

    def _travel(self, place: str) -> str:
        feed = self.profile.travel_mm_min
        return f"G1 {place} F{decimal(feed)}" if feed else f"G0 {place}"

    def _pen(self, is_down: bool, step: int) -> list[PlanLine]:
        profile = self.profile
        words = profile.pen_down if is_down else profile.pen_up
        wait = profile.pen_down_seconds if is_down else profile.pen_up_seconds
        lines = self._lines([words, f"G4 P{decimal(wait)}" * bool(wait)], step)
        return [*lines[:-1], lines[-1]._replace(seconds=profile.lift_seconds + wait)]

    @staticmethod
    def _lines(parts: tuple[str, ...] | list[str], step: int) -> list[PlanLine]:
        return [
            PlanLine(f"{text}\n".encode(), step) for part in parts for text in part.splitlines()
        ]


def plan_of_page(page: Page, profile: Profile, speeds: Speeds) -> GcodePlan:
    """The sheet's bottom left corner is the origin. It is turned only if the bed demands that."""
    profile.paper(page.paper)
    width, height = page.size_mm
    is_turned = bool(profile.bed_mm and not holds(profile.bed_mm, page.size_mm))
    if is_turned:
        note(
            f"the sheet is turned a quarter to the left, to lie on the bed of the {profile.title}: "
            "lay the paper so, or give another --orientation"
        )

    def placed(points_mm: Floats) -> Floats:
        turned = (height, 0) + points_mm[:, ::-1] * (-1, 1) if is_turned else points_mm
        return turned * profile.units_per_mm

    # Each change of pen is made by hand, so the layers of one pen are drawn together.
    inked = [layer for layer in page.drawing.layers if len(layer.strokes)]
    pens = [layer.pen for layer in inked]
    steps, points = [], [np.zeros((1, 2))]
    for layer in sorted(inked, key=lambda layer: pens.index(layer.pen)):
        strokes = rounded(layer.strokes.mapped(placed))
        speed = speeds.of(layer.pen) or profile.speed_cm_s
        steps += _steps(strokes, points[-1][-1], layer.pen, profile, speed)
        points.append(strokes.points)
    box = box_around(np.concatenate(points)[1:])
    return GcodePlan(steps, profile, box, (height, width) if is_turned else (width, height))


def write_gcode(page: Page, plotter: str | None) -> bytes:
    return plan_of_page(page, profile_for_file("grbl", plotter), Speeds()).as_file()


def place_of(text: str) -> tuple[float, float]:
    x, y = _PLACE.findall(text)[0]
    return float(x), float(y)


def decimal(number: float) -> str:
    return f"{round(number, 3) + 0:.3f}".rstrip("0").removesuffix(".")


def _words(point: Point, profile: Profile) -> str:
    x, y = (decimal(part / profile.units_per_mm) for part in point)
    return f"X{x} Y{y}"


def _steps(
    strokes: Strokes, at: Floats, pen: int, profile: Profile, speed: float
) -> list[PlanStep]:
    seconds = motion_seconds(strokes, at, profile, speed).tolist()
    points = [(x, y) for x, y in strokes.points.astype(np.int64).tolist()]
    starts: list[Point | None] = [None, *points[:-1]]
    for first in strokes.offsets[:-1].tolist():
        starts[first] = None
    modes = (f"F{decimal(max(speed * 600, 1))}",)
    return [
        PlanStep(_words(point, profile), start, pen, modes, time)
        for point, start, time in zip(points, starts, seconds, strict=True)
    ]
