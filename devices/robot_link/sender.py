"""Our end of the line: one request at a time, and no move ever sent twice."""

from collections.abc import Mapping
from contextlib import suppress

from devices.link.port import Port
from devices.robot_link.protocol import ONE_JOINT, LineBuffer, Message, decimal
from legacy_inputs.fields import real
from legacy_inputs.source import quoted
from plotter.errors import MasklineError

GREETING_SECONDS = 2.0  # a board that restarts when its port is opened misses the first HELLO


class MoveSender:
    def __init__(self, port: Port, timeout: float) -> None:
        self._port, self._timeout = port, timeout
        self._lines, self._number = LineBuffer(), 0

    def greet(self, version: str = ONE_JOINT) -> None:
        deadline = self._port.now() + self._timeout
        while True:
            again = min(deadline, self._port.now() + GREETING_SECONDS)
            self._write("HELLO", version)
            if words := self._answer(again):
                break
            if self._port.now() >= deadline:
                raise MasklineError(
                    f"no controller answered in {self._timeout:g} s: check the cable and baud rate"
                )
        if words == ("READY", ONE_JOINT) and version != ONE_JOINT:
            raise MasklineError(
                "this controller moves one joint at a time, and the program moves several "
                "together; no move was sent"
            )
        if words != ("READY", version):
            raise _unexpected(words, f"READY {version}")

    def where(self, joint: str) -> float:
        return self._ask("AT", 1, "WHERE", joint)[0]

    def move(self, targets: Mapping[str, float]) -> list[float]:
        """Wait until the joints have stopped, and give their values."""
        words = (word for joint, target in targets.items() for word in (joint, decimal(target)))
        return self._ask("DONE", len(targets), "MOVE", *words)

    def stop(self) -> None:
        """Waits for no answer, and raises nothing: the line may be what has failed."""
        with suppress(MasklineError):
            self._number += 1
            self._write("STOP")

    def _ask(self, expected: str, count: int, *request: str) -> list[float]:
        self._number += 1
        deadline = self._port.now() + self._timeout
        self._write(*request)
        words = self._answer(deadline)
        if not words:
            raise MasklineError(f"no acknowledgement came in {self._timeout:g} s")
        values = [value for value in map(real, words[1:]) if value is not None]
        if words[0] != expected or not len(values) == len(words) - 1 == count:
            numbers = "a number" if count == 1 else f"{count} numbers"
            raise _unexpected(words, f"{expected} and {numbers}")
        return values

    def _write(self, *words: str) -> None:
        self._port.write(Message(self._number, words).line())

    def _answer(self, deadline: float) -> tuple[str, ...]:
        """Noise, and answers to other requests, acknowledge nothing."""
        while (left := deadline - self._port.now()) > 0:
            for message in map(Message.of, self._lines.feed(self._port.read(left))):
                if message and message.number == self._number:
                    return message.words
        return ()


def _unexpected(words: tuple[str, ...], wanted: str) -> MasklineError:
    if words[0] == "ERROR":
        return MasklineError(f"the controller says {' '.join(words[1:])[:200]!r}")
    return MasklineError(f"the controller answered {quoted(' '.join(words))}, not {wanted}")
