"""The moving parts: how long each of the interpreter's moves takes."""

import math
from itertools import pairwise

from devices.hpgl.profiles import Profile
from devices.hpgl.timing import G_MM_S2
from legacy_inputs.hpgl.marks import Figure, Path, Sheets, Style


class Carriage(Sheets):
    """Ink reaches the `paper` only when its instruction ends, so a power cut loses that one."""

    def __init__(self, profile: Profile, paper: Sheets) -> None:
        super().__init__()
        self._profile, self._paper = profile, paper
        self.at, self.is_down = 0j, False
        self.seconds = 0.0  # of the instruction under way
        self._ink: list[tuple[Path, Style, bool]] = []  # with whether the pen was lowered for it
        self._ejects = False

    def finish(self) -> None:
        for path, style, is_new in self._ink:
            if is_new:
                self._paper.lift()
            self._paper.draw(path, Style(style.pen))
        if self._ejects:
            self._paper.next_page()
        self.seconds, self._ink, self._ejects = 0.0, [], False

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

    def draw(self, path: Path, style: Style) -> None:
        if path[0] != self.at:
            self.travel(path[0])
        self._ink.append((path, style, not self.is_down))
        self.seconds += self._profile.lift_seconds * (not self.is_down)
        self.is_down = True
        speed = min(max(style.speed_cm_s or math.inf, 0.38), self._profile.speed_cm_s)
        for start, end in pairwise(path):
            self._move(start, end, speed)

    def draw_figure(self, paths: list[Path], style: Style, figure: Figure) -> None:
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
