"""What the cells of a table of offsets may hold."""

import re
from collections.abc import Sequence

from legacy_inputs.source import quoted
from legacy_inputs.tables import Cell, Row

_NO_VALUE = {"", "x", "-", "--", "–", "—", "n/a", "na"}
_FEET_INCHES_EIGHTHS = re.compile(r"(-?)([0-9]{1,4}) ?- ?([0-9]{1,2}) ?- ?([0-9]{1,2}) ?([-+]?)")


def is_empty(cell: Cell) -> bool:
    return cell.text.lower() in _NO_VALUE


def in_eighths(cell: Cell) -> bool:
    return bool(_FEET_INCHES_EIGHTHS.fullmatch(cell.text.replace("–", "-")))


def length(cell: Cell, what: str) -> float:
    """A number; or, in inches, such as 2-6-3, with a last + or - for a sixteenth more or less."""
    match = _FEET_INCHES_EIGHTHS.fullmatch(cell.text.replace("–", "-"))
    if match is None:
        if re.fullmatch(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}( 00:00:00)?", cell.text):
            raise cell.error(_as_date(cell))
        return cell.number(what)
    feet, inches, eighths = map(int, match.group(2, 3, 4))
    if feet >= 1900:
        raise cell.error(_as_date(cell))
    if inches > 11 or eighths > 7:
        raise cell.error(f"{quoted(cell.text)} cannot be feet, inches (0-11) and eighths (0-7)")
    total = 12 * feet + inches + eighths / 8 + {"+": 1 / 16, "-": -1 / 16, "": 0}[match[5]]
    return -total if match[1] else total


def check_one_notation(cells: Sequence[Cell]) -> bool:
    """Whether the lengths are in feet, inches and eighths. A bare number among them is a slip."""
    lengths = [cell for cell in cells if in_eighths(cell) or cell.value]
    eighths = 2 * sum(map(in_eighths, lengths)) > len(lengths)
    for cell in lengths:
        if in_eighths(cell) != eighths:
            others = "in feet, inches and eighths" if eighths else "plain numbers"
            raise cell.error(f"{quoted(cell.text)} is among offsets that are {others}")
    return eighths


def check_not_ragged(heading: Row, rows: Sequence[Row]) -> int:
    """The number of columns. A row may have empty cells, but not too few or too many."""
    width = max((n + 1 for n, cell in enumerate(heading) if cell.text), default=0)
    for row in rows:
        for cell in row[width:]:
            if cell.text:
                raise cell.error(f"the table is ragged: {quoted(cell.text)} is under no heading")
        for count, cell in enumerate(row[:width]):
            if cell.padding:
                raise cell.error(
                    f"the table is ragged: this row has {count} cells, and the heading {width}; "
                    "write x where there is no offset"
                )
    return width


def _as_date(cell: Cell) -> str:
    return f"{quoted(cell.text)} looks like a date: have the spreadsheet keep offsets as text"
