"""A processor: its word size, what it does on overflow, and what it has executed."""

from collections import Counter
from collections.abc import Callable
from enum import IntFlag
from operator import index
from typing import Literal, NamedTuple, SupportsIndex, get_args

from fixedpoint import instructions

OnOverflow = Literal["wrap", "trap", "count"]
WIDEST = 32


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
    high: int = 0  # of MUL: the high word of the product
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

    On overflow it can "wrap" in silence, as the PDP-11 does; "trap", by raising `Overflow`; or
    wrap and "count", in `overflows` and `first_overflow`. `executed` counts every operation.
    """

    def __init__(self, bits: int = 16, on_overflow: OnOverflow = "wrap") -> None:
        if not 2 <= index(bits) <= WIDEST:
            raise ValueError(f"a word has 2 to {WIDEST} bits, not {bits}")
        if on_overflow not in get_args(OnOverflow):
            raise ValueError(f"on overflow a machine can wrap, trap or count, not {on_overflow!r}")
        self.bits = index(bits)
        self.on_overflow = on_overflow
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
        return value, second, Codes(codes)

    def __repr__(self) -> str:
        return f"Machine(bits={self.bits}, on_overflow={self.on_overflow!r})"


def _signed(value: int, bits: int) -> int:
    if not -(1 << (bits - 1)) <= value < 1 << bits:
        raise ValueError(f"{value} cannot be written in {bits} bits")
    return instructions.wrapped(value, bits)
