"""Cutting lines and facets by a plane, given as each point's height above it.

What is above is kept, and what lies in the plane is not. New points are appended, and points may
have further columns, which are interpolated too.
"""

import numpy as np

from plotter.base.arrays import Floats, Ints


def clip_lines(points: Floats, lines: Ints, heights: Floats) -> tuple[Floats, Ints, Ints]:
    """The points, the lines that are left, and the row that each came from."""
    above = (heights > 0)[lines]
    kept = np.flatnonzero(above[:, 0] | above[:, 1])
    lines = lines[kept]
    rows, ends = np.nonzero(~above[kept])
    crossings = _crossings(points, heights, lines[rows, 1 - ends], lines[rows, ends])
    lines[rows, ends] = len(points) + np.arange(len(rows))
    return np.concatenate([points, crossings]), lines, kept


def clip_facets(points: Floats, facets: Ints, heights: Floats) -> tuple[Floats, Ints, Ints]:
    """The points, the facets that are left, and the row that each came from."""
    above = (heights > 0)[facets]
    whole = above.all(axis=1)
    cut = np.flatnonzero(above.any(axis=1) & ~whole)
    above = above[cut]
    # Turn each so that its kept corners come first.
    first = (above & ~np.roll(above, 1, axis=1)).argmax(axis=1)
    turn = (first[:, None] + np.arange(4)) % 4
    corners = np.take_along_axis(facets[cut], turn, axis=1)
    count = np.take_along_axis(above, turn, axis=1).argmin(axis=1)
    rows = np.arange(len(cut))
    last = corners[rows, count - 1]
    inside = np.column_stack([last, corners[:, 0]]).ravel()
    outside = np.column_stack([corners[rows, count], corners[:, 3]]).ravel()
    leaving = len(points) + 2 * rows
    quads = np.column_stack([corners[:, 0], last, leaving, leaving + 1])
    spare = count == 3
    return (
        np.concatenate([points, _crossings(points, heights, inside, outside)]),
        np.concatenate([facets[whole], quads, corners[spare][:, [0, 1, 2, 2]]], dtype=np.int32),
        np.concatenate([np.flatnonzero(whole), cut, cut[spare]]),
    )


def chords_of(points: Floats, facets: Ints, heights: Floats) -> tuple[Floats, Ints]:
    """The (n, 2, 3) new sides that clipping gives the facets, and the row of each."""
    all_points, parts, rows = clip_facets(points, facets, heights)
    cut = parts[:, 2] >= len(points)
    return all_points[parts[cut, 2:]], rows[cut]


def _crossings(points: Floats, heights: Floats, inside: Ints, outside: Ints) -> Floats:
    # Always from the same end, so that facets that share a side get the same point to the bit.
    share = heights[outside] / (heights[outside] - heights[inside])
    return points[outside] + share[:, None] * (points[inside] - points[outside])
