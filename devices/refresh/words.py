"""The VT11's instruction words, and a file of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from legacy_inputs.source import Source
from plotter.base.arrays import frozen
from plotter.errors import InputError

VR14, VR17 = (1024, 768), (1024, 1024)  # what each monitor shows, from the bottom left

# A word with bit 15 set is a control word, and bits 14 to 11 say which. The rest are data.
CONTROL, OPERATION = 0o100000, 0o174000
CHARACTER, SHORT_VECTOR, LONG_VECTOR, POINT = 0o100000, 0o104000, 0o110000, 0o114000
GRAPH_X, GRAPH_Y, RELATIVE_POINT = 0o120000, 0o124000, 0o130000
JUMP, NO_OP, STATUS_A, STATUS_B = 0o160000, 0o164000, 0o170000, 0o174000

# A field of a control word is loaded only when the bit above it is set.
LOAD_INTENSITY, LOAD_LIGHT_PEN, LOAD_BLINK, LOAD_LINE_TYPE = 0o2000, 0o100, 0o20, 0o4
LIGHT_PEN, BLINK = 0o40, 0o10
SOLID, LONG_DASH, SHORT_DASH, DOT_DASH = range(4)
STOP, SYNC, LOAD_ITALICS, ITALICS = 0o2000, 0o4, 0o40, 0o20  # of status A
LOAD_STEP = 0o100  # of status B

# Data words. Deltas are sign and magnitude.
BEAM_ON, MINUS, SHORT_MINUS_Y = 0o40000, 0o20000, 0o100
LONGEST_SHORT_VECTOR, LONGEST_VECTOR = 0o77, 0o1777
BRIGHTEST = 7

MEMORY_WORDS = 28 * 1024  # the VT11 addresses 32K words, and the last 4K are the I/O page
MOST_WORDS = 4_000_000  # what the emulator takes


@dataclass(frozen=True, eq=False)
class DisplayFile:
    """Words as they lie in memory. On disk they are little-endian, with no header."""

    words: NDArray[np.uint16]
    name: str = "display file"
    origin: int = 0  # the byte address of the first word
    start: int | None = None  # that of the first to be obeyed; by default, the origin

    def __post_init__(self) -> None:
        frozen(self.words)
        last = self.origin + 2 * len(self.words) - 2
        if self.start is not None and self.start not in range(self.origin, last + 1, 2):
            raise InputError(
                self.name,
                None,
                f"cannot start at {self.start:06o}: its words lie at the even addresses from "
                f"{self.origin:06o} to {last:06o}",
            )

    @classmethod
    def read(cls, source: Source, origin: int = 0, start: int | None = None) -> "DisplayFile":
        size = len(source.data)
        if not size:
            raise source.error(None, "the file is empty")
        if size % 2:
            raise source.error(f"address {origin + size - 1:06o}", "the file ends in half a word")
        return cls(np.frombuffer(source.data, "<u2").astype(np.uint16), source.name, origin, start)

    def to_bytes(self) -> bytes:
        return self.words.astype("<u2").tobytes()


def memory_warning(word_count: int, origin: int = 0) -> str | None:
    """What to tell the user of a display file that no real VT11 could hold."""
    room = MEMORY_WORDS - origin // 2
    if word_count <= room:
        return None
    return f"the display file's {word_count:,} words outgrow the machine's memory of {room:,}"
