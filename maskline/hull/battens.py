"""A fair line along the hull, through what is known of it at and between the stations."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from plotter.base.arrays import Floats

_STIFFNESS = 0.25


class Crossing(NamedTuple):
    """Where the line passes through a waterline."""

    bay: int
    share: float  # of the way along the bay
    z: float
    doubt: float


def batten(
    x: Floats,
    guesses: Floats,
    doubts: Floats,
    bounds: tuple[Floats, Floats],
    crossings: Sequence[Crossing],
    step: float,
) -> Floats:
    """Heights within the bounds, by least squares. `step` is the usual one between waterlines.

    The more stations lie between two crossings, the stiffer the line: what each of them gets wrong
    depends on where it is between the waterlines, and so comes and goes with the crossings.
    """
    picks = np.eye(len(x))
    matrix, wanted = [picks / doubts[:, None]], [guesses / doubts]
    for bay, share, z, doubt in crossings:
        matrix.append((picks[[bay]] * (1 - share) + picks[[bay + 1]] * share) / doubt)
        wanted.append(np.array([z / doubt]))
    if len(x) > 3:
        jerks = picks
        for order in (1, 2, 3):
            jerks = np.diff(jerks, axis=0) * order / (x[order:] - x[:-order])[:, None]
        between = np.searchsorted(sorted(one.bay for one in crossings), np.arange(len(x)))
        runs = np.lib.stride_tricks.sliding_window_view(run_lengths(between), 4).mean(axis=1)
        lengths = np.minimum(runs, 10) * (x[3:] - x[:-3]) / 3
        matrix.append(jerks * (_STIFFNESS * lengths**3 * (runs > 2) / step)[:, None])
        wanted.append(np.zeros(len(jerks)))
    (low, high), whole = bounds, np.concatenate(matrix)
    heights, free = low.copy(), low < high
    if free.any():
        sides = np.concatenate(wanted) - whole[:, ~free] @ low[~free]
        heights[free] = lsq_linear(whole[:, free], sides, (low[free], high[free]), "bvls").x
    return np.clip(heights, low, np.maximum(low, high))


def run_lengths(values: np.ndarray) -> Floats:
    """For each value, how many equal ones stand in a row with it."""
    lengths = [len(list(run)) for _, run in groupby(values.tolist())]
    return np.repeat(lengths, lengths).astype(np.float64)
