"""Sending a plan, and keeping count of what the plotter has surely drawn."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate

from devices.hpgl import conversation as talk
from devices.hpgl.conversation import Conversation, hold_in
from devices.hpgl.handshakes import closing_query, handshake_for
from devices.hpgl.identification import Plotter
from devices.hpgl.plan import Line, PlotPlan
from devices.link.port import LinkError
from devices.link.watcher import Watcher
from plotter.errors import note

CHECKED_BYTES = 256  # so much is sent between two questions about damage on the line
LONGEST_NAP, STATUS_SECONDS = 0.25, 1.0


class Sender:
    def __init__(
        self,
        conversation: Conversation,
        plotter: Plotter,
        plan: PlotPlan,
        first: int = 0,
        watcher: Watcher | None = None,
    ) -> None:
        self._talk, self._port, self._plotter = conversation, conversation.port, plotter
        self._watcher = watcher or Watcher()
        self._record: Callable[[int], None] = lambda step: None
        self._runs = plan.runs(first)
        self._lines: list[Line] = [line for run in self._runs for line in run.lines]
        self._starts = [0, *accumulate(len(line.data) for line in self._lines)]
        seconds = plan.seconds_of(self._lines, self._port.settings.byte_seconds)
        self._times = [0.0, *accumulate(seconds.tolist())]
        self._motion = [0.0, *accumulate(line.seconds for line in self._lines)]
        longest = max(len(line.data) for line in self._lines)
        self._handshake = handshake_for(conversation, plotter, longest)
        self._next = 0  # the first line not yet sent
        self.confirmed = first  # every earlier step is on the paper
        self._checked = (0, first)  # bytes sent, and step confirmed, when the line was last sound
        self._changed = self._asked = self._busy_until = self._port.now()
        self._seen = (0, 0)

    @property
    def confirms(self) -> bool:
        return self._handshake.confirms

    @property
    def has_begun(self) -> bool:
        return self._next > 0

    def send(self, record: Callable[[int], None] | None = None) -> list[str]:
        """Return when the plotter has finished, with the errors that it reports, in words.

        `record` hears of each step to resume from, before anything more is sent.
        After any exception, even Ctrl-C's, the pen is up if the plotter could still be told.
        """
        self._record = record or self._record
        self._handshake.begin()
        errors = []
        try:
            for run in self._runs:
                if run.load:
                    self._watcher.change_pen(*run.load)
                self._send_until(self._next + len(run.lines))
                self._finish()
                errors += self._hpgl_errors()
        except BaseException:
            with suppress(LinkError):
                self._stop()
            raise
        self._hang_up()
        return errors

    def _send_until(self, end: int) -> None:
        handshake = self._handshake
        while self._next < end:
            room = handshake.room()
            self._take_stock()
            stop = min(bisect_right(self._starts, handshake.sent + room) - 1, end)
            if stop <= self._next:
                self._wait()
                continue
            handshake.send(b"".join(line.data for line in self._lines[self._next : stop]))
            seconds = self._motion[stop] - self._motion[self._next]
            self._busy_until = max(self._busy_until, self._port.now()) + seconds
            self._next = stop
            if handshake.sent - self._checked[0] >= CHECKED_BYTES:
                self._check_line()

    def _finish(self) -> None:
        self._check_line()
        while not self._handshake.is_idle():
            self._take_stock()
            self._wait()
        self._watcher.waiting(None)
        if closing_query(self._plotter) is None:
            self._linger()
        self._handshake.taken = self._handshake.sent
        last = self._lines[min(self._next, len(self._lines) - 1)]
        self._confirm(last.step)
        self._report(self._next)

    def _linger(self) -> None:
        """Some cutters drop what they hold when the port closes, and this one cannot say when it
        has done. It has taken all but a buffer's worth, so that is the most to wait for.
        """
        self._port.drain()
        held = bisect_left(self._starts, self._handshake.sent - self._handshake.size)
        most = self._motion[self._next] - self._motion[max(held - 1, 0)]
        self._port.sleep(min(most, max(self._busy_until - self._port.now(), 0)) * 1.1 + 0.5)

    def _take_stock(self) -> None:
        """What has left the buffer may still be under the pen, so we count back from there by the
        reserve. That holds any line, and keeps what is sent but unconfirmed within one buffer.
        """
        taken = self._handshake.taken
        line = bisect_left(self._starts, taken - self._handshake.reserve)
        self._confirm(self._lines[line].step)
        self._report(self._line_under_the_pen)

    @property
    def _line_under_the_pen(self) -> int:
        return max(bisect_left(self._starts, self._handshake.taken) - 1, 0)

    def _confirm(self, step: int) -> None:
        if step > self.confirmed:
            self.confirmed = step
            self._record(step)

    def _report(self, line: int) -> None:
        step, done = self._lines[min(line, len(self._lines) - 1)].step, self._times[line]
        self._watcher.progress(step, done, self._times[-1] - done)

    def _wait(self) -> None:
        """Nap if nothing has changed. A full buffer is no fault, nor is a long pause."""
        now, state = self._port.now(), (self._handshake.taken, self._handshake.sent)
        if state != self._seen:
            self._seen, self._changed = state, now
            self._watcher.waiting(None)
            return
        current = self._line_under_the_pen
        if now - max(self._changed, self._asked) > STATUS_SECONDS:
            self._asked = now
            self._watch_for_a_stall(self._motion[self._next] - self._motion[current])
        queued = self._motion[self._next] - self._motion[min(current + 1, self._next)]
        if not self.confirms:
            queued = 0.04  # we do not know what it holds
        self._port.sleep(min(max(queued / 4, 0.005), LONGEST_NAP))

    def _watch_for_a_stall(self, work_seconds: float) -> None:
        # The front panel can slow the pen, so the estimate is given a wide margin.
        patience = 20 * self._talk.timeout + 10 * work_seconds
        quiet = self._port.now() - self._changed
        if talk.STATUS not in self._plotter.answered:
            if quiet > self._talk.timeout + 2 * work_seconds:
                self._watcher.waiting("it takes no more, and cannot say why")
            return
        hold = hold_in(self._talk.number(talk.STATUS))
        self._watcher.waiting(hold)
        if hold:
            self._changed = self._port.now()
        elif quiet > patience:
            raise LinkError(
                f"{self._port.name}: the plotter has taken nothing for {quiet:.0f} s, "
                "and is not paused"
            )

    def _check_line(self) -> None:
        if talk.LINE_ERROR not in self._plotter.answered:
            return
        number = self._talk.number(talk.LINE_ERROR)
        if number in talk.LOST_DATA:
            # Lost bytes have put our count out, so only what was confirmed before them stands.
            self.confirmed = self._checked[1]
            self._record(self.confirmed)
            raise LinkError(f"{self._port.name}: {_in_words(number, talk.LINE_ERRORS)}")
        if number:
            note(_in_words(number, talk.LINE_ERRORS))
        self._checked = (self._handshake.sent, self.confirmed)

    def _hpgl_errors(self) -> list[str]:
        if talk.ERROR not in self._plotter.answered:
            return []
        reply = self._talk.ask(talk.ERROR)
        while reply is None:  # VIEW may have been pressed as the pen was put away
            self._wait()
            reply = self._talk.reply_to(talk.ERROR)
        number = talk.numbers_in(reply)[0]
        return [_in_words(number, talk.HPGL_ERRORS)] if number else []

    def _stop(self) -> None:
        self._talk.flush()
        self._talk.say(talk.ABORT * self._plotter.profile.escapes + b"PU;SP0;")
        self._hang_up()

    def _hang_up(self) -> None:
        profile = self._plotter.profile
        self._talk.say(talk.NO_HANDSHAKE * (profile.escapes and profile.answers))
        self._talk.flush()
        self._port.drain()
        if talk.FREE_BYTES in self._plotter.answered:
            # A reply shows that all has arrived, whatever an adapter or a bridge was holding.
            self._talk.forget()
            self._talk.ask(talk.FREE_BYTES)


def _in_words(number: int, meanings: dict[int, str]) -> str:
    meaning = meanings.get(number, "its manual may say what that means")
    return f"the plotter reports error {number}: {meaning}"
