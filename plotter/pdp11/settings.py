"""Which version of the 1980 program runs, and on what machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from plotter.errors import MasklineError
from plotter.pdp11.nodes import Constants

VARIANTS = ("original", "cell-depth", "back-faces", "both")  # the columns of table VII
WORD_SIZES = (16, 24, 32)
ARITHMETICS = ("real", "integer")
THESIS_STORE = 32767
WIDE_STORE = 2**23 - 1  # all that 24 bits can address
LARGEST_STORE = 2**28  # a gigabyte of today's memory


def most_bits(word_size: int) -> int:
    """A word must hold the sum of two positions along an edge, with its sign."""
    return word_size - 3


def largest_store(word_size: int) -> int:
    return min(2 ** (word_size - 1) - 1, LARGEST_STORE)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """By default, Brown's final program as the thesis's figures ran it."""

    bits: int = 10  # coordinates lie within ±(2^bits − 1)
    variant: str = "both"
    vertices_per_cell: int = 4
    word_size: int = 16
    store_size: int | None = None  # in words; 32,767, or 8,388,607 with wider words
    arithmetic: str = "real"  # Brown's; "integer" is Griffith's
    on_overflow: str = "count"  # or "trap", which refuses the drawing
    rounding: str = "truncate"  # into the integer world, as Brown did; or "nearest"

    def __post_init__(self) -> None:
        _check_choice("the variant", self.variant, VARIANTS)
        _check_choice("the word size", self.word_size, WORD_SIZES)
        _check_choice("the arithmetic", self.arithmetic, ARITHMETICS)
        _check_choice("the answer to overflow", self.on_overflow, ("count", "trap"))
        _check_choice("the rounding", self.rounding, ("truncate", "nearest"))
        _check_count("the vertices a cell", self.vertices_per_cell, 9999)
        word = f"with a word size of {self.word_size},"
        _check_count(f"{word} the bits of resolution", self.bits, most_bits(self.word_size))
        _check_count(f"{word} the store's words", self.store_words, largest_store(self.word_size))

    @property
    def store_words(self) -> int:
        if self.store_size is not None:
            return self.store_size
        return THESIS_STORE if self.word_size == 16 else WIDE_STORE

    @property
    def constants(self) -> Constants:
        reach = 2 ** int(self.bits) - 1
        return Constants(
            reach,
            span=2 * reach,
            limit=4 * reach + 3,
            cell_depth_test=self.variant in ("cell-depth", "both"),
            removes_back_faces=self.variant in ("back-faces", "both"),
            all_integer=self.arithmetic == "integer",
            rounds=self.rounding == "nearest",
        )


def _check_choice(what: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices or isinstance(value, float):
        raise MasklineError(f"{what} is one of {', '.join(map(str, choices))}, not {value!r}")


def _check_count(what: str, value: int, most: int) -> None:
    if not isinstance(value, Integral) or not 1 <= value <= most:
        raise MasklineError(f"{what} must be a whole number from 1 to {most:,}, not {value}")
