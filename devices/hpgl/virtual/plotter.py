"""The whole machine and its cable, on a clock of its own that moves from event to event."""

import math
from collections import deque
from dataclasses import dataclass, replace

from devices.hpgl.profiles import Profile
from devices.hpgl.virtual.firmware import Firmware
from devices.hpgl.virtual.interface import DAMAGED, Interface
from legacy_inputs.hpgl.marks import Mark, Sheets
from legacy_inputs.hpgl.reader import layers_of
from plotter.drawing import Drawing
from plotter.sheets.paper_sizes import paper_size_mm

VIEW, LEVER_UP = 16, 32
POWER_OFF_SECONDS = 2.0


@dataclass(frozen=True)
class Faults:
    """Each `_at` is a count of bytes received, and each such fault happens once."""

    pause_at: int | None = None  # VIEW is pressed
    pause_seconds: float = 60.0
    disconnect_at: int | None = None
    power_cut_at: int | None = None
    damage_at: int | None = None  # a byte is lost to noise
    reply_seconds: float = 0.0
    adapter_bytes: int = 0  # what a USB adapter still sends after the computer has stopped
    overstated_bytes: int = 0  # what ESC.B promises beyond the truth
    no_paper_seconds: float = 0.0
    needs_in: bool = False  # it ignores OI until it has had IN
    even_parity: bool = False  # and the computer has none


class VirtualPlotter:
    _done_at: float
    _held_until: float

    def __init__(
        self,
        profile: Profile,
        paper: str | None = None,
        byte_seconds: float = 10 / 9600,
        faults: Faults | None = None,
    ) -> None:
        self.profile, self.byte_seconds, self.faults = profile, byte_seconds, faults or Faults()
        self._first_paper = paper or next(iter(profile.papers))
        self.clock = 0.0
        self.sheets = Sheets()
        self.received = 0
        self.drawing_seconds = 0.0
        self.waiting_seconds = 0.0  # with a pen in hand, and nothing to draw
        self.is_connected = True
        self.host_flow: str | None = None  # the handshake that the computer's driver obeys
        self._cable: deque[int] = deque()  # written by the computer, and not here yet
        self._line_free = self._reply_line_free = self._off_until = 0.0
        self._replies: deque[tuple[float, bytes]] = deque()
        self._past_stop = 0
        self._switch_on()
        self._hold(LEVER_UP, self.faults.no_paper_seconds)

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

    def run(self, until: float) -> None:
        while (time := self._next_action()) <= until and time < math.inf:
            self._advance(time)
            if time == self._done_at:
                self._done_at = math.inf
                self.firmware.carriage.finish()
            elif time == self._held_until:
                self._held_until, self.interface.hold = math.inf, 0
            else:
                self._line_free = time
                self._past_stop = self._past_stop + 1 if self._host_is_stopped else 0
                self._arrive(self._cable.popleft())
            self._parse()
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

    def marks(self) -> list[Mark]:
        """Those of the last sheet that was drawn on."""
        return next((marks for marks in reversed(self.sheets.pages) if marks), [])

    def sheet(self) -> Drawing:
        return on_paper(self.marks(), self.profile, self.firmware.paper)

    def _switch_on(self) -> None:
        self.firmware = Firmware(self.profile, self._first_paper, self.sheets)
        self.interface = Interface(self.profile, self._transmit)
        self.interface.overstated = self.faults.overstated_bytes
        self._done_at = self._held_until = math.inf

    @property
    def _host_is_stopped(self) -> bool:
        if self.host_flow == "hardwire":
            return not self.interface.terminal_ready
        return self.host_flow == "xonxoff" and self.interface.is_stopped

    @property
    def _line_is_held(self) -> bool:
        return self._host_is_stopped and self._past_stop >= self.faults.adapter_bytes

    def _next_action(self) -> float:
        is_sending = self._cable and not self._line_is_held
        arrival = self._line_free + self.byte_seconds if is_sending else math.inf
        return min(self._done_at, self._held_until, arrival)

    def _advance(self, time: float) -> None:
        if time > self.clock:
            if self._done_at == math.inf and not self.interface.hold and self.firmware.holds_a_pen:
                self.waiting_seconds += time - self.clock
            if self._line_is_held:
                self._line_free = time
            self.clock = time

    def _arrive(self, byte: int) -> None:
        faults, count = self.faults, self.received
        self.received += 1
        if count == faults.pause_at:
            self._hold(VIEW, faults.pause_seconds)
        if count == faults.power_cut_at:
            self._switch_on()
            self._replies.clear()
            self._off_until = self.clock + POWER_OFF_SECONDS
        if count == faults.disconnect_at:
            self.is_connected = False
            self._cable.clear()
            self._replies.clear()
        elif count == faults.damage_at or (faults.even_parity and byte.bit_count() % 2):
            self.interface.error = DAMAGED
        elif self.clock >= self._off_until:
            self.interface.receive(byte & 0x7F)

    def _hold(self, why: int, seconds: float) -> None:
        if seconds:
            self.interface.hold, self._held_until = why, self.clock + seconds

    def _parse(self) -> None:
        interface, firmware = self.interface, self.firmware
        if interface.was_aborted:
            interface.was_aborted = False
            firmware.abandon()
        while interface.buffer and self._done_at == math.inf and not interface.hold:
            instruction = firmware.take(interface.buffer)
            interface.signal()
            if instruction is None:
                break
            if self.faults.needs_in and instruction.mnemonic == "OI" and not firmware.has_had_in:
                continue
            if (reply := firmware.obey(instruction)) is not None:
                interface.reply(reply)
            if firmware.carriage.seconds:
                self.drawing_seconds += firmware.carriage.seconds
                self._done_at = self.clock + firmware.carriage.seconds
            else:
                firmware.carriage.finish()

    def _transmit(self, data: bytes, delay: float) -> None:
        if not data or not self.is_connected:
            return
        if self.faults.even_parity:
            data = bytes(byte | byte.bit_count() % 2 << 7 for byte in data)
        start = max(self.clock + delay + self.faults.reply_seconds, self._reply_line_free)
        self._reply_line_free = start + len(data) * self.byte_seconds
        self._replies.append((self._reply_line_free, data))


def on_paper(marks: list[Mark], profile: Profile, paper: str) -> Drawing:
    """The marks as they lie on the sheet, in millimetres, with the plotting area in the middle."""
    units = profile.units_per_mm
    left, bottom, right, top = profile.paper(paper).limits
    long, short = paper_size_mm(paper)
    size = max(long, (right - left) / units), max(short, (top - bottom) / units)
    shift = (size[0] - (left + right) / units) / 2, (size[1] - (bottom + top) / units) / 2
    drawing = Drawing(layers_of(marks, units)).mapped(lambda points: points + shift)
    return replace(drawing, paper_mm=size)
