"""Laying ink once: where the visible pieces of a cell coincide, the lower-numbered line has it."""

import numpy as np

from plotter.base.arrays import Floats
from plotter.base.compiled import index, inlined, kernel, subroutine, vectorised
from plotter.exact.cells import (
    FIRST_PIECE,
    GROWTH,
    LENGTH,
    NUMBER,
    PIECE_STOP,
    Cells,
    Span,
    Tolerances,
    X,
    Y,
    touching_of,
)

START, STOP, ROWS = 2, 5, 8  # on the bench, a piece's span takes the place of its line's depths


def inked_once(cells: Cells, tolerances: Tolerances) -> Floats:
    """(n, 3): a line's number, and the shares of its length between which it is to be drawn."""
    room = 2 * int(cells.piece_counts().sum()) + 16
    while True:
        found = np.empty((room, 3))
        count = _ink_cells(cells, tolerances, np.empty((ROWS, room | 8)), found)
        if count >= 0:
            return found[:count].copy()
        room *= 4


@inlined
def _seen_from(bench: Floats, piece: int, other: int, end: int) -> tuple[float, float]:
    """One end of `other`, as its distance along the line of `piece`, and to the left of it."""
    mine, its = np.uintp(piece), np.uintp(other)
    x = bench[X, its] + bench[end, its] * bench[GROWTH + X, its] - bench[X, mine]
    y = bench[Y, its] + bench[end, its] * bench[GROWTH + Y, its] - bench[Y, mine]
    ux, uy = bench[GROWTH + X, mine], bench[GROWTH + Y, mine]
    return x * ux + y * uy, y * ux - x * uy


@inlined
def _touching(bench: Floats, piece: int, tolerances: Tolerances) -> float:
    return touching_of(tolerances.of_lines, bench[NUMBER, np.uintp(piece)], tolerances)


@vectorised
def _last_alongside(bench: Floats, piece: int, stop: int, reach: float) -> int:
    """The last piece before `stop` that is parallel to this one, near it and abreast; or -1."""
    last, mine = -1, np.uintp(piece)
    for other in range(stop):
        its = np.uintp(other)
        sine = bench[GROWTH + X, mine] * bench[GROWTH + Y, its]
        sine = abs(sine - bench[GROWTH + Y, mine] * bench[GROWTH + X, its])
        shorter = min(bench[LENGTH, mine], bench[LENGTH, its])
        p, q = _seen_from(bench, piece, other, START), _seen_from(bench, piece, other, STOP)
        is_parallel = (sine * shorter <= 2 * reach) & (sine <= 0.1)
        is_near = (min(p[Y], q[Y]) <= reach) & (max(p[Y], q[Y]) >= -reach)
        is_abreast = (min(p[X], q[X]) < bench[STOP, mine]) & (max(p[X], q[X]) > bench[START, mine])
        last = max(last, other if is_parallel & is_near & is_abreast else -1)
    return last


@subroutine
def _shared_span(bench: Floats, piece: int, other: int, tolerances: Tolerances) -> Span:
    """The part of `piece` that `other` would ink again."""
    p, q = _seen_from(bench, piece, other, START), _seen_from(bench, piece, other, STOP)
    start = max(min(p[X], q[X]), bench[START, piece])
    stop = min(max(p[X], q[X]), bench[STOP, piece])
    shorter = min(bench[LENGTH, piece], bench[LENGTH, other])
    touching = max(_touching(bench, piece, tolerances), _touching(bench, other, tolerances))
    apart = max(2 * touching, min(tolerances.ink, tolerances.ink_share * shorter))
    if stop - start <= 2 * apart:
        return 0.0, 0.0
    drift = (q[Y] - p[Y]) / (q[X] - p[X])
    widest = max(abs(p[Y] + (start - p[X]) * drift), abs(p[Y] + (stop - p[X]) * drift))
    return (start, stop) if widest <= apart else (0.0, 0.0)


@subroutine
def _erase(bench: Floats, piece: int, top: int, span: Span, shortest: float) -> int:
    """Take a span out of a piece, which may vanish or become two. Gives the new number of them."""
    if bench[STOP, piece] - span[1] > shortest:
        for row in range(ROWS):
            bench[row, top] = bench[row, piece]
        bench[START, top], top = span[1], top + 1
    if span[0] - bench[START, piece] > shortest:
        bench[STOP, piece] = span[0]
        return top
    for row in range(ROWS):
        bench[row, piece] = bench[row, top - 1]
    return top - 1


@kernel
def _ink_cells(cells: Cells, tolerances: Tolerances, bench: Floats, found: Floats) -> int:
    """Gives the number of rows in `found`, or -1 for want of room."""
    count = 0
    for cell in range(len(cells.extents)):
        top = index(0)
        for piece in range(cells.extents[cell, FIRST_PIECE], cells.extents[cell, PIECE_STOP]):
            line, start, stop = cells.pieces[piece]
            for row in range(ROWS):
                bench[row, np.uintp(top)] = cells.lines[np.uintp(line), row]
            bench[START, top], bench[STOP, top], top = start, stop, top + 1
        other = top - 1
        while top:
            if count == len(found) or top == bench.shape[1]:
                return -1
            piece = top - 1
            reach = max(tolerances.ink, 2 * _touching(bench, piece, tolerances))
            other = _last_alongside(bench, piece, other, reach)
            if other < 0:
                found[count, 0] = bench[NUMBER, piece]
                found[count, 1] = bench[START, piece] / bench[LENGTH, piece]
                found[count, 2] = bench[STOP, piece] / bench[LENGTH, piece]
                count, top, other = count + 1, piece, piece - 1
                continue
            is_later = bench[NUMBER, piece] > bench[NUMBER, other]
            loser, winner = (piece, other) if is_later else (other, piece)
            span = _shared_span(bench, loser, winner, tolerances)
            if span[0] < span[1]:
                top = _erase(bench, loser, top, span, tolerances.touching)
                other = top - 1
    return count
