"""Streaming by counting characters, and working out from `ok` what must be on the paper."""

import re
from collections import deque
from dataclasses import replace
from typing import NamedTuple

from devices.gcode.conversation import GrblConversation, Restarted
from devices.gcode.plan import OPENING, WAIT_FOR_MOTION
from devices.gcode.position import BRAKING_SECONDS, corner_of, halt, is_same
from devices.link.dialect import Flow
from devices.link.journal import PenPlace
from devices.link.plan import PlanLine
from devices.link.port import LinkError
from devices.machines.profile import Profile

SEGMENTS = 6  # moves that may have left the planner, and still wait for the motors
POLL_SECONDS = 0.5
_MOVE = re.compile(rb"G[01] X(-?[\d.]+) Y(-?[\d.]+)")
_WAIT = re.compile(rb"G0?4 ?P")
_HOLDS = {"Hold": "it is on hold, until its button to go on is pressed", "Door": "its door is open"}


class _Sent(NamedTuple):
    data: bytes
    end: int  # of the plan's bytes, up to and with it
    is_planned: bool  # it surely takes a place in the planner


class Streaming(Flow):
    """`ok` means that a move is in the planner. It is drawn once a plannerful of later moves has
    been taken in, or a wait that follows it has been answered.
    """

    def __init__(
        self, talk: GrblConversation, profile: Profile, planner_moves: int, step_mm: float
    ) -> None:
        self._talk, self._port, self._profile = talk, talk.port, profile
        self._step_mm = step_mm  # a shorter move may come to no step, and is then dropped
        self._unanswered: deque[_Sent] = deque()
        self._held = 0  # their bytes
        self._planned: deque[int] = deque(maxlen=planner_moves + SEGMENTS + 1)
        self._at: tuple[float, ...] | None = None
        self._offered_at = -1  # `sent`, when room was last asked for
        self._has_restarted = False

    def begin(self) -> None:
        self._talk.answers.clear()
        self._talk.greeting = None
        self.place = PenPlace(corner=corner_of(self._talk.status))
        self._heard_at, self._reports = self._port.now(), self._talk.reports

    def room(self) -> int:
        was_too_little, self._offered_at = self.sent == self._offered_at, self.sent
        self._hear(0.1 if was_too_little else 0.0)
        return self._profile.buffer_bytes - 1 - self._held

    def send(self, lines: list[PlanLine]) -> None:
        for line in lines:
            self.sent += len(line.data)
            self._unanswered.append(_Sent(line.data, self.sent, self._is_planned(line.data)))
        data = b"".join(line.data for line in lines)
        self._held += len(data)
        self._port.write(data)

    def is_idle(self) -> bool:
        wait = f"{WAIT_FOR_MOTION}\n".encode()
        is_asked = self._unanswered and _WAIT.match(self._unanswered[-1].data)
        has_room = self._held + len(wait) < self._profile.buffer_bytes
        if self.shown < self.sent and has_room and not is_asked:
            self._unanswered.append(_Sent(wait, self.sent, False))
            self._held += len(wait)
            self._port.write(wait)
        if self._unanswered:
            self._hear(0.1)
        return self.shown == self.sent and not self._unanswered

    def hold(self) -> str | None:
        return _HOLDS.get(self._talk.status.state.partition(":")[0])

    def stop(self) -> None:
        talk, profile = self._talk, self._profile
        if self._has_restarted or talk.alarm is not None:
            return  # it does not know where it is, so any move might do harm
        if (status := halt(talk)).state != "Idle":
            return
        # At its own zero, after moves, it may have restarted without our hearing of it.
        is_sure = not (self._at and is_same(status.machine, (0, 0)))
        self.place = replace(self.place, pen=status.work if is_sure else None)
        for line in (*OPENING, *profile.pen_up.splitlines(), WAIT_FOR_MOTION):
            talk.order(line, BRAKING_SECONDS)
        self.place = replace(self.place, pen=talk.sure_status().work if is_sure else None)

    def end(self) -> None:
        """Nothing is left to undo."""

    def _is_planned(self, data: bytes) -> bool:
        if not (match := _MOVE.match(data)):
            return False
        before, self._at = self._at, tuple(map(float, match.groups()))
        steps = (abs(a - b) for a, b in zip(before or self._at, self._at, strict=True))
        return max(steps) > 1.01 * self._step_mm

    def _hear(self, seconds: float) -> None:
        talk = self._talk
        talk.request_status(POLL_SECONDS)
        talk.listen(seconds)
        if talk.greeting:
            self._has_restarted = True
            talk.raise_any_alarm()
            raise Restarted(f"{self._port.name}: the plotter has restarted, and lost its position")
        talk.raise_any_alarm()
        if talk.answers or talk.reports != self._reports:
            self._heard_at, self._reports = self._port.now(), talk.reports
            self.pulse = talk.status.machine
        elif self._port.now() - self._heard_at > 5 * talk.timeout + POLL_SECONDS:
            talk.sure_status()  # it may be we who were held up, as by a change of pen
        while talk.answers:
            self._take(talk.answers.popleft())

    def _take(self, error: int) -> None:
        if not self._unanswered:
            raise LinkError(f"{self._port.name}: the plotter answers a line that was not sent")
        line = self._unanswered.popleft()
        self._held -= len(line.data)
        if error:
            raise self._talk.refusal(error, line.data.decode().strip())
        if _WAIT.match(line.data):
            self.shown = line.end
        elif line.is_planned:
            self._planned.append(line.end)
            if len(self._planned) == self._planned.maxlen:
                self.shown = max(self.shown, self._planned[0])
