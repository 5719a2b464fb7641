"""The text round the picture: facts at the top, and messages and keys at the foot."""

import textwrap
import unicodedata
from collections.abc import Sequence

from devices.refresh.characters import CHARACTER_PITCH, LINE_PITCH
from devices.refresh.compiler import text_words
from plotter.base.arrays import Ints

LEFT, RIM, COLUMNS = 2 * CHARACTER_PITCH, 20, 69
FACT_INTENSITY, MESSAGE_INTENSITY, KEY_INTENSITY = 5, 6, 4
_SPELT = str.maketrans({"°": " deg", "×": "x", "−": "-", "±": "+-", "…": "...", "’": "'"})


def caption_words(
    facts: Sequence[str], message: str, keys: Sequence[str], height: int
) -> list[Ints]:
    top = [line for fact in facts for line in _wrapped(fact)]
    foot = [(line, MESSAGE_INTENSITY) for line in _wrapped(message)[:5]]
    foot += [(line, KEY_INTENSITY) for line in _packed(keys)]
    return [
        text_words(line, LEFT, height - RIM - 14 - row * LINE_PITCH, FACT_INTENSITY)
        for row, line in enumerate(top[:20])
    ] + [
        text_words(line, LEFT, RIM + row * LINE_PITCH, intensity)
        for row, (line, intensity) in enumerate(reversed(foot))
    ]


def _wrapped(text: str) -> list[str]:
    """In the character generator's ASCII, as nearly as may be."""
    letters = unicodedata.normalize("NFKD", text.translate(_SPELT))
    return textwrap.wrap("".join(c for c in letters if not unicodedata.combining(c)), COLUMNS)


def _packed(entries: Sequence[str]) -> list[str]:
    """As many to a line as go in whole."""
    lines: list[str] = []
    for entry in entries:
        if lines and len(lines[-1]) + 2 + len(entry) <= COLUMNS:
            lines[-1] += "  " + entry
        else:
            lines.append(entry)
    return lines
