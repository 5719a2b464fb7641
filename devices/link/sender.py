"""Sending a plan in any dialect, and keeping count of what the plotter has surely drawn."""

from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate

from devices.link.dialect import Flow
from devices.link.journal import PenPlace
from devices.link.plan import PlanLine, PlotPlan
from devices.link.port import LinkError, Port
from devices.link.watcher import Watcher

STATUS_SECONDS = 1.0


class Sender:
    def __init__(
        self, port: Port, flow: Flow, plan: PlotPlan, first: int, watcher: Watcher, timeout: float
    ) -> None:
        self._port, self._flow, self._watcher, self._timeout = port, flow, watcher, timeout
        self._record: Callable[[int, PenPlace], None] = lambda step, place: None
        self._runs = plan.runs(first)
        self._lines: list[PlanLine] = [line for run in self._runs for line in run.lines]
        self._starts = [0, *accumulate(len(line.data) for line in self._lines)]
        seconds = plan.seconds_of(self._lines, port.settings.byte_seconds)
        self._times = [0.0, *accumulate(seconds.tolist())]
        self._motion = [0.0, *accumulate(line.seconds for line in self._lines)]
        self._next = 0  # the first line not yet sent
        self.confirmed = first  # every earlier step is on the paper
        self._place = PenPlace()
        self._changed = self._asked = port.now()
        self._seen: object = None

    @property
    def confirms(self) -> bool:
        return self._flow.confirms

    @property
    def has_begun(self) -> bool:
        return self._next > 0

    def send(self, record: Callable[[int, PenPlace], None] | None = None) -> list[str]:
        """Return when the plotter has finished, with the errors that it reports, in words.

        `record` hears of each step to resume from, before anything more is sent.
        After any exception, even Ctrl-C's, the pen is up if the plotter could still be told.
        """
        self._record = record or self._record
        self._flow.begin()
        errors = []
        try:
            for run in self._runs:
                if run.load:
                    self._watcher.change_pen(*run.load)
                self._send_until(self._next + len(run.lines))
                self._finish()
                errors += self._flow.errors(self._watcher)
        except BaseException:
            try:
                with suppress(LinkError):
                    self._flow.stop()
            finally:
                self._confirm()
            raise
        self._flow.end()
        return errors

    def _send_until(self, end: int) -> None:
        flow = self._flow
        while self._next < end:
            room = flow.room()
            self._take_stock()
            stop = min(bisect_right(self._starts, flow.sent + room) - 1, end)
            if stop <= self._next:
                self._wait()
                continue
            lines, self._next = self._lines[self._next : stop], stop
            flow.send(lines)

    def _finish(self) -> None:
        while not self._flow.is_idle():
            self._take_stock()
            self._wait()
        self._confirm()
        self._watcher.waiting(None)
        self._take_stock()

    @property
    def _unshown(self) -> int:
        """The first line whose ink may be missing."""
        return bisect_right(self._starts, self._flow.shown) - 1

    def _confirm(self) -> None:
        step = self._lines[min(self._unshown, len(self._lines) - 1)].step
        if (step, self._flow.place) != (self.confirmed, self._place):
            self.confirmed, self._place = step, self._flow.place
            self._record(step, self._place)

    def _take_stock(self) -> None:
        self._confirm()
        done = self._times[self._unshown]
        self._watcher.progress(self.confirmed, done, self._times[-1] - done)

    def _wait(self) -> None:
        """A full buffer is no fault, nor is a long pause."""
        flow, now = self._flow, self._port.now()
        if (state := (flow.shown, flow.sent, flow.pulse)) != self._seen:
            self._seen, self._changed = state, now
            self._watcher.waiting(None)
        elif now - max(self._changed, self._asked) > STATUS_SECONDS:
            self._asked = now
            self._watch_for_a_stall(self._motion[self._next] - self._motion[self._unshown])

    def _watch_for_a_stall(self, work_seconds: float) -> None:
        hold, quiet = self._flow.hold(), self._port.now() - self._changed
        self._watcher.waiting(hold)
        if hold:
            self._changed = self._port.now()
        # The front panel can slow the pen, so the estimate is given a wide margin.
        elif quiet > 20 * self._timeout + 10 * work_seconds:
            raise LinkError(
                f"{self._port.name}: the plotter has taken nothing for {quiet:.0f} s, "
                "and is not paused"
            )
