"""How far a move gets, and the poses on its way."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from maskline.robot.contacts import Contact
from maskline.robot.steps import MoveRefused, Step, check_step
from plotter.collision.scene import Scene

DEGREES_PER_SECOND, SIZES_PER_SECOND, SHORTEST_SECONDS = 60.0, 0.25, 0.4


@dataclass(frozen=True)
class Sweep:
    """A move as far as it can go: to its end, its limit or its first contact."""

    step: Step
    refusal: MoveRefused | None = None

    @classmethod
    def of(cls, scene: Scene, step: Step) -> "Sweep":
        try:
            check_step(scene, step)
        except MoveRefused as refusal:
            return cls(step, refusal)
        return cls(step)

    @property
    def contact(self) -> Contact | None:
        return None if self.refusal is None else self.refusal.contact

    @property
    def share(self) -> float:
        """Of the step, that it gets through."""
        return 1.0 if self.refusal is None else self.refusal.share

    @property
    def amounts(self) -> dict[str, float]:
        """Of the joints that do move."""
        amounts = {name: self.share * amount for name, amount in self.step.amounts.items()}
        return {name: amount for name, amount in amounts.items() if amount}

    def pose_at(self, share: float) -> dict[str, float]:
        return self.step.part_way(share * self.share)


def until_refused(scene: Scene, steps: Iterable[Step]) -> list[Sweep]:
    """Only the last can have been refused."""
    sweeps = []
    for step in steps:
        sweeps.append(Sweep.of(scene, step))
        if sweeps[-1].refusal:
            break
    return sweeps


class Timeline:
    """Sweeps one after another, at a pace that is easy to follow. It is not the robot's own."""

    def __init__(self, scene: Scene, sweeps: Sequence[Sweep]) -> None:
        size = math.dist(*scene.model().bounds) or 1.0

        def seconds_of(sweep: Sweep) -> float:
            seconds = SHORTEST_SECONDS
            for name, amount in sweep.amounts.items():
                turning = scene.joint(name).turning
                speed = DEGREES_PER_SECOND if turning else SIZES_PER_SECOND * size
                seconds = max(seconds, abs(amount) / speed)
            return seconds

        self._spans = [(sweep, seconds_of(sweep)) for sweep in sweeps]
        self.seconds = sum(seconds for _, seconds in self._spans)

    def at(self, seconds: float) -> tuple[Sweep, float]:
        """The sweep that is under way, and the share of it that is done."""
        for sweep, span in self._spans:
            if seconds < span:
                return sweep, seconds / span
            seconds -= span
        return self._spans[-1][0], 1.0
