"""A hull's profile: a table of x and z, in order along its stem, keel and stern."""

import numpy as np
from numpy.typing import ArrayLike

from legacy_inputs.hulls import cells
from legacy_inputs.hulls.offsets import LARGEST_LENGTH, POINTS
from legacy_inputs.source import Source
from legacy_inputs.tables import read_table
from plotter.base.arrays import Floats
from plotter.errors import MasklineError


def read_profile(source: Source) -> Floats:
    rows = read_table(source).rows
    if len(rows[0]) != 2:
        raise source.error(None, f"a profile has two columns, x and z, but this has {len(rows[0])}")
    if rows[0][0].value is None and not cells.in_eighths(rows[0][0]):
        way = -1 if rows[0][1].text.lower().startswith("x") else 1
        rows = tuple(row[::way] for row in rows[1:])
    points = [[cells.length(cell, "a point of the profile") for cell in row] for row in rows]
    with source.blamed():
        return checked_profile(points)


def checked_profile(points: ArrayLike) -> Floats:
    try:
        array = np.array(points, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.shape[1:] != (2,) or not 2 <= len(array) <= POINTS.most:
        raise MasklineError(f"a profile is from 2 to {POINTS.most:,} points, each of x and z")
    if not np.abs(array).max() <= LARGEST_LENGTH:
        raise MasklineError(f"a profile's lengths must be finite and within ±{LARGEST_LENGTH:g}")
    return array
