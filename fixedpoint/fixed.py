"""Fractions: a word with a binary point in it, alone or by the array.

Each operation forms its exact result in 64 bits, rounds it once, and then fits it to the word.
"""

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fixedpoint.machine import WIDEST, DefaultMachine, Machine, Overflow, machine_for
from fixedpoint.numbers import Real, Word

Raw = NDArray[np.int64]  # of any shape, or of none
_LARGEST_OPERAND = 2 ** (WIDEST - 1)  # two of which multiply within 64 bits


def _arithmetic(name: str, reflected: bool = False) -> Callable[["Fixed", Any], "Fixed"]:
    def method(self: "Fixed", other: Any) -> "Fixed":
        machine = self.machine
        if isinstance(other, Fixed | Word | Real):
            if other.machine.bits != machine.bits:
                raise TypeError(f"words of {machine.bits} and {other.machine.bits} bits do not mix")
            machine = machine_for(*(machine, other.machine)[:: -1 if reflected else 1])
        elif not isinstance(other, Fraction | int) and np.asarray(other).dtype.kind not in "biuf":
            return NotImplemented
        scales = name == "MUL" or (name == "DIV" and not reflected)
        pair = (self._raw, self.fraction_bits), self._operand(other, machine, scales)
        (a, a_point), (b, b_point) = pair[::-1] if reflected else pair
        if name == "MUL":
            exact = _shifted_right(a * b, a_point + b_point - self.fraction_bits, machine)
        elif name == "DIV":
            exact = _quotient(a << b_point, b, machine)
        else:
            exact = a + b if name == "ADD" else a - b
        machine.executed[name] += exact.size
        raw = _fitted(exact, machine, name, (a, a_point), (b, b_point))
        return Fixed._of(raw, self.fraction_bits, machine)

    return method


def _comparison(holds: Callable[[Any, Any], Any]) -> Callable[["Fixed", Any], Any]:
    def method(self: "Fixed", other: Any) -> Any:
        # A float holds every value exactly, so nothing is rounded.
        return holds(self.value, other.value if isinstance(other, Fixed | Word | Real) else other)

    return method


class Fixed:
    """A number, or an array of them, with `fraction_bits` of its word after the point.

    By default that is all but the sign: Q15 in 16 bits. The machine gives the word's size, the
    rounding, and what happens on overflow. A value that the word cannot hold is refused, unless the
    machine saturates.
    """

    __slots__ = ("_raw", "fraction_bits", "machine")
    __array_ufunc__ = None  # so that `array * fixed` is ours to work out

    def __init__(
        self,
        value: "ArrayLike | Fraction | Fixed | Word | Real",
        fraction_bits: int | None = None,
        machine: Machine | None = None,
    ) -> None:
        self.machine = machine = machine or getattr(value, "machine", None) or DefaultMachine()
        self.fraction_bits = point = _checked_point(fraction_bits, machine)
        raw = _quantised(value, point, machine)
        held = np.clip(raw, machine.smallest, machine.largest)
        if machine.on_overflow != "saturate" and (held != raw).any():
            low, high = machine.smallest / 2**point, machine.largest / 2**point
            raise ValueError(
                f"with {point} of {machine.bits} bits after the point, a value lies from {low} to "
                f"{high}: use fewer fraction_bits, or a machine that saturates"
            )
        self._raw = _frozen(held)

    @classmethod
    def from_raw(
        cls, raw: ArrayLike, fraction_bits: int | None = None, machine: Machine | None = None
    ) -> "Fixed":
        """From the words themselves, signed or as bit patterns."""
        machine = machine or getattr(raw, "machine", None) or DefaultMachine()
        words = np.asarray(raw.value if isinstance(raw, Word) else raw)
        if words.dtype.kind not in "iu":
            raise TypeError(f"raw words are integers, not {words.dtype}")
        for extreme in (words.min(initial=0), words.max(initial=0)):
            machine.signed(extreme)
        point = _checked_point(fraction_bits, machine)
        return cls._of(_wrapped(words.astype(np.int64), machine), point, machine)

    @classmethod
    def _of(cls, raw: Raw, fraction_bits: int, machine: Machine) -> "Fixed":
        made = object.__new__(cls)
        made._raw, made.fraction_bits, made.machine = _frozen(raw), fraction_bits, machine
        return made

    @property
    def raw(self) -> Any:
        """The word as a signed integer, or an array of them."""
        return self._raw if self._raw.ndim else int(self._raw)

    @property
    def value(self) -> Any:
        """As a float, or an array of them. Nothing is lost."""
        return self.raw * self.step

    @property
    def step(self) -> float:
        """What the last bit is worth."""
        return 2.0**-self.fraction_bits

    @property
    def shape(self) -> tuple[int, ...]:
        return self._raw.shape

    def converted(self, fraction_bits: int) -> "Fixed":
        """With the point moved, as the machine rounds and overflows."""
        point = _checked_point(fraction_bits, self.machine)
        return self._shifted(point - self.fraction_bits, point)

    def _shifted(self, places: int, point: int) -> "Fixed":
        machine = self.machine
        machine.executed["ASH"] += self._raw.size
        if places < 0:
            exact = _shifted_right(self._raw, min(-places, WIDEST + 1), machine)
        else:
            exact = self._raw << min(places, WIDEST)
        operands = (self._raw, self.fraction_bits), (np.array(places), 0)
        return Fixed._of(_fitted(exact, machine, "ASH", *operands), point, machine)

    def _operand(self, other: Any, machine: Machine, scales: bool) -> tuple[Raw, int]:
        """Its raw value and fraction bits. A plain number need not fit the word: 1 − x is fine."""
        if isinstance(other, Fixed):
            if other.fraction_bits != self.fraction_bits:
                raise TypeError(
                    f"numbers of {self.fraction_bits} and {other.fraction_bits} fraction bits do "
                    "not mix: use converted() on one of them"
                )
            return other._raw, other.fraction_bits
        is_whole = isinstance(other, Word | int) or np.asarray(other).dtype.kind in "biu"
        point = 0 if is_whole and scales else self.fraction_bits
        raw = _quantised(other, point, machine)
        if (np.abs(raw) > _LARGEST_OPERAND).any():
            raise ValueError(f"a plain operand must lie within ±{_LARGEST_OPERAND >> point} here")
        return raw, point

    __add__, __radd__ = _arithmetic("ADD"), _arithmetic("ADD", reflected=True)
    __sub__, __rsub__ = _arithmetic("SUB"), _arithmetic("SUB", reflected=True)
    __mul__, __rmul__ = _arithmetic("MUL"), _arithmetic("MUL", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("DIV"), _arithmetic("DIV", reflected=True)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)  # type: ignore[assignment]
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __lshift__(self, places: int) -> "Fixed":
        return self._shifted(_distance(places), self.fraction_bits)

    def __rshift__(self, places: int) -> "Fixed":
        return self._shifted(-_distance(places), self.fraction_bits)

    def __neg__(self) -> "Fixed":
        return 0 - self

    def __abs__(self) -> "Fixed":
        raw = _fitted(np.abs(self._raw), self.machine, "NEG", (self._raw, self.fraction_bits))
        return Fixed._of(raw, self.fraction_bits, self.machine)

    def __getitem__(self, where: Any) -> "Fixed":
        return Fixed._of(self._raw[where], self.fraction_bits, self.machine)

    def __len__(self) -> int:
        return len(self._raw)

    def __iter__(self) -> Iterator["Fixed"]:
        return (self[number] for number in range(len(self)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[np.float64]:
        return np.asarray(self.value, dtype)

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __bool__(self) -> bool:
        return bool(self._raw)

    def __hash__(self) -> int:
        return hash(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec)

    def __str__(self) -> str:
        return str(self.value)

    def __repr__(self) -> str:
        return f"Fixed({self.value!r}, fraction_bits={self.fraction_bits})"


def _checked_point(fraction_bits: int | None, machine: Machine) -> int:
    point = machine.bits - 1 if fraction_bits is None else operator.index(fraction_bits)
    if not 0 <= point < machine.bits:
        raise ValueError(
            f"a word of {machine.bits} bits has 0 to {machine.bits - 1} fraction bits, not {point}"
        )
    return point


def _distance(places: int) -> int:
    if operator.index(places) < 0:
        raise ValueError("negative shift count")
    return operator.index(places)


def _frozen(raw: Raw) -> Raw:
    raw = np.asarray(raw)
    raw.flags.writeable = False
    return raw


def _quantised(value: Any, point: int, machine: Machine) -> Raw:
    """In steps of the last bit. What is far beyond any word is brought nearer, but stays beyond."""
    beyond, rounds = 2 * _LARGEST_OPERAND, machine.rounding == "nearest"
    if isinstance(value, Fraction | int):
        whole = math.floor(value * 2**point + Fraction(rounds, 2))
        return np.array(max(-beyond, min(whole, beyond)), np.int64)
    given = np.asarray(value)
    if given.dtype.kind not in "biufO" or np.isnan(given := given.astype(np.float64)).any():
        raise ValueError(f"a fraction is made from real numbers, not from {value!r:.60}")
    scaled = np.clip(given, -beyond, beyond) * 2.0**point
    below = np.floor(scaled)
    return np.clip(below + (rounds & (scaled >= below + 0.5)), -beyond, beyond).astype(np.int64)


def _shifted_right(raw: Raw, places: int, machine: Machine) -> Raw:
    half = (1 << places) // 2 if machine.rounding == "nearest" else 0
    return (raw + half) >> places


def _quotient(dividend: Raw, divisor: Raw, machine: Machine) -> Raw:
    """Cut toward zero, as by DIV; or the nearest, with a tie going up."""
    if not divisor.all():
        raise ZeroDivisionError("DIV by 0")
    below, rest = np.divmod(dividend, divisor)
    if machine.rounding == "nearest":
        return below + (2 * np.abs(rest) >= np.abs(divisor))
    return below + ((below < 0) & (rest != 0))


def _wrapped(raw: Raw, machine: Machine) -> Raw:
    spare = 64 - machine.bits
    return raw << spare >> spare


def _fitted(exact: Raw, machine: Machine, name: str, *operands: tuple[Raw, int]) -> Raw:
    if machine.on_overflow == "saturate":
        return np.clip(exact, machine.smallest, machine.largest)
    raw = _wrapped(exact, machine)
    if machine.on_overflow != "wrap" and len(failed := np.flatnonzero(raw != exact)):
        firsts = (np.broadcast_to(one, raw.shape).flat[failed[0]].item() for one, _ in operands)
        values = (a / 2**p if p else a for a, (_, p) in zip(firsts, operands, strict=True))
        machine.overflowed(Overflow(name, tuple(values), machine.bits), len(failed))
    return raw
