"""Splines through points, smooth throughout: one banded solve in each direction."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, make_interp_spline

from plotter.base.arrays import Floats
from plotter.errors import MasklineError
from plotter.splines.spline import SplineCurve, SplineSurface

ENDS = ("not-a-knot", "natural")


def interpolate_curve(points: ArrayLike, at: ArrayLike, ends: str = "not-a-knot") -> SplineCurve:
    """The cubic through (n, dimensions) points at these rising parameters."""
    spline = _through(np.asarray(at, np.float64), np.asarray(points, np.float64), ends)
    return SplineCurve(spline.c, spline.t)


def interpolate_grid(
    points: ArrayLike, u: ArrayLike, v: ArrayLike, ends: str = "not-a-knot"
) -> SplineSurface:
    """The bicubic through (len(u), len(v), 3) points. It rings beside flats and corners."""
    along_u = _through(np.asarray(u, np.float64), np.asarray(points, np.float64), ends)
    along_v = _through(np.asarray(v, np.float64), along_u.c.swapaxes(0, 1), ends)
    return SplineSurface(along_v.c.swapaxes(0, 1), along_u.t, along_v.t)


def _through(at: Floats, values: Floats, ends: str = "not-a-knot") -> BSpline:
    """A cubic; with not-a-knot ends, a parabola through three points and a line through two."""
    if ends not in ENDS:
        raise MasklineError(f"the ends are {' or '.join(ENDS)}, not {ends!r}")
    if len(at) < 2 or len(at) != len(values) or not (np.diff(at) > 0).all():
        raise MasklineError("interpolation needs two points or more, each at a greater parameter")
    if ends == "natural":
        return make_interp_spline(at, values, 3, bc_type="natural")
    return make_interp_spline(at, values, min(3, len(at) - 1))
