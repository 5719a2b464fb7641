"""Questions and replies. One question is open at a time, and a reply must have its form."""

import re
from collections import deque

from devices.link.port import LinkError, Port

ESC = b"\x1b"
ENQ, ACK, XON, XOFF = 5, 6, 17, 19

# Device control acts on arrival. Each is exactly three bytes: a `;` would join the HP-GL.
FREE_BYTES, BUFFER_SIZE, LINE_ERROR, STATUS = (ESC + b"." + key for key in (b"B", b"L", b"E", b"O"))
ABORT = ESC + b".J" + ESC + b".K"  # drops the buffer, and what is half received
LISTEN, NO_HANDSHAKE = ESC + b".(", ESC + b".R"
# These wait their turn in the buffer.
IDENTITY, POSITION, ERROR = b"OI;", b"OA;", b"OE;"
LIMITS, WINDOW, UNITS = b"OH;", b"OW;", b"OF;"

BUFFER_EMPTY, LEVER_UP = 8, 32
_HOLDS = {16: "VIEW or PAUSE is pressed", 32: "the paper lever is up", 64: "its cover is open"}

_NUMBERS_IN_REPLY = {POSITION: 3, LIMITS: 4, WINDOW: 4, UNITS: 2}
_NUMBER = r"\s*[-+]?\d{1,10}(?:\.\d*)?\s*"
_KEPT_BYTES = 80

LINE_ERRORS = {
    10: "it was asked a question while it was answering another",
    11: "a device-control instruction was not known",
    12: "a device-control instruction had a bad character",
    13: "a device-control parameter was out of range",
    14: "a device-control instruction had too many parameters",
    15: "a byte was damaged on the line: check baud, parity, stop bits and the cable",
    16: "its buffer overflowed, and data was lost",
}
OVERLAPPING, LOST_DATA, WHEELS_UP = 10, (15, 16), 8
HPGL_ERRORS = {
    1: "an instruction was not known",
    2: "an instruction had the wrong number of parameters",
    3: "a parameter was out of range",
    5: "a character set was not known",
    6: "a position overflowed",
    7: "its graphics memory is full",
    8: "it was told to draw with the pinch wheels up",
}


class HpglConversation:
    def __init__(self, port: Port, timeout: float = 3.0) -> None:
        self.port, self.timeout = port, timeout
        self.heard = b""  # the latest bytes, to show when they make no sense
        self.is_stopped = False  # by Xoff
        self.acks = 0
        self.answered: set[bytes] = set()  # the questions that this plotter is known to answer
        self._unsent = self._unended = b""
        self._replies: deque[str] = deque(maxlen=8)

    @property
    def closing_query(self) -> bytes | None:
        """One that waits its turn in the buffer, and whose reply has a form of its own."""
        return next((query for query in (POSITION, IDENTITY) if query in self.answered), None)

    def has_reply(self, query: bytes) -> bool:
        self.listen(0)
        return any(_has_form(reply, query) for reply in self._replies)

    def say(self, data: bytes) -> None:
        """It goes out with the next question or `flush`, in one packet."""
        self._unsent += data

    def flush(self) -> None:
        data, self._unsent = self._unsent, b""
        if data:
            self.port.write(data)

    def ask(self, query: bytes, seconds: float | None = None) -> str | None:
        self.say(query)
        return self.reply_to(query, seconds)

    def reply_to(self, query: bytes, seconds: float | None = None) -> str | None:
        """None if it does not come in time. Replies of another form are left for their askers."""
        allowed = (seconds or self.timeout) + len(self._unsent) * self.port.settings.byte_seconds
        self.flush()
        end = self.port.now() + allowed
        while (reply := self._take(query)) is None and self.port.now() < end:
            self.listen(end - self.port.now())
        if reply is None:  # it may be we who were held up, with the reply waiting for us
            for _ in range(_KEPT_BYTES):
                self.listen(0)
        return reply or self._take(query)

    def number(self, query: bytes) -> int:
        """The reply of a plotter that is known to give one. It is never asked twice, since the
        question may have been lost with the power, and the buffer with it.
        """
        reply = self.ask(query, 5 * self.timeout)
        if reply is None:
            raise LinkError(f"{self.port.name}: the plotter has stopped answering")
        return numbers_in(reply)[0]

    def forget(self) -> None:
        """Drop late replies, to questions that were given up or asked by an earlier program."""
        self._replies.clear()

    def listen(self, seconds: float) -> None:
        data = self.port.read(max(seconds, 0))
        self.heard = (self.heard + data)[-_KEPT_BYTES:]
        for byte in data:
            if byte in (XON, XOFF):
                self.is_stopped = byte == XOFF
            elif byte == ACK:
                self.acks += 1
            elif byte in b"\r\n":
                if self._unended:
                    self._replies.append(self._unended.decode("latin-1").strip())
                self._unended = b""
            elif byte:
                self._unended = self._unended[-_KEPT_BYTES:] + bytes([byte])

    def _take(self, query: bytes) -> str | None:
        reply = next((reply for reply in self._replies if _has_form(reply, query)), None)
        if reply is not None:
            self._replies.remove(reply)
        return reply


def hold_in(status: int) -> str | None:
    """Why the plotter waits for its user, from its reply to ESC.O. Models add bits of their own."""
    return next((why for bit, why in _HOLDS.items() if status & bit), None)


def in_words(number: int, meanings: dict[int, str]) -> str:
    meaning = meanings.get(number, "its manual may say what that means")
    return f"the plotter reports error {number}: {meaning}"


def numbers_in(reply: str) -> list[int]:
    return [int(float(number)) for number in reply.split(",")]


def _has_form(reply: str, query: bytes) -> bool:
    if query == IDENTITY:
        return reply.isascii() and reply.isprintable() and any(map(str.isalpha, reply))
    pattern = ",".join([_NUMBER] * _NUMBERS_IN_REPLY.get(query, 1))
    return bool(re.fullmatch(pattern, reply, re.ASCII))
