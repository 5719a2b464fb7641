"""Griffith's way of asking for a view: three rotations of the object under an eye on the z axis."""

import math

import numpy as np

from plotter.arrays import Floats, frozen
from plotter.errors import MasklineError
from plotter.view import View


def view_by_angles(
    about_x: float, about_y: float, about_z: float, distance: float = math.inf
) -> View:
    """Turn the object about x, then y, then z, in degrees, and look at its origin from +z."""
    if not all(map(math.isfinite, (about_x, about_y, about_z))):
        raise MasklineError(f"the angles {about_x}, {about_y} and {about_z} must be finite")
    if not distance > 0:
        raise MasklineError(f"the distance to the eye must be above 0, not {distance:g}")
    axes = _rotation(2, about_z) @ _rotation(1, about_y) @ _rotation(0, about_x)
    return View(frozen(axes), frozen(np.zeros(3)), distance)


def _rotation(axis: int, degrees: float) -> Floats:
    # Rounded, so that a right angle leaves no dust in the coordinates.
    cos, sin = (round(part(math.radians(degrees % 360)), 15) for part in (math.cos, math.sin))
    plane = [(axis + 1) % 3, (axis + 2) % 3]
    matrix = np.eye(3)
    matrix[np.ix_(plane, plane)] = [[cos, -sin], [sin, cos]]
    return matrix
