"""Griffith's grid: each cell lists its facets, nearest first, and the lines that walk through it.

The rows are dealt into bands, which are independent tasks. The outermost cells reach to infinity,
so the grid can sit on the detail of a picture and ignore a huge floor around it.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import index, inlined, kernel, subroutine
from plotter.base.vectors import minus, point_at
from plotter.exact.cells import DEPTH, FIRST_BATCH, GROWTH, LENGTH, NUMBER, Cells, X, Y, corners_of

ITEMS_A_CELL = 40.0  # facets and lines
MOST_CELLS_AN_ITEM = 4.0  # on average
ITEMS_A_BAND = 16_000  # what stays in a core's cache
SAMPLE = 256


class CellGrid(NamedTuple):
    left: float
    bottom: float
    cell: float  # the side of one
    columns: int
    rows: int
    band_rows: int

    @property
    def bands(self) -> int:
        return -(-self.rows // self.band_rows)


def grid_for(points: Floats, facets: Ints, lines: Ints) -> CellGrid:
    """Cells that hold a few dozen items each, but are not much smaller than the items."""
    count = len(facets) + len(lines)
    chosen = (np.arange(SAMPLE) * 0.6180339887 % 1 * count).astype(np.int64)
    of_lines = lines[chosen[chosen < len(lines)]][:, [0, 1, 1, 1]]
    of_facets = facets[chosen[chosen >= len(lines)] - len(lines)]
    corners = points.take(np.concatenate([of_lines, of_facets]).T, axis=0)
    lows, highs = corners.min(axis=0)[:, :2], corners.max(axis=0)[:, :2]
    low, high = np.sort(lows, axis=0)[2], np.sort(highs, axis=0)[-3]
    span = np.maximum(high - low, 1e-12) * 1.1
    cell = max(math.sqrt(span.prod() * ITEMS_A_CELL / count), span.max() * ITEMS_A_CELL / count)
    sizes = np.minimum(highs - lows, span)
    while (sizes / cell + 1).prod(axis=1).mean() > MOST_CELLS_AN_ITEM:
        cell *= 1.2
    columns, rows = (math.ceil(side / cell) for side in span)
    # Off centre, so that a symmetrical model has no line along a wall.
    left, bottom = (low + high - cell * np.array([columns + 0.1372, rows + 0.0917])) / 2
    return CellGrid(
        left, bottom, cell, columns, rows, math.ceil(rows / math.ceil(count / ITEMS_A_BAND))
    )


@inlined
def _column(grid: CellGrid, x: float) -> int:
    return int(min(max((x - grid.left) * (1 / grid.cell), 0.0), grid.columns - 1.0))


@inlined
def _row(grid: CellGrid, y: float) -> int:
    return int(min(max((y - grid.bottom) * (1 / grid.cell), 0.0), grid.rows - 1.0))


@inlined
def _floor_of(grid: CellGrid, row: int) -> float:
    if row == 0 or row == grid.rows:
        return -1e300 if row == 0 else 1e300
    return grid.bottom + row * grid.cell


def deal_into_bands(
    grid: CellGrid, points: Floats, shapes: Ints, margin: float
) -> tuple[Ints, Ints]:
    """The facets or lines that touch each band: where each band's list starts, and the lists."""
    band_of_row = np.arange(grid.rows, dtype=np.int32) // grid.band_rows
    reach, stops = np.empty((len(shapes), 2), np.int32), np.zeros(grid.bands + 2, np.int64)
    total = _count_members(grid, points, shapes, margin, band_of_row, reach, stops)
    members = np.empty(total, np.int32)
    _list_members(reach, stops, members)
    return stops[:-1], members


@kernel
def _count_members(
    grid: CellGrid,
    points: Floats,
    shapes: Ints,
    margin: float,
    bands: Ints,
    reach: Ints,
    stops: Ints,
) -> int:
    for shape in range(len(shapes)):
        low, high = np.inf, -np.inf
        for corner in range(shapes.shape[1]):
            y = points[np.uintp(shapes[shape, corner]), Y]
            low, high = min(low, y), max(high, y)
        first, last = bands[_row(grid, low - margin)], bands[_row(grid, high + margin)]
        reach[shape, 0], reach[shape, 1] = first, last
        for band in range(first, last + 1):
            stops[band + 2] += 1
    return _accumulate(stops)


@kernel
def _list_members(reach: Ints, stops: Ints, members: Ints) -> None:
    for shape in range(len(reach)):
        for band in range(reach[shape, 0], reach[shape, 1] + 1):
            members[_next_place(stops, band)] = shape


@subroutine
def _accumulate(counts: Ints) -> int:
    """Counts that are kept two places on become the starts of their lists, one place on."""
    for number in range(1, len(counts)):
        counts[number] += counts[number - 1]
    return counts[-1]


@inlined
def _next_place(starts: Ints, key: int) -> int:
    """Once all the places are taken, list `key` runs from `starts[key]` to `starts[key + 1]`."""
    starts[np.uintp(key + 1)] += 1
    return starts[np.uintp(key + 1)] - 1


class _Band(NamedTuple):
    grid: CellGrid
    first_row: int
    row_stop: int
    points: Floats
    margin: float
    piece_starts: Ints  # (n_cells + 2,)
    facet_starts: Ints


def cells_of_band(
    grid: CellGrid,
    number: int,
    points: Floats,
    facets: Ints,
    facet_numbers: Ints,
    lines: Ints,
    line_numbers: Ints,
    margin: float,
) -> Cells:
    rows = number * grid.band_rows, min((number + 1) * grid.band_rows, grid.rows)
    cell_count = (rows[1] - rows[0]) * grid.columns
    starts = np.zeros((2, cell_count + 2), np.int64)
    band = _Band(grid, *rows, points, margin, starts[0], starts[1])

    table = np.empty((len(line_numbers), 8))
    most = _tabulate_lines(band, lines, line_numbers, table)
    walked, pieces = np.empty((most, 4)), np.empty((most, 3))
    _walk_lines(band, table, walked, pieces)

    count = len(facet_numbers)
    blocks, depths = np.empty((count, 5), np.int32), np.empty(count)
    count = _place_facets(band, facets, facet_numbers, blocks, depths)
    order = np.empty(count, np.int32)
    _bucket_sort(depths[:count], np.zeros(count + 2, np.int64), order)
    listed = np.empty(_list_facets(band, facets, blocks, order, order[:0]), np.int32)
    if len(listed):
        _list_facets(band, facets, blocks, order, listed)

    extents = np.full((cell_count, 5), FIRST_BATCH, np.int64)
    extents[:, 0:4:2], extents[:, 1:4:2] = starts[:, :-2].T, starts[:, 1:-1].T
    return Cells(table, pieces, listed, extents)


@kernel
def _tabulate_lines(band: _Band, lines: Ints, numbers: Ints, table: Floats) -> int:
    """Gives a bound on the number of their pieces."""
    grid, most = band.grid, 0
    for line in range(len(numbers)):
        start = point_at(band.points, lines[numbers[line], 0])
        step = minus(point_at(band.points, lines[numbers[line], 1]), start)
        length = math.sqrt(step[X] * step[X] + step[Y] * step[Y])
        for axis in range(3):
            table[line, axis], table[line, GROWTH + axis] = start[axis], step[axis] * (1 / length)
        table[line, LENGTH], table[line, NUMBER] = length, numbers[line]
        walls = (abs(step[X]) + abs(step[Y])) * (1 / grid.cell)
        most += int(min(walls, grid.columns + grid.band_rows)) + 4
    return most


@kernel
def _walk_lines(band: _Band, table: Floats, walked: Floats, pieces: Floats) -> None:
    grid, count = band.grid, 0
    floor, ceiling = _floor_of(grid, band.first_row), _floor_of(grid, band.row_stop)
    for line in range(len(table)):
        x, y = table[line, X], table[line, Y]
        ux, uy = table[line, GROWTH + X], table[line, GROWTH + Y]
        at, stop = 0.0, table[line, LENGTH]
        if stop <= band.margin or (uy == 0 and not floor <= y < ceiling):
            continue
        per_x, per_y = 1 / ux, 1 / uy
        if uy != 0:
            to_floor, to_ceiling = (floor - y) * per_y, (ceiling - y) * per_y
            at, stop = max(at, min(to_floor, to_ceiling)), min(stop, max(to_floor, to_ceiling))
        column = _column(grid, x + at * ux)
        row = min(max(_row(grid, y + at * uy), band.first_row), band.row_stop - 1)
        step_x, step_y = (1 if ux > 0 else -1), (1 if uy > 0 else -1)
        while at < stop:
            to_side = to_next_row = stop
            if ux != 0 and 0 <= column + step_x < grid.columns:
                to_side = (grid.left + (column + (ux > 0)) * grid.cell - x) * per_x
            if uy != 0 and band.first_row <= row + step_y < band.row_stop:
                to_next_row = (grid.bottom + (row + (uy > 0)) * grid.cell - y) * per_y
            leave = min(stop, to_side, to_next_row)
            if leave > at:
                cell = (row - band.first_row) * grid.columns + column
                for place, value in enumerate((float(line), at, leave, float(cell))):
                    walked[np.uintp(count), place] = value
                band.piece_starts[cell + 2] += 1
                count, at = count + 1, leave
            if to_side <= to_next_row:
                column += step_x
            else:
                row += step_y
    _accumulate(band.piece_starts)
    for piece in range(count):
        place = _next_place(band.piece_starts, int(walked[piece, 3]))
        for part in range(3):
            pieces[np.uintp(place), part] = walked[piece, part]


@kernel
def _place_facets(band: _Band, facets: Ints, numbers: Ints, blocks: Ints, depths: Floats) -> int:
    """For each facet that may meet a line: its number, rows and columns, and its least depth."""
    grid, margin, count = band.grid, band.margin, 0
    for number in numbers:
        a, b, c, d = corners_of(band.points, facets, number)
        low = max(_row(grid, min(min(a[Y], b[Y]), min(c[Y], d[Y])) - margin), band.first_row)
        high = min(_row(grid, max(max(a[Y], b[Y]), max(c[Y], d[Y])) + margin), band.row_stop - 1)
        first = _column(grid, min(min(a[X], b[X]), min(c[X], d[X])) - margin)
        last = _column(grid, max(max(a[X], b[X]), max(c[X], d[X])) + margin)
        for place, value in enumerate((index(number), low, high, first, last)):
            blocks[np.uintp(count), place] = value
        depths[np.uintp(count)] = min(min(a[DEPTH], b[DEPTH]), min(c[DEPTH], d[DEPTH]))
        has_lines = high > low + 1
        for row in (low, high):
            start = (row - band.first_row) * grid.columns
            has_lines |= band.piece_starts[start + last + 1] > band.piece_starts[start + first]
        count += has_lines
    return count


@kernel
def _bucket_sort(depths: Floats, starts: Ints, order: Ints) -> None:
    """Roughly nearest first. The order only saves work, so a bucket's own order does not matter."""
    count = len(depths)
    mean = spread = 0.0
    for depth in depths:
        mean += depth * (1 / count)
    for depth in depths:  # not the full range, which one distant facet would stretch
        spread += abs(depth - mean) * (1 / count)
    per_depth = count / (6 * spread + 1e-300)
    for is_counting in (True, False):
        for facet in range(count):
            bucket = int(min(max((depths[facet] - mean) * per_depth + count / 2, 0.0), count - 1.0))
            if is_counting:
                starts[bucket + 2] += 1
            else:
                order[_next_place(starts, bucket)] = facet
        if is_counting:
            _accumulate(starts)


@kernel
def _list_facets(band: _Band, facets: Ints, blocks: Ints, order: Ints, listed: Ints) -> int:
    """With an empty list it only counts, and gives the length that the list needs."""
    for place in order:
        facet, low, high, first, last = blocks[np.uintp(place)]
        is_large = last - first > 2
        for row in range(low, high + 1):
            columns = index(first), index(last)
            if is_large:
                columns = _columns_in_row(band, row, facets, index(facet))
            start = (row - band.first_row) * band.grid.columns
            for cell in range(start + columns[0], start + columns[1] + 1):
                if len(listed):
                    listed[np.uintp(_next_place(band.facet_starts, cell))] = facet
                else:
                    band.facet_starts[np.uintp(cell + 2)] += 1
    return len(listed) or _accumulate(band.facet_starts)


@subroutine
def _columns_in_row(band: _Band, row: int, facets: Ints, facet: int) -> tuple[int, int]:
    """The cells that the facet itself touches: a slanting one misses most of its box."""
    grid, points, margin = band.grid, band.points, band.margin
    floor, ceiling = _floor_of(grid, row) - margin, _floor_of(grid, row + 1) + margin
    left, right = np.inf, -np.inf
    for corner in range(4):
        p, q = facets[facet, corner], facets[facet, (corner + 1) & 3]
        rise = points[q, Y] - points[p, Y]
        enter, leave = (floor - points[p, Y]) / rise, (ceiling - points[p, Y]) / rise
        enter, leave = max(min(enter, leave), 0.0), min(max(enter, leave), 1.0)
        if rise != 0 and enter <= leave:
            for share in (enter, leave):
                x = points[p, X] + share * (points[q, X] - points[p, X])
                left, right = min(left, x), max(right, x)
    return _column(grid, left - margin), _column(grid, right + margin)
