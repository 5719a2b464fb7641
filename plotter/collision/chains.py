"""The motion of one body as another sees it, while several joints move in proportion.

Time runs from 0 to 1. Each joint's axis is given where it lies at time 0, so the whole motion is
the product of the joints' own, the outermost first.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from plotter.base.arrays import Floats
from plotter.collision.motion import Motion

TURNING, AMOUNT, ORIGIN, AXIS = 0, 1, 2, 5  # the columns of `Chain.rows`


@dataclass(frozen=True, eq=False)
class Chain:
    motions: tuple[Motion, ...]  # from the body that looks on to the one that moves

    def as_one_motion(self) -> Motion | None:
        """The turn or slide that it amounts to, for which there is a closed form."""
        if len(self.motions) == 1:
            return self.motions[0]
        if any(motion.turning for motion in self.motions):
            return None
        shift = np.sum([motion.amount * motion.axis for motion in self.motions], axis=0)
        length = math.hypot(*shift)
        if length <= 1e-14 * sum(abs(motion.amount) for motion in self.motions):
            return replace(self.motions[0], amount=0.0)
        return Motion.slide(shift, length)

    def matrix(self, time: float) -> Floats:
        matrix = np.eye(4)
        for motion in self.motions:
            matrix = matrix @ motion.matrix(time * motion.amount)
        return matrix

    def rows(self, frame: Floats) -> Floats:
        """(n, 8), for kernels: in radians, and in the coordinates that `frame` leads to."""
        rows = np.empty((len(self.motions), 8))
        for row, motion in zip(rows, self.motions, strict=True):
            row[TURNING], row[AMOUNT] = motion.turning, _rate(motion)
            row[ORIGIN:AXIS] = frame[:3, :3] @ motion.origin + frame[:3, 3]
            row[AXIS:] = frame[:3, :3] @ motion.axis
        return rows

    def swerve(self, centre: Floats) -> tuple[Floats, float, float]:
        """A hub, a and b: a point that starts r from the hub never accelerates by over a + b r.

        A joint j that moves alone gives a point the speed u = rate × radius, or just the rate of a
        slide. That velocity is itself turned, once by j and twice by each turn before j, so the
        acceleration is at most the sum of u (ω_j + 2 Σ ω_i). A radius is at most the length of a
        path from the axis to the point through a place on each later axis, which turns do not
        change, with all the travel of the slides on the way. `centre` keeps that path short.
        """
        hub, place, path, fixed, per_length = None, centre, 0.0, 0.0, 0.0
        spin_before = sum(abs(_rate(motion)) for motion in self.motions if motion.turning)
        for motion in reversed(self.motions):
            rate = abs(_rate(motion))
            if not motion.turning:
                fixed, path = fixed + 2 * rate * spin_before, path + rate
                continue
            foot = motion.origin + (place - motion.origin) @ motion.axis * motion.axis
            if hub is None:
                hub = foot
            else:
                path += math.dist(foot, place)
            place, spin_before = foot, max(spin_before - rate, 0.0)
            weight = rate * (rate + 2 * spin_before)
            fixed, per_length = fixed + weight * path, per_length + weight
        return centre if hub is None else hub, fixed, per_length

    def upright(self) -> tuple[Floats, float]:
        """The first turn's axis, and the most radians by which another's can ever lean from it.

        Each part of an acceleration is square to some turn's axis. So an arm whose axes are all
        upright can skim a table in long strides.
        """
        axes = [motion.axis for motion in self.motions if motion.turning]
        sines = (math.hypot(*np.cross(one, other)) for one, other in pairwise(axes))
        return axes[0] if axes else np.zeros(3), sum(math.asin(min(sine, 1.0)) for sine in sines)


def _rate(motion: Motion) -> float:
    return math.radians(motion.amount) if motion.turning else motion.amount
