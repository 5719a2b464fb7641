"""HP-GL/2's encoded polyline, PE."""

from collections.abc import Iterator
from typing import NamedTuple

from legacy_inputs.hpgl.rejection import require


class EncodedMove(NamedTuple):
    point: complex
    pen_down: bool
    absolute: bool


def decoded(data: bytes) -> Iterator[EncodedMove | int]:
    """Each move, or the number of a pen to take."""
    flags: set[str] = set()
    unit, x = 1.0, None
    for item in _flags_and_numbers(data):
        if isinstance(item, str):
            flags.add(item)
        elif ":" in flags:
            flags.remove(":")
            yield item
        elif ">" in flags:
            flags.remove(">")
            require(abs(item) <= 26)
            unit = 2.0**-item
        elif x is None:
            x = item
        else:
            yield EncodedMove(complex(x, item) * unit, "<" not in flags, "=" in flags)
            flags, x = set(), None
    require(x is None, "its last point is cut off")


def _flags_and_numbers(data: bytes) -> Iterator[str | int]:
    """A number comes lowest digit first, with its sign in its lowest bit."""
    bits, last_digits = 6, 191
    value = shift = 0
    for byte in data:
        plain = byte & 0x7F
        if plain in b":<=>":
            yield chr(plain)
        elif plain == ord("7"):
            bits, last_digits = 5, 95
        elif 63 <= plain < 127:
            digit = plain if bits == 5 else byte
            require(shift <= 36)
            if digit < last_digits:
                value, shift = value | (digit - 63) << shift, shift + bits
            else:
                value |= (digit - last_digits) << shift
                yield -(value >> 1) if value & 1 else value >> 1
                value = shift = 0
    require(not shift, "its last number is cut off")
