"""Grids of points as polygons, one for each cell."""

from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, offsets_of
from plotter.model import IndexLists
from plotter.surfaces.grids import cells_of


def corners_of(values: Floats | Ints) -> np.ndarray:
    """(cells, 4, …): what a grid has at the corners of each cell, anticlockwise."""
    return cells_of(values)[:, [0, 1, 1, 0], [0, 0, 1, 1]]


def faces_of(numbers: Sequence[Ints]) -> tuple[IndexLists, Flags]:
    """From grids of vertex numbers: faces, with triangles at poles; and which cells have one."""
    corners = np.concatenate([corners_of(own) for own in numbers])
    distinct = corners != np.roll(corners, 1, axis=1)
    kept = distinct.sum(axis=1) >= 3
    return IndexLists(corners[kept][distinct[kept]], offsets_of(distinct[kept].sum(axis=1))), kept
