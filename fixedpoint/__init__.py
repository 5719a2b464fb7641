"""The PDP-11's numbers: words, fractions, F-floating reals, the store, and the integer world.

>>> Word(200) * 200
Word(-25536)
>>> Fixed(0.5, fraction_bits=15) * 0.5
Fixed(0.25, fraction_bits=15)
>>> (Real(1) / 10).words == (0o037314, 0o146315)
True

The names in `__all__` are the public surface.
"""

from fixedpoint.arrays import pack_reals, unpack_reals
from fixedpoint.fixed import Fixed
from fixedpoint.machine import Codes, Machine, Overflow, Result
from fixedpoint.numbers import Real, Word
from fixedpoint.store import Store, StoreFull
from fixedpoint.world import Axis

__all__ = [
    "Axis",
    "Codes",
    "Fixed",
    "Machine",
    "Overflow",
    "Real",
    "Result",
    "Store",
    "StoreFull",
    "Word",
    "pack_reals",
    "unpack_reals",
]
