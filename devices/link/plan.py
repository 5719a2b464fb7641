"""A plot as short steps in absolute plotter units, so that it can be taken up at any of them."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from devices.link.stalls import stalls_for
from devices.machines.profile import Profile
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.view import Box

Point = tuple[int, int]


@dataclass(frozen=True)
class Speeds:
    """Of the pen on the paper, in centimetres a second. None leaves it to the profile."""

    usual: float | None = None
    by_pen: Mapping[int, float] = field(default_factory=dict)

    def of(self, pen: int) -> float | None:
        return self.by_pen.get(pen, self.usual)


class PlanStep(NamedTuple):
    text: str
    start: Point | None  # where the pen must be first; None if the step itself says
    pen: int
    modes: tuple[str, ...]  # instructions that must be in force
    seconds: float


class PlanLine(NamedTuple):
    """What is never split on its way to the plotter."""

    data: bytes
    step: int  # all steps before this one have been sent by now
    seconds: float = 0.0


@dataclass(frozen=True)
class PlanRun:
    """Lines that go without a stop, once all before is drawn and `load`'s pen is in its stall."""

    lines: list[PlanLine]
    load: tuple[int, int] | None = None


@dataclass(frozen=True)
class PlotPlan(ABC):
    steps: list[PlanStep]
    profile: Profile
    box: Box  # around the ink

    @cached_property
    def pens(self) -> list[int]:
        return sorted({step.pen for step in self.steps} - {0})

    @cached_property
    def stalls(self) -> dict[int, int]:
        return stalls_for(self.pens, self.profile.pens)

    @cached_property
    def digest(self) -> str:
        """The same for the same ink in the same steps, at any speed."""
        text = "".join(f"{step.pen}{step.text}" for step in self.steps)
        return hashlib.sha256(text.encode()).hexdigest()

    def loads(self, first: int) -> dict[int, tuple[int, int]]:
        """The steps, from `first` on, before which the user must put a pen into a stall."""
        if self.profile.pens == len(self.pens) == 1:
            return {}
        # A stall that has been reloaded before an interruption may hold anything.
        earlier = {step.pen for step in self.steps[:first] if step.pen > self.profile.pens}
        held, loads = {self.stalls[pen]: 0 for pen in earlier}, {}
        for number, step in enumerate(self.steps[first:], first):
            if step.pen and held.get(stall := self.stalls[step.pen], stall) != step.pen:
                held[stall], loads[number] = step.pen, (step.pen, stall)
        return loads

    def seconds(self, byte_seconds: float, first: int = 0) -> float:
        return sum(float(self.seconds_of(r.lines, byte_seconds).sum()) for r in self.runs(first))

    @abstractmethod
    def runs(self, first: int = 0) -> list[PlanRun]:
        """From step `first` on. Each run ends with the pen off the paper."""

    @abstractmethod
    def as_file(self, first: int = 0) -> bytes: ...

    @abstractmethod
    def seconds_of(self, lines: list[PlanLine], byte_seconds: float) -> Floats:
        """The time that each line adds to the plot, on a serial line of this speed."""

    @abstractmethod
    def outline(self) -> "PlotPlan":
        """The raised pen, or its empty holder, goes round the box that holds the ink."""

    @abstractmethod
    def sheet(self, first: int, paper: str) -> Drawing:
        """What the steps from `first` on leave on the paper."""
