"""Cutting the lines of each cell down by their masking lines.

The plane through the eye and a line cuts a facet in a segment, Griffith's masking line; the line
is hidden where that segment is in front of it. Each corner is put on a side of that plane once, by
the same arithmetic in every facet that shares it, so no crack can open between facets.

A cell's facets are applied nearest first to the pieces that are still alive. A sieve without
branches, which the processor runs on several pieces at once, finds those worth the exact test.
"""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.base.compiled import index, inlined, kernel, leading_zeros, subroutine, vectorised
from plotter.base.vectors import Point, sampled, snapped
from plotter.exact.cells import (
    DEPTH,
    ENDLESS,
    GROWTH,
    LENGTH,
    LINE,
    NUMBER,
    START,
    STOP,
    Cells,
    Corners,
    Span,
    Tolerances,
    X,
    Y,
    corners_of,
    gradient_of,
    point_on,
    touching_of,
)

HEAD, TAIL, ROWS = 3, 6, 9  # rows of the bench: after a piece's own, the points at its two ends
CROWDED = 64  # pairs to test for each item, above which a split pays
BLOCK = 32  # pieces to a pass of the sieve

Slope = tuple[float, float, float]  # a, b, c of the function ax + by + c
Mask = tuple[float, float, float, float]  # a masking line: start, its depth, stop, its depth
Fences = tuple[Slope, Slope, Slope, Slope]


class Work(NamedTuple):
    points: Floats
    facets: Ints
    lines: Floats
    bench: Floats  # (ROWS, room): the live pieces of one cell, a column each
    tolerances: Tolerances


def masked(
    points: Floats, facets: Ints, cells: Cells, tolerances: Tolerances
) -> tuple[Cells, Flags]:
    """What is left of the cells, and which of them stopped early, being too crowded."""
    room = 2 * int(cells.piece_counts().sum()) + 4 * BLOCK
    while True:
        work = Work(points, facets, cells.lines, np.empty((ROWS, room | 8)), tolerances)
        left = cells._replace(pieces=np.empty((room, 3)), extents=cells.extents.copy())
        crowded = np.empty(len(cells.extents), bool)
        if _mask_cells(work, cells, left, crowded):
            return left, crowded
        room *= 4


@inlined
def _seen_from(lines: Floats, line: int, point: Point) -> Point:
    """A point as its distance along the line, its distance to the left of it, and its depth."""
    row = np.uintp(line)
    x, y = point[X] - lines[row, X], point[Y] - lines[row, Y]
    ux, uy = lines[row, GROWTH + X], lines[row, GROWTH + Y]
    return x * ux + y * uy, y * ux - x * uy, point[DEPTH]


@inlined
def _with_point(mask: Mask, along: float, depth: float) -> Mask:
    start = (along, depth) if along < mask[0] else (mask[0], mask[1])
    stop = (along, depth) if along > mask[2] else (mask[2], mask[3])
    return start[0], start[1], stop[0], stop[1]


@subroutine
def _along_side(mask: Mask, p: Point, q: Point, length: float, tolerance: float) -> Mask:
    """Rounding swings a short line's extension far off a long side that it runs along."""
    run, rise = q[X] - p[X], q[Y] - p[Y]
    start, stop = max(min(p[X], q[X]), 0.0), min(max(p[X], q[X]), length)
    first, last = (start - p[X]) / run, (stop - p[X]) / run
    if start < stop and max(abs(p[Y] + first * rise), abs(p[Y] + last * rise)) <= tolerance:
        mask = _with_point(mask, start, p[DEPTH] + first * (q[DEPTH] - p[DEPTH]))
        mask = _with_point(mask, stop, p[DEPTH] + last * (q[DEPTH] - p[DEPTH]))
    return mask


@inlined
def _extended(mask: Mask, p: Point, q: Point, length: float, tolerance: float) -> Mask:
    """The masking line, taken to where side pq meets it."""
    left_p, left_q = snapped(p[Y], tolerance), snapped(q[Y], tolerance)
    if left_p * left_q > 0:
        return mask
    run, rise = abs(q[X] - p[X]), abs(left_q - left_p)
    if 0 < rise * min(length, run) < 5 * tolerance * run:
        mask = _along_side(mask, p, q, length, tolerance)
    if left_p == 0:
        return _with_point(mask, p[X], p[DEPTH])
    if left_p * left_q < 0:
        weight = 1 / (left_q - left_p)
        along = (p[X] * left_q - q[X] * left_p) * weight
        return _with_point(mask, along, (p[DEPTH] * left_q - q[DEPTH] * left_p) * weight)
    return mask


@inlined
def _play(depth: float, slope: float, touching: float, tolerances: Tolerances) -> float:
    """How far behind a facet of this slope a point can be, and still lie in it."""
    magnified = 1 - depth * tolerances.perspective
    return touching * magnified * (slope + magnified)


@inlined
def _hidden_span(
    lines: Floats,
    line: int,
    corners: Corners,
    slope: float,
    touching: float,
    tolerances: Tolerances,
) -> Span:
    """The part of a whole line that one facet hides. It does not depend on the cell.

    Facets that share a corner are of one piece, and so have one tolerance.
    """
    a, b = _seen_from(lines, line, corners[0]), _seen_from(lines, line, corners[1])
    c, d = _seen_from(lines, line, corners[2]), _seen_from(lines, line, corners[3])
    touching = max(touching, touching_of(tolerances.of_lines, lines[line, NUMBER], tolerances))
    leftmost = max(max(a[Y], b[Y]), max(c[Y], d[Y]))
    rightmost = min(min(a[Y], b[Y]), min(c[Y], d[Y]))
    if (leftmost < -touching) | (rightmost > touching):
        return 0.0, 0.0
    mask, length = (np.inf, 0.0, -np.inf, 0.0), lines[line, LENGTH]
    mask = _extended(_extended(mask, a, b, length, touching), b, c, length, touching)
    mask = _extended(_extended(mask, c, d, length, touching), d, a, length, touching)
    start, stop = max(mask[0], 0.0), min(mask[2], length)
    if start >= stop:
        return 0.0, 0.0
    climb = (mask[3] - mask[1]) / (mask[2] - mask[0])
    at_start, at_stop = point_on(lines, line, start)[DEPTH], point_on(lines, line, stop)[DEPTH]
    first = at_start - mask[1] - (start - mask[0]) * climb
    last = at_stop - mask[1] - (stop - mask[0]) * climb
    clear_first = snapped(first, _play(at_start, slope, touching, tolerances))
    clear_last = snapped(last, _play(at_stop, slope, touching, tolerances))
    if max(clear_first, clear_last) <= 0:
        return 0.0, 0.0
    # A facet seen edge on has so much play that it would hide a line well past their crossing.
    if (leftmost > touching) | (rightmost < -touching):
        first, last = clear_first, clear_last
    if min(first, last) >= 0:
        return start, stop
    pierced = start + (stop - start) * first / (first - last)
    return (start, pierced) if first > 0 else (pierced, stop)


@inlined
def _put(work: Work, piece: int, line: int, start: float, stop: float) -> None:
    bench, column = work.bench, np.uintp(piece)
    bench[LINE, column], bench[START, column], bench[STOP, column] = line, start, stop
    for end, along in ((HEAD, start), (TAIL, stop)):
        x, y, depth = point_on(work.lines, line, along)
        bench[end + X, column], bench[end + Y, column] = x, y
        # A little nearer, so that the sieve passes over the faces that the line lies in.
        bench[end + DEPTH, column] = (
            depth - _play(depth, 0.0, work.tolerances.touching, work.tolerances) / 16
        )


@inlined
def _erase(work: Work, piece: int, top: int, span: Span) -> int:
    """Take a span out of a piece, which may vanish or become two. Gives the new number of them."""
    bench = work.bench
    line, start, stop = int(bench[LINE, piece]), bench[START, piece], bench[STOP, piece]
    has_head = span[0] - start > work.tolerances.touching
    has_tail = stop - span[1] > work.tolerances.touching
    if has_head and has_tail:
        _put(work, top, line, span[1], stop)
        top += 1
    if has_head or has_tail:
        kept = (start, span[0]) if has_head else (span[1], stop)
        _put(work, piece, line, kept[0], kept[1])
        return top
    for row in range(ROWS):
        bench[row, np.uintp(piece)] = bench[row, np.uintp(top - 1)]
    return top - 1


@inlined
def _fence(p: Point, q: Point, turn: float) -> Slope:
    """Roughly the distance inside side pq. A side of no length has all points on it."""
    a, b = p[Y] - q[Y], q[X] - p[X]
    shrink = turn / (abs(a) + abs(b) + 1e-200)
    return a * shrink, b * shrink, -(a * p[X] + b * p[Y]) * shrink


@vectorised
def _sieve(bench: Floats, first: int, count: int, fences: Fences, plane: Slope, gap: float) -> int:
    """A bit for each piece that reaches behind the plane, and does not stay outside any fence."""
    hits = 0
    for lane in range(count):
        column = np.uintp(first + lane)
        x0, y0 = bench[HEAD + X, column], bench[HEAD + Y, column]
        x1, y1 = bench[TAIL + X, column], bench[TAIL + Y, column]
        is_hit = bench[HEAD + DEPTH, column] > plane[0] * x0 + (plane[1] * y0 + plane[2])
        is_hit |= bench[TAIL + DEPTH, column] > plane[0] * x1 + (plane[1] * y1 + plane[2])
        for side in range(4):
            a, b, c = fences[side]
            at_head, at_tail = a * x0 + (b * y0 + c), a * x1 + (b * y1 + c)
            # It may start on the fence, as the edges at a facet's corner do, but not run along it.
            is_hit &= (max(at_head, at_tail) > gap * 1e-4) | (at_head + at_tail > -gap)
        hits |= index(is_hit) << lane
    return hits


@subroutine
def _apply(work: Work, facet: int, top: int, farthest: float) -> int:
    """Cut the bench's pieces by one facet. Gives their new number, or -1 for want of room."""
    a, b, c, d = corners = corners_of(work.points, work.facets, facet)
    if min(min(a[DEPTH], b[DEPTH]), min(c[DEPTH], d[DEPTH])) >= farthest:
        return top
    if 2 * top + BLOCK > work.bench.shape[1]:
        return -1
    by_x, by_y, area = gradient_of(corners)
    slope, turn = abs(by_x) + abs(by_y), 1.0 if area > 0 else -1.0
    if not slope < np.inf:  # it is seen edge on
        return top
    nearer = min(a[DEPTH] - by_x * a[X] - by_y * a[Y], b[DEPTH] - by_x * b[X] - by_y * b[Y])
    plane = by_x, by_y, nearer  # a quadrilateral may be a little warped
    fences = _fence(a, b, turn), _fence(b, c, turn), _fence(c, d, turn), _fence(d, a, turn)
    bench, stop, tolerances = work.bench, top, work.tolerances
    touching = touching_of(tolerances.of_points, work.facets[np.uintp(facet), 0], tolerances)
    while stop > 0:  # downwards, since erasing moves the last piece
        first = (stop - 1) & -BLOCK
        whole_vectors = (stop - first + 3) & -4
        hits = _sieve(bench, first, whole_vectors, fences, plane, 8 * touching)
        hits &= (1 << stop - first) - 1
        while hits:
            lane = 63 - leading_zeros(hits)
            piece, hits = first + lane, hits ^ 1 << lane
            line = int(bench[LINE, piece])
            span = _hidden_span(work.lines, line, corners, slope, touching, tolerances)
            if max(span[0], bench[START, piece]) < min(span[1], bench[STOP, piece]):
                top = _erase(work, piece, top, span)
        stop = first
    return top


@inlined
def _farthest(bench: Floats, top: int) -> float:
    farthest = -np.inf
    for piece in range(top):
        column = np.uintp(piece)
        farthest = max(farthest, max(bench[HEAD + DEPTH, column], bench[TAIL + DEPTH, column]))
    return farthest


@inlined
def _is_crowded(pieces: int, facets: int) -> bool:
    """With no facets left, it is the search for doubled ink that must be kept short."""
    return pieces * facets > CROWDED * (pieces + facets) if facets else pieces > 4 * CROWDED


@subroutine
def _settle(
    work: Work, listed: Ints, top: int, first: int, last: int, batch: int
) -> tuple[int, int]:
    """Apply facets until none is left, or a crowd stops dwindling. Gives `top` and `first`."""
    while top > 0 and first < last:
        before, farthest = top, _farthest(work.bench, top)
        is_crowded = batch < ENDLESS and _is_crowded(top, last - first)
        for turn in range(min(batch if is_crowded else 16, last - first)):
            # Nearest first, a stack of sheets pares a line a sliver at a time. A facet from the
            # midst of the list takes half of what is left.
            if is_crowded and turn & 1:
                place = sampled(first, last, top + last + turn)
            else:
                place, first = first, first + 1
            top = _apply(work, index(listed[place]), top, farthest)
            if top <= 0:
                return top, last
        if is_crowded and _is_crowded(top, last - first) and 8 * top > 7 * before:
            break
    return top, first


@kernel
def _mask_cells(work: Work, cells: Cells, left: Cells, crowded: Flags) -> bool:
    """False for want of room."""
    count = 0
    for cell in range(len(cells.extents)):
        base, stop, first, last, batch = cells.extents[cell]
        for piece in range(base, stop):
            line, start, end = cells.pieces[piece]
            _put(work, piece - base, int(line), start, end)
        top, first = _settle(work, cells.facets, stop - base, first, last, batch)
        if top < 0 or count + top > len(left.pieces):
            return False
        for piece in range(top):
            for column in (LINE, START, STOP):
                left.pieces[count + piece, column] = work.bench[column, piece]
        for column, value in enumerate((count, count + top, first)):
            left.extents[cell, column] = value
        crowded[cell] = batch < ENDLESS and _is_crowded(top, last - first)
        count += top
    return True
