"""Our end of the line: one request at a time, and no move ever sent twice."""

from contextlib import suppress

from devices.link.port import Port
from devices.robot_link.protocol import VERSION, Lines, Message, decimal
from legacy_inputs.fields import real
from legacy_inputs.source import quoted
from plotter.errors import MasklineError

GREETING_SECONDS = 2.0  # a board that restarts when its port is opened misses the first HELLO


class Sender:
    def __init__(self, port: Port, timeout: float) -> None:
        self._port, self._timeout = port, timeout
        self._lines, self._number = Lines(), 0

    def greet(self) -> None:
        deadline = self._port.now() + self._timeout
        while True:
            again = min(deadline, self._port.now() + GREETING_SECONDS)
            self._write("HELLO", VERSION)
            if words := self._answer(again):
                break
            if self._port.now() >= deadline:
                raise MasklineError(
                    f"no controller answered in {self._timeout:g} s: check the cable and baud rate"
                )
        if words != ("READY", VERSION):
            raise _unexpected(words, f"READY {VERSION}")

    def where(self, joint: str) -> float:
        return self._ask("AT", "WHERE", joint)

    def move(self, joint: str, target: float) -> float:
        """Wait until the joint has stopped, and give its value."""
        return self._ask("DONE", "MOVE", joint, decimal(target))

    def stop(self) -> None:
        """Waits for no answer, and raises nothing: the line may be what has failed."""
        with suppress(MasklineError):
            self._number += 1
            self._write("STOP")

    def _ask(self, expected: str, *request: str) -> float:
        self._number += 1
        deadline = self._port.now() + self._timeout
        self._write(*request)
        words = self._answer(deadline)
        if not words:
            raise MasklineError(f"no acknowledgement came in {self._timeout:g} s")
        value = real(words[1]) if len(words) == 2 and words[0] == expected else None
        if value is None:
            raise _unexpected(words, f"{expected} and a number")
        return value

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
