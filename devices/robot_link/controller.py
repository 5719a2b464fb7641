"""An emulated controller: the robot's end of the protocol, with joints that move at once."""

from dataclasses import dataclass, field

from devices.robot_link.protocol import DECIMALS, ONE_JOINT, VERSIONS, LineBuffer, Message, decimal
from legacy_inputs.fields import real


@dataclass
class Controller:
    """Values are in degrees and millimetres."""

    values: dict[str, float]
    limits: dict[str, tuple[float, float]]
    moves: list[tuple[str, float]] = field(default_factory=list)  # all that it has made
    is_ready: bool = False  # from HELLO until STOP
    versions: tuple[str, ...] = VERSIONS  # that it speaks
    _version: str = ONE_JOINT
    _number: int = 0
    _lines: LineBuffer = field(default_factory=LineBuffer)

    def receive(self, data: bytes) -> bytes:
        """The answers to whichever requests these bytes complete. A damaged line gets none."""
        requests = filter(None, map(Message.of, self._lines.feed(data)))
        return b"".join(
            Message(one.number, tuple(self._answer(one).split())).line() for one in requests
        )

    def _answer(self, request: Message) -> str:
        is_next, self._number = request.number == self._number + 1, request.number
        match request.words:
            case ("HELLO", version):
                self.is_ready = version in self.versions
                self._version = version if self.is_ready else self.versions[-1]
                return f"READY {self._version}"
            case ("STOP",):
                self.is_ready = False
                return "STOPPED"
            case _ if not (self.is_ready and is_next):
                self.is_ready = False
                return "ERROR out of turn"
            case ("WHERE" | "MOVE", joint, *_) if joint not in self.values:
                return "ERROR no such joint"
            case ("WHERE", joint):
                return f"AT {decimal(self.values[joint])}"
            case ("MOVE", *words) if words and len(words) % 2 == 0:
                if len(words) == 2 or self._version != ONE_JOINT:
                    return self._move(words[::2], words[1::2])
        return "ERROR not understood"

    def _move(self, joints: list[str], words: list[str]) -> str:
        """All the joints, or none."""
        targets = {
            j: v for j, word in zip(joints, words, strict=True) if (v := real(word)) is not None
        }
        if len(targets) != len(joints):
            return "ERROR not understood"
        if not targets.keys() <= self.values.keys():
            return "ERROR no such joint"
        for joint, target in targets.items():
            (low, high), slack = self.limits[joint], 10.0**-DECIMALS
            if not low - slack <= target <= high + slack:
                return "ERROR past a limit"
        self.values |= targets
        self.moves += targets.items()
        return f"DONE {' '.join(map(decimal, targets.values()))}"
