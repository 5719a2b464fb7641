"""The carriage, the pen and the paper. They stay as they are when the controller restarts."""

import re

import numpy as np

from devices.gcode.virtual.planner import Vector
from devices.machines.profile import Profile
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes
from plotter.ink.clipping import clipped


class Mechanics:
    """The profile's words for the pen say how it is built: on Z, or on a servo."""

    def __init__(self, profile: Profile) -> None:
        self.at: Vector = (0.0, 0.0, 0.0)  # from the sheet's corner
        self.servo = 0.0
        self.ink: list[tuple[complex, complex]] = []
        self._pens = {0: 1}  # the pen from each place in the ink on
        up, down = (_last("Z", words) for words in (profile.pen_up, profile.pen_down))
        self._heights = None if up is None or down is None else (up, down)
        self._angles = (_angle(profile.pen_up), _angle(profile.pen_down))
        self._has_drawn = True  # since the pen came down

    @property
    def is_down(self) -> bool:
        if self._heights:
            up, down = self._heights
            return (self.at[2] - down) / (up - down) < 0.01
        up, down = self._angles
        return abs(self.servo - down) < abs(self.servo - up)

    def move_by(self, start: Vector, end: Vector) -> None:
        before, was_down = complex(*self.at[:2]), self.is_down
        self.at = tuple(round(at + b - a, 6) for at, a, b in zip(self.at, start, end, strict=True))
        if was_down and self.is_down and (after := complex(*self.at[:2])) != before:
            self.ink.append((before, after))
            self._has_drawn = True
        self._follow_the_pen(was_down)

    def turn_servo(self, angle: float) -> None:
        was_down, self.servo = self.is_down, angle
        self._follow_the_pen(was_down)

    def go_to_the_corner(self) -> None:
        """As homing or a hand takes it there."""
        self.at, self._has_drawn = (0.0, 0.0, 0.0), True

    def take_pen(self, pen: int) -> None:
        self._pens[len(self.ink)] = pen

    def sheet(self, size_mm: tuple[float, float]) -> Drawing:
        """It lies whichever way holds the ink. What misses it is not on it."""
        ink, size = self._segments(), self._as_it_lies(size_mm)
        layers = (
            Layer(f"pen {pen}", Strokes.from_segments(clipped(part, (0, 0, *size))[0]), pen)
            for pen, part in zip(
                self._pens.values(), np.split(ink, list(self._pens)[1:]), strict=True
            )
        )
        return Drawing(tuple(layers), paper_mm=size)

    def misses(self, size_mm: tuple[float, float]) -> bool:
        ink = self._segments()
        return bool(((ink < -0.1) | (ink > np.add(self._as_it_lies(size_mm), 0.1))).any())

    def _segments(self) -> Floats:
        return np.array(self.ink, complex).view(float).reshape(-1, 2, 2)

    def _as_it_lies(self, size_mm: tuple[float, float]) -> tuple[float, float]:
        (long, short), (width, height) = size_mm, self._segments().max(axis=(0, 1), initial=0)
        return (short, long) if height > short + 0.1 and width < height else (long, short)

    def _follow_the_pen(self, was_down: bool) -> None:
        if self.is_down and not was_down:
            self._has_drawn = False
        elif was_down and not self.is_down and not self._has_drawn:
            self.ink.append((complex(*self.at[:2]),) * 2)


def _last(letter: str, words: str) -> float | None:
    found = re.findall(rf"{letter} *([-+]?\d*\.?\d+)", words.upper())
    return float(found[-1]) if found else None


def _angle(words: str) -> float:
    """M5 leaves the servo at rest."""
    angle = _last("S", words)
    return 0.0 if _last("M", words) == 5 else 1.0 if angle is None else angle
