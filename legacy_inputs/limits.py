"""How much a file may ask of us. Each limit is well above real use; docs/formats.md lists them.

A reader checks a count before it allocates or loops on it, so that a refusal is always quick.
"""

from dataclasses import dataclass

from plotter.errors import InputError


@dataclass(frozen=True)
class Limit:
    most: int
    what: str  # a plural noun

    def check(self, count: float, file: str, place: int | str | None = None) -> None:
        if not count <= self.most:
            amount = f"{count:,.0f}" if count < 1e15 else "so many"
            raise InputError(
                file, place, f"{amount} {self.what} are past the limit of {self.most:,}"
            )


FILE_BYTES = Limit(4_000_000_000, "bytes")
UNPACKED_BYTES = Limit(1_000_000_000, "bytes, once unpacked,")
SWELLING = Limit(200, "bytes for each byte of the archive")
VERTICES = Limit(250_000_000, "vertices")
FACES = Limit(80_000_000, "faces")

# What a few bytes can multiply: copies of a part, and repeat counts.
PLACED_FACES = Limit(20_000_000, "faces, once every part is placed,")
PARTS = Limit(100_000, "parts")
REPEATS = Limit(1_000_000, "repeated values")

NESTING = Limit(100, "levels of nesting")
CARDS = Limit(1_000_000, "lines")
LAYERS = Limit(10_000, "layers")
TABLE_CELLS = Limit(1_000_000, "cells")
WORKBOOK_BYTES = Limit(50_000_000, "bytes of workbook, once unpacked,")
