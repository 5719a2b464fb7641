"""What the engine's kernels hand each other: cells, each with pieces of lines and with facets."""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.base.compiled import inlined
from plotter.base.vectors import Point, point_at

X, Y, DEPTH = 0, 1, 2  # screen space; depth grows away from the eye
GROWTH, LENGTH, NUMBER = 3, 6, 7  # of a line: its start comes first, then growth a unit of length
LINE, START, STOP = range(3)  # of a piece: a row of `lines`, and distances along it
FIRST_PIECE, PIECE_STOP, FIRST_FACET, FACET_STOP, BATCH = range(5)  # of a cell

FIRST_BATCH = 8  # facets that a crowded cell takes before it asks to be split
ENDLESS = 1 << 40  # the batch of a cell that is not to be split

Corners = tuple[Point, Point, Point, Point]
Span = tuple[float, float]  # distances along a line; empty unless the first is less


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
    of_points: Floats = np.empty(0)  # `touching` for the first so many, where some are coarser
    of_lines: Floats = np.empty(0)  # the same by a line's number; `visible_runs` fills it in


@inlined
def touching_of(own: Floats, number: float, tolerances: Tolerances) -> float:
    return own[np.uintp(number)] if number < len(own) else tolerances.touching


@inlined
def point_on(lines: Floats, line: float, along: float) -> Point:
    row = np.uintp(line)
    return (
        lines[row, X] + along * lines[row, GROWTH + X],
        lines[row, Y] + along * lines[row, GROWTH + Y],
        lines[row, DEPTH] + along * lines[row, GROWTH + DEPTH],
    )


@inlined
def corners_of(points: Floats, facets: Ints, facet: int) -> Corners:
    row = np.uintp(facet)
    return (
        *(point_at(points, facets[row, 0]), point_at(points, facets[row, 1])),
        *(point_at(points, facets[row, 2]), point_at(points, facets[row, 3])),
    )


@inlined
def gradient_of(corners: Corners) -> tuple[float, float, float]:
    """How a facet's depth grows with x and with y, not finite if it is edge on; and its area."""
    a, b, c, d = corners
    ux, uy, uz = c[X] - a[X], c[Y] - a[Y], c[DEPTH] - a[DEPTH]
    vx, vy, vz = d[X] - b[X], d[Y] - b[Y], d[DEPTH] - b[DEPTH]
    twice_area = ux * vy - uy * vx
    per_area = 1 / twice_area
    return (uz * vy - uy * vz) * per_area, (ux * vz - uz * vx) * per_area, twice_area / 2
