"""The controller: its buffer, its real-time bytes, its states, and one line at a time."""

import math
from collections.abc import Iterator

from devices.gcode.timing import G_MM_S2
from devices.gcode.virtual import parser
from devices.gcode.virtual.mechanics import Mechanics
from devices.gcode.virtual.parser import BlockWords, Refused
from devices.gcode.virtual.planner import BLOCKS, Block, Planner, Vector
from devices.link.virtual import Faults, VirtualMachine
from devices.machines.profile import Profile
from plotter.drawing import Drawing
from plotter.sheets.paper_sizes import paper_size_mm

STEPS_PER_MM = 100
BOOT_SECONDS, HOMING_SECONDS = 1.0, 5.0
HOME = (-300.0, -300.0, -10.0)  # the machine's coordinates at its switches, by the sheet's corner
HARD_LIMIT, RESET_WHILE_MOVING = 1, 3
_FIRST_MODES = {"motion": "G0", "units": "G21", "distance": "G90", "spindle": "M5"}
_ZERO: Vector = (0.0, 0.0, 0.0)


class VirtualGrbl(VirtualMachine):
    ignored_faults = ("lever_up_at", "jam_at", "adapter_bytes")

    def __init__(
        self,
        profile: Profile,
        paper: str | None = None,
        byte_seconds: float = 10 / 115200,
        faults: Faults | None = None,
    ) -> None:
        super().__init__(profile, paper, byte_seconds, faults)
        self.mechanics = Mechanics(profile)
        self.errors: list[tuple[str, int]] = []
        self.fullest = 0  # the most bytes that its buffer has held
        self._stored: Vector = HOME if self.faults.homing else _ZERO  # G54's corner, in its memory
        self._planner = Planner()
        self._switch_on()
        self._take_left_overs()

    def connect(self) -> None:
        super().connect()
        if self.faults.restarts:
            self._restart(BOOT_SECONDS)

    def sheet(self) -> Drawing:
        return self.mechanics.sheet(paper_size_mm(self.paper))

    def rejected(self) -> list[str]:
        errors = [f"{line} (error {number})" for line, number in dict.fromkeys(self.errors)]
        return errors + ["ink off the sheet"] * self.mechanics.misses(paper_size_mm(self.paper))

    def load_pen(self, pen: int, stall: int) -> None:
        self.mechanics.take_pen(pen)

    @property
    def state(self) -> str:
        if self._is_locked:
            return "Alarm"
        if self._hold:
            is_moving = self._planner.stretch is not None
            return f"Hold:{is_moving:d}" if self._hold == "Hold" else f"Door:{1 + is_moving}"
        return "Run" if self._planner.blocks else "Idle"

    def _switch_on(self) -> None:
        self._stop_dead()
        self._position: Vector = _ZERO
        self._is_locked = self.faults.homing
        self._reset(self._off_until - self.clock)

    def _reset(self, delay: float = 0.0) -> None:
        if self._planner.stretch:
            self._raise_alarm(RESET_WHILE_MOVING)
        self._planner, self._target = Planner(), self._position
        self._buffer, self._line = bytearray(), bytearray()
        self._running: Iterator[None] | None = None  # the line that is being obeyed
        self._modes = dict(_FIRST_MODES)
        self._feed, self._angle, self._shift = 0.0, 0.0, _ZERO
        self._hold: str | None = None
        self._wakes_at = self._hold_ends_at = math.inf
        self._is_deaf = self._refuses = self._is_homing = False
        self._reports_to_offset = 0
        self.mechanics.turn_servo(0)
        self._say("\r\nGrbl 1.1h ['$' for help]", max(delay, 0))
        if self._is_locked:
            self._say("[MSG:'$H'|'$X' to unlock]")

    def _receive(self, byte: int, count: int) -> None:
        faults = self.faults
        if count in (faults.pause_at, faults.cover_open_at):
            self._begin_hold("Hold" if count == faults.pause_at else "Door")
            self._hold_ends_at = self.clock + faults.pause_seconds
        if count == faults.alarm_at:
            self._raise_alarm(HARD_LIMIT)
            self._say("[MSG:Reset to continue]")
            self._is_deaf = True
        self._refuses |= count == faults.error_at
        if count == faults.damage_at:
            return
        if byte == 0x18:
            self._reset()
        elif byte == ord("?"):
            self._report()
        elif byte == ord("!"):
            self._begin_hold("Hold")
        elif byte == ord("~"):
            self._hold = None if self.state == "Hold:0" else self._hold
        elif byte < 0x80 and len(self._buffer) >= self.profile.buffer_bytes:
            self.lost += 1
        elif byte < 0x80:
            self._buffer.append(byte)
            self.fullest = max(self.fullest, len(self._buffer))

    def _begin_hold(self, why: str) -> None:
        if not self._is_locked and not self._hold:
            self._hold = why
            self._end_stretch()

    def _raise_alarm(self, number: int) -> None:
        self._stop_dead()
        self._is_locked, self._running, self._wakes_at = True, None, math.inf
        self._say(f"ALARM:{number}")

    def _stop_dead(self) -> None:
        """The motors lose steps, so the controller is wrong about where the pen is."""
        if self._planner.stretch:
            self._end_stretch()
            self._position = (self._position[0] + 0.4, *self._position[1:])
        self._planner = Planner()

    def _end_stretch(self) -> None:
        if stretch := self._planner.stretch:
            self.drawing_seconds += self.clock - stretch.began
            start, self._position = self._planner.finish(self.clock)
            self.mechanics.move_by(start, self._position)

    def _next_work(self) -> float:
        return min(self._planner.done_at, self._wakes_at, self._hold_ends_at)

    @property
    def _is_starved(self) -> bool:
        is_busy = self._planner.stretch or self._running or self._hold
        return not is_busy and self.mechanics.is_down and bool(self.mechanics.ink)

    def _work(self) -> None:
        if self.clock >= self._planner.done_at:
            self._end_stretch()
        if self.clock >= self._hold_ends_at:
            self._hold, self._hold_ends_at = None, math.inf
        if self.clock >= self._wakes_at:
            self._wakes_at = math.inf
        while not self._hold and not self._is_deaf and self._read_on():
            pass
        self._planner.start(self.clock, is_braking=bool(self._hold))

    def _read_on(self) -> bool:
        """Whether a line has been answered. While one waits, the buffer is not read."""
        while self._running is None and self._buffer:
            if (byte := self._buffer.pop(0)) in b"\r\n":
                self._running, self._line = self._answering(bytes(self._line)), bytearray()
            else:
                self._line += bytes([byte]) * (len(self._line) < 4096)
        if self._running is None or next(self._running, True) is None:
            return False
        self._running = None
        return True

    def _answering(self, line: bytes) -> Iterator[None]:
        """Yields for as long as the line has to wait."""
        try:
            text = parser.cleaned(line)
            if self._refuses:
                self._refuses = False
                raise Refused(parser.UNSUPPORTED)
            if text.startswith("$"):
                yield from self._system(text[1:])
            elif text and self._is_locked:
                raise Refused(parser.LOCKED)
            elif text:
                yield from self._obey(parser.words_of(text))
        except Refused as refused:
            self.errors.append((ascii(line[:20].decode("latin-1")), refused.number))
            self._say(f"error:{refused.number}")
        else:
            self._say("ok")

    def _system(self, command: str) -> Iterator[None]:
        if command in ("$", "I", "H") and self._planner.blocks:
            raise Refused(parser.NOT_IDLE)
        if command == "":
            self._say("[HLP:$$ $# $G $I $X $H ~ ! ? ctrl-x]")
        elif command == "I":
            self._say(f"[VER:1.1h.20190825:]\r\n[OPT:V,{BLOCKS},{self.profile.buffer_bytes}]")
        elif command == "$":
            self._say("\r\n".join(f"${key}={value:g}" for key, value in self._settings().items()))
        elif command == "#":
            self._say(f"[G54:{_figures(self._stored)}]\r\n[G92:{_figures(self._shift)}]")
        elif command == "G":
            motion, units, distance, spindle = (self._modes[group] for group in _FIRST_MODES)
            rest = f"{spindle} M9 T0 F{self._feed:g} S{self._angle:g}"
            self._say(f"[GC:{motion} G54 G17 {units} {distance} G94 {rest}]")
        elif command == "X":
            self._say("[MSG:Caution: Unlocked]" * self._is_locked)
            self._is_locked, self._target = False, self._position
        elif command == "H" and self.faults.homing:
            self._is_homing = True
            yield from self._sleep(HOMING_SECONDS)
            self.mechanics.go_to_the_corner()
            self._position = self._target = HOME
            self._is_locked = self._is_homing = False
        else:
            raise Refused(parser.NO_HOMING if command == "H" else parser.BAD_COMMAND)

    def _settings(self) -> dict[int, float]:
        width, height = self.profile.bed_mm or (200, 200)
        rate, acceleration = self.profile.travel_cm_s * 600, self.profile.acceleration_g * G_MM_S2
        axes = {100: STEPS_PER_MM, 110: rate, 120: acceleration}
        alike = {first + axis: value for first, value in axes.items() for axis in range(3)}
        return {13: 0, 20: 0, 22: self.faults.homing, 32: 0, **alike, 130: width, 131: height}

    def _obey(self, words: BlockWords) -> Iterator[None]:
        modes, once = self._modes | words.codes, words.codes.get("once")
        unit = 25.4 if modes["units"] == "G20" else 1.0
        feed = words.values.get("F", self._feed / unit) * unit
        axes = {axis: value * unit for axis, value in words.axes.items()}
        moves = bool(axes) and once not in ("G10", "G92")
        if modes["motion"] == "G1" and not feed and (moves or "motion" in words.codes):
            raise Refused(parser.NO_FEED)
        self._modes, self._feed = modes, feed
        self._angle = words.values.get("S", self._angle)
        if (angle := self._angle * (modes["spindle"] != "M5")) != self.mechanics.servo:
            yield from self._sleep(0)
            self.mechanics.turn_servo(angle)
        if once == "G4":
            yield from self._sleep(words.values["P"])
        elif once:
            self._set_corner(once, axes, words.values.get("L"))
        if moves:
            yield from self._move(axes)
        if "stop" in words.codes:
            yield from self._sleep(0)
            self._hold = "Hold" if words.codes["stop"] == "M0" else None
            yield from [None] * bool(self._hold)

    def _set_corner(self, code: str, axes: dict[int, float], kind: float | None) -> None:
        stored, shift = list(self._stored), [0.0] * 3 if code == "G92.1" else list(self._shift)
        for axis, value in axes.items():
            if code == "G92":
                shift[axis] = self._target[axis] - stored[axis] - value
            elif code == "G10":
                stored[axis] = value if kind == 2 else self._target[axis] - shift[axis] - value
        self._stored, self._shift, self._reports_to_offset = tuple(stored), tuple(shift), 0

    def _move(self, axes: dict[int, float]) -> Iterator[None]:
        origin = self._target if self._modes["distance"] == "G91" else self._offset
        target = tuple(
            round((origin[n] + axes[n]) * STEPS_PER_MM) / STEPS_PER_MM if n in axes else at
            for n, at in enumerate(self._target)
        )
        while self._planner.is_full:
            yield
        if (length := math.dist(self._target, target)) < 0.5 / STEPS_PER_MM:
            return
        slant = length / max(abs(a - b) for a, b in zip(self._target, target, strict=True))
        speed = 10 * self.profile.travel_cm_s * slant
        if self._modes["motion"] == "G1":
            speed = min(speed, self._feed / 60)
        acceleration = self.profile.acceleration_g * G_MM_S2 * slant
        self._planner.add(Block(self._target, target, speed, acceleration))
        self._target = target

    def _sleep(self, seconds: float) -> Iterator[None]:
        """From when all motion has ended."""
        while self._planner.blocks:
            yield
        self._wakes_at = self.clock + seconds if seconds else math.inf
        while self._wakes_at < math.inf:
            yield

    @property
    def _offset(self) -> Vector:
        return tuple(a + b for a, b in zip(self._stored, self._shift, strict=True))

    def _report(self) -> None:
        if self._is_homing or self._is_deaf:
            return
        place = self._planner.place(self.clock) or self._position
        offset = f"|WCO:{_figures(self._offset)}" * (not self._reports_to_offset)
        self._reports_to_offset = (self._reports_to_offset or 10) - 1
        self._say(f"<{self.state}|MPos:{_figures(place)}|FS:0,0{offset}>")

    def _say(self, text: str, delay: float = 0.0) -> None:
        if text:
            self._transmit(f"{text}\r\n".encode(), delay)


def _figures(vector: Vector) -> str:
    return ",".join(f"{part:.3f}" for part in vector)
