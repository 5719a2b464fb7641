"""Rows for sections that each have points of their own.

Ideal rows divide every strake alike, and so run fair along the hull. The rows that are fitted are
those, each shifted a little so that every offset lies on one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskline.hull.girths import Girth
from plotter.base.arrays import Floats, Ints

_SPARE_ROWS, _LEAST_ROWS = 1.3, 40  # for each offset; and round a whole section
_MOST_FOR_BENDS = 8  # the rows of a strake that ends on a curved profile


@dataclass(frozen=True, eq=False)
class Rows:
    ideal: Floats  # (n_girths, n_rows): shares
    shares: Floats  # likewise
    places: Floats  # likewise: where each row is among the ideal ones
    breaks: Ints  # the rows between strakes, with the first and the last


def rows_of(
    girths: Sequence[Girth], breaks: Floats, ends: Sequence[tuple[int, float, float]]
) -> Rows:
    """`ends` are the station and shares of each part that needs rows to show its profile."""
    lengths = np.array([girth.length for girth in girths])
    widths = (np.diff(breaks) * lengths[:, None]).max(axis=0)
    counts = np.round(widths * _LEAST_ROWS / max(lengths.max(), widths.sum() / 1.5))
    strakes = []
    for k in range(breaks.shape[1] - 1):
        own = breaks[:, k : k + 2]
        parts = [np.ptp(own[n]) / (b - a) for n, a, b in ends if a <= own[n, 0] < own[n, 1] <= b]
        least = max(math.ceil(max(parts, default=0) * _MOST_FOR_BENDS), int(counts[k]))
        strakes.append(_strake(girths, own, least))
    starts = np.cumsum([0, *(strake.shape[2] - 1 for strake in strakes)])
    for strake, start in zip(strakes, starts, strict=False):
        strake[2] += start
    ideal, shares, places = np.dstack([strakes[0][..., :1], *(one[..., 1:] for one in strakes)])
    return Rows(ideal, shares, places, starts)


def _strake(girths: Sequence[Girth], breaks: Floats, least: int) -> Floats:
    """(3, n_girths, n_rows): as in `Rows`."""
    scales = [girth.scale(*ends) for girth, ends in zip(girths, breaks, strict=True)]
    given = [
        g.shares[(low < g.shares) & (g.shares < high)]
        for g, (low, high) in zip(girths, breaks, strict=True)
    ]
    along = [np.interp(own, *scale) for own, scale in zip(given, scales, strict=True)]
    most = max(map(len, given))
    count = max(math.ceil(most * _SPARE_ROWS) + 1, least)
    ideal = _spread(np.concatenate(along), count)
    # Sections whose points are alike in number and place share out their rows alike.
    if most and all(len(own) == most for own in along):
        usual = np.r_[0, np.mean(along, axis=0), 1]
        if np.ptp(along, axis=0).max() < np.diff(usual).min() / 4:
            parts = np.maximum(np.round(np.diff(usual) * max(least, 1)), 1)
            count = int(parts.sum())
            ideal = np.interp(np.arange(count + 1), np.r_[0, np.cumsum(parts)], usual)
    rows = np.arange(count + 1.0)
    found = np.empty((3, len(girths), count + 1))
    for n, (shares, scale) in enumerate(scales):
        wanted = np.interp(along[n], ideal, rows)
        taken = _nearest_rows(wanted, count)
        places = np.interp(rows, np.r_[0, taken, count], np.r_[0, wanted, count])
        found[0, n] = np.interp(ideal, scale, shares)
        found[1, n] = np.interp(np.interp(places, rows, ideal), scale, shares)
        found[1, n, taken], found[2, n] = given[n], places
        found[:2, n, 0], found[:2, n, -1] = breaks[n]
    return found


def _spread(offsets: Floats, count: int) -> Floats:
    """From 0 to 1, and closer together where the offsets crowd."""
    fine = np.linspace(0, 1, 101)
    crowding = np.exp(-(((fine[:, None] - offsets) / 0.08) ** 2)).sum(axis=1) + 1e-9
    density = 1 + crowding / crowding.mean()
    total = np.r_[0, np.cumsum(density[1:] + density[:-1])]
    return np.interp(np.linspace(0, total[-1], count + 1), total, fine)


def _nearest_rows(wanted: Floats, count: int) -> Ints:
    """A row of its own for each, in order, and neither the first nor the last."""
    order = np.arange(len(wanted))
    spare = wanted - order
    steady = (np.maximum.accumulate(spare) + np.minimum.accumulate(spare[::-1])[::-1]) / 2
    return np.clip(np.round(steady), 1, count - len(wanted)).astype(np.int64) + order
