"""Gaussian and mean curvature."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, unit
from plotter.splines.spline import SplineSurface

_SLIVER = 1e-12  # the squared sine of an angle between Pu and Pv that spans no plane


def curvatures(surface: SplineSurface, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
    """K, the product of the principal curvatures, and H, their mean. The arguments broadcast.

    H is positive where the surface bends towards Pu × Pv. Both are NaN where there is no normal.
    """
    return _from_derivatives(partial(surface.points, u, v))


def curvature_grids(surface: SplineSurface, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
    """`curvatures` at every pair of u and v."""
    return _from_derivatives(partial(surface.grid, u, v))


def _from_derivatives(derivative: Callable[[tuple[int, int]], Floats]) -> tuple[Floats, Floats]:
    pu, pv = derivative((1, 0)), derivative((0, 1))
    crossed = np.cross(pu, pv)
    e, f, g = np.vecdot(pu, pu), np.vecdot(pu, pv), np.vecdot(pv, pv)
    uu, uv, vv = (np.vecdot(unit(crossed), derivative(order)) for order in ((2, 0), (1, 1), (0, 2)))
    area = np.vecdot(crossed, crossed)  # EG − F², without the cancellation
    area = np.where(area > _SLIVER * e * np.maximum(g, _SLIVER * g.max()), area, np.nan)
    return (uu * vv - uv**2) / area, (e * vv - 2 * f * uv + g * uu) / (2 * area)
