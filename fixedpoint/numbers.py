"""Words and reals that Python's operators work on, as FORTRAN's INTEGER and REAL.

Each belongs to a `Machine`, a 16-bit one that wraps unless another is given. `machine_for` says
to which of two a result belongs.
"""

import math
import operator
import struct
from collections.abc import Callable
from numbers import Real as PythonReal
from typing import Any, SupportsFloat, SupportsIndex

import numpy as np

from fixedpoint import floating
from fixedpoint.machine import WIDEST, DefaultMachine, Machine, Overflow, machine_for


class _Number:
    """Comparisons are exact, so that equal numbers hash alike."""

    __slots__ = ("_value", "machine")
    _value: Any
    machine: Machine
    _COMPARISON: str

    def _compare(self, holds: Callable[[Any, Any], bool], other: object) -> bool:
        if not isinstance(other, _Number | PythonReal):
            return NotImplemented
        self.machine.executed[self._COMPARISON] += 1
        return bool(holds(self._value, other._value if isinstance(other, _Number) else other))

    def __eq__(self, other: object) -> bool:
        return self._compare(operator.eq, other)

    def __lt__(self, other: SupportsFloat) -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: SupportsFloat) -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: SupportsFloat) -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: SupportsFloat) -> bool:
        return self._compare(operator.ge, other)

    def __hash__(self) -> int:
        return hash(self._value)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __int__(self) -> int:
        return int(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def __format__(self, spec: str) -> str:
        return format(self._value, spec) if spec else str(self)


_ON_WORDS: dict[str, Callable[[Machine, int, int], int]] = {
    "+": lambda machine, a, b: machine.add(a, b).value,
    "-": lambda machine, a, b: machine.sub(a, b).value,
    "*": lambda machine, a, b: machine.mul(a, b).value,
    "/": lambda machine, a, b: machine.div(a, b).value,
    "%": lambda machine, a, b: machine.div(a, b).remainder,
    "&": lambda machine, a, b: machine.bic(a, ~b).value,
    "|": lambda machine, a, b: machine.bis(a, b).value,
    "^": lambda machine, a, b: machine.xor(a, b).value,
}


def _is_integer(other: object) -> bool:
    """An array is none: numpy takes its turn, and works element by element."""
    return hasattr(other, "__index__") and not (isinstance(other, np.ndarray) and other.ndim)


def _on_words(symbol: str, reflected: bool = False) -> Callable[["Word", Any], "Word"]:
    work = _ON_WORDS[symbol]

    def method(self: "Word", other: SupportsIndex) -> "Word":
        if not _is_integer(other):
            return NotImplemented
        machine = self.machine
        if isinstance(other, Word):
            if other.machine.bits != machine.bits:
                raise TypeError(f"words of {machine.bits} and {other.machine.bits} bits do not mix")
            machine = machine_for(machine, other.machine)
        a, b = self.value, machine.signed(other)
        if reflected:
            a, b = b, a
        if symbol in "/%" and b == 0:
            raise ZeroDivisionError(f"DIV {a}, 0")
        return Word(work(machine, a, b), machine)

    return method


def _distance(places: SupportsIndex) -> int:
    if operator.index(places) < 0:
        raise ValueError("negative shift count")
    return min(operator.index(places), WIDEST)


class Word(_Number):
    """A two's-complement integer. `/` and `%` are DIV's: it cuts toward zero, unlike Python."""

    __slots__ = ()
    _COMPARISON = "CMP"

    def __init__(self, value: SupportsIndex, machine: Machine | None = None) -> None:
        self.machine = machine or DefaultMachine()
        self._value = self.machine.signed(value)

    @property
    def value(self) -> int:
        return self._value

    @property
    def unsigned(self) -> int:
        """The bit pattern."""
        return self._value & ((1 << self.machine.bits) - 1)

    def real(self) -> "Real":
        """FORTRAN's FLOAT."""
        self.machine.executed["FLOAT"] += 1
        return Real(self._value, self.machine)

    __add__, __radd__ = _on_words("+"), _on_words("+", reflected=True)
    __sub__, __rsub__ = _on_words("-"), _on_words("-", reflected=True)
    __mul__, __rmul__ = _on_words("*"), _on_words("*", reflected=True)
    __truediv__, __rtruediv__ = _on_words("/"), _on_words("/", reflected=True)
    __mod__, __rmod__ = _on_words("%"), _on_words("%", reflected=True)
    __and__, __rand__ = _on_words("&"), _on_words("&", reflected=True)
    __or__, __ror__ = _on_words("|"), _on_words("|", reflected=True)
    __xor__, __rxor__ = _on_words("^"), _on_words("^", reflected=True)

    def __divmod__(self, other: SupportsIndex) -> tuple["Word", "Word"]:
        return self / other, self % other

    def __invert__(self) -> "Word":
        return Word(self.machine.com(self).value, self.machine)

    def __lshift__(self, places: SupportsIndex) -> "Word":
        return self._shifted(_distance(places)) if _is_integer(places) else NotImplemented

    def __rshift__(self, places: SupportsIndex) -> "Word":
        return self._shifted(-_distance(places)) if _is_integer(places) else NotImplemented

    def _shifted(self, places: int) -> "Word":
        """In as many instructions as it takes, since ASH reads only six bits of its count."""
        step = max(-32, min(places, 31))
        shifted = Word(self.machine.ash(self, step).value, self.machine)
        return shifted if step == places else shifted._shifted(places - step)

    def __neg__(self) -> "Word":
        return 0 - self

    def __abs__(self) -> "Word":
        return -self if self < 0 else self

    def __index__(self) -> int:
        return self._value

    def __str__(self) -> str:
        return str(self._value)

    def __repr__(self) -> str:
        return f"Word({self})"


def _on_reals(
    name: str, exact: Callable[[float, float], float], reflected: bool = False
) -> Callable[["Real", SupportsFloat], "Real"]:
    def method(self: "Real", other: SupportsFloat) -> "Real":
        if not isinstance(other, _Number | PythonReal):
            return NotImplemented
        machine = self.machine
        if isinstance(other, _Number):
            machine = machine_for(*(machine, other.machine)[:: -1 if reflected else 1])
        a, b = self.value, (other if isinstance(other, Real) else Real(other, machine)).value
        if reflected:
            a, b = b, a
        machine.executed[name] += 1
        result = floating.rounded(exact(a, b))
        if abs(result) > floating.LARGEST:
            machine.overflowed(Overflow(name, (a, b), None))
            result = math.copysign(floating.LARGEST, result) * (machine.on_overflow == "saturate")
        return Real(result, machine)

    return method


class Real(_Number):
    """A DEC F-floating number. A result too small is 0, as is one too large unless it traps."""

    __slots__ = ()
    _COMPARISON = "CMPF"

    def __init__(self, value: SupportsFloat, machine: Machine | None = None) -> None:
        self.machine = machine or DefaultMachine()
        given = float(value)
        in_reach = abs(given) < 2 * floating.LARGEST  # which a NaN is not
        self._value = floating.rounded(given) if in_reach else given
        if not abs(self._value) <= floating.LARGEST:
            raise ValueError(f"{given} is not within ±{floating.LARGEST:.3g}, the range of a real")

    @classmethod
    def from_words(cls, high: int, low: int, machine: Machine | None = None) -> "Real":
        return cls(floating.decoded(high & 0xFFFF, low & 0xFFFF), machine)

    @classmethod
    def from_bytes(cls, data: bytes, machine: Machine | None = None) -> "Real":
        """From four bytes as they lie in memory: the high word first, each word little-endian."""
        if len(data) != 4:
            raise ValueError(f"a real has 4 bytes, not {len(data)}")
        high, low = struct.unpack("<2H", data)
        return cls.from_words(high, low, machine)

    @property
    def value(self) -> float:
        return self._value

    @property
    def words(self) -> tuple[int, int]:
        """The high word and the low word."""
        return floating.encoded(self._value)

    def fix(self) -> Word:
        """FORTRAN's IFIX: toward zero. A number beyond the word is an overflow, and gives 0."""
        machine, whole = self.machine, int(self._value)
        machine.executed["FIX"] += 1
        if not machine.smallest <= whole <= machine.largest:
            machine.overflowed(Overflow("FIX", (self._value,), machine.bits))
            limit = machine.smallest if whole < 0 else machine.largest
            whole = limit if machine.on_overflow == "saturate" else 0
        return Word(whole, machine)

    __add__ = _on_reals("ADDF", operator.add)
    __sub__ = _on_reals("SUBF", operator.sub)
    __mul__ = _on_reals("MULF", operator.mul)
    __truediv__ = _on_reals("DIVF", operator.truediv)
    __radd__ = _on_reals("ADDF", operator.add, reflected=True)
    __rsub__ = _on_reals("SUBF", operator.sub, reflected=True)
    __rmul__ = _on_reals("MULF", operator.mul, reflected=True)
    __rtruediv__ = _on_reals("DIVF", operator.truediv, reflected=True)

    def __neg__(self) -> "Real":
        self.machine.executed["NEGF"] += 1
        return Real(-self._value, self.machine)

    def __abs__(self) -> "Real":
        return -self if self < 0 else self

    def __bytes__(self) -> bytes:
        return struct.pack("<2H", *self.words)

    def __str__(self) -> str:
        """The fewest digits that give this number back."""
        shortenings = (float(f"{self._value:.{digits}g}") for digits in range(1, 10))
        return repr(next(one for one in shortenings if floating.rounded(one) == self._value))

    def __repr__(self) -> str:
        return f"Real({self})"
