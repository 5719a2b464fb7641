"""What the engine's kernels hand each other: cells, each with pieces of lines and with facets.

The kernels have these column numbers compiled in. After changing one, clear `__pycache__`.
"""

from typing import NamedTuple

from plotter.arrays import Flags, Floats, Ints

X, Y, DEPTH = 0, 1, 2  # screen space; depth grows away from the eye
GROWTH, LENGTH, NUMBER = 3, 6, 7  # of a line: its start comes first, then growth a unit of length
LINE, START, STOP = range(3)  # of a piece: a row of `lines`, and distances along it
FIRST_PIECE, PIECE_STOP, FIRST_FACET, FACET_STOP, BATCH = range(5)  # of a cell

FIRST_BATCH = 8  # facets that a crowded cell takes before it asks to be split
ENDLESS = 1 << 40  # the batch of a cell that is not to be split


class Cells(NamedTuple):
    lines: Floats  # (n_lines, 8)
    pieces: Floats  # (n_pieces, 3)
    facets: Ints  # within each cell, nearest first
    extents: Ints  # (n_cells, 5)

    def only(self, rows: Flags | slice) -> "Cells":
        return self._replace(extents=self.extents[rows])

    def piece_counts(self) -> Ints:
        return self.extents[:, PIECE_STOP] - self.extents[:, FIRST_PIECE]

    def facet_counts(self) -> Ints:
        return self.extents[:, FACET_STOP] - self.extents[:, FIRST_FACET]


class Tolerances(NamedTuple):
    touching: float  # things this close are in contact
    ink: float  # lines this close are one line on paper …
    ink_share: float  # … unless that is more than this share of their length
    perspective: float  # 1 / the eye's distance, or 0
