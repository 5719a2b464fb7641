"""The cells of an .xlsx workbook."""

import datetime
import io
import warnings
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from legacy_inputs import limits
from legacy_inputs.archives import unpacked
from legacy_inputs.source import Source, quoted
from plotter.errors import InputError

Grid = dict[tuple[int, int], Any]  # the filled cells, by row and column from 1


def workbook_rows(source: Source, sheet: str | None) -> list[list[tuple[str, str | float]]]:
    """Each cell's place, and its text or number: of the named sheet, or that with most numbers."""
    unpacked(source, limits.WORKBOOK_BYTES, ("",))  # for its checks, which openpyxl does not make
    sheets = _sheets(source, formulas=False)
    if not sheets:
        raise source.error(None, "holds no sheet")
    if sheet is None:
        sheet = max(sheets, key=lambda name: sum(map(_is_number, sheets[name].values())))
    elif sheet not in sheets:
        names = ", ".join(map(quoted, sheets))
        raise source.error(None, f"no sheet is named {quoted(sheet)}; there are {names}")
    # A formula that no spreadsheet has worked out has no value, and must not pass for a gap.
    grid = _sheets(source, formulas=True)[sheet] | sheets[sheet]
    rows = sorted({row for row, _ in grid})
    columns = range(1, max((column for _, column in grid), default=0) + 1)
    limits.TABLE_CELLS.check(len(rows) * len(columns), source.name)
    return [
        [
            (f"sheet {quoted(sheet)}, cell {get_column_letter(c)}{r}", _item(grid.get((r, c), "")))
            for c in columns
        ]
        for r in rows
    ]


def _sheets(source: Source, formulas: bool) -> dict[str, Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=not formulas, keep_links=False
            )
            return {sheet.title: _grid(source, sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged file provokes
        raise source.error(None, "is not an .xlsx workbook, or is damaged") from error


def _grid(source: Source, sheet: Any) -> Grid:
    sheet.reset_dimensions()  # the stated size is often wrong
    grid: Grid = {}
    cells = 0
    for row, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += max(len(values), 1)
        limits.TABLE_CELLS.check(cells, source.name, f"sheet {quoted(sheet.title)}")
        grid |= {(row, column): one for column, one in enumerate(values, 1) if one is not None}
    return grid


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _item(value: Any) -> str | float:
    if _is_number(value):
        return float(value)
    if isinstance(value, datetime.date):  # a spreadsheet makes one of 2-6-3: show that it has
        return f"{value.day} {value:%B %Y}"
    return str(value).strip()
