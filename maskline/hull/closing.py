"""Where a waterline or a section that is narrowing comes to the centre line."""

import math
from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Floats

_FULL = 4  # steps: a straight line that would run on so far is no guide to the end


def reach(at: Sequence[float] | Floats, breadths: Sequence[float] | Floats) -> float:
    """How far beyond the first of up to four places the breadth ends; inf if it is not narrowing.

    A sharp end is a parabola in the breadth, a round one in its square, and a full one in its
    fourth power. Each counts by how well it foretells the fourth breadth.
    """
    back, y = np.abs(np.subtract(at, at[0]))[:4], np.asarray(breadths, np.float64)[:4]
    count = int(np.cumprod((y >= 0) & np.r_[True, np.diff(back) > 0]).sum())
    if count < 2 or not y[0] < y[1]:
        return math.inf
    straight = float(back[1] * y[0] / (y[1] - y[0]))
    if count == 2:
        return straight
    ends, weights = [], []
    for power in (1, 2, 4) if straight > _FULL * back[1] else (1, 2):
        values = (y / y[1]) ** power
        first, second = np.diff(values[:3]) / np.diff(back[:3])
        bend = (second - first) / back[2]
        slope = first - bend * back[1]
        square = slope**2 - 4 * bend * values[0]
        if power > 1 and square < slope**2 / 3:
            continue  # nearly a double root: the end is sharp, and this tells it badly
        if square >= 0 and slope + math.sqrt(square) > 0:
            ends.append(min(2 * values[0] / (slope + math.sqrt(square)), 1.5 * straight))
            foretold = max(values[0] + (slope + bend * back[-1]) * back[-1], 0) ** (1 / power)
            weights.append(1 / ((foretold - y[3] / y[1]) ** 2 + 1e-12) if count > 3 else power < 4)
    return float(np.average(ends, weights=weights)) if any(weights) else 1.5 * straight
