"""A turn about an axis, or a slide along one."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, frozen
from plotter.base.placing import rotation_about
from plotter.errors import MasklineError
from plotter.view import checked_point


@dataclass(frozen=True, eq=False)
class Motion:
    """Make one with `turn` or `slide`. A positive turn is right-handed about the axis."""

    turning: bool
    origin: Floats  # (3,)
    axis: Floats  # (3,), of length 1
    amount: float  # degrees, or a length

    @classmethod
    def turn(cls, origin: ArrayLike, axis: ArrayLike, degrees: float) -> "Motion":
        through = checked_point(origin, "origin")
        return cls(True, through, unit_vector(axis, "axis"), finite(degrees, "angle"))

    @classmethod
    def slide(cls, direction: ArrayLike, distance: float) -> "Motion":
        along = unit_vector(direction, "direction")
        return cls(False, frozen(np.zeros(3)), along, finite(distance, "distance"))

    def matrix(self, amount: float | None = None) -> Floats:
        """4 × 4, for column vectors: the whole motion, or so much of it."""
        amount = self.amount if amount is None else amount
        if not self.turning:
            return translation(amount * self.axis)
        matrix = rotation_about(self.axis, amount)
        matrix[:3, 3] = self.origin - matrix[:3, :3] @ self.origin
        return matrix

    def frame(self) -> Floats:
        """4 × 4, into coordinates in which the motion is about, or along, +z."""
        x, y, z = (math.copysign(1.0, self.amount) * self.axis).tolist()
        # Duff's basis: it has no special case, and is exact for an axis along a coordinate.
        sign = math.copysign(1.0, z)
        a = -1 / (sign + z)
        matrix = np.eye(4)
        matrix[:3, :3] = [
            [1 + sign * x * x * a, sign * x * y * a, -sign * x],
            [x * y * a, sign + y * y * a, -y],
            [x, y, z],
        ]
        matrix[:3, 3] = -matrix[:3, :3] @ self.origin
        return matrix


def translation(offset: ArrayLike) -> Floats:
    matrix = np.eye(4)
    matrix[:3, 3] = offset
    return matrix


def unit_vector(value: ArrayLike, what: str) -> Floats:
    vector = checked_point(value, what)
    length = math.hypot(*vector)
    if length == 0:
        raise MasklineError(f"the {what} has no direction: it is 0 0 0")
    return frozen(vector / length)


def finite(value: float, what: str) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise MasklineError(f"the {what} must be a finite number, not {value!r}")
