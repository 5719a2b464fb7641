"""A column of numbers, one for each face or vertex of a model, from a table."""

import math
import re
from collections.abc import Sequence

import numpy as np

from legacy_inputs.source import Source, quoted
from legacy_inputs.tables import Cell, Row, read_table
from plotter.base.arrays import Floats

NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "-")


def read_values(source: Source, column: str | None = None) -> tuple[Floats, str]:
    """The numbers, with NaN where there is none, and their heading.

    `column` is a heading or a number from 1; a table of several columns needs it.
    """
    table = read_table(source)
    first = next((n for n, row in enumerate(table.rows) if not _is_heading(row)), None)
    if first is None:
        raise source.error(None, "holds no numbers")
    rows = table.rows[first:]
    width = 1 + max(number for row in rows for number, cell in enumerate(row) if cell.text)
    headings = [cell.text for cell in table.rows[first - 1]] if first else list(table.title[-1:])
    if width == 1:  # blanks in its heading do not make a single column several
        headings = [" ".join(headings).strip()]
    headings = (headings + [""] * width)[:width]
    if width == 2 and headings[0] and not headings[1] and _has_decimal_commas(source, rows):
        return np.array([float(f"{row[0].text}.{row[1].text}") for row in rows]), headings[0]
    chosen = _column_of(source, headings, column)
    return np.array([_value(row[chosen]) for row in rows]), headings[chosen]


def _is_heading(row: Row) -> bool:
    words = [cell.text for cell in row if cell.text.lower() not in NO_VALUE]
    has_number = any(cell.value is not None for cell in row)
    return bool(words) and not has_number and words[0][0] not in "0123456789+-−.,"


def _has_decimal_commas(source: Source, rows: Sequence[Row]) -> bool:
    """Under a single heading, `0,5` is one number, and not two columns."""
    pairs = (f"{row[0].text},{row[1].text}" for row in rows)
    return "," in source.head and all(re.fullmatch("-?[0-9]+,[0-9]*", pair) for pair in pairs)


def _column_of(source: Source, headings: list[str], column: str | None) -> int:
    numbers = [str(number + 1) for number in range(len(headings))]
    if column is None and len(headings) == 1:
        return 0
    for names in (headings, [heading.lower() for heading in headings], numbers):
        for spelling in () if column is None else (column, column.lower()):
            if spelling in names:
                return names.index(spelling)
    choices = [
        quoted(name) if name else number for name, number in zip(headings, numbers, strict=True)
    ]
    listed = ", ".join(choices[:8]) + ", …" * (len(choices) > 8)
    fault = f"has {len(headings)} columns" if column is None else f"has no column {quoted(column)}"
    raise source.error(None, f"{fault}: give --column, one of {listed}")


def _value(cell: Cell) -> float:
    return math.nan if cell.text.lower() in NO_VALUE else cell.number("a value")
