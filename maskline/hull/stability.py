"""A hull that is free to sink and trim: where it comes to rest, and what rights it when heeled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import brentq

from maskline.hull.wetted import Body, Wetted
from plotter.base import progress
from plotter.base.arrays import Floats
from plotter.errors import MasklineError

_PRECISION = 1e-9  # of the volume, and of the length
_NEWTON_STEPS, _GREATEST_STEP, _STEEPEST = 12, 0.05, 1.2  # the last two are radians of trim


@dataclass(frozen=True)
class RightingArm:
    heel: float  # in degrees, with the side of positive y down
    gz: float | None  # positive if it turns that side up; None if the weight's height is not given
    kn: float  # the same, for a weight on the base line
    trim_degrees: float  # by the stern


@dataclass(frozen=True, eq=False)
class Loaded:
    body: Body
    bounds: Floats  # (2, 3): of one side
    volume: float
    gravity: Floats  # the centre of the weight

    def at_rest(self, heel: float, pitch: float, through: Floats) -> tuple[Wetted, float]:
        """Held at this heel, and starting from this pitch and waterline. Angles are in radians."""
        start, size = pitch, float(np.ptp(self.bounds[:, 0]))
        for _ in range(_NEWTON_STEPS):
            up, _, along = axes_of(heel, pitch)
            wet = self.body.wetted(up, float(up @ through))
            if not min(wet.volume, wet.waterplane_area * size) > _PRECISION * self.volume:
                break
            lack = self.volume - wet.volume
            sunk = (wet.volume * wet.buoyancy + lack * wet.flotation) / self.volume - self.gravity
            if abs(lack) < _PRECISION * self.volume and abs(along @ sunk) < _PRECISION * size:
                return wet, pitch
            stiffness = wet.inertia(along) / self.volume + up @ sunk
            if not stiffness > 0:
                break
            through = wet.flotation + up * lack / wet.waterplane_area
            pitch += float(np.clip(along @ sunk / stiffness, -_GREATEST_STEP, _GREATEST_STEP))
        return self._searched(heel, start)

    def sunk(self, up: Floats) -> Wetted:
        """Held at this attitude."""
        (x0, _, z0), (x1, y, z1) = self.bounds
        levels = np.array(list(product((x0, x1), (-y, y), (z0, z1)))) @ up
        spare = 0.1 * np.ptp(levels)
        if self.body.wetted(up, levels.max() + spare).volume < self.volume * (1 - _PRECISION / 10):
            raise MasklineError("the hull crosses itself, so it has no volume to float on")
        level = brentq(
            lambda level: self.body.wetted(up, level).volume / self.volume - 1 + _PRECISION / 10,
            levels.min() - spare,
            levels.max() + spare,
            xtol=_PRECISION * spare / 100,
        )
        return self.body.wetted(up, level)

    def _searched(self, heel: float, pitch: float) -> tuple[Wetted, float]:
        """Slow but sure: it trims the way that it is pushed, until the push turns round."""

        def push(pitch: float) -> float:
            up, _, along = axes_of(heel, pitch)
            arm = float(along @ (self.sunk(up).buoyancy - self.gravity))
            return arm * (abs(arm) > 10 * _PRECISION * np.ptp(self.bounds[:, 0]))

        if way := np.sign(push(pitch)):
            step = 0.01 * way
            while push(pitch + step) * way > 0:
                pitch, step = pitch + step, min(2 * abs(step), 0.2) * way
                if abs(pitch) > _STEEPEST:
                    raise MasklineError(
                        f"at a heel of {math.degrees(heel):g}° the hull finds no trim at which to "
                        "float: its centre of gravity is too high, or too near an end"
                    )
            pitch = brentq(push, pitch, pitch + step, xtol=_PRECISION)
        return self.sunk(axes_of(heel, pitch)[0]), pitch

    def heeled(self, upright: Wetted, heels: Sequence[float]) -> dict[float, tuple[Wetted, float]]:
        """For each of these degrees, the water and the pitch. Each starts from the one before."""
        found, wet, pitch = {}, upright, math.asin(upright.up[0])
        for heel in progress.track("Heeling", sorted(set(heels), key=abs), len(set(heels))):
            has_plane = wet.waterplane_area > _PRECISION * wet.area
            through = wet.flotation if has_plane else wet.buoyancy
            wet, pitch = found[heel] = self.at_rest(math.radians(heel), pitch, through)
        return found


def axes_of(heel: float, pitch: float) -> Floats:
    """Up, and the level directions across and along, in the hull's axes. Pitch lifts high x."""
    upright, across = np.array(
        [[0, -math.sin(heel), math.cos(heel)], [0, math.cos(heel), math.sin(heel)]]
    )
    x, sine, cosine = np.array([1.0, 0, 0]), math.sin(pitch), math.cos(pitch)
    return np.array([sine * x + cosine * upright, across, cosine * x - sine * upright])
