"""What all virtual plotters share: a cable with a speed, faults, and a clock of their own that
moves from event to event.
"""

import math
from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass

from devices.machines.profile import Profile
from plotter.drawing import Drawing

POWER_OFF_SECONDS = 2.0


@dataclass(frozen=True)
class Faults:
    """Each `_at` is a count of bytes received, and each such fault happens once."""

    pause_at: int | None = None  # VIEW, or the button for a feed hold, is pressed
    cover_open_at: int | None = None
    pause_seconds: float = 60.0  # of those, and of a raised lever
    disconnect_at: int | None = None
    power_cut_at: int | None = None
    damage_at: int | None = None  # a byte is lost to noise
    reply_seconds: float = 0.0
    left_over: bytes = b""  # what an earlier program sent
    # HP-GL
    lever_up_at: int | None = None
    jam_at: int | None = None  # it draws no more, so its Xoff is never followed by Xon
    adapter_bytes: int = 0  # what a USB adapter still sends after the computer has stopped
    overstated_bytes: int = 0  # what ESC.B promises beyond the truth
    needs_in: bool = False  # it ignores OI until it has had IN
    even_parity: bool = False  # and the computer has none
    reset_empties: bool = False  # ESC.R drops the buffers too
    # GRBL
    error_at: int | None = None  # the next line is refused
    alarm_at: int | None = None  # a limit switch is hit
    homing: bool = False  # it has switches, and starts locked
    restarts: bool = False  # whenever its port is opened, as an Arduino does


class VirtualMachine(ABC):
    ignored_faults: tuple[str, ...] = ()

    def __init__(
        self, profile: Profile, paper: str | None, byte_seconds: float, faults: Faults | None
    ) -> None:
        self.profile, self.byte_seconds, self.faults = profile, byte_seconds, faults or Faults()
        self.paper = paper or profile.usual_paper
        profile.paper(self.paper)
        self.clock = 0.0
        self.received = 0
        self.lost = 0  # bytes, to overflow
        self.drawing_seconds = 0.0
        self.waiting_seconds = 0.0  # with a pen in use, and nothing to draw
        self.is_connected = True
        self.host_flow: str | None = None  # the handshake that the computer's driver obeys
        self._cable: deque[int] = deque()  # written by the computer, and not here yet
        self._line_free = self._reply_line_free = self._off_until = 0.0
        self._replies: deque[tuple[float, bytes]] = deque()
        self._past_stop = 0

    def connect(self) -> None:
        """A program opens the port."""
        self.is_connected = True

    def write(self, data: bytes) -> None:
        """From the computer. The bytes arrive at the speed of the line."""
        if not self._cable:
            self._line_free = max(self._line_free, self.clock)
        if self.is_connected:
            self._cable.extend(data)

    def read(self) -> bytes:
        """What has reached the computer by now."""
        parts = []
        while self._replies and self._replies[0][0] <= self.clock:
            parts.append(self._replies.popleft()[1])
        return b"".join(parts)

    def purge(self) -> None:
        """The computer drops what it has not sent."""
        self._cable.clear()

    def run(self, until: float) -> None:
        while (time := self._next_action()) <= until and time < math.inf:
            self._advance(time)
            if time < self._next_work():
                self._line_free = time
                self._past_stop = self._past_stop + 1 if self._host_is_stopped else 0
                self._arrive(self._cable.popleft())
            self._work()
        if until < math.inf:
            self._advance(until)

    def next_event(self) -> float:
        """When something next happens, if the computer sends nothing more."""
        return min(self._next_action(), self._replies[0][0] if self._replies else math.inf)

    @property
    def unsent(self) -> int:
        return len(self._cable)

    @property
    def is_idle(self) -> bool:
        return self._next_action() == math.inf

    @property
    def terminal_ready(self) -> bool:
        """DTR."""
        return True

    @abstractmethod
    def sheet(self) -> Drawing:
        """The ink as it lies on the paper, in millimetres."""

    @abstractmethod
    def load_pen(self, pen: int, stall: int) -> None:
        """As its user would."""

    @abstractmethod
    def rejected(self) -> list[str]:
        """What it has refused, in words."""

    @abstractmethod
    def _switch_on(self) -> None:
        """Forget all that the power kept."""

    @abstractmethod
    def _receive(self, byte: int, count: int) -> None:
        """Take the byte of this number, and meet any fault of its own that is due."""

    @abstractmethod
    def _next_work(self) -> float:
        """When it next does something of its own accord."""

    @abstractmethod
    def _work(self) -> None:
        """Do all that is due by the clock."""

    @property
    @abstractmethod
    def _is_starved(self) -> bool: ...

    @property
    def _host_is_stopped(self) -> bool:
        return False

    @property
    def _line_is_held(self) -> bool:
        return self._host_is_stopped and self._past_stop >= self.faults.adapter_bytes

    def _take_left_overs(self) -> None:
        for byte in self.faults.left_over:
            self._receive(byte, -1)
            self._work()

    def _next_action(self) -> float:
        is_sending = self._cable and not self._line_is_held
        arrival = self._line_free + self.byte_seconds if is_sending else math.inf
        return min(self._next_work(), arrival)

    def _advance(self, time: float) -> None:
        if time > self.clock:
            if self._is_starved:
                self.waiting_seconds += time - self.clock
            if self._line_is_held:
                self._line_free = time
            self.clock = time

    def _arrive(self, byte: int) -> None:
        count = self.received
        self.received += 1
        if count == self.faults.power_cut_at:
            self._restart(POWER_OFF_SECONDS)
        if count == self.faults.disconnect_at:
            self.is_connected = False
            self._cable.clear()
            self._replies.clear()
        elif self.clock >= self._off_until:
            self._receive(byte, count)

    def _restart(self, seconds: float) -> None:
        self._replies.clear()
        self._reply_line_free, self._off_until = self.clock, self.clock + seconds
        self._switch_on()

    def _transmit(self, data: bytes, delay: float = 0.0) -> None:
        if data and self.is_connected:
            start = max(self.clock + delay + self.faults.reply_seconds, self._reply_line_free)
            self._reply_line_free = start + len(data) * self.byte_seconds
            self._replies.append((self._reply_line_free, data))
