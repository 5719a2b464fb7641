"""The ground: a level plane under the model, which takes shadows and is not itself drawn."""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats

LONGEST = 20.0  # in heights: a lower sun's shadow is cut off there


class Ground(NamedTuple):
    reach: Floats  # (n, 3): where the model's points cast their shadows
    corners: Floats  # (4, 3): of a rectangle round those


def ground_under(points: Floats, upward: Floats, to_lamp: Floats) -> Ground:
    """`upward` is along an axis, and the lamp is above the horizon."""
    heights = points @ upward
    rise = float(to_lamp @ upward)
    level = to_lamp - rise * upward
    reach = points - np.outer(heights - heights.min(), upward + level / max(rise, 1 / LONGEST))
    box = np.array([reach.min(axis=0), reach.max(axis=0)])
    one, other = np.flatnonzero(upward == 0)
    corners = box[[0, 1, 1, 0]]
    corners[:, other], corners[:, 3 - one - other] = box[[0, 0, 1, 1], other], heights.min()
    return Ground(reach, corners)
