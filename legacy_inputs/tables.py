"""Tables as spreadsheets and people save them: delimited text, or an .xlsx workbook."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from statistics import median_high
from unicodedata import normalize

from legacy_inputs import limits
from legacy_inputs.archives import is_archive
from legacy_inputs.fields import not_a_number, real, uses_decimal_comma
from legacy_inputs.source import Source, quoted
from plotter.errors import InputError

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_DECLARED_DELIMITER = re.compile(r"sep=([,;|\t])", re.IGNORECASE)  # as Excel takes it
_NOTE = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A)")  # but not a spreadsheet's #DIV/0!
_ONE_COLUMN = "\x1f"  # a delimiter that no file has, so that a heading's words stay together
_LINES_IN_A_CELL = 3
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(
    r"([-+]?[1-9][0-9]{0,2}([.,' \xa0\u202f’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?"
)


@dataclass(frozen=True)
class Cell:
    source: Source = field(repr=False)
    place: str  # "line 3, column 2", or "sheet 'Offsets', cell B3"
    text: str  # without blanks at its ends
    value: float | None  # where the text is plainly a number
    padding: bool = False  # not in the file: its row ended early, with no delimiter for it

    def number(self, what: str) -> float:
        """The value, or an error that says why there is none. `what` is such as "a height"."""
        if self.value is not None:
            return self.value
        if match := _THOUSANDS.fullmatch(self.text):
            mark = "comma" if match[1] == "," else "point"
            raise self.error(
                f"the {mark} in {quoted(self.text)} may mark decimals or thousands: "
                "save the table with one decimal mark and no thousands separator"
            )
        raise not_a_number(self.source, self.place, self.text, what)

    def error(self, cause: str) -> InputError:
        return self.source.error(self.place, cause)


Row = tuple[Cell, ...]
Item = str | float | None  # None is padding
PlacedRows = Sequence[Sequence[tuple[str, Item]]]  # each cell's place, and what it holds


@dataclass(frozen=True)
class CellTable:
    """Rows of equal length. Empty rows, and empty columns at either side, are gone."""

    rows: tuple[Row, ...]
    title: tuple[str, ...]  # the lines above the first row
    notes: tuple[str, ...]  # the lines that begin with #


def read_table(source: Source, sheet: str | None = None) -> CellTable:
    """From a workbook: the sheet of that name, or else the one with the most numbers."""
    if source.data.startswith(_OLD_WORKBOOK):
        raise source.error(None, "is an old or locked Excel file: save it as .xlsx or CSV")
    placed: PlacedRows
    if is_archive(source):
        from legacy_inputs.workbooks import workbook_rows

        placed, delimiter = workbook_rows(source, sheet), None
    else:
        delimiter = _delimiter(source)
        placed = _text_rows(source, delimiter)
    marks = _decimal_marks([item for row in placed for _, item in row], delimiter)
    table = _trimmed([[_cell(source, place, item, marks) for place, item in row] for row in placed])
    if not table.rows:
        raise source.error(None, "holds no table")
    return table


def _delimiter(source: Source) -> str:
    """A blank stands for any run of blanks."""
    if declared := _DECLARED_DELIMITER.match(source.head):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in source.head.split("\n")]
    lines = [line for line in lines if re.search("[0-9]", line) and not line.startswith("#")]

    def is_common(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in lines) > len(lines)

    if is_common(";"):
        return ";"
    if is_common(r"[^,\s] *\t\s*+[^,\s]"):
        return "\t"
    if is_common(r"\|"):
        return "|"
    if is_common(",") and not uses_decimal_comma("\n".join(lines)):
        return ","
    return _ONE_COLUMN if is_common(r"^\S+\s*$") else " "


def _text_rows(source: Source, delimiter: str) -> PlacedRows:
    records = [record for record in _records(source, delimiter) if record[1]]
    width = max((len(texts) for _, texts, _ in records), default=0)
    limits.TABLE_CELLS.check(width * len(records), source.name)
    return [
        [
            (f"line {line}, column {column}", text if column <= written else None)
            for column, text in enumerate(texts + [""] * (width - len(texts)), 1)
        ]
        for line, texts, written in records
    ]


def _records(source: Source, delimiter: str) -> Iterator[tuple[int, list[str], int]]:
    """Each row's line number, its texts without the empty ones at its end, and its full width."""
    limits.TABLE_CELLS.check(source.text.count("\n"), source.name)
    reader = csv.reader(_lines(source, delimiter), delimiter=delimiter, skipinitialspace=True)
    first_line, cells = 1, 0
    try:
        for record in reader:
            if reader.line_num - first_line > _LINES_IN_A_CELL:
                raise source.error(first_line, "a quotation mark is never closed")
            texts = [text.strip() for text in record]
            while texts and not texts[-1]:
                texts.pop()
            cells += len(texts)
            limits.TABLE_CELLS.check(cells, source.name, first_line)
            yield first_line, texts, len(record)
            first_line = reader.line_num + 1
    except csv.Error:
        raise source.error(first_line, "a cell never ends: is a quotation mark open?") from None


def _lines(source: Source, delimiter: str) -> Iterator[str]:
    for line in source.lines:
        if _DECLARED_DELIMITER.match(line):
            line = ""
        elif _NOTE.match(line):  # a note is one cell, whatever it holds
            line = '"' + line.rstrip(delimiter + " ").replace('"', '""') + '"'
        elif delimiter == " ":
            line = " ".join(line.split())
        yield line + "\n"


def _decimal_marks(items: list[Item], delimiter: str | None) -> str:
    """The marks that this table shows to be decimal, so that `1,250` and `1.250` can be read."""
    marks = ""
    for item in items:
        if (
            isinstance(item, str)
            and not _THOUSANDS.fullmatch(item)
            and _value(item, "") is not None
        ):
            if grouped := _GROUPED.fullmatch(item):
                item = item[grouped.end(1) :]
            marks += "".join(mark for mark in ".," if mark in item and mark not in marks)
    if marks:
        return marks
    commas = any(
        isinstance(item, str) and "," in item and _THOUSANDS.fullmatch(item) for item in items
    )
    return "," if commas and delimiter == ";" else "."


def _value(text: str, marks: str) -> float | None:
    if doubtful := _THOUSANDS.fullmatch(text):
        return real(text, decimal_comma=True) if doubtful[1] == marks else None
    if grouped := _GROUPED.fullmatch(text):
        return real(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return real(text, decimal_comma=True)


def _cell(source: Source, place: str, item: Item, marks: str) -> Cell:
    if item is None:
        return Cell(source, place, "", None, padding=True)
    if isinstance(item, str):
        return Cell(source, place, normalize("NFC", item), _value(item, marks))
    return Cell(source, place, f"{item:.15g}", item)


def _trimmed(rows: list[list[Cell]]) -> CellTable:
    filled = [(row, cells) for row in rows if (cells := [cell for cell in row if cell.text])]
    notes = [cells for _, cells in filled if _is_note(cells)]
    filled = [(row, cells) for row, cells in filled if not _is_note(cells)]
    usual = median_high([len(cells) for _, cells in filled] or [0])
    title = list(takewhile(lambda cells: _is_title(cells, usual), (cells for _, cells in filled)))
    body = [row for row, _ in filled[len(title) :]]
    used = {column for row in body for column, cell in enumerate(row) if cell.text} or {0}
    return CellTable(
        rows=tuple(tuple(row[min(used) : max(used) + 1]) for row in body),
        title=tuple(" ".join(cell.text for cell in cells) for cells in title),
        notes=tuple(" ".join(cell.text for cell in cells) for cells in notes),
    )


def _is_note(cells: list[Cell]) -> bool:
    return bool(_NOTE.match(cells[0].text))


def _is_title(cells: list[Cell], usual: int) -> bool:
    """Words that fill too few cells to be headings; a table with a blank corner lacks only one."""
    return cells[0].value is None and (len(cells) < usual - 1 or len(cells) == 1 < usual)
