"""The figures of a picture: the things in its frame that stand well apart.

Hatch lines are counted from the middle of each, so they keep their places on it however the model
is turned or moved, and whatever else is in the file.
"""

import numpy as np

from plotter.base.arrays import Floats, Ints

APART = 1.37  # times the size of the larger; not whole, since gaps are often made so
_MOST_ROUNDS = 8


def middles_of(corners: Floats) -> Floats:
    """(n_figures, 2), for (n, 3, 2) triangles on the screen."""
    if not len(corners):
        return np.zeros((1, 2))
    a, b, c = corners.transpose(1, 0, 2)
    lows, highs = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    figures, counts = np.zeros(len(lows), np.int64), [0, 1]
    for turn in range(_MOST_ROUNDS):
        figures = _parted(lows, highs, figures, turn % 2)
        counts.append(int(figures.max()) + 1)
        if counts[-1] == counts[-3]:
            break
    return np.add(*_boxes(lows, highs, figures)) / 2


def figures_at(points: Floats, middles: Floats) -> Ints:
    """For (n, 2) points on them. They are so far apart that each is nearest its own middle."""
    if len(middles) == 1:
        return np.zeros(len(points), np.int64)
    from scipy.spatial import KDTree

    return KDTree(middles).query(points)[1]


def _parted(lows: Floats, highs: Floats, figures: Ints, axis: int) -> Ints:
    """The figures, each cut at its wide gaps along one axis."""
    shifts = 2 * (highs[:, axis].max() - lows[:, axis].min()) * figures
    order = np.argsort(lows[:, axis] + shifts)
    reached = np.maximum.accumulate((highs[:, axis] + shifts)[order])
    gaps = (lows[:, axis] + shifts)[order[1:]] - reached[:-1]
    runs = np.empty_like(figures)
    runs[order] = np.r_[0, np.cumsum(gaps > 0)]
    low, high = _boxes(lows, highs, runs)
    sizes, is_new = (high - low).max(axis=1), np.diff(figures[order])[gaps > 0] > 0
    is_new |= gaps[gaps > 0] > APART * np.maximum(sizes[:-1], sizes[1:])
    return np.r_[0, np.cumsum(is_new)][runs]


def _boxes(lows: Floats, highs: Floats, groups: Ints) -> tuple[Floats, Floats]:
    low, high = np.full((2, groups.max() + 1), np.inf), np.full((2, groups.max() + 1), -np.inf)
    for axis in range(2):
        np.minimum.at(low[axis], groups, lows[:, axis])
        np.maximum.at(high[axis], groups, highs[:, axis])
    return low.T, high.T
