"""The whole HP-GL machine: its interface, its firmware, and the moves that wait between them."""

import math
from collections import deque
from dataclasses import replace

from devices.hpgl.virtual.carriage import CarriageMotion
from devices.hpgl.virtual.firmware import Firmware
from devices.hpgl.virtual.interface import DAMAGED, OVERLAPPING, Interface
from devices.link.virtual import Faults, VirtualMachine
from devices.machines.profile import Profile
from legacy_inputs.hpgl.marks import Mark, Sheets
from legacy_inputs.hpgl.reader import layers_of
from legacy_inputs.hpgl.shapes import clipped
from legacy_inputs.hpgl.syntax import Instruction
from plotter.drawing import Drawing
from plotter.sheets.paper_sizes import paper_size_mm

VIEW, LEVER_UP, COVER_OPEN, JAMMED = 16, 32, 64, 1 << 16  # ESC.O does not tell of the last


class VirtualPlotter(VirtualMachine):
    ignored_faults = ("error_at", "alarm_at", "homing", "restarts")

    def __init__(
        self,
        profile: Profile,
        paper: str | None = None,
        byte_seconds: float = 10 / 9600,
        faults: Faults | None = None,
    ) -> None:
        super().__init__(profile, paper, byte_seconds, faults)
        self.sheets = Sheets()
        self._loaded: dict[int, int] = {}
        self._switch_on()
        self._take_left_overs()

    @property
    def terminal_ready(self) -> bool:
        return self.interface.terminal_ready

    def marks(self) -> list[Mark]:
        """Those of the last sheet that was drawn on."""
        return next((marks for marks in reversed(self.sheets.pages) if marks), [])

    def sheet(self) -> Drawing:
        return on_paper(self.marks(), self.profile, self.firmware.paper)

    def load_pen(self, pen: int, stall: int) -> None:
        self._loaded[stall] = pen

    def rejected(self) -> list[str]:
        errors = [f"{name} (error {number})" for name, number in self.firmware.errors]
        box = self.profile.sheet_box(self.firmware.paper, spare_mm=0.5)
        is_off = any(clipped(mark.paths, box) != mark.paths for mark in self.marks())
        return [*dict.fromkeys(errors), *["ink off the sheet"] * is_off]

    def _switch_on(self) -> None:
        self.firmware = Firmware(self.profile, self.paper)
        self.interface = Interface(self.profile, self.faults, self._speak, self._is_speaking)
        self._moves: deque[tuple[CarriageMotion, int]] = (
            deque()
        )  # the second buffer, with their bytes
        self._moves_bytes = 0
        self._moving: CarriageMotion | None = None
        self._query: Instruction | None = None  # reached by the parser, and waiting for the pen
        self._done_at = self._held_until = self._query_at = math.inf
        self._answers_until = self._own_reply_until = 0.0

    @property
    def _host_is_stopped(self) -> bool:
        if self.host_flow == "hardwire":
            return not self.interface.terminal_ready
        return self.host_flow == "xonxoff" and self.interface.is_stopped

    @property
    def _is_starved(self) -> bool:
        return not self._moving and not self.interface.hold and self.firmware.holds_a_pen

    def _receive(self, byte: int, count: int) -> None:
        faults, interface = self.faults, self.interface
        holds = {VIEW: faults.pause_at, LEVER_UP: faults.lever_up_at}
        for why, at in (*holds.items(), (COVER_OPEN, faults.cover_open_at)):
            if count == at:
                interface.hold |= why
                self._held_until = self.clock + faults.pause_seconds
        if count == faults.jam_at:
            interface.hold |= JAMMED
        if count == faults.damage_at or (faults.even_parity and byte.bit_count() % 2):
            interface.error = DAMAGED
        else:
            self.lost += not interface.receive(byte & 0x7F)

    def _next_work(self) -> float:
        return min(self._done_at, self._held_until, self._query_at)

    def _work(self) -> None:
        if self._moving and self.clock >= self._done_at:
            self._moving.leave_on(self.sheets, self._loaded)
            self._moving, self._done_at = None, math.inf
        if self.clock >= self._held_until:
            self._held_until = math.inf
            self.interface.hold &= JAMMED
        if self.interface.was_aborted:
            self.interface.was_aborted, self._query, self._moves_bytes = False, None, 0
            self._moves.clear()
            self.firmware.abandon()
        self._query_at = math.inf
        # With the lever up it goes on reading and answering, but does not draw.
        while not self.interface.hold & ~LEVER_UP and (self._move() or self._parse()):
            pass

    def _move(self) -> bool:
        if self._moving or not self._moves:
            return False
        motion, size = self._moves.popleft()
        self._moves_bytes -= size
        if self.interface.hold and motion.seconds:
            self.firmware.refuse_a_move()
        elif motion.seconds:
            self._moving, self._done_at = motion, self.clock + motion.seconds
            self.drawing_seconds += motion.seconds
        else:
            motion.leave_on(self.sheets, self._loaded)
        return True

    def _parse(self) -> bool:
        """It runs ahead of the pen by the second buffer, but a query waits until all is drawn."""
        interface, is_busy = self.interface, bool(self._moving or self._moves)
        if self._query:
            return not is_busy and self._answer(self._query)
        is_full = is_busy and self._moves_bytes >= (self.profile.second_buffer_bytes or 0)
        if is_full or not interface.buffer:
            return False
        before = len(interface.buffer)
        instruction = self.firmware.take(interface.buffer)
        if instruction and instruction.mnemonic[0] == "O":
            self._query = instruction
        elif instruction:
            self.firmware.obey(instruction)
            size = max(before - len(interface.buffer), 1)
            self._moves.append((self.firmware.carriage.motion(), size))
            self._moves_bytes += size
        interface.signal()
        return instruction is not None

    def _answer(self, query: Instruction) -> bool:
        if self.clock < self._own_reply_until:
            self._query_at = self._own_reply_until
            return False
        self._query = None
        if self.faults.needs_in and query.mnemonic == "OI" and not self.firmware.has_had_in:
            return True
        if self._is_speaking():
            self.interface.error = OVERLAPPING
        elif (reply := self.firmware.obey(query)) is not None:
            self.interface.reply(reply)
            self._own_reply_until = self._answers_until
        return True

    def _is_speaking(self) -> bool:
        return self.clock < self._answers_until

    def _speak(self, data: bytes, delay: float, is_answer: bool) -> None:
        if self.faults.even_parity:
            data = bytes(byte | byte.bit_count() % 2 << 7 for byte in data)
        self._transmit(data, delay)
        if is_answer:
            self._answers_until = self._reply_line_free


def on_paper(marks: list[Mark], profile: Profile, paper: str) -> Drawing:
    """The marks as they lie on the sheet, in millimetres. What misses the sheet is not on it."""
    box, units, size = profile.sheet_box(paper), profile.units_per_mm, paper_size_mm(paper)
    kept = (Mark(mark.style, clipped(mark.paths, box)) for mark in marks)
    drawing = Drawing(layers_of((mark for mark in kept if mark.paths), units))
    corner = (box[0] / units, box[1] / units)
    return replace(drawing.mapped(lambda points: (points - corner).clip(0, size)), paper_mm=size)
