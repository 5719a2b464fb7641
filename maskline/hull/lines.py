"""The lines of a hull, in space: where to cut it, the cuts, and its edges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskline.hull.hull import Hull
from plotter.base.arrays import Floats
from plotter.errors import MasklineError, note

MOST_CUTS = 500
_MOST_STATIONS = 45  # of the table's own; more would blacken the body plan


@dataclass(frozen=True, eq=False)
class HullCut:
    level: float
    curves: list[Floats]  # each (n, 3)


def cuts(hull: Hull, axis: str, levels: Sequence[float] | None = None) -> list[HullCut]:
    """Stations, buttocks or waterlines, for x, y or z. By default, the usual ones."""
    chosen = usual_levels(hull, axis) if levels is None else checked_levels(hull, axis, levels)
    found = hull.sections(axis, chosen)
    return [HullCut(level, curves) for level, curves in zip(chosen.tolist(), found, strict=True)]


def usual_levels(hull: Hull, axis: str) -> Floats:
    low, high = hull.bounds[:, "xyz".index(axis)]
    if axis == "x":
        return hull.stations if len(hull.stations) <= _MOST_STATIONS else np.linspace(low, high, 21)
    step = round_step((high - low) / (6 if axis == "y" else 11), hull.units == "in")
    levels = step * np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    levels = levels[(levels > low + step / 100) & (levels < high - step / 100)]
    if axis == "z" and hull.design_draft and low < (load := hull.base + hull.design_draft) < high:
        levels = np.sort(np.r_[levels[np.abs(levels - load) > step / 3], load])
    return np.array([float(f"{level:.12g}") for level in levels])


def checked_levels(hull: Hull, axis: str, levels: Sequence[float]) -> Floats:
    name = {"x": "station", "y": "buttock", "z": "waterline"}[axis]
    if len(levels) > MOST_CUTS:
        raise MasklineError(f"{len(levels):,} {name}s are past the limit of {MOST_CUTS}")
    low, high = hull.bounds[:, "xyz".index(axis)].tolist()
    slack = 1e-6 * (high - low)  # so that an end can be typed as a message shows it
    for level in levels:
        if not low - slack <= level <= high + slack:
            raise MasklineError(
                f"the {name} at {level:g} is off the hull, where {axis} runs from {low:.7g} "
                f"to {high:.7g}"
            )
    return np.unique(np.clip(np.array(levels, dtype=np.float64), low, high))


def round_step(least: float, in_inches: bool = False) -> float:
    """The smallest round number that is no less."""
    if in_inches and 1 < least <= 48:
        return float(next(step for step in (2, 3, 4, 6, 12, 24, 48) if step >= least))
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2, 2.5, 5, 10) if step * decade >= least * 0.999)


def usual_diagonals(hull: Hull) -> list[tuple[float, float]]:
    """Two that cross the turn of the bilge, at round figures."""
    depth, breadth = hull.lowest_sheer[1] - hull.base, float(hull.bounds[1, 1])

    def rounded(length: float) -> float:
        step = round_step(length / 25, hull.units == "in")
        return round(length / step) * step

    shares = ((0.95, 1.1), (0.65, 0.6))
    usual = [(hull.base + rounded(z * depth), rounded(y * breadth)) for z, y in shares]
    return usual if hull.bounds[0, 1] < breadth / 100 else []  # they would miss twin hulls


def diagonal(hull: Hull, height: float, breadth: float) -> list[Floats]:
    """(n, 2) curves of x and the distance down a diagonal.

    It starts at `height` on the centre line, and meets the base line `breadth` from it.
    """
    if not (hull.base < height < math.inf and 0 < breadth < math.inf):
        raise MasklineError(
            f"a diagonal starts above the base line and runs outboard, not from {height:g} "
            f"to {breadth:g}"
        )
    slope = np.array([0, breadth, hull.base - height]) / math.hypot(breadth, hull.base - height)
    (curves,) = hull.sections((0, -slope[2], slope[1]), [height * slope[1]])
    if not curves:
        note(
            f"the diagonal from {height:g} to {breadth:g} misses the hull: move it, or leave it out"
        )
    return [np.c_[curve[:, 0], (curve - (0, 0, height)) @ slope] for curve in curves]
