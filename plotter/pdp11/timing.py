"""From the steps that a run counted to seconds on a PDP-11/34.

FORTRAN IV compiles to threaded code: a list of small routines, one for each operand and operator,
which work on the stack and each end by jumping to the next. The instruction times are DEC's where
they are marked so. The routines are our reconstruction, since we have not seen DEC's.
Reading and writing files is left to the fit, since we know nothing of its cost.
"""

from collections.abc import Mapping
from typing import NamedTuple

from plotter.pdp11.steps import WORK

# Microseconds with core memory, from DEC's KD11-E manual.
_MOV, _ADD, _MUL, _DIV, _SHIFT, _BRANCH, _JSR, _RTS = 1.83, 2.03, 8.82, 12.48, 4.18, 1.9, 3.32, 3.32
_MAPPED = 0.12  # memory management, for each cycle
# What an operand in memory adds, and its cycles. These are a source's, and serve for both.
_AT, _POP, _INDIRECT, _PUSH, _INDEXED = (1.13, 1), (1.33, 1), (2.37, 2), (1.28, 1), (2.57, 2)
# The FP11-A's times are estimates.
_LOAD, _ADDF, _MULF, _CONVERT = 4.0, 9.0, 17.0, 9.0


def _time(base: float, *operands: tuple[float, int]) -> float:
    return base + _MAPPED + sum(time + cycles * _MAPPED for time, cycles in operands)


_NEXT = _time(_MOV, _POP)  # the jump to the next routine
_TYPICAL = _time(_ADD, _INDEXED)
_ON_REALS = 4 * _LOAD + _NEXT  # set the precision, fetch two operands, store the result

MICROSECONDS = {
    "statements": _time(_ADD, _INDIRECT) + _NEXT,  # its number is kept, for error messages
    "integer_operands": _time(_MOV, _INDIRECT, _PUSH) + _NEXT,
    "integer_sums": _time(_ADD, _POP, _AT) + _NEXT,
    "integer_products": _time((_MUL + _DIV) / 2, _POP) + 2 * _time(_MOV, _POP) + _BRANCH + _NEXT,
    # A call finds the element's page and offset, and checks that the page is the one in the window.
    "elements": _JSR + 10 * _TYPICAL + 2 * _time(_SHIFT) + _BRANCH + _RTS + 2 * _NEXT,
    "real_operands": _time(_MOV, _POP)
    + _time(_MOV, _INDEXED, _PUSH)
    + _time(_MOV, _AT, _PUSH)
    + _NEXT,
    "real_sums": _ADDF + _ON_REALS,
    "real_products": _MULF + _ON_REALS,
    "conversions": _CONVERT + _ON_REALS,
    "sines": _JSR + 8 * (_MULF + _ADDF + 2 * _LOAD) + _RTS + _ON_REALS,
}


class Clock(NamedTuple):
    """The fitted numbers: seconds = overhead + slowdown × instruction seconds."""

    overhead: float  # seconds: opening, closing and deleting files
    slowdown: float  # all that the routines above leave out

    def seconds(self, instruction_seconds: float) -> float:
        return self.overhead + self.slowdown * instruction_seconds


# What `maskline thesis` fits on table VII's "original" column. A test holds the two together.
CLOCK = Clock(overhead=1.567, slowdown=2.361)


def work_of(steps: Mapping[str, int]) -> dict[str, int]:
    """How much of each kind of work the listing does in these steps."""
    return {
        kind: sum(count * getattr(WORK[step], kind) for step, count in steps.items())
        for kind in MICROSECONDS
    }


def instruction_seconds(steps: Mapping[str, int]) -> float:
    return sum(count * MICROSECONDS[kind] for kind, count in work_of(steps).items()) / 1e6
