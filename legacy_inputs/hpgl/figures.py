"""Arcs, circles, rectangles, wedges and polygons, outlined or filled. Sizes are in user units."""

import cmath
import math

from legacy_inputs.hpgl import shapes
from legacy_inputs.hpgl.marks import ArcMark, Circle, Path
from legacy_inputs.hpgl.pen import TracingPen
from legacy_inputs.hpgl.rejection import require

HATCHED, CROSS_HATCHED, SHADED = 3, 4, 10


class FigureDrawer:
    def __init__(self, pen: TracingPen) -> None:
        self._pen = pen
        self.set_defaults()

    def set_defaults(self) -> None:
        self._fill, self._gap, self._degrees = 1, 0.0, 0.0
        self._thickness_mm = 0.3
        self.chords_by_deviation = False

    def set_fill(
        self, kind: float = 1, gap: float | None = None, degrees: float | None = None
    ) -> None:
        require(kind in (1, 2, HATCHED, CROSS_HATCHED, SHADED), "a pen has no such fill")
        require(gap is None or gap >= 0)
        self._fill = int(kind)
        if gap is not None:
            self._gap = gap if kind == SHADED else gap * abs(self._pen.axes.factor.real)
        if degrees is not None:
            self._degrees = degrees

    def set_thickness(self, mm: float = 0.3) -> None:
        require(0.1 <= mm <= 5)
        self._thickness_mm = mm

    def arc(self, centre: complex, degrees: float, chord: float | None = None) -> None:
        """From the pen, about a centre on the turned axes."""
        pen, axes = self._pen, self._pen.axes
        radius = axes.user_step(pen.at - centre)
        chord = self._chord(chord, abs(radius))
        points = [centre + axes.step(p) for p in shapes.arc(radius, degrees, chord, pen.spend)]
        sense = math.copysign(1, axes.factor.real * axes.factor.imag)
        figure = ArcMark(axes.on_bed(pen.at), axes.on_bed(centre), degrees * sense, chord)
        pen.follow(points[1:] if pen.is_down else points[-1:], figure if self._is_round else None)

    def arc_through(self, middle: complex, end: complex, chord: float | None = None) -> None:
        at, axes = self._pen.at, self._pen.axes
        if found := shapes.arc_through(axes.user_step(middle - at), axes.user_step(end - at)):
            self.arc(at + axes.step(found[0]), found[1], chord)
        else:
            self._pen.follow([end])

    def bezier(self, first: complex, second: complex, end: complex) -> None:
        """From the pen, by two control points on the turned axes."""
        pen = self._pen
        points = shapes.bezier(pen.at, first, second, end, pen.spend) if pen.is_down else [end]
        pen.follow(points)

    def circle(self, radius: float, chord: float | None = None) -> None:
        pen, axes = self._pen, self._pen.axes
        chord = self._chord(chord, abs(radius))
        ring = [pen.at + axes.step(p) for p in shapes.arc(radius, 360, chord, pen.spend)]
        if pen.is_recording:
            pen.polygon += [ring, [pen.at]]
        else:
            figure = Circle(axes.on_bed(pen.at), radius * axes.factor.real, chord)
            pen.outline([ring], figure if self._is_round else None)

    def rectangle(self, corner: complex) -> list[Path]:
        at = self._pen.at
        return [[at, complex(corner.real, at.imag), corner, complex(at.real, corner.imag), at]]

    def wedge(
        self, radius: float, start: float, sweep: float, chord: float | None = None
    ) -> list[Path]:
        pen = self._pen
        sweep, chord = min(max(sweep, -360), 360), self._chord(chord, abs(radius))
        rim = shapes.arc(cmath.rect(radius, math.radians(start)), sweep, chord, pen.spend)
        return [[pen.at + pen.axes.step(p) for p in (rim if abs(sweep) == 360 else [0, *rim, 0])]]

    def polygon_mode(self, mode: float = 0) -> None:
        require(mode in (0, 1, 2))
        pen = self._pen
        if mode == 0:
            pen.polygon, pen.is_recording = [[pen.at]], True
        elif pen.is_recording:
            if pen.is_down and pen.polygon[-1]:
                pen.polygon[-1].append(pen.polygon[-1][0])
            pen.polygon.append([])  # the next point begins a ring, whether the pen is up or down
            pen.is_recording = mode == 1

    def polygon(self) -> list[Path]:
        self._pen.spend(len(self._pen.polygon) + sum(map(len, self._pen.polygon)))
        return [ring for ring in self._pen.polygon if len(ring) > 1]

    def fill(self, rings: list[Path], winding: bool = False) -> None:
        pen = self._pen
        rings = [ring if ring[0] == ring[-1] else [*ring, ring[0]] for ring in rings]
        if self._fill in (HATCHED, CROSS_HATCHED):
            gap = self._gap or abs(pen.axes.span) / 100
            for turn in (0, 90)[: 1 + (self._fill == CROSS_HATCHED)]:
                lines = shapes.hatching(rings, gap, self._degrees + turn, pen.spend, winding)
                pen.outline(list(lines))
        elif darkness := (min(self._gap / 100, 1) if self._fill == SHADED else 1):
            gap = min(self._thickness_mm * pen.axes.bed.units_per_mm / darkness, 1e9)
            # The outline gives a clean edge, and keeps a shape that is thinner than the pen.
            pen.ink([*shapes.hatching(rings, gap, self._degrees, pen.spend, winding), *rings])

    @property
    def _is_round(self) -> bool:
        factor = self._pen.axes.factor
        return math.isclose(abs(factor.real), abs(factor.imag), rel_tol=1e-6)

    def _chord(self, tolerance: float | None, radius: float) -> float:
        if tolerance is None:
            return shapes.USUAL_CHORD_DEGREES
        if self.chords_by_deviation and radius:
            tolerance = 2 * math.degrees(math.acos(max(1 - abs(tolerance) / radius, 0)))
        return shapes.chord_angle(tolerance)
