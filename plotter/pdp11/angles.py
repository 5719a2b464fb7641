"""Two ways of asking for a view: Griffith's three rotations, and Brown's line of sight."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, frozen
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


def view_by_observer(observer: ArrayLike, observed: ArrayLike) -> View:
    """Brown's way. From straight above or below, x runs to the right, as in his program."""
    view = View.perspective(observer, observed)
    x, y, z = view.axes[2]
    return view if x or y else replace(view, axes=View.named("top" if z > 0 else "bottom").axes)


def browns_angles(view: View) -> tuple[float, float]:
    """A1 about the z axis and then G1 about the x axis, which bring the observer onto +z."""
    (right_x, right_y, _), _, (_, _, towards_z) = view.axes
    turn = math.degrees(math.atan2(right_y, right_x)) % 360
    return turn, math.degrees(math.acos(towards_z))
