"""The words of a loft file, a line at a time."""

from collections.abc import Iterator, Mapping

import numpy as np

from legacy_inputs.fields import read_real, real, split_numbers, uses_decimal_comma
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats
from plotter.errors import InputError

LARGEST = 1e12


class LoftLine:
    """What is left to read of one line."""

    def __init__(self, source: Source, number: int, text: str, decimal_comma: bool) -> None:
        self.source, self.number, self.text = source, number, text
        self._words = split_numbers(text, decimal_comma=decimal_comma)[::-1]

    def error(self, cause: str) -> InputError:
        return self.source.error(self.number, cause)

    @property
    def ahead(self) -> str:
        """The next word in lower case, or nothing at the end of the line."""
        return self._words[-1].lower() if self._words else ""

    def word(self, what: str) -> str:
        if not self._words:
            raise self.error(f"{what} is missing")
        return self._words.pop()

    def numbers(self, count: int, what: str) -> Floats:
        words = [self._words.pop() if self._words else "" for _ in range(count)]
        values = np.array([read_real(self.source, self.number, word, what) for word in words])
        if np.abs(values).max(initial=0) > LARGEST:
            raise self.error(f"{what} must be within ±{LARGEST:g}")
        return values

    def options(self, counts: Mapping[str, int], of: str) -> dict[str, Floats]:
        """The rest of the line: keywords, each with as many numbers as `counts` says."""
        found = {}
        while word := self.ahead:
            if word not in counts:
                kind = "word" if real(word) is None else "extra number"
                takes = f"may have {', '.join(counts)}" if counts else "takes nothing more"
                raise self.error(f"the {kind} {quoted(word)} has no meaning here: {of} {takes}")
            self._words.pop()
            found[word] = self.numbers(counts[word], f"the {word}")
        if "tension" in found and found["tension"][0] < 0:
            raise self.error(f"the tension is {found['tension'][0]:g}, but cannot be negative")
        if "tangent" in found and not np.abs(found["tangent"]).max() > 1 / LARGEST:
            raise self.error("a tangent needs a direction: it cannot be all zeros")
        return found


def lines_of(source: Source) -> Iterator[LoftLine]:
    """Those that say something. A # begins a comment."""
    texts = [line.partition("#")[0].strip(" \t,;") for line in source.lines]
    comma = uses_decimal_comma("\n".join(texts))
    lines = (LoftLine(source, number, text, comma) for number, text in enumerate(texts, 1))
    return (line for line in lines if line.ahead)
