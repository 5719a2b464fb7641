"""The moving parts: how long each of the interpreter's moves takes."""

import math
from dataclasses import dataclass
from itertools import pairwise

from devices.hpgl.timing import G_MM_S2
from devices.machines.profile import Profile
from legacy_inputs.hpgl.marks import Figure, MarkStyle, Path, Sheets


@dataclass(frozen=True)
class CarriageMotion:
    """One instruction's. Its ink reaches the paper only when it ends, so a power cut loses it."""

    seconds: float
    ink: list[tuple[Path, MarkStyle, bool]]  # with whether the pen was lowered for it
    ejects: bool

    def leave_on(self, paper: Sheets, loaded: dict[int, int]) -> None:
        """`loaded` has the pens that are not in the stalls of their own numbers."""
        for path, style, is_new in self.ink:
            if is_new:
                paper.lift()
            paper.draw(path, MarkStyle(loaded.get(style.pen, style.pen)))
        if self.ejects:
            paper.next_page()


class Carriage(Sheets):
    def __init__(self, profile: Profile) -> None:
        super().__init__()
        self._profile = profile
        self.at, self.is_down = 0j, False
        self.seconds = 0.0
        self._ink: list[tuple[Path, MarkStyle, bool]] = []
        self._ejects = False

    def motion(self) -> CarriageMotion:
        """All that it has been told to do since the last."""
        motion = CarriageMotion(self.seconds, self._ink, self._ejects)
        self.seconds, self._ink, self._ejects = 0.0, [], False
        return motion

    def lift(self) -> None:
        self.seconds += self._profile.lift_seconds * self.is_down
        self.is_down = False

    def travel(self, to: complex) -> None:
        self.lift()
        self._move(self.at, to, self._profile.travel_cm_s)

    def take_pen(self, pen: int) -> None:
        self.lift()
        self.seconds += self._profile.change_seconds

    def next_page(self) -> None:
        self._ejects = True

    def draw(self, path: Path, style: MarkStyle) -> None:
        if path[0] != self.at:
            self.travel(path[0])
        self._ink.append((path, style, not self.is_down))
        self.seconds += self._profile.lift_seconds * (not self.is_down)
        self.is_down = True
        speed = min(max(style.speed_cm_s or math.inf, 0.38), self._profile.speed_cm_s)
        for start, end in pairwise(path):
            self._move(start, end, speed)

    def draw_figure(self, paths: list[Path], style: MarkStyle, figure: Figure) -> None:
        for path in paths:
            self.draw(path, style)

    def _move(self, start: complex, end: complex, speed_cm_s: float) -> None:
        """From rest to rest."""
        length, speed = abs(end - start) / self._profile.units_per_mm, 10 * speed_cm_s
        acceleration = self._profile.acceleration_g * G_MM_S2
        if length * acceleration < speed**2:
            self.seconds += 2 * math.sqrt(length / acceleration)
        else:
            self.seconds += length / speed + speed / acceleration
        self.at = end
