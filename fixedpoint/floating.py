"""DEC F-floating: 24 bits, ties rounded away from zero, no infinity, NaN or denormal.

A Python float holds every such number exactly. It also has more than twice the bits, so a sum,
product or quotient that is formed as a float and then rounded here is the machine's own result.
"""

import math

PRECISION = 24
BIAS = 128
SMALLEST = 2.0**-128
LARGEST = (1 - 2.0**-PRECISION) * 2.0**127
_WHOLE = float(1 << PRECISION)
_SIGN = 0o100000


def rounded(value: float) -> float:
    """To 24 bits. What is too small becomes 0; what exceeds LARGEST is left to the caller."""
    fraction, exponent = math.frexp(abs(value))
    size = math.ldexp(math.floor(fraction * _WHOLE + 0.5), exponent - PRECISION)
    return math.copysign(size, value) if size >= SMALLEST else 0.0


def encoded(value: float) -> tuple[int, int]:
    """The high and the low word of a number that is already rounded and in range."""
    if value == 0:
        return 0, 0
    fraction, exponent = math.frexp(abs(value))
    top, low = divmod(int(fraction * _WHOLE), 1 << 16)
    return _SIGN * (value < 0) | (exponent + BIAS) << 7 | top & 0o177, low


def decoded(high: int, low: int) -> float:
    exponent = high >> 7 & 0o377
    if exponent == 0:
        if high & _SIGN:
            raise ValueError(f"{high:06o} {low:06o} is the undefined variable, not a number")
        return 0.0
    size = math.ldexp((0o200 | high & 0o177) << 16 | low, exponent - BIAS - PRECISION)
    return -size if high & _SIGN else size
