"""The lines that pass either way: `NUMBER WORD… *CHECKSUM`. See docs/robot-files.md."""

import re
from binascii import crc_hqx
from dataclasses import dataclass
from urllib.parse import quote, unquote

ONE_JOINT, SEVERAL_JOINTS = VERSIONS = ("1", "2")  # of the protocol: what a MOVE may name
LONGEST_LINE = 4096
DECIMALS = 6

_LINE = re.compile(rb"(([0-9]{1,9}) ([!-~][ -~]*)) \*([0-9A-Fa-f]{4})")


@dataclass(frozen=True)
class Message:
    """An answer has the number of its request."""

    number: int
    words: tuple[str, ...]

    def line(self) -> bytes:
        body = " ".join([str(self.number), *(quote(word) for word in self.words)]).encode()
        return b"%s *%04X\n" % (body, _checksum(body))

    @classmethod
    def of(cls, line: bytes) -> "Message | None":
        """None for noise, or a line that was damaged on its way."""
        match = _LINE.fullmatch(line.strip())
        if match is None or int(match[4], 16) != _checksum(match[1]):
            return None
        return cls(int(match[2]), tuple(unquote(word) for word in match[3].decode().split()))


class LineBuffer:
    """Whole lines, from bytes that come in any pieces."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[bytes]:
        *lines, rest = (self._rest + data).split(b"\n")
        self._rest = rest[-LONGEST_LINE:]
        return [line for line in lines if line.strip()]


def decimal(value: float) -> str:
    """With no exponent, which a small controller might not read."""
    return f"{round(value, DECIMALS) + 0.0:.{DECIMALS}f}".rstrip("0").rstrip(".")


def _checksum(body: bytes) -> int:
    """CRC-16/CCITT-FALSE."""
    return crc_hqx(body, 0xFFFF)
