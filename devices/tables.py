"""CSV for spreadsheets, in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import NamedTuple

_FORMULA_STARTS = ("=", "+", "-", "@")


class CsvTable(NamedTuple):
    headings: Sequence[object]
    rows: Iterable[Sequence[object]]


def write_csv(table: CsvTable) -> bytes:
    return csv_bytes(*table)


def csv_bytes(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> bytes:
    """Numbers keep every digit, None is an empty cell, and no text can be taken for a formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, headings))
    writer.writerows(map(_cell, row) for row in rows)
    text = out.getvalue()
    # Excel takes a file for UTF-8 only if it is marked, and other programs are happier unmarked.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return repr(float(value))
    text = re.sub(r"[\x00-\x1f\x7f]", " ", str(value))
    is_number = re.fullmatch(r"[-+]?[0-9]+(\.[0-9]*)?([Ee][-+]?[0-9]+)?", text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) and not is_number else text
