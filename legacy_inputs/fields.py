"""Numbers as people and FORTRAN write them: alone, in fixed columns, and in free streams.

Every number that comes from here is finite. `what` names the value for the message, as in
"the number of vertices".
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from legacy_inputs import limits
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats, Ints
from plotter.errors import InputError

_MANTISSA = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_REAL = re.compile(rf"({_MANTISSA})(?:[EeDdQq]([-+]?[0-9]+)|([-+][0-9]{{1,3}}))?")
_TOUCHING = re.compile(r"(?<=[0-9.])(?=[-+][0-9]*\.)")
_LARGEST_INTEGER = 2**53


def real(word: str, *, decimal_comma: bool = False) -> float | None:
    """The value of `1.5`, `2E3` or `2.5D-1`; None for anything else, NaN and infinity included."""
    if decimal_comma:
        word = word.replace(",", ".")
    match = _REAL.fullmatch(word.strip().replace("−", "-"))
    return None if match is None or match[3] else _scaled(match[1], match[2])


def fortran_real(word: str, decimals: int = 0) -> float | None:
    """Like `real`, with FORTRAN's `2.5+2` for 250, and `decimals` implied if there is no point."""
    match = _REAL.fullmatch(word.strip().replace("−", "-"))
    if match is None or len(match[2] or "") > 9:
        return None
    implied = 0 if "." in match[1] else decimals
    return _scaled(match[1], int(match[2] or match[3] or 0) - implied)


def integer(word: str) -> int | None:
    """The value of `48`, or of `48.` as old programs write a count; None for anything else."""
    value = real(word)
    whole = value is not None and value.is_integer() and abs(value) < _LARGEST_INTEGER
    return int(value) if value is not None and whole else None


def read_real(
    source: Source, place: int | str | None, word: str, what: str, *, decimal_comma: bool = False
) -> float:
    value = real(word, decimal_comma=decimal_comma)
    if value is None:
        raise not_a_number(source, place, word, what)
    return value


def read_integer(source: Source, place: int | str | None, word: str, what: str) -> int:
    value = integer(word)
    if value is None:
        raise not_a_number(source, place, word, what, "whole")
    return value


def not_a_number(
    source: Source, place: int | str | None, word: str, what: str, kind: str = "finite"
) -> InputError:
    found = f"is {quoted(word.strip())}" if word.strip() else "is missing"
    return source.error(place, f"{what} must be a {kind} number, but {found}")


def _scaled(mantissa: str, exponent: int | str | None) -> float | None:
    value = float(f"{mantissa}e{exponent or 0}")
    return value if math.isfinite(value) else None


def uses_decimal_comma(text: str) -> bool:
    """Whether the lines of numbers look like `0,5;1,25` or `0,5 1,25`, and never like `0.5,1`."""
    if "," not in text:
        return False
    found = False
    for line in re.findall(r"(?m)^[-+−0-9EeDd.,; \t]+$", text[: 1 << 16]):
        words = line.replace(";", " ").split()
        if "." in line or any(real(word, decimal_comma=True) is None for word in words):
            if re.search(r"[0-9]", line):
                return False
        elif "," in line and len(words) > 1:
            found = True
    return found


def split_numbers(line: str, *, decimal_comma: bool = False) -> list[str]:
    """The words of a line, parted by blanks, commas or semicolons, or touching as in `1.5-2.5`."""
    line = line.replace(",", "." if decimal_comma else " ").replace(";", " ")
    return _TOUCHING.sub(" ", line).split()


@dataclass(frozen=True)
class Card:
    """A line read by column, as a FORTRAN format reads it on a DEC machine.

    Blanks are skipped, an empty field is zero, and a comma or a tab ends its field early.
    `start` counts the columns to pass over first.
    """

    source: Source
    line: int  # from 1

    @property
    def text(self) -> str:
        lines = self.source.lines
        return lines[self.line - 1] if self.line <= len(lines) else ""

    def fields(self, count: int, width: int, start: int = 0) -> list[str]:
        text, fields = self.text, []
        for _ in range(count):
            field = text[start : start + width]
            end = re.search("[,\t]", field)
            fields.append(field[: end.start()] if end else field)
            start += end.end() if end else width
        return fields

    def integers(self, count: int, width: int, what: str, start: int = 0) -> list[int]:
        """The format `count`I`width`."""
        values = []
        for field in self._present(count, width, what, start):
            digits = "".join(field.split()) or "0"
            if not re.fullmatch(r"[-+]?[0-9]{1,15}", digits):
                raise not_a_number(self.source, self.line, field, what, "whole")
            values.append(int(digits))
        return values

    def reals(
        self, count: int, width: int, what: str, start: int = 0, decimals: int = 0
    ) -> list[float]:
        """The format `count`F`width`.`decimals`, or the same with E, D or G."""
        values = []
        for field in self._present(count, width, what, start):
            value = fortran_real("".join(field.split()) or "0", decimals)
            if value is None:
                raise not_a_number(self.source, self.line, field, what)
            values.append(value)
        return values

    def _present(self, count: int, width: int, what: str, start: int) -> list[str]:
        if self.line > len(self.source.lines):
            raise self.source.error(len(self.source.lines) or None, f"the file ends before {what}")
        return self.fields(count, width, start)


class Stream:
    """List-directed input, as `READ *` takes it: lines may break anywhere, and `3*0.5` repeats.

    Reading begins at `first_line`. Any of the characters of `comments` ends a line.
    """

    def __init__(self, source: Source, first_line: int = 1, comments: str = "") -> None:
        self.source = source
        self.line = first_line - 1  # of the last value or text that was read
        self._comment = re.compile(f"[{re.escape(comments)}].*") if comments else None
        self._decimal_comma = uses_decimal_comma(source.head)
        self._words: list[str] = []  # what is left of the line, last word first
        self._repeats = 0

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line or None, cause)

    def at_end(self) -> bool:
        """Whether only blanks and comments remain. Nothing is consumed."""
        lines = self.source.lines
        ahead = (self._uncommented(lines[number]) for number in range(self.line, len(lines)))
        return not self._words and not any(line.strip().strip(",;/ \t") for line in ahead)

    def end_record(self) -> list[str]:
        """Drop what is left of the line, as the end of a READ does, and return it."""
        rest, self._words = self._words[::-1], []
        return rest

    def text_line(self, what: str) -> str:
        """The next line, whole, even if it is blank."""
        self.end_record()
        if self.line >= len(self.source.lines):
            raise self.error(f"the file ends before {what}")
        self.line += 1
        return self.source.lines[self.line - 1]

    def word(self, what: str) -> str:
        while not self._words:
            self._words = self._split(self.text_line(what))[::-1]
        return self._words.pop()

    def real(self, what: str) -> float:
        word = self.word(what)
        # Without a point, `12-3` is more likely two numbers that touch than an exponent.
        value = fortran_real(word) if "." in word else real(word)
        if value is None:
            raise not_a_number(self.source, self.line, word, what)
        return value

    def integer(self, what: str) -> int:
        word = self.word(what)
        return read_integer(self.source, self.line, word, what)

    def count(self, what: str, least: int = 0, most: int | None = None) -> int:
        """An integer that says how many things follow, and so cannot exceed the file's size."""
        value = self.integer(what)
        if value < least:
            raise self.error(f"{what} is {value}, but must be at least {least}")
        if most is not None and value > most:
            raise self.error(f"{what} is {value:,}, which is past the limit of {most:,}")
        self._check_room(value, f"{what} is {value:,}")
        return value

    def reals(self, count: int, what: str) -> Floats:
        self._check_room(count, f"{what} would take {count:,} numbers")
        return np.array([self.real(what) for _ in range(count)], np.float64)

    def integers(self, count: int, what: str) -> Ints:
        self._check_room(count, f"{what} would take {count:,} numbers")
        return np.array([self.integer(what) for _ in range(count)], np.int64)

    def _check_room(self, count: int, claim: str) -> None:
        text = self.source.text
        if count > len(text) and (count > len(text) + limits.REPEATS.most or "*" not in text):
            raise self.error(f"{claim}, but the whole file has only {len(text):,} characters")

    def _uncommented(self, line: str) -> str:
        return self._comment.sub("", line) if self._comment else line

    def _split(self, line: str) -> list[str]:
        line = self._uncommented(line)
        if not self._decimal_comma and re.search(r",\s*,", line.rstrip(", \t")):
            raise self.error("a value is missing between two commas")
        words = split_numbers(line.rstrip().removesuffix("/"), decimal_comma=self._decimal_comma)
        return [one for word in words for one in self._repeated(word)] if "*" in line else words

    def _repeated(self, word: str) -> list[str]:
        match = re.fullmatch(r"([0-9]{1,15})\*(.+)", word)
        if match is None:
            return [word]
        self._repeats += int(match[1])
        limits.REPEATS.check(self._repeats, self.source.name, self.line)
        return [match[2]] * int(match[1])
