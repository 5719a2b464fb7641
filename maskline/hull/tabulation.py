"""Half-breadths and normals, read off the surface at any stations and waterlines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskline.hull import lines
from maskline.hull.hull import Hull
from plotter.base.arrays import Floats

_TOLERANCE, _LEVEL = 1e-8, 1e-10  # of the diagonal


@dataclass(frozen=True, eq=False)
class OffsetTable:
    """NaN where there is no hull. Where a waterline crosses a station twice, the outer crossing."""

    stations: Floats  # (m,)
    waterlines: Floats  # (n,)
    half_breadths: Floats  # (m, n)
    normals: Floats  # (m, n, 3): of length 1, outward


def offset_table(
    hull: Hull, stations: Sequence[float] | None = None, waterlines: Sequence[float] | None = None
) -> OffsetTable:
    """By default at the table's own stations, and at round heights from keel to sheer."""
    usual = np.r_[hull.keel, lines.usual_levels(hull, "z"), hull.lowest_sheer[1]]
    xs = hull.stations if stations is None else lines.checked_levels(hull, "x", stations)
    zs = np.unique(usual) if waterlines is None else lines.checked_levels(hull, "z", waterlines)
    breadths = np.full((len(xs), len(zs)), np.nan)
    for row, x in zip(breadths, xs, strict=True):
        for curve in hull.sections("x", [x], _TOLERANCE)[0]:
            row[:] = np.fmax(row, [_outermost(curve, z, _LEVEL * hull.diagonal) for z in zs])
    station, waterline = found = np.nonzero(np.isfinite(breadths))
    normals = np.full((*breadths.shape, 3), np.nan)
    if len(station):
        normals[found] = hull.normals_at(np.c_[xs[station], breadths[found], zs[waterline]])
    return OffsetTable(xs, zs, breadths, normals)


def _outermost(curve: Floats, level: float, slack: float) -> float:
    y, above = curve[:, 1], curve[:, 2] - level
    first = np.flatnonzero(above[:-1] * above[1:] < 0)
    crossings = y[first] + (y[first + 1] - y[first]) * above[first] / (
        above[first] - above[first + 1]
    )
    found = np.r_[crossings, y[np.abs(above) <= slack]]
    return float(found.max()) if len(found) else np.nan


def in_eighths(inches: float) -> str:
    """As a boatbuilder writes it, to a sixteenth: 30.4375 is 2-6-3+."""
    feet, sixteenths = divmod(round(abs(inches) * 16), 192)
    sign = "-" if inches <= -1 / 32 else ""
    return f"{sign}{feet}-{sixteenths // 16}-{sixteenths % 16 // 2}{'+' * (sixteenths % 2)}"
