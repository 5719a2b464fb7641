"""The 4 × 4 matrices that move, turn and scale, from arguments as a user gives them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats
from plotter.errors import MasklineError


def numbers(value: ArrayLike, what: str, count: int = 3) -> Floats:
    try:
        array = np.array(value, dtype=np.float64).reshape(count)
    except (TypeError, ValueError):
        array = np.array([math.nan])
    if not np.abs(array).max() <= 1e100:
        expected = f"{count} finite numbers" if count > 1 else "a finite number"
        raise MasklineError(f"{what} must be {expected}, not {value!r}")
    return array


def affine(linear: ArrayLike, about: ArrayLike = (0, 0, 0), shift: ArrayLike = (0, 0, 0)) -> Floats:
    matrix, pivot = np.eye(4), numbers(about, "the point that stays")
    matrix[:3, :3] = linear
    matrix[:3, 3] = pivot - matrix[:3, :3] @ pivot + numbers(shift, "a move")
    return matrix


def rotation(axis: str | ArrayLike, degrees: float) -> Floats:
    """(3, 3): anticlockwise, as seen from the axis's tip. Quarter turns are exact."""
    if isinstance(axis, str):
        axis = np.eye(3)["xyz".index(axis)] if axis in ("x", "y", "z") else axis
    way = numbers(axis, "an axis that is not x, y or z")
    if not way.any():
        raise MasklineError("an axis cannot be (0, 0, 0)")
    way /= math.hypot(*way)
    angle = math.radians(numbers(degrees, "an angle", 1)[0] % 360)
    cosine, sine = math.cos(angle), math.sin(angle)
    if degrees % 90 == 0:
        cosine, sine = round(cosine), round(sine)
    return cosine * np.eye(3) + sine * np.cross(np.eye(3), way) + (1 - cosine) * np.outer(way, way)
