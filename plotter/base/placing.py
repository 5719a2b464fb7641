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
    return rotation_about(way / math.hypot(*way), numbers(degrees, "an angle", 1)[0])[:3, :3]


def rotation_about(axis: Floats, degrees: float) -> Floats:
    """4 × 4: Rodrigues's turn about a unit axis through the origin."""
    angle = math.radians(math.fmod(degrees, 360))
    cos, sin = math.cos(angle), math.sin(angle)
    if degrees % 90 == 0:
        cos, sin = round(cos), round(sin)
    x, y, z = axis.tolist()
    k = 1 - cos
    return np.array(
        [
            [cos + k * x * x, k * x * y - sin * z, k * x * z + sin * y, 0.0],
            [k * x * y + sin * z, cos + k * y * y, k * y * z - sin * x, 0.0],
            [k * x * z - sin * y, k * y * z + sin * x, cos + k * z * z, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ]
    )


def rotation_about_axes(about_x: float, about_y: float, about_z: float) -> Floats:
    """(3, 3): by these degrees about x, then y, then z."""
    return _about_axis(2, about_z) @ _about_axis(1, about_y) @ _about_axis(0, about_x)


def _about_axis(axis: int, degrees: float) -> Floats:
    # Rounded, so that a right angle leaves no dust in the coordinates.
    cos, sin = (round(part(math.radians(degrees % 360)), 15) for part in (math.cos, math.sin))
    plane = [(axis + 1) % 3, (axis + 2) % 3]
    matrix = np.eye(3)
    matrix[np.ix_(plane, plane)] = [[cos, -sin], [sin, cos]]
    return matrix
