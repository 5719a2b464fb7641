"""Level curves of values that are given at the vertices of a mesh."""

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints, owners_of, ranges
from plotter.errors import MasklineError

MOST_SEGMENTS = 20_000_000


def isolines(
    vertices: Floats, triangles: Ints, values: ArrayLike, levels: ArrayLike
) -> tuple[Floats, Ints, Ints]:
    """Where values, taken as linear on each triangle, equal the levels.

    Gives (n, 2, 3) segments, the position in `levels` of each, and the triangle that it lies in.
    Seen from where a triangle runs anticlockwise, the higher values are on a segment's left.
    Segments that meet have identical ends. A vertex on a level counts as above it, so a curve
    along an edge comes once. Triangles with a value that is not finite are left out.
    `vertices` may have any number of columns: they are all interpolated.
    """
    heights = np.asarray(values, dtype=np.float64)
    wanted = np.atleast_1d(np.asarray(levels, dtype=np.float64))
    rising = np.argsort(wanted)
    at_corners = heights[np.ascontiguousarray(triangles.T)]
    first = np.searchsorted(wanted[rising], at_corners.min(axis=0), side="right")
    last = np.searchsorted(wanted[rising], at_corners.max(axis=0), side="right")
    counts = np.where(np.isfinite(at_corners).all(axis=0), last - first, 0)
    if counts.sum() > MOST_SEGMENTS:
        raise MasklineError(f"the level curves need over {MOST_SEGMENTS:,} segments: ask for fewer")
    owners, numbers = owners_of(counts), rising[ranges(first, counts)]
    level, corners = wanted[numbers], triangles.take(owners, axis=0)
    above = heights[corners] >= level[:, None]
    next_above = np.roll(above, -1, axis=1)
    rows = np.arange(len(corners))

    def crossing(low: Ints, high: Ints) -> Floats:
        share = ((heights[high] - level) / (heights[high] - heights[low]))[:, None]
        top = vertices.take(high, axis=0)
        return top + share * (vertices.take(low, axis=0) - top)

    down, up = (above & ~next_above).argmax(axis=1), (~above & next_above).argmax(axis=1)
    starts = crossing(corners[rows, (down + 1) % 3], corners[rows, down])
    ends = crossing(corners[rows, up], corners[rows, (up + 1) % 3])
    kept = (starts != ends).any(axis=1)
    return np.stack([starts, ends], axis=1).compress(kept, axis=0), numbers[kept], owners[kept]
