"""GRBL's side of the line: one `ok` or error for each of our lines, and all that it says besides.

The facts are those of version 1.1h, from its `doc/markdown/interface.md`.
"""

import re
from collections import deque
from dataclasses import dataclass

from devices.link.port import LinkError, Port

STATUS, HOLD, RESET = b"?", b"!", b"\x18"  # these skip its buffer, and earn no `ok`
STATUS_GAP_SECONDS = 0.21  # it is to be asked at most five times a second
_KEPT_BYTES, _INCHES = 256, 13

ERRORS = {
    1: "a word lacks its letter",
    2: "a number is missing or badly written",
    3: "a $ command is not known",
    4: "a value is below zero",
    5: "homing is not enabled",
    8: "that needs an idle machine",
    9: "it is locked by an alarm",
    11: "the line is too long",
    13: "its door is open",
    15: "a jog goes beyond its travel",
    20: "it does not know that code",
    21: "two codes of one group are in the line",
    22: "there is no feed rate",
    23: "a code needs a whole number",
    24: "two codes in the line both need the axes",
    25: "a word is repeated in the line",
    26: "a code lacks its axes",
    28: "a code lacks one of its values",
    31: "axes are given that no code uses",
    33: "a move has no valid target",
    36: "a word is given that no code uses",
}
ALARMS = {
    1: "a limit switch was hit, and the position is lost",
    2: "a move would go beyond its travel: check where the sheet's corner is set",
    3: "it was reset while moving, and the position is lost",
    6: "homing was broken off by a reset",
    7: "homing was broken off by the door",
    8: "homing could not back away from a switch",
    9: "homing found no switch",
}

Vector = tuple[float, ...]  # x, y and z, in millimetres

_NUMBERS = r"(-?\d{1,9}(?:\.\d*)?(?:,-?\d{1,9}(?:\.\d*)?)+)"
_REPORT = re.compile(rf"<([A-Za-z]+(?::\d)?)\|(?:.*\|)?([MW])Pos:{_NUMBERS}[^>]*>")
_OFFSET = re.compile(rf"\|WCO:{_NUMBERS}")
_GREETING = re.compile(r"Grbl\w* \d[\w.]*")


class Alarm(LinkError):
    """The machine has locked itself."""


class Restarted(LinkError):
    """The controller has greeted us in the middle of the work."""


@dataclass(frozen=True)
class Status:
    state: str  # such as Idle, Run, Hold:0 or Alarm
    machine: Vector
    work: Vector  # on the sheet

    @property
    def is_at_rest(self) -> bool:
        return self.state in ("Idle", "Hold:0", "Door:0", "Door:1", "Alarm", "Check", "Sleep")


class GrblConversation:
    def __init__(self, port: Port, timeout: float) -> None:
        self.port, self.timeout = port, timeout
        self.heard = b""  # the latest bytes, to show when they make no sense
        self.answers: deque[int] = deque()  # 0 for `ok`, or an error's number
        self.greeting: str | None = None
        self.alarm: int | None = None
        self.offset: Vector | None = None  # from the machine's zero to the sheet's corner
        self.unit_mm = 1.0  # of its reports
        self.reports = 0
        self._report: tuple[str, str, Vector] = ("", "M", (0.0, 0.0, 0.0))
        self._remarks: deque[str] = deque(maxlen=256)
        self._unended, self._asked_at = b"", port.now() - STATUS_GAP_SECONDS

    @property
    def status(self) -> Status:
        """The latest."""
        state, kind, given = self._report
        place = [self.unit_mm * part for part in given]
        offset = [self.unit_mm * part for part in self.offset or (0, 0, 0)]
        sign = 1 if kind == "W" else -1
        other = tuple(a + sign * b for a, b in zip(place, offset, strict=True))
        return Status(state, *((other, tuple(place)) if kind == "W" else (tuple(place), other)))

    def request_status(self, gap_seconds: float = STATUS_GAP_SECONDS) -> None:
        """Unless it was asked for only just now."""
        if self.port.now() - self._asked_at >= gap_seconds:
            self.port.write(STATUS)
            self._asked_at = self.port.now()

    def fresh_status(self, seconds: float) -> Status | None:
        self.listen(0)
        count, end = self.reports, self.port.now() + seconds
        while self.reports == count and self.port.now() < end:
            self.request_status()
            self.listen(STATUS_GAP_SECONDS / 4)
        return self.status if self.reports > count else None

    def sure_status(self) -> Status:
        """Of a controller that is known to be there."""
        if status := self.fresh_status(self.timeout + 2 * STATUS_GAP_SECONDS):
            return status
        raise self.silence()

    def command(self, line: str, seconds: float | None = None) -> tuple[int, list[str]]:
        """Send one line alone. Gives its error, or 0, and what was said before the answer."""
        self.answers.clear()
        self._remarks.clear()
        self.port.write(f"{line}\n".encode())
        end = self.port.now() + (seconds or self.timeout)
        while not self.answers and self.alarm is None and self.port.now() < end:
            self.listen(STATUS_GAP_SECONDS)
        self.raise_any_alarm()
        if not self.answers:
            raise self.silence()
        return self.answers.popleft(), list(self._remarks)

    def order(self, line: str, seconds: float | None = None) -> None:
        """A command that must be obeyed."""
        if number := self.command(line, seconds)[0]:
            raise self.refusal(number, line)

    def read_settings(self) -> dict[int, float]:
        """By their numbers. One of them says whether its reports are in inches."""
        pairs = re.findall(r"(?m)^\$(\d{1,4})=(\d{1,9}\.?\d*)", "\n".join(self.command("$$")[1]))
        settings = {int(number): float(value) for number, value in pairs}
        self.unit_mm = 25.4 if settings.get(_INCHES) else 1.0
        return settings

    def listen(self, seconds: float) -> None:
        data = self.port.read(max(seconds, 0))
        while data:
            self.heard = (self.heard + data)[-_KEPT_BYTES:]
            *lines, unended = re.split(rb"[\r\n]", self._unended + data)
            self._unended = unended[-_KEPT_BYTES:]
            for line in lines:
                self._take(line.decode("latin-1").strip())
            data = self.port.read(0) if self._unended and not lines else b""

    def raise_any_alarm(self) -> None:
        if self.alarm is not None:
            meaning = ALARMS.get(self.alarm, "its manual may say what that means")
            raise Alarm(f"{self.port.name}: the plotter raises alarm {self.alarm}: {meaning}")

    def refusal(self, number: int, line: str) -> LinkError:
        meaning = ERRORS.get(number, "its manual may say what that means")
        return LinkError(
            f"{self.port.name}: the plotter refuses {line!r} with error {number}: {meaning}"
        )

    def silence(self) -> LinkError:
        return LinkError(f"{self.port.name}: the plotter has stopped answering")

    def _take(self, line: str) -> None:
        if line == "ok":
            self.answers.append(0)
        elif match := re.fullmatch(r"error: ?(\d{1,4})", line):
            self.answers.append(int(match[1]) or 1)
        elif match := re.fullmatch(r"ALARM: ?(\d{1,4})", line):
            self.alarm = int(match[1])
        elif match := _REPORT.fullmatch(line):
            self._report, self.reports = (match[1], match[2], _vector(match[3])), self.reports + 1
            if offset := _OFFSET.search(line):
                self.offset = _vector(offset[1])
        elif match := _GREETING.search(line):
            self.greeting = match[0]
        elif line:
            self._remarks.append(line)


def _vector(text: str) -> Vector:
    return (*map(float, text.split(",")), 0.0)[:3]
