"""Two ways of asking for a view: Griffith's three rotations, and Brown's line of sight."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fixedpoint import Real
from plotter.base.arrays import Floats, frozen
from plotter.base.placing import rotation_about_axes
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
    axes = rotation_about_axes(about_x, about_y, about_z)
    return View(frozen(axes), frozen(np.zeros(3)), distance)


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


def is_upright(view: View) -> bool:
    """Whether Brown's two angles give this view: with z up, and no turn about the line of sight."""
    return np.allclose(view.axes, view_by_observer(view.axes[2], (0, 0, 0)).axes, 0, 1e-12)


def browns_rotation(x: Real, y: Real, z: Real) -> Floats:
    """The picture's axes for an observer in this direction, by way of his angles, in reals."""
    degree = Real(math.atan(1)) / 45
    level = Real(math.sqrt(x * x + y * y))
    if not level:
        return np.diag([1.0, 1.0, 1.0] if z > 0 else [1.0, -1.0, -1.0])
    if x:
        turn = Real(math.atan(y / x)) / degree + (90 if x > 0 else 270)
    else:
        turn = Real(180 if y > 0 else 0)
    tilt = 90 - Real(math.atan(z / level)) / degree
    (sin_a, cos_a), (sin_g, cos_g) = (
        (Real(math.sin(angle * degree)), Real(math.cos(angle * degree))) for angle in (turn, tilt)
    )
    rows = [
        (cos_a, sin_a, Real(0)),
        (-sin_a * cos_g, cos_a * cos_g, sin_g),
        (sin_a * sin_g, -cos_a * sin_g, cos_g),
    ]
    return np.array([[real.value for real in row] for row in rows])
