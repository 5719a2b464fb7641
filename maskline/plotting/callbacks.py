"""The sender's news, passed on to the functions that the caller of `plot` gave."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event

from devices.link.virtual import VirtualMachine
from devices.link.watcher import Watcher
from maskline.plotting.reports import PlotProgress
from plotter.errors import MasklineError

_NOT_BEGUN = PlotProgress(0, 0, 0.0, 0.0)


class Stopped(MasklineError):
    """The caller's `stop` was set."""


@dataclass
class Callbacks(Watcher):
    on_progress: Callable[[PlotProgress], object] | None
    on_pen: Callable[[int, int], object] | None
    stop: Event | None
    latest: PlotProgress = _NOT_BEGUN
    virtual: VirtualMachine | None = None  # whose pens we change ourselves

    def expect(self, steps: int) -> None:
        self.latest = replace(self.latest, steps=steps)

    def waiting(self, why: str | None) -> None:
        self._tell(replace(self.latest, waiting=why))

    def progress(self, step: int, seconds_done: float, seconds_left: float) -> None:
        steps, waiting = self.latest.steps, self.latest.waiting
        self._tell(PlotProgress(min(step + 1, steps), steps, seconds_done, seconds_left, waiting))

    def change_pen(self, pen: int, stall: int) -> None:
        if self.on_pen:
            self.on_pen(pen, stall)
        if self.virtual:
            self.virtual.load_pen(pen, stall)

    def _tell(self, news: PlotProgress) -> None:
        is_new, self.latest = news != self.latest, news
        if is_new and self.on_progress:
            self.on_progress(news)
        if self.stop and self.stop.is_set():
            raise Stopped("the plot was stopped before it began")
