"""All that a plotter's language must supply. The sender, journal and progress are shared."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from devices.link.journal import PenPlace
from devices.link.plan import PlanLine, PlotPlan, Speeds
from devices.link.port import Port
from devices.link.virtual import Faults, VirtualMachine
from devices.link.watcher import Watcher
from devices.machines.profile import Profile
from devices.paper import Page
from plotter.errors import MasklineError


@dataclass(frozen=True)
class Wishes:
    """What the user has said of the plotter."""

    profile: Profile | None = None  # None if it is to be asked
    timeout: float = 3.0
    handshake: str | None = None
    mute: bool = False
    home: bool = False
    pen_at: tuple[float, ...] | None = None  # where the pen stands on the sheet, in millimetres

    def applied_to(self, profile: Profile) -> Profile:
        answers = profile.answers and not self.mute
        if self.handshake == "poll" and not answers:
            raise MasklineError("a mute device cannot be polled: take xonxoff or hardwire")
        return replace(profile, handshake=self.handshake or profile.handshake, answers=answers)


@dataclass(frozen=True)
class Plotter:
    """The profile holds what the plotter said of itself, and the paper that it has loaded."""

    profile: Profile
    paper: str
    identity: str | None = None


def assumed(profile: Profile, paper: str | None = None, code: int | None = None) -> Plotter:
    """A plotter that is mute, or is not connected. `code` is an HP-GL file's own PS."""
    usual = profile.usual_paper
    paper = paper or (usual if code is None else profile.paper_selected(code, usual))
    profile.paper(paper)
    return Plotter(profile, paper)


class Flow(ABC):
    """How much a plotter has room for, and how much it has drawn.

    The sender calls `room` until there is some, and `is_idle` until it is so. Each waits a little
    for the plotter before it says no, and no call waits for long.
    """

    confirms = True  # otherwise `shown` is a guess
    sent = 0  # bytes of the plan
    shown = 0  # those of them whose ink is on the paper. It falls if some prove to be lost
    pulse: object = None  # any other sign of life
    place = PenPlace()  # for the journal

    @abstractmethod
    def begin(self) -> None: ...

    @abstractmethod
    def room(self) -> int:
        """The bytes that may be sent now."""

    @abstractmethod
    def send(self, lines: list[PlanLine]) -> None: ...

    @abstractmethod
    def is_idle(self) -> bool:
        """Whether all that was sent has been drawn."""

    @abstractmethod
    def hold(self) -> str | None:
        """Why the plotter waits, if it has a reason. Asked only when it is late."""

    def errors(self, watcher: Watcher) -> list[str]:
        """What an idle plotter has to report, in words."""
        return []

    @abstractmethod
    def stop(self) -> None:
        """Drop what the plotter holds, and lift the pen. It returns, whatever the plotter does."""

    @abstractmethod
    def end(self) -> None:
        """The plot is finished."""


class Driver(Protocol):
    """One conversation with a plotter."""

    def look(self) -> Plotter:
        """What is there, without disturbing it. Raises `NoAnswer` if it is not of this dialect."""

    def meet(self, paper: str | None, code: int | None, resuming: bool) -> Plotter:
        """Make it ready for a new plot on this paper, or for the rest of an earlier one."""

    def flow(self, plotter: Plotter, plan: PlotPlan, first: int, left: PenPlace | None) -> Flow:
        """`left` is from the journal of the plot that is resumed."""


@dataclass(frozen=True)
class Dialect:
    options: tuple[str, ...]  # the wishes that only it can meet
    plan: Callable[[Page, Profile, Speeds], PlotPlan]
    driver: Callable[[Port, Wishes, Watcher], Driver]
    virtual: Callable[[Profile, str | None, float, Faults], VirtualMachine]
    # The handshake to leave to the port's own driver.
    port_flow: Callable[[Profile], str | None] = lambda profile: None
