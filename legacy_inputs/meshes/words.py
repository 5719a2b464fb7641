"""A text cut into words by whole-array operations, so that a large mesh needs no compiled kernel.

Words are known by their numbers. Only a word that is not a plain number is looked at in Python.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from legacy_inputs.fields import integer, not_a_number, real
from legacy_inputs.source import Source
from plotter.base.arrays import Flags, Floats, Ints
from plotter.errors import InputError

_BLOCK = 1 << 15  # words that are converted at once: their working arrays stay in the cache
_WIDEST = 32  # characters of a plain real
_MOST_DIGITS = 15
_CONTINUATION = re.compile(rb"\\[ \t]*\n(?=[ \t]*[-+.0-9\\])")


class TextWords:
    """Parted by blanks or semicolons. A row is a line that has words.

    `text` stands in for the source's own, line for line. With `comments`, # ends a line and a
    final backslash continues it.
    """

    def __init__(self, source: Source, text: str | None = None, comments: bool = False) -> None:
        self.source = source
        text = source.text if text is None else text
        self._data = b"".join([b"\n", text.replace("\xa0", " ").encode(), b"\n" * (_WIDEST + 1)])
        if (damage := self._data.find(b"\0")) >= 0:
            line = self._data.count(b"\n", 0, damage)
            raise source.error(line, "a line holds a NUL: the file is damaged, or is not text")
        plain = _without_comments(self._data) if comments else self._data
        self._chars = np.frombuffer(plain.replace(b";", b" "), np.uint8)
        blank = self._chars <= ord(" ")
        turns = np.flatnonzero(blank[1:] != blank[:-1])
        turns += 1
        self.starts, self.ends = turns.reshape(-1, 2).T.copy()
        firsts = np.searchsorted(self.starts, np.flatnonzero(self._chars == ord("\n")))
        sizes = np.diff(firsts)
        self.row_starts: Ints = firsts[:-1][sizes > 0]  # (n_rows,): the first word of each
        self.row_sizes: Ints = sizes[sizes > 0]

    def __len__(self) -> int:
        return len(self.starts)

    def word(self, number: int) -> str:
        return self._chars[self.starts[number] : self.ends[number]].tobytes().decode()

    def row(self, row: int) -> list[str]:
        """The first few words of a row."""
        first = self.row_starts[row]
        return [self.word(first + step) for step in range(min(self.row_sizes[row], 16))]

    def rest_of_line(self, number: int) -> str:
        """What follows a word, as it was written."""
        start = self.ends[number]
        return self._data[start : self._data.index(b"\n", start)].decode().strip()

    def line(self, number: int) -> int:
        """The line of a word; of the last word, for a number past the end."""
        start = self.starts[min(number, len(self) - 1)] if len(self) else 1
        return self._data.count(b"\n", 0, start)

    def error(self, number: int, cause: str) -> InputError:
        return self.source.error(self.line(number), cause)

    def require(self, holds: Flags, numbers: Ints, cause: str) -> None:
        """Blame the first of the words for which something does not hold."""
        if not holds.all():
            raise self.error(numbers[np.argmin(holds)], cause)

    def take_rows(self, first: int, count: int, what: str) -> slice:
        """The rows from `first` that a header has counted, if the file has that many."""
        room = len(self.row_starts) - first
        if not 0 <= count <= room:
            cause = f"the header claims {count:,} {what}, but the file ends after {room:,}"
            raise self.error(len(self), cause)
        return slice(first, first + count)

    def require_end(self, row: int, counted: str) -> None:
        """More numbers after the last counted row mean that a count is wrong."""
        if row < len(self.row_starts) and real(self.word(self.row_starts[row])) is not None:
            raise self.error(self.row_starts[row], f"more follows {counted}")

    def keywords(self, numbers: Ints | slice) -> "Keywords":
        return Keywords(self._chars, self.starts[numbers], self.ends[numbers])

    def reals(self, numbers: Ints, what: str) -> Floats:
        """The values of these words, in the same shape. All are finite."""
        flat = numbers.ravel()
        values = np.empty(len(flat))
        for block in _blocks(len(flat)):
            values[block] = self._plain_reals(flat[block])
            for at in np.flatnonzero(~np.isfinite(values[block])) + block.start:
                values[at] = self._unusual_real(flat[at], what)
        return values.reshape(numbers.shape)

    def integers(self, numbers: Ints, what: str, until: str = " ") -> Ints:
        """The values of these words, each of which may stop early at the character `until`."""
        values, stops = self._leading_integers(self.starts[numbers])
        early = np.flatnonzero(stops != self.ends[numbers])
        unusual = early[(stops[early] == 0) | (self._chars[stops[early]] != ord(until))]
        for at in unusual:
            word = self.word(numbers[at])
            value = integer(word.partition(until)[0].removesuffix(","))
            if value is None:
                raise not_a_number(self.source, self.line(numbers[at]), word, what, "whole")
            values[at] = value
        return values

    def third_integers(self, numbers: Ints) -> Ints | None:
        """The c of words like a/b/c and a//c, if all of them are."""
        slashes = np.flatnonzero(self._chars == ord("/"))
        second = np.searchsorted(slashes, self.starts[numbers]) + 1
        if not len(numbers) or second[-1] >= len(slashes):
            return None
        values, stops = self._leading_integers(slashes[second] + 1)
        return values if (stops == self.ends[numbers]).all() else None

    def _plain_reals(self, numbers: Ints) -> Floats:
        """NaN for what is not plain."""
        starts = self.starts[numbers]
        sizes = self.ends[numbers] - starts
        width = min(int(sizes.max()), _WIDEST)
        letters = sliding_window_view(self._chars, width)[starts]
        letters *= np.arange(width, dtype=np.uint8) < sizes.astype(np.uint8)[:, None]
        if sizes.max() > _WIDEST or ord("_") in letters:  # Python would take 1_0 for 10
            return np.full(len(numbers), np.nan)
        if (values := _converted(letters)) is None:
            letters[(letters == ord("D")) | (letters == ord("d"))] = ord("e")
            if not self._has_decimal_points:
                letters[letters == ord(",")] = ord(".")
            values = _converted(letters)
        return np.full(len(numbers), np.nan) if values is None else values

    def _unusual_real(self, number: int, what: str) -> float:
        word = self.word(number)
        value = real(word.removesuffix(","), decimal_comma=True)
        if value is None:
            raise not_a_number(self.source, self.line(number), word, what)
        if "," in word[:-1] and self._has_decimal_points:
            raise self.error(number, f"{what} is {word!r}, but other numbers have decimal points")
        return value

    @cached_property
    def _has_decimal_points(self) -> bool:
        """Two such numbers side by side, which a title or a version number seldom has."""
        return bool(re.search(rb"\.[0-9]+ +-?[0-9]+\.[0-9]", self._chars.data))

    def _leading_integers(self, starts: Ints) -> tuple[Ints, Ints]:
        """The signed digits at each position, and where they stop: at 0 if there are none."""
        values, stops = np.zeros(len(starts), np.int64), np.empty(len(starts), np.int64)
        for block in _blocks(len(starts)):
            negative = self._chars[starts[block]] == ord("-")
            first = starts[block] + negative
            value, sizes = values[block], np.zeros(len(first), np.uint8)
            going = np.ones(len(first), bool)
            for column in range(_MOST_DIGITS):
                digits = self._chars[column:].take(first) - np.uint8(ord("0"))
                going &= digits < 10
                if not going.any():
                    break
                value *= going * np.uint8(9) + np.uint8(1)
                value += digits * going
                sizes += going
            np.negative(value, out=value, where=negative)
            stops[block] = (first + sizes) * (sizes > 0)
        return values, stops


class Keywords:
    """Words, ready to be compared with a keyword of up to eight letters in either case."""

    def __init__(self, chars: NDArray[np.uint8], starts: Ints, ends: Ints) -> None:
        eights: NDArray[Any] = np.ndarray((len(chars) - 7,), "<u8", chars, strides=(1,))
        self._letters = eights[starts] | np.uint64(0x2020202020202020)
        self._sizes = np.minimum(ends - starts, 9).astype(np.uint8)

    def are(self, keyword: str) -> Flags:
        mask = np.uint64((1 << 8 * len(keyword)) - 1)
        letters = np.uint64(int.from_bytes(keyword.encode(), "little"))
        return (self._sizes == len(keyword)) & (self._letters & mask == letters)


def _converted(letters: NDArray[np.uint8]) -> Floats | None:
    try:
        with np.errstate(over="ignore"):
            return letters.view(f"S{letters.shape[1]}").ravel().astype(np.float64)
    except ValueError:
        return None


def _blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, count, _BLOCK))


def _without_comments(data: bytes) -> bytes:
    """Blanked, not cut, so that every word keeps its position."""
    for sign, pattern in ((b"#", re.compile(rb"#[^\n]*")), (b"\\", _CONTINUATION)):
        if sign in data:
            data = pattern.sub(lambda match: b" " * len(match[0]), data)
    return data
