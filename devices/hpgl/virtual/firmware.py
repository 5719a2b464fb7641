"""One model's share of HP-GL: its instruction set, its replies and its error numbers."""

import re

from devices.hpgl.virtual.carriage import Carriage
from devices.machines.profile import Profile
from legacy_inputs.hpgl.axes import Bed
from legacy_inputs.hpgl.interpreter import Interpreter
from legacy_inputs.hpgl.rejection import UNKNOWN, Rejected, require
from legacy_inputs.hpgl.syntax import Instruction, InstructionScanner, mnemonics

MEMORY_FULL, WHEELS_UP = 7, 8
MOST_POINTS = 200_000  # from one instruction
LONGEST_INSTRUCTION = 4096  # bytes, but for lists of points, which are obeyed as they come

_ALWAYS = "IN DF SP PA PR PU PD IP SC IW RO LT SM XT YT TL IM DC DP"
_QUERIES = "OA OC OD OE OF OI OO OP OS OW"
_FAMILIES = {  # what comes with each instruction that a profile may list
    "LB": "DT SI SR DI DR SL CP UC CS CA SS SA",
    "AA": "AR",
    "RA": "RR EA ER FT PT",
    "WG": "EW FT PT",
    "PM": "EP FP CT ES LO",
    "PG": "AF AH",
}
_NUMBER = rb"[ ,]*+[-+]?[0-9.]++"
_FIRST_OF_MANY = re.compile(
    rb"[\x00- ;]*+([Pp][UDARudar])%s%s(?=[ ,]*+[-+0-9.])" % (_NUMBER, _NUMBER)
)

PEN_DOWN, POINTS_CHANGED, INITIALISED, READY, ERROR = 1, 2, 8, 16, 32


class Firmware:
    def __init__(self, profile: Profile, paper: str) -> None:
        self._profile, self.paper = profile, paper
        self.carriage = Carriage(profile)
        self._interpreter = Interpreter(self._bed(), self.carriage, self._spend, strict=True)
        self.carriage.motion()
        families = (f"{name} {_FAMILIES.get(name, '')}" for name in profile.instructions)
        self._known = mnemonics(" ".join([_ALWAYS, _QUERIES, *families]))
        self._scanner = InstructionScanner()
        self._begun = b""  # taken from the buffer, but not yet a whole instruction
        self._status, self._error = INITIALISED, 0
        self.errors: list[tuple[str, int]] = []  # all that it has met, asked for or not
        self.has_had_in = False

    @property
    def holds_a_pen(self) -> bool:
        return self._interpreter.pen.style.pen > 0

    def abandon(self) -> None:
        self._begun = b""

    def refuse_a_move(self) -> None:
        self._error = self._error or WHEELS_UP
        self.errors.append(("a move", WHEELS_UP))

    def take(self, buffer: bytearray) -> Instruction | None:
        """The next instruction, or the next point of one, out of the buffer."""
        data = self._begun + buffer
        if match := _FIRST_OF_MANY.match(data):
            instruction, _ = self._scanner.scan(match[0], 0)
            end, carried = match.end(), match[1]
        else:
            (instruction, end), carried = self._scanner.scan(data, 0, whole=False), b""
        taken = len(data) if instruction is None else max(end, len(self._begun))
        del buffer[: taken - len(self._begun)]
        self._begun = carried + data[end:taken][:LONGEST_INSTRUCTION]
        return instruction

    def obey(self, instruction: Instruction) -> str | None:
        """Set the carriage going, or give the reply to a query."""
        name, self._points = instruction.mnemonic, 0.0
        try:
            if name not in self._known:
                raise Rejected(UNKNOWN, "this model lacks it")
            if name[0] == "O":
                return self._reply(name)
            self._act(instruction)
        except Rejected as rejected:
            self._error = self._error or rejected.number
            self.errors.append((name, rejected.number))
        return None

    def _act(self, instruction: Instruction) -> None:
        name, numbers = instruction.mnemonic, instruction.numbers
        largest = 2**23 if "PM" in self._known else max(2**15, *self._bed().limits)
        require(all(-largest <= number < largest for number in numbers))
        if name == "IN":
            self._status, self._error, self.has_had_in = INITIALISED, 0, True
        elif name == "IP":
            self._status |= POINTS_CHANGED
        elif name == "SP":
            require(not numbers or numbers[0] <= self._profile.pens)
        if name == "PS":
            self.paper = self._profile.paper_selected(int(numbers[0] if numbers else 0), self.paper)
            self._interpreter.load_paper(self._bed())
        elif self._interpreter.knows(name):
            self._interpreter.execute(instruction)

    def _reply(self, query: str) -> str:
        pen, axes = self._interpreter.pen, self._interpreter.axes
        if query == "OI":
            return next(iter(self._profile.identities), self._profile.name)
        left, bottom, right, top = (query == "OW" and axes.window) or axes.bed.limits
        a, b = axes.turned(complex(left, bottom)), axes.turned(complex(right, top))
        box = (min(a.real, b.real), min(a.imag, b.imag), max(a.real, b.real), max(a.imag, b.imag))
        commanded = axes.user_point(pen.at)
        status = self._status | READY | PEN_DOWN * pen.is_down | ERROR * bool(self._error)
        numbers: tuple[float, ...] = {
            "OA": (round(pen.at.real), round(pen.at.imag), pen.is_down),
            "OC": (commanded.real, commanded.imag, pen.is_down),
            "OD": (0, 0, 0),
            "OE": (self._error,),
            "OF": (round(self._profile.units_per_mm),) * 2,
            "OO": (0, self._profile.pens > 1, 0, 0, "AA" in self._known, 0, 0, 0),
            "OP": (axes.p1.real, axes.p1.imag, axes.p2.real, axes.p2.imag),
            "OS": (status,),
        }.get(query, box)
        self._status &= ~{"OS": INITIALISED, "OP": POINTS_CHANGED}.get(query, 0)
        self._error *= query != "OE"
        return ",".join(f"{round(number, 4) + 0:.10g}" for number in numbers)

    def _bed(self) -> Bed:
        return self._profile.bed(self.paper)

    def _spend(self, points: float) -> None:
        self._points += points
        if not self._points <= MOST_POINTS:
            raise Rejected(MEMORY_FULL, "it makes too many points")
