"""IGES: cards of 80 columns, with the letter of their section in column 73."""

import re

from legacy_inputs.cad.solids import UNKNOWN_SIZE_MM, read_solids
from legacy_inputs.source import Source
from plotter.model import Model


def is_iges(source: Source) -> bool:
    return bool(re.match(r"\n*.{0,72}S[ 0]{6}1 *\n(?:.*\n)*?.{72}G[ 0]{6}1 *\n", source.head))


def read_iges(source: Source, tolerance: float | None = None) -> Model:
    cards = [line.rstrip() for line in source.lines if line.strip()]
    if not any(card[72:73] == "T" for card in cards):
        raise source.error(None, "lacks the last card of an IGES file: it is cut off")
    data = "".join(f"{card:>80}\n" for card in cards).encode("latin-1", "replace")
    return read_solids(source, "iges", data, UNKNOWN_SIZE_MM, tolerance)
