"""F-floating reals by the array, as they lie in a PDP-11's memory and files."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fixedpoint.floating import BIAS, LARGEST, PRECISION

_FRACTION_BITS = PRECISION - 1
_HIDDEN_BIT = 1 << _FRACTION_BITS


def pack_reals(values: ArrayLike) -> bytes:
    """Each value as `bytes(Real(value))`."""
    array = np.asarray(values, dtype=np.float64).ravel()
    if not (np.abs(array) <= LARGEST).all():
        raise ValueError(f"not every value is within ±{LARGEST:.3g}, the range of a real")
    fraction, exponent = np.frexp(np.abs(array))
    whole = np.floor(np.ldexp(fraction, PRECISION) + 0.5).astype(np.int64)
    # A fraction that rounds up to 1 carries into the exponent by itself.
    size = ((exponent.astype(np.int64) + BIAS) << _FRACTION_BITS) + whole - _HIDDEN_BIT
    bits = np.where((whole > 0) & (size >= _HIDDEN_BIT), size | (array < 0) << 31, 0)
    return np.column_stack([bits >> 16, bits & 0xFFFF]).astype("<u2").tobytes()


def unpack_reals(data: bytes) -> NDArray[np.float64]:
    """The reals of four bytes each. The "undefined variable" gives NaN."""
    if len(data) % 4:
        raise ValueError(f"a real has 4 bytes, so {len(data)} bytes are no whole number of them")
    high, low = np.frombuffer(data, "<u2").reshape(-1, 2).astype(np.int32).T
    negative, exponent = high >> 15 == 1, high >> 7 & 0o377
    size = np.ldexp(_HIDDEN_BIT + ((high & 0o177) << 16 | low), exponent - BIAS - PRECISION)
    size = np.where(exponent > 0, size, np.where(negative, np.nan, 0.0))
    return np.where(negative, -size, size)
