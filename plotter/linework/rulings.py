"""Evenly spaced lines across triangles."""

import math
from collections.abc import Callable

import numpy as np

from plotter.base.arrays import Floats, Ints, owners_of, ranges
from plotter.errors import MasklineError
from plotter.topology.isolines import isolines

MOST_LINES = 200_000  # across the picture, in one direction
MANY_PIECES = 200_000
MANY_TRIANGLES = 8  # in one flat


def rulings(
    points: Floats, triangles: Ints, places: Floats, alongs: Floats, flats: Callable[[], Ints]
) -> tuple[Floats, Ints, Ints]:
    """Where the points' `places` are whole: (n, 2, k) segments, their places, and their triangles.

    `alongs` grow along the lines. `flats()` numbers the plane of each triangle: a plane of many
    slivers is crossed from rim to rim, and not in a piece for each.
    """
    low, high = (places.min(), places.max()) if len(places) else (0.0, 0.0)
    if not high - low < MOST_LINES:
        raise MasklineError(f"hatching so fine takes over {MOST_LINES:,} lines: space it wider")
    levels = np.arange(math.floor(low), math.ceil(high) + 1)
    rows, found = np.arange(len(triangles)), []
    pieces = np.ptp(places[triangles], axis=1)
    if pieces.sum() > MANY_PIECES:
        planes = flats()
        counts = np.bincount(planes)
        is_sliced = ((counts > MANY_TRIANGLES) & (np.bincount(planes, pieces) > 4 * counts))[planes]
        if is_sliced.any():
            table = np.column_stack([points, alongs])
            found.append(_rim_to_rim(table, triangles, places, rows[is_sliced], planes))
            rows = rows[~is_sliced]
    segments, numbers, owners = isolines(points, triangles[rows], places, levels)
    found.append((segments, levels[numbers], rows[owners]))
    segments, numbers, owners = map(np.concatenate, zip(*found, strict=True))
    return segments, numbers, owners


def _rim_to_rim(
    table: Floats, triangles: Ints, places: Floats, rows: Ints, planes: Ints
) -> tuple[Floats, Ints, Ints]:
    """The last column of the `table` of points grows along the lines."""
    corners = triangles[rows].ravel()
    keys = np.column_stack([np.repeat(planes[rows], 3), table[corners, :3]])
    order = np.lexsort(keys.T)
    is_new = np.r_[True, np.diff(keys[order], axis=0).any(axis=1)]
    welded = np.empty_like(corners)
    welded[order] = np.cumsum(is_new) - 1
    firsts, owners = corners[order[is_new]], rows[order[is_new] // 3]
    distinct = np.unique(np.sort(welded.reshape(-1, 3), axis=1), axis=0)
    # A side that two triangles share is no rim.
    sides, counts = np.unique(
        distinct[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2) @ (len(firsts), 1), return_counts=True
    )
    rim = np.column_stack(np.divmod(sides[counts % 2 == 1], len(firsts)))
    ends = firsts[rim]
    first, last = np.floor(np.sort(places[ends], axis=1)).astype(np.int64).T
    crossed, numbers = owners_of(last - first), ranges(first + 1, last - first)
    start, stop = ends[crossed].T
    shares = (numbers - places[start]) / (places[stop] - places[start])
    crossings = table[start] + shares[:, None] * (table[stop] - table[start])
    owners = owners[rim[crossed, 0]]
    order = np.lexsort((crossings[:, -1], numbers, planes[owners]))
    return (
        crossings[order, :-1].reshape(-1, 2, table.shape[1] - 1),
        numbers[order[::2]],
        owners[order[::2]],
    )
