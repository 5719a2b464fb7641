"""Our end of the line: one request at a time, and no move ever sent twice."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from devices.robot_link.protocol import VERSION, Lines, Message, decimal
from legacy_inputs.fields import real
from legacy_inputs.source import quoted
from plotter.errors import MasklineError

GREETING_SECONDS = 2.0  # a board that restarts when its port is opened misses the first HELLO


class Port(Protocol):
    """As pyserial's. `read` gives up after a short wait."""

    def read(self, size: int, /) -> bytes: ...

    def write(self, data: bytes, /) -> int | None: ...


class Sender:
    def __init__(
        self, port: Port, timeout: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._port, self._timeout, self._clock = port, timeout, clock
        self._lines, self._number = Lines(), 0

    def greet(self) -> None:
        deadline = self._clock() + self._timeout
        while True:
            again = min(deadline, self._clock() + GREETING_SECONDS)
            self._write("HELLO", VERSION)
            if words := self._answer(again):
                break
            if self._clock() >= deadline:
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
        deadline = self._clock() + self._timeout
        self._write(*request)
        words = self._answer(deadline)
        if not words:
            raise MasklineError(f"no acknowledgement came in {self._timeout:g} s")
        value = real(words[1]) if len(words) == 2 and words[0] == expected else None
        if value is None:
            raise _unexpected(words, f"{expected} and a number")
        return value

    def _write(self, *words: str) -> None:
        try:
            self._port.write(Message(self._number, words).line())
        except OSError as error:
            raise _broken(error) from None

    def _answer(self, deadline: float) -> tuple[str, ...]:
        """Noise, and answers to other requests, acknowledge nothing."""
        while self._clock() < deadline:
            try:
                data = self._port.read(1)
            except OSError as error:
                raise _broken(error) from None
            for message in map(Message.of, self._lines.feed(data)):
                if message and message.number == self._number:
                    return message.words
        return ()


def _broken(error: OSError) -> MasklineError:
    return MasklineError(f"the line to the robot failed: {error}")


def _unexpected(words: tuple[str, ...], wanted: str) -> MasklineError:
    if words[0] == "ERROR":
        return MasklineError(f"the controller says {' '.join(words[1:])[:200]!r}")
    return MasklineError(f"the controller answered {quoted(' '.join(words))}, not {wanted}")
