"""A processor: its word size, what it does on overflow, and what it has executed."""

import warnings
from collections import Counter
from collections.abc import Callable
from enum import IntFlag
from operator import index
from typing import Literal, NamedTuple, SupportsIndex, get_args

from fixedpoint import instructions

OnOverflow = Literal["wrap", "trap", "count", "saturate"]
Rounding = Literal["truncate", "nearest"]
WIDEST = 32
_STRICTNESS = ("wrap", "count", "saturate", "trap")


class Codes(IntFlag):
    """The condition codes, as the low four bits of the processor status word hold them."""

    N = instructions.N  # negative
    Z = instructions.Z  # zero
    V = instructions.V  # overflow
    C = instructions.C  # carry

    def __repr__(self) -> str:
        return "".join(name if Codes[name] in self else "-" for name in "NZVC")

    __str__ = __repr__


class Result(NamedTuple):
    value: int  # one word, signed
    codes: Codes
    high: int = 0  # of MUL and ASHC: the high word
    remainder: int = 0  # of DIV: it has the dividend's sign


class Overflow(OverflowError):
    """A result did not fit. `bits` is the word size, or None if the result was a real."""

    def __init__(self, operation: str, operands: tuple[float, ...], bits: int | None) -> None:
        super().__init__(operation, operands, bits)
        self.operation, self.operands, self.bits = operation, operands, bits

    def __str__(self) -> str:
        room = "an F-floating real" if self.bits is None else f"a word of {self.bits} bits"
        return f"{self.operation} {', '.join(map(str, self.operands))} overflows {room}"


class Machine:
    """Two's-complement arithmetic on words of `bits` bits.

    On overflow it can "wrap" in silence, as the PDP-11 does; "trap", by raising `Overflow`; wrap
    and "count", in `overflows` and `first_overflow`; or "saturate", as a signal processor does.
    `rounding` is for the bits that a `Fixed` cannot keep. `executed` counts every operation.
    """

    def __init__(
        self, bits: int = 16, on_overflow: OnOverflow = "wrap", rounding: Rounding = "truncate"
    ) -> None:
        if not 2 <= index(bits) <= WIDEST:
            raise ValueError(f"a word has 2 to {WIDEST} bits, not {bits}")
        if on_overflow not in get_args(OnOverflow):
            raise ValueError(
                f"on overflow a machine can wrap, trap, count or saturate, not {on_overflow!r}"
            )
        if rounding not in get_args(Rounding):
            raise ValueError(f"rounding is truncate or nearest, not {rounding!r}")
        self.bits = index(bits)
        self.on_overflow = on_overflow
        self.rounding = rounding
        self.overflows = 0
        self.first_overflow: Overflow | None = None
        self.executed: Counter[str] = Counter()

    @property
    def largest(self) -> int:
        return (1 << (self.bits - 1)) - 1

    @property
    def smallest(self) -> int:
        return -self.largest - 1

    def add(self, a: SupportsIndex, b: SupportsIndex) -> Result:
        value, _, codes = self._execute("ADD", instructions.add, self.signed(a), self.signed(b))
        return Result(value, codes)

    def sub(self, a: SupportsIndex, b: SupportsIndex) -> Result:
        """a − b."""
        value, _, codes = self._execute("SUB", instructions.sub, self.signed(a), self.signed(b))
        return Result(value, codes)

    def mul(self, a: SupportsIndex, b: SupportsIndex) -> Result:
        """A product that needs its high word sets C, and is an overflow."""
        low, high, codes = self._execute("MUL", instructions.mul, self.signed(a), self.signed(b))
        return Result(low, codes, high=high)

    def div(self, dividend: SupportsIndex, divisor: SupportsIndex) -> Result:
        """Toward zero. The dividend may fill two words. A zero divisor sets V and C."""
        double = _signed(index(dividend), 2 * self.bits)
        value, rest, codes = self._execute("DIV", instructions.div, double, self.signed(divisor))
        return Result(value, codes, remainder=rest)

    def ash(self, value: SupportsIndex, count: SupportsIndex) -> Result:
        """Shift left, or right for a negative count, which rounds down."""
        shifted, _, codes = self._execute("ASH", instructions.ash, self.signed(value), index(count))
        return Result(shifted, codes)

    def ashc(self, value: SupportsIndex, count: SupportsIndex) -> Result:
        """`ash` of a value that may fill two words."""
        double = _signed(index(value), 2 * self.bits)
        low, high, codes = self._execute("ASHC", instructions.ashc, double, index(count))
        return Result(low, codes, high=high)

    def bic(self, a: SupportsIndex, mask: SupportsIndex) -> Result:
        """Clear the mask's bits. The PDP-11 has no AND."""
        return self._logical("BIC", self.signed(a) & ~self.signed(mask))

    def bis(self, a: SupportsIndex, mask: SupportsIndex) -> Result:
        """Set the mask's bits."""
        return self._logical("BIS", self.signed(a) | self.signed(mask))

    def xor(self, a: SupportsIndex, b: SupportsIndex) -> Result:
        return self._logical("XOR", self.signed(a) ^ self.signed(b))

    def com(self, a: SupportsIndex) -> Result:
        """Complement every bit."""
        return self._logical("COM", ~self.signed(a))

    def signed(self, value: SupportsIndex) -> int:
        """A word's value, given either signed or as a bit pattern such as 0o177777."""
        return _signed(index(value), self.bits)

    def overflowed(self, overflow: Overflow, times: int = 1) -> None:
        """Do with an overflow as `on_overflow` says."""
        if self.on_overflow == "trap":
            raise overflow
        if self.on_overflow == "count":
            self.overflows += times
            self.first_overflow = self.first_overflow or overflow

    def _execute(
        self, name: str, instruction: Callable[..., tuple[int, int, int]], a: int, b: int
    ) -> tuple[int, int, Codes]:
        self.executed[name] += 1
        value, second, codes = instruction(a, b, self.bits)
        if codes & (instructions.C if name == "MUL" else instructions.V):
            self.overflowed(Overflow(name, (a, b), self.bits))
            if self.on_overflow == "saturate":
                value, second = self._saturated(name, a, b, second)
        return value, second, Codes(codes)

    def _saturated(self, name: str, a: int, b: int, second: int) -> tuple[int, int]:
        # A sum, difference or shift can leave the word only on its first operand's side.
        is_negative = (a < 0) != (b < 0) if name in ("MUL", "DIV") else a < 0
        limit = self.smallest if is_negative else self.largest
        return (0 if is_negative else -1, limit) if name == "ASHC" else (limit, second)

    def _logical(self, name: str, result: int) -> Result:
        self.executed[name] += 1
        value, _, codes = instructions.logical(result, carry=name == "COM")
        return Result(value, Codes(codes))

    def __repr__(self) -> str:
        rounding = f", rounding={self.rounding!r}" * (self.rounding != "truncate")
        return f"Machine(bits={self.bits}, on_overflow={self.on_overflow!r}{rounding})"


class DefaultMachine(Machine):
    """That of a number for which none was chosen. It gives way to any other."""


def machine_for(left: Machine, right: Machine) -> Machine:
    """The one that works on two numbers. Their order decides nothing that could be missed."""
    if left is right or isinstance(right, DefaultMachine):
        return left
    if isinstance(left, DefaultMachine):
        return right
    if left.rounding != right.rounding:
        raise TypeError(f"numbers of {left} and of {right} do not mix: they round differently")
    chosen = max(left, right, key=lambda machine: _STRICTNESS.index(machine.on_overflow))
    if left.on_overflow != right.on_overflow or left.on_overflow == "count":
        side = "left" if chosen is left else "right"
        warnings.warn(
            f"numbers of {left} and of {right} are mixed, so the one on the {side} does the work; "
            "make both on one machine",
            RuntimeWarning,
            stacklevel=3,
        )
    return chosen


def _signed(value: int, bits: int) -> int:
    if not -(1 << (bits - 1)) <= value < 1 << bits:
        raise ValueError(f"{value} cannot be written in {bits} bits")
    return instructions.wrapped(value, bits)
