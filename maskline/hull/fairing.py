"""What fairing may move on a hull, and which way."""

import numpy as np

from maskline.hull.sampling import SampledHull
from plotter.base.arrays import Floats, lengths_of, unit
from plotter.splines.fairing import in_flats, least_rough
from plotter.splines.spline import SplineSurface

DEFAULT_SHARE = 1 / 500  # of the breadth


def faired(surface: SplineSurface, within: float) -> SplineSurface:
    """Flats, a parallel middle body, the keel and the sheer's height stay; knuckles stay sharp."""
    _, y, z = np.moveaxis(surface.net, -1, 0)
    fixed = in_flats(surface) | (y == 0)
    fixed[:, 0] = True
    walls = np.array([(-np.inf, 0, z.min()), (np.inf, y.max(), np.inf)])
    return least_rough(surface, within, _directions(surface), fixed, walls)


def greatest_move(before: SplineSurface, after: SplineSurface) -> float:
    """Between points of the same parameters, on a fine grid."""
    grid = SampledHull.of(before)
    return float(lengths_of(after.grid(grid.u, grid.v).reshape(-1, 3) - grid.points).max())


def _directions(surface: SplineSurface) -> Floats:
    """Square to each section. Stations stay plane, and the sheer keeps its height."""
    along = unit(np.diff(surface.net[..., 1:], axis=1))
    tangents = unit(
        np.pad(along, ((0, 0), (1, 0), (0, 0))) + np.pad(along, ((0, 0), (0, 1), (0, 0)))
    )
    directions = np.dstack([np.zeros(tangents.shape[:2]), tangents[..., 1], -tangents[..., 0]])
    directions[:, -1, 2] = 0
    return directions
