"""Putting each line's pieces, from all its cells, together again."""

import math

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import index, kernel, subroutine
from plotter.exact.cells import Tolerances, touching_of


def join_pieces(
    pieces: Floats, points: Floats, lines: Ints, tolerances: Tolerances
) -> tuple[Ints, Floats, Floats]:
    """The line, the span and the segment of each unbroken run, in the order of the lines.

    Specks and gaps too small to be meant are dropped: see `cells.Tolerances`.
    """
    stops = np.zeros(len(lines) + 2, np.int32)
    numbers, spans = np.empty(len(pieces), np.int32), np.empty((len(pieces), 2))
    segments = np.empty((len(pieces), 2, 2))
    count = _join(pieces, points, lines, tolerances, stops, numbers, spans, segments)
    return numbers[:count], spans[:count], segments[:count]


@subroutine
def _shell_sort(spans: Floats, first: int, last: int) -> None:
    gap = last - first
    while gap > 1:
        gap = (gap + 1) // 3 | 1
        for unsorted in range(first + gap, last):
            start, stop, place = spans[unsorted, 0], spans[unsorted, 1], unsorted
            while place - gap >= first and spans[place - gap, 0] > start:
                spans[place, 0], spans[place, 1] = spans[place - gap, 0], spans[place - gap, 1]
                place -= gap
            spans[place, 0], spans[place, 1] = start, stop


@kernel
def _join(
    pieces: Floats,
    points: Floats,
    lines: Ints,
    tolerances: Tolerances,
    stops: Ints,
    numbers: Ints,
    spans: Floats,
    segments: Floats,
) -> int:
    for piece in range(len(pieces)):
        stops[int(pieces[piece, 0]) + 2] += 1
    for line in range(len(lines)):
        stops[line + 2] += stops[line + 1]
    for piece in range(len(pieces)):
        line = int(pieces[piece, 0])
        spans[stops[line + 1], 0], spans[stops[line + 1], 1] = pieces[piece, 1], pieces[piece, 2]
        stops[line + 1] += 1

    ink, ink_share = tolerances.ink, tolerances.ink_share
    count = 0
    for line in range(len(lines)):
        piece, last = index(stops[line]), index(stops[line + 1])
        if piece == last:
            continue
        _shell_sort(spans, piece, last)
        p, q = lines[line, 0], lines[line, 1]
        length = math.sqrt((points[q, 0] - points[p, 0]) ** 2 + (points[q, 1] - points[p, 1]) ** 2)
        touching = touching_of(tolerances.of_lines, line, tolerances)
        speck = max(4 * touching / length, min(ink / length, ink_share))
        while piece < last:
            start, stop = spans[piece, 0], spans[piece, 1]
            while piece < last and spans[piece, 0] - stop <= speck:
                stop, piece = max(stop, spans[piece, 1]), piece + 1
            if stop - start <= min(speck, 0.999):
                continue
            start, stop = (start if start > speck else 0.0), (stop if stop < 1 - speck else 1.0)
            numbers[count], spans[count, 0], spans[count, 1] = line, start, stop
            for end, share in enumerate((start, stop)):
                for axis in range(2):  # in this form, an uncut end is its vertex to the last bit
                    segments[count, end, axis] = (1 - share) * points[p, axis] + share * points[
                        q, axis
                    ]
            count += 1
    return count
