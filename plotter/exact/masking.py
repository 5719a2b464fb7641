"""Cutting the lines of each cell down by their masking lines.

The plane through the eye and a line cuts a facet in a segment, Griffith's masking line; the line
is hidden where that segment is in front of it. Each corner is put on a side of that plane once, by
the same arithmetic in every facet that shares it, so no crack can open between facets.

A cell's facets are applied nearest first to the pieces that are still alive. A crowded cell is
split, upright, level or along its own lines, which is what separates slivers and fans.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.arrays import Floats, Ints
from plotter.compiled import index, inlined, kernel, subroutine
from plotter.exact.grid import Cells

X, Y, DEPTH = 0, 1, 2
LEFT, BOTTOM, RIGHT, TOP, NEAR = range(5)  # columns of a facet's box
FAR, START, STOP, LINE = range(4, 8)  # further columns of a piece, after its box
GROWTH, LENGTH, NUMBER = 3, 6, 7  # columns of a line

CROWDED = 48  # pairs to test for each item, above which a split pays
FACETS_BEFORE_SPLIT = 8
SAMPLE = 32
DEEPEST = 64

Point = tuple[float, float, float]
Corners = tuple[Point, Point, Point, Point]
Span = tuple[float, float]  # distances along a line; empty unless the first is less
Wall = tuple[float, float, float]  # a, b, c of the line ax + by + c = 0, with (a, b) of length 1
Node = tuple[int, int, int, int]  # its pieces' start and stop, and its facets' start and stop


class Tolerances(NamedTuple):
    touching: float  # things this close are in contact
    ink: float  # lines this close are one line on paper …
    ink_share: float  # … unless that is more than this share of their length
    perspective: float  # 1 / the eye's distance, or 0


class Bench(NamedTuple):
    """What the parts of the kernel work on. Pieces and listed facets are stacks."""

    points: Floats
    facets: Ints
    facet_numbers: Ints
    boxes: Floats
    lines: Floats
    pieces: Floats  # (room, 8)
    listed: Ints
    hits: Ints
    tolerances: Tolerances


def visible_pieces(points: Floats, facets: Ints, cells: Cells, tolerances: Tolerances) -> Floats:
    """(n, 3): a line's number, and the shares of its length between which it is to be drawn."""
    room = 2 * len(cells.lines) + 256
    while True:
        bench = Bench(
            *(points, facets, cells.facet_numbers, cells.facet_boxes, cells.lines),
            np.empty((room, 8)),
            np.empty(room + 4 * len(cells.facet_numbers), np.int32),
            np.empty(room, np.int32),
            tolerances,
        )
        nodes, found = np.empty((DEEPEST, 4), np.int64), np.empty((room, 3))
        count = _mask_cells(bench, cells, nodes, found)
        if count >= 0:
            return found[:count].copy()
        room *= 4


@inlined
def _snapped(value: float, tolerance: float) -> float:
    return value if abs(value) > tolerance else 0.0


@inlined
def _point_on(lines: Floats, line: int, along: float) -> Point:
    return (
        lines[line, X] + along * lines[line, GROWTH + X],
        lines[line, Y] + along * lines[line, GROWTH + Y],
        lines[line, DEPTH] + along * lines[line, GROWTH + DEPTH],
    )


@inlined
def _seen_from(lines: Floats, line: int, point: Point) -> Point:
    """A point as its distance along the line, its distance to the left of it, and its depth."""
    x, y = point[X] - lines[line, X], point[Y] - lines[line, Y]
    ux, uy = lines[line, GROWTH + X], lines[line, GROWTH + Y]
    return x * ux + y * uy, y * ux - x * uy, point[DEPTH]


@inlined
def _corners(bench: Bench, facet: int) -> Corners:
    points, row = bench.points, bench.facet_numbers[facet]
    a, b, c, d = (
        bench.facets[row, 0],
        bench.facets[row, 1],
        bench.facets[row, 2],
        bench.facets[row, 3],
    )
    return (
        (points[a, X], points[a, Y], points[a, DEPTH]),
        (points[b, X], points[b, Y], points[b, DEPTH]),
        (points[c, X], points[c, Y], points[c, DEPTH]),
        (points[d, X], points[d, Y], points[d, DEPTH]),
    )


@inlined
def _gradient(corners: Corners) -> tuple[float, float]:
    """How a facet's depth grows with x and with y. Not finite if it is seen edge on."""
    a, b, c, d = corners
    ux, uy, uz = c[X] - a[X], c[Y] - a[Y], c[DEPTH] - a[DEPTH]
    vx, vy, vz = d[X] - b[X], d[Y] - b[Y], d[DEPTH] - b[DEPTH]
    per_area = 1 / (ux * vy - uy * vx)
    return (uz * vy - uy * vz) * per_area, (ux * vz - uz * vx) * per_area


@inlined
def _extended(
    mask: tuple[float, float, float, float], p: Point, q: Point, tolerance: float
) -> tuple[float, float, float, float]:
    """The masking line (start, its depth, stop, its depth), taken to where side pq meets it."""
    left_p, left_q = _snapped(p[Y], tolerance), _snapped(q[Y], tolerance)
    if left_p == 0:
        along, depth = p[X], p[DEPTH]
    elif left_p * left_q < 0:
        weight = 1 / (left_q - left_p)
        along = (p[X] * left_q - q[X] * left_p) * weight
        depth = (p[DEPTH] * left_q - q[DEPTH] * left_p) * weight
    else:
        return mask
    start = (along, depth) if along < mask[0] else (mask[0], mask[1])
    stop = (along, depth) if along > mask[2] else (mask[2], mask[3])
    return start[0], start[1], stop[0], stop[1]


@inlined
def _behind(line_depth: float, mask_depth: float, slope: float, tolerances: Tolerances) -> float:
    """How far the line is behind the facet; 0 where it lies in it."""
    magnified = 1 - line_depth * tolerances.perspective
    return _snapped(line_depth - mask_depth, tolerances.touching * magnified * (slope + magnified))


@inlined
def _hidden_span(
    lines: Floats, line: int, corners: Corners, slope: float, tolerances: Tolerances
) -> Span:
    """The part of a whole line that one facet hides. It does not depend on the cell."""
    a, b = _seen_from(lines, line, corners[0]), _seen_from(lines, line, corners[1])
    c, d = _seen_from(lines, line, corners[2]), _seen_from(lines, line, corners[3])
    touching = tolerances.touching
    leftmost = max(max(a[Y], b[Y]), max(c[Y], d[Y]))
    rightmost = min(min(a[Y], b[Y]), min(c[Y], d[Y]))
    if (leftmost < -touching) | (rightmost > touching):
        return 0.0, 0.0
    mask = _extended((np.inf, 0.0, -np.inf, 0.0), a, b, touching)
    mask = _extended(_extended(_extended(mask, b, c, touching), c, d, touching), d, a, touching)
    start, stop = max(mask[0], 0.0), min(mask[2], lines[line, LENGTH])
    if start >= stop:
        return 0.0, 0.0
    climb = (mask[3] - mask[1]) / (mask[2] - mask[0])
    at_start, at_stop = _point_on(lines, line, start)[DEPTH], _point_on(lines, line, stop)[DEPTH]
    first = _behind(at_start, mask[1] + (start - mask[0]) * climb, slope, tolerances)
    last = _behind(at_stop, mask[1] + (stop - mask[0]) * climb, slope, tolerances)
    if max(first, last) <= 0:
        return 0.0, 0.0
    if min(first, last) >= 0:
        return start, stop
    pierced = start + (stop - start) * first / (first - last)
    return (start, pierced) if first > 0 else (pierced, stop)


@inlined
def _put(pieces: Floats, row: int, lines: Floats, line: int, start: float, stop: float) -> None:
    p, q = _point_on(lines, line, start), _point_on(lines, line, stop)
    pieces[row, LEFT], pieces[row, RIGHT] = min(p[X], q[X]), max(p[X], q[X])
    pieces[row, BOTTOM], pieces[row, TOP] = min(p[Y], q[Y]), max(p[Y], q[Y])
    pieces[row, FAR] = max(p[DEPTH], q[DEPTH])
    pieces[row, START], pieces[row, STOP], pieces[row, LINE] = start, stop, line


@inlined
def _erase(bench: Bench, piece: int, top: int, span: Span) -> int:
    """Take a span out of a piece, which may vanish or become two. Gives the stack's new top."""
    pieces, lines = bench.pieces, bench.lines
    start, stop, line = pieces[piece, START], pieces[piece, STOP], int(pieces[piece, LINE])
    has_head = span[0] - start > bench.tolerances.touching
    has_tail = stop - span[1] > bench.tolerances.touching
    if has_head and has_tail:
        _put(pieces, top, lines, line, span[1], stop)
        top += 1
    if has_head or has_tail:
        kept = (start, span[0]) if has_head else (span[1], stop)
        _put(pieces, piece, lines, line, kept[0], kept[1])
        return top
    for column in range(8):
        pieces[piece, column] = pieces[top - 1, column]
    return top - 1


@inlined
def _gather(
    bench: Bench, base: int, top: int, box: tuple[float, float, float, float], near: float
) -> int:
    """List in `hits` the pieces that touch a box and reach behind it, without a branch."""
    pieces, count = bench.pieces, 0
    for piece in range(base, top):
        row = np.uintp(piece)
        across = (pieces[row, LEFT] <= box[RIGHT]) & (pieces[row, RIGHT] >= box[LEFT])
        upright = (pieces[row, BOTTOM] <= box[TOP]) & (pieces[row, TOP] >= box[BOTTOM])
        bench.hits[np.uintp(count)] = piece
        count += across & upright & (pieces[row, FAR] > near)
    return count


@subroutine
def _apply_facets(bench: Bench, node: Node) -> int:
    """Cut the node's pieces by its facets. Gives their new stop, or -1 for want of room."""
    base, top, first, last = node
    pieces, boxes = bench.pieces, bench.boxes
    for place in range(first, last):
        if top == base:
            break
        facet = bench.listed[place]
        box = boxes[facet, LEFT], boxes[facet, BOTTOM], boxes[facet, RIGHT], boxes[facet, TOP]
        count = _gather(bench, base, top, box, boxes[facet, NEAR])
        if count == 0:
            continue
        if top + count > len(pieces):
            return -1
        corners = _corners(bench, facet)
        gradient = _gradient(corners)
        slope = abs(gradient[X]) + abs(gradient[Y])
        if not slope < np.inf:
            continue
        for hit in range(count - 1, -1, -1):  # downwards, since erasing moves the top piece
            piece = bench.hits[hit]
            line = int(pieces[piece, LINE])
            span = _hidden_span(bench.lines, line, corners, slope, bench.tolerances)
            if max(span[0], pieces[piece, START]) < min(span[1], pieces[piece, STOP]):
                top = _erase(bench, piece, top, span)
    return top


@inlined
def _ends(bench: Bench, piece: int) -> tuple[Point, Point]:
    line, pieces = int(bench.pieces[piece, LINE]), bench.pieces
    start = _point_on(bench.lines, line, pieces[piece, START])
    return start, _point_on(bench.lines, line, pieces[piece, STOP])


@subroutine
def _shared_span(bench: Bench, piece: int, other: int) -> Span:
    """The part of `piece` that `other` would ink again."""
    lines, pieces, tolerances = bench.lines, bench.pieces, bench.tolerances
    line, other_line = int(pieces[piece, LINE]), int(pieces[other, LINE])
    p, q = _ends(bench, other)
    p, q = _seen_from(lines, line, p), _seen_from(lines, line, q)
    start = max(min(p[X], q[X]), pieces[piece, START])
    stop = min(max(p[X], q[X]), pieces[piece, STOP])
    shorter = min(lines[line, LENGTH], lines[other_line, LENGTH])
    apart = max(2 * tolerances.touching, min(tolerances.ink, tolerances.ink_share * shorter))
    if stop - start <= 2 * apart:
        return 0.0, 0.0
    drift = (q[Y] - p[Y]) / (q[X] - p[X])
    widest = max(abs(p[Y] + (start - p[X]) * drift), abs(p[Y] + (stop - p[X]) * drift))
    return (start, stop) if widest <= apart else (0.0, 0.0)


@subroutine
def _ink_once(bench: Bench, base: int, top: int, found: Floats, count: int) -> int:
    """Move the pieces to `found`; where two coincide, the lower-numbered line keeps the ink."""
    pieces, lines = bench.pieces, bench.lines
    reach = max(bench.tolerances.ink, 2 * bench.tolerances.touching)
    while top > base:
        if count == len(found) or top == len(pieces):
            return -1
        piece = top - 1
        line = int(pieces[piece, LINE])
        box = (
            *(pieces[piece, LEFT] - reach, pieces[piece, BOTTOM] - reach),
            *(pieces[piece, RIGHT] + reach, pieces[piece, TOP] + reach),
        )
        is_alone = True
        for hit in range(_gather(bench, base, piece, box, -np.inf)):
            other = index(bench.hits[hit])
            other_line = int(pieces[other, LINE])
            sine = lines[line, GROWTH + X] * lines[other_line, GROWTH + Y]
            sine -= lines[line, GROWTH + Y] * lines[other_line, GROWTH + X]
            shorter = min(lines[line, LENGTH], lines[other_line, LENGTH])
            if abs(sine) * shorter > 2 * reach or abs(sine) > 0.1:
                continue
            loser, winner = (piece, other) if line > other_line else (other, piece)
            span = _shared_span(bench, loser, winner)
            if span[0] < span[1]:
                top, is_alone = _erase(bench, loser, top, span), False
                break
        if is_alone:
            found[count, 0] = lines[line, NUMBER]
            found[count, 1] = pieces[piece, START] / lines[line, LENGTH]
            found[count, 2] = pieces[piece, STOP] / lines[line, LENGTH]
            count, top = count + 1, top - 1
    return count


@inlined
def _height(wall: Wall, point: Point, tolerance: float) -> float:
    return _snapped(wall[0] * point[X] + wall[1] * point[Y] + wall[2], tolerance)


@subroutine
def _piece_part(bench: Bench, piece: int, wall: Wall, side: float) -> Span:
    """The part of a piece on one side (±1) of a wall. One that lies in the wall goes to side 1."""
    p, q = _ends(bench, piece)
    touching = bench.tolerances.touching
    first, last = side * _height(wall, p, touching), side * _height(wall, q, touching)
    start, stop = bench.pieces[piece, START], bench.pieces[piece, STOP]
    if first * last < 0:
        crossing = start + (stop - start) * first / (first - last)
        return (start, crossing) if first > 0 else (crossing, stop)
    return (start, stop) if first + last > 0 or (first + last == 0 and side > 0) else (0.0, 0.0)


@subroutine
def _facet_reaches(bench: Bench, facet: int, wall: Wall, side: float) -> bool:
    """Whether a facet can hide anything on one side of a wall: one corner in it cannot."""
    corners = _corners(bench, facet)
    for corner in range(4):
        here = side * _height(wall, corners[corner], bench.tolerances.touching)
        after = corners[(corner + 1) & 3]
        is_in_wall = here == 0 and _height(wall, after, bench.tolerances.touching) == 0
        is_side = after[X] != corners[corner][X] or after[Y] != corners[corner][Y]
        if here > 0 or (side > 0 and is_in_wall and is_side):
            return True
    return False


@inlined
def _sampled(start: int, stop: int, number: int) -> int:
    return start + int((number * 0.6180339887 % 1) * (stop - start))


@subroutine
def _proposed_wall(bench: Bench, node: Node, number: int) -> Wall:
    """Upright and level through the middle of the pieces; after those, between two of them."""
    base, top = node[0], node[1]
    if number < 2:
        middle = 0.0
        for sample in range(SAMPLE):
            piece = _sampled(base, top, sample)
            middle += 0.4763 * bench.pieces[piece, LEFT + number]  # not 0.5: off any symmetry
            middle += 0.5237 * bench.pieces[piece, RIGHT + number]
        return 1.0 - number, float(number), -middle / SAMPLE
    a = b = c = 0.0
    for sample, weight in ((2 * number + top, 0.5437), (2 * number + top + 1, 0.4563)):
        line = int(bench.pieces[_sampled(base, top, sample), LINE])
        ux, uy = bench.lines[line, GROWTH + X], bench.lines[line, GROWTH + Y]
        share = weight if b * ux - a * uy >= 0 else -weight
        a, b = a - share * uy, b + share * ux
        c += share * (uy * bench.lines[line, X] - ux * bench.lines[line, Y])
    length = math.sqrt(a * a + b * b)
    return a / length, b / length, c / length


@subroutine
def _share_of_work(bench: Bench, node: Node, wall: Wall) -> float:
    """The pairs that would be left to test after a split, as a share of those before it."""
    base, top, first, last = node
    pairs = 0.0
    for side in (1.0, -1.0):
        pieces = facets = 0
        for sample in range(SAMPLE):
            span = _piece_part(bench, _sampled(base, top, sample), wall, side)
            pieces += span[0] < span[1]
            if last > first:
                facet = index(bench.listed[_sampled(first, last, sample)])
                facets += _facet_reaches(bench, facet, wall, side)
        pairs += pieces * (facets if last > first else pieces)
    return pairs / SAMPLE**2


@subroutine
def _part_of(bench: Bench, node: Node, wall: Wall, side: float, base: int, first: int) -> Node:
    """Stack, from `base` and `first` on, the node's pieces on one side and what may hide them."""
    pieces, boxes = bench.pieces, bench.boxes
    # Depths are compared from the plane of one facet, so that parallel sheets behind fall away.
    tilt = _gradient(_corners(bench, bench.listed[node[2]])) if node[3] > node[2] else (0.0, 0.0)
    tilt = tilt if abs(tilt[X]) + abs(tilt[Y]) < 100 else (0.0, 0.0)
    top, last = base, first
    left, bottom, right, high, far, deepest = np.inf, np.inf, -np.inf, -np.inf, -np.inf, -np.inf
    for piece in range(node[0], node[1]):
        start, stop = _piece_part(bench, piece, wall, side)
        if start < stop:
            _put(pieces, top, bench.lines, int(pieces[piece, LINE]), start, stop)
            left, right = min(left, pieces[top, LEFT]), max(right, pieces[top, RIGHT])
            bottom, high = min(bottom, pieces[top, BOTTOM]), max(high, pieces[top, TOP])
            far = max(far, pieces[top, FAR])
            for end in _ends(bench, top):
                deepest = max(deepest, end[DEPTH] - tilt[X] * end[X] - tilt[Y] * end[Y])
            top += 1
    for place in range(node[2], node[3]):
        facet = index(bench.listed[place])
        across = boxes[facet, LEFT] <= right and boxes[facet, RIGHT] >= left
        upright = boxes[facet, BOTTOM] <= high and boxes[facet, TOP] >= bottom
        if across and upright and boxes[facet, NEAR] < far:
            nearest = np.inf
            for corner in _corners(bench, facet):
                nearest = min(nearest, corner[DEPTH] - tilt[X] * corner[X] - tilt[Y] * corner[Y])
            in_front = nearest < deepest - bench.tolerances.touching / 16
            if in_front and _facet_reaches(bench, facet, wall, side):
                bench.listed[last], last = facet, last + 1
    return base, top, first, last


@inlined
def _is_crowded(node: Node) -> bool:
    pieces, facets = node[1] - node[0], node[3] - node[2]
    return pieces * facets > CROWDED * (pieces + facets) if facets else pieces > 2 * CROWDED


@subroutine
def _best_wall(bench: Bench, node: Node) -> tuple[Wall, float]:
    best, least = (1.0, 0.0, 0.0), np.inf
    for number in range(10):
        wall = _proposed_wall(bench, node, number)
        share = _share_of_work(bench, node, wall)
        if share < least:
            best, least = wall, share
        if least < 0.6:
            break
    return best, least


@subroutine
def _settle(bench: Bench, node: Node, may_split: bool) -> tuple[Node, Wall]:
    """Apply facets until none is left, or until a split does better: then the wall is not zero."""
    batch = FACETS_BEFORE_SPLIT
    while True:
        base, top, first, last = node
        stop = min(first + batch, last) if may_split and _is_crowded(node) else last
        node = base, _apply_facets(bench, (base, top, first, stop)), stop, last
        is_shrinking = stop < last and 8 * (node[1] - base) < 7 * (top - base)
        if node[1] >= 0 and may_split and _is_crowded(node) and not is_shrinking:
            wall, share = _best_wall(bench, node)
            if share < 0.85:
                return node, wall
            batch *= 2
        if node[1] < 0 or stop == last:
            return node, (0.0, 0.0, 0.0)


@kernel
def _mask_cells(bench: Bench, cells: Cells, nodes: Ints, found: Floats) -> int:
    """Gives the number of rows in `found`, or -1 if the bench needs more room."""
    count = index(0)
    for cell in range(len(cells.first_piece)):
        top, piece = 0, cells.first_piece[cell]
        while piece >= 0:
            start, stop = cells.piece_spans[piece, 0], cells.piece_spans[piece, 1]
            _put(bench.pieces, top, bench.lines, index(cells.piece_links[piece, 0]), start, stop)
            top, piece = top + 1, cells.piece_links[piece, 1]
        last = cells.facet_starts[cell + 1] - cells.facet_starts[cell] if top else 0
        for place in range(last):
            bench.listed[place] = cells.facets[cells.facet_starts[cell] + place]
        nodes[0, 0], nodes[0, 1], nodes[0, 2], nodes[0, 3] = 0, top, 0, last

        waiting = 1
        while waiting:
            waiting -= 1
            node = nodes[waiting, 0], nodes[waiting, 1], nodes[waiting, 2], nodes[waiting, 3]
            node, wall = _settle(bench, node, waiting + 2 <= len(nodes))
            if node[1] < 0:
                return -1
            if wall[0] == 0 and wall[1] == 0:
                count = _ink_once(bench, node[0], node[1], found, count)
                if count < 0:
                    return -1
                continue
            if 3 * node[1] - 2 * node[0] > len(bench.pieces):
                return -1
            if 3 * node[3] - 2 * node[2] > len(bench.listed):
                return -1
            part = node
            for side in (1.0, -1.0):
                part = _part_of(bench, node, wall, side, part[1], part[3])
                for column in range(4):
                    nodes[waiting, column] = part[column]
                waiting += 1
    return count
