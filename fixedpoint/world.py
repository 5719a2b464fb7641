"""The integer world: each axis is stretched on its own onto ±(2^bits − 1)."""

from typing import NamedTuple, SupportsFloat, SupportsIndex

from fixedpoint.machine import WIDEST, Machine
from fixedpoint.numbers import Real, Word


class Axis(NamedTuple):
    """A linear map from reals to integers and back, in F-floating. Make one with `spanning`.

    A half is added and the sum is cut toward zero, as FORTRAN does. That rounds the positive side
    but moves the negative side up by one, so 0 takes in twice the width of any other integer.
    """

    reach: int  # no integer is beyond ± this
    scale: float
    bias: float
    back_scale: float
    back_bias: float

    @classmethod
    def spanning(cls, low: SupportsFloat, high: SupportsFloat, bits: int = 10) -> "Axis":
        if not 1 <= bits < WIDEST - 1:
            raise ValueError(f"an axis has 1 to {WIDEST - 2} bits of resolution, not {bits}")
        machine = Machine(WIDEST, "trap")
        if Real(low) > Real(high):
            raise ValueError(f"an axis cannot run from {low} down to {high}")
        return axis_between(Real(low, machine), Real(high, machine), (1 << bits) - 1)

    def to_integer(self, coordinate: SupportsFloat) -> int:
        """A coordinate beyond either end gives that end's integer."""
        return into_world(self, Real(coordinate, Machine(WIDEST, "trap"))).value

    def from_integer(self, integer: SupportsIndex) -> float:
        return out_of_world(self, Word(integer, Machine(WIDEST, "trap")).real()).value


# The methods' work, on the caller's own machine, and in a form that a compiler can take.


def axis_between(low: Real, high: Real, reach: int) -> Axis:
    extent = high - low
    scale = 2 * reach / extent if extent > 0 else extent
    if scale == 0:
        return Axis(reach, 0.0, 0.5, 0.0, low.value)
    bias = 0.5 - scale * (low + high) * 0.5
    back_scale = 1.0 / scale
    return Axis(reach, scale.value, bias.value, back_scale.value, ((0.5 - bias) * back_scale).value)


def into_world(axis: Axis, coordinate: Real) -> Word:
    mapped = coordinate * axis.scale + axis.bias
    if abs(mapped.value) > axis.reach:
        return Word(axis.reach if mapped.value > 0 else -axis.reach, mapped.machine)
    return mapped.fix()


def out_of_world(axis: Axis, coordinate: Real) -> Real:
    return coordinate * axis.back_scale + axis.back_bias
