"""The character generator. The dot patterns, in `characters.txt`, are ours and not DEC's."""

from functools import cache
from importlib.resources import files

import numpy as np

from plotter.base.arrays import Flags, Ints

CHARACTER_PITCH, LINE_PITCH, DOT_PITCH = 14, 24, 2
SPECIAL = 0o200  # added to a code of the shifted-out set
ROWS, COLUMNS, DESCENT = 9, 5, 2


def dots_of(codes: Ints, italic: Ints) -> tuple[Ints, Ints, Ints]:
    """For every dot of these characters: which one it is of, and its x and y in the cell."""
    owners, rows, columns = np.nonzero(_patterns()[codes])
    heights = ROWS - 1 - DESCENT - rows
    return owners, DOT_PITCH * columns + italic[owners] * (heights * 5 // 8), DOT_PITCH * heights


@cache
def _patterns() -> Flags:
    """The file's blocks hold sixteen characters each, from the space on, and then the specials."""
    blocks = files(__package__).joinpath("characters.txt").read_text("ascii").split("\n\n")
    patterns = np.zeros((SPECIAL + 0o40, ROWS, COLUMNS), bool)
    for number, block in enumerate(blocks):
        first = 0o40 + 16 * number
        for row, line in enumerate(block.splitlines()):
            patterns[first : first + 16, row] = [[c == "#" for c in cell] for cell in line.split()]
    return patterns
