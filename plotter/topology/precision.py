"""How far apart two points of a model can be, and still be meant as one.

Solids that touch in a CAD program overlap or gape a little once their corners are rounded to
single precision or to six decimals. The rounding can be read from the numbers themselves.
"""

import math
from decimal import Decimal

import numpy as np

from plotter.base.arrays import Floats

FINEST_SHARE = 1e-10  # of the model's size
COARSEST_SHARE = 4e-5  # steps coarser than this were chosen by the modeller, not by rounding
SAMPLE_VERTICES = 48
WITNESSES = 6  # one or two long numbers, such as 1.000001, may have been typed on purpose


def tolerance_of(vertices: Floats, bounds: Floats) -> float:
    size = math.hypot(*(bounds[1] - bounds[0]))
    largest = float(np.abs(bounds).max())
    # Golden-ratio steps do not fall in with the rows of a regular grid.
    chosen = np.arange(SAMPLE_VERTICES) * 0.6180339887 % 1 * len(vertices)
    sample = vertices if len(vertices) <= SAMPLE_VERTICES else vertices[chosen.astype(int)]
    values = sorted({abs(value) for value in sample.ravel().tolist()} - {0.0})
    rounding = 2 * max(_single_step(values, largest), _decimal_step(values, largest))
    if rounding > COARSEST_SHARE * size:
        rounding = 0.0
    return max(rounding, FINEST_SHARE * size, 4 * math.ulp(largest))


def _single_step(values: list[float], largest: float) -> float:
    mantissas = [math.frexp(value)[0] for value in values]
    if any(mantissa * 2**24 % 1 for mantissa in mantissas):
        return 0.0
    long_ones = sum(bool(mantissa * 2**18 % 1) for mantissa in mantissas)
    return _single_ulp(largest) if long_ones >= WITNESSES else 0.0


def _decimal_step(values: list[float], largest: float) -> float:
    digits = [len(Decimal(repr(value)).normalize().as_tuple().digits) for value in values]
    if sum(count >= 5 for count in digits) < WITNESSES:
        return 0.0
    most = max(digits)
    step = 10.0 ** (math.floor(math.log10(largest * (1 - 1e-9))) + 1 - most)
    # Up to nine digits are what programs print of a single-precision number.
    return max(step, _single_ulp(largest)) if most <= 9 else step


def _single_ulp(value: float) -> float:
    return math.ulp(value) * 2**29
