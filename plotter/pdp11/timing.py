"""From the operations that a run counted to seconds on a PDP-11/34."""

from collections.abc import Mapping
from typing import NamedTuple

# Microseconds with core memory. The integer times are those of DEC's KD11-E manual, with one
# operand in memory. No source was found for the FP11-A's, which are estimates.
_IN_MEMORY = 2.57
_MOVE = 1.83 + _IN_MEMORY
_BRANCH = 1.9
_REAL_LOAD = 4.0
# A VIRTUAL array's element is reached through a subroutine that maps its page.
_MAPPING = 3.32 + 3.32 + 2 * 4.18 + 2.03 + 2 * _MOVE
MICROSECONDS = {
    "ADD": 2.03 + _IN_MEMORY,
    "SUB": 2.03 + _IN_MEMORY,
    "CMP": 2.03 + _IN_MEMORY + _BRANCH,
    "MUL": 8.82 + _IN_MEMORY,
    "DIV": 12.48 + _IN_MEMORY,
    "FETCH": _MAPPING + _MOVE,
    "DEPOSIT": _MAPPING + _MOVE,
    "ADDF": 9.0 + _REAL_LOAD,
    "SUBF": 9.0 + _REAL_LOAD,
    "MULF": 16.0 + _REAL_LOAD,
    "DIVF": 18.0 + _REAL_LOAD,
    "CMPF": 2 * _REAL_LOAD + _BRANCH,
    "NEGF": _REAL_LOAD,
    "FLOAT": 9.0,
    "FIX": 9.0,
}
# Each ray of the even-odd test costs a sine and a cosine, of about eight terms each.
RAY_MICROSECONDS = 2 * 8 * (MICROSECONDS["MULF"] + MICROSECONDS["ADDF"])


class Clock(NamedTuple):
    """The fitted numbers: seconds = overhead + slowdown × instruction seconds."""

    overhead: float  # seconds: opening, closing and deleting files
    slowdown: float  # of compiled FORTRAN, over the bare instructions that it needs

    def seconds(self, instruction_seconds: float) -> float:
        return self.overhead + self.slowdown * instruction_seconds


# What `maskline thesis` fits on table VII's "original" column. A test holds the two together.
CLOCK = Clock(overhead=1.611, slowdown=11.28)


def instruction_seconds(operations: Mapping[str, int], rays: int) -> float:
    microseconds = sum(MICROSECONDS[name] * count for name, count in operations.items())
    return (microseconds + rays * RAY_MICROSECONDS) / 1e6
