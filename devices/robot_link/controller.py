"""An emulated controller: the robot's end of the protocol, with joints that move at once."""

from dataclasses import dataclass, field

from devices.robot_link.protocol import DECIMALS, VERSION, Lines, Message, decimal
from legacy_inputs.fields import real


@dataclass
class Controller:
    """Values are in degrees and millimetres."""

    values: dict[str, float]
    limits: dict[str, tuple[float, float]]
    moves: list[tuple[str, float]] = field(default_factory=list)  # all that it has made
    is_ready: bool = False  # from HELLO until STOP
    _number: int = 0
    _lines: Lines = field(default_factory=Lines)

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
                self.is_ready = version == VERSION
                return f"READY {VERSION}"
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
            case ("MOVE", joint, word) if (target := real(word)) is not None:
                return self._move(joint, target)
        return "ERROR not understood"

    def _move(self, joint: str, target: float) -> str:
        (low, high), slack = self.limits[joint], 10.0**-DECIMALS
        if not low - slack <= target <= high + slack:
            return "ERROR past a limit"
        self.values[joint] = target
        self.moves.append((joint, target))
        return f"DONE {decimal(target)}"
