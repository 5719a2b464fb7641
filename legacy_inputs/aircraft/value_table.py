"""A solver's table: a value on each row, perhaps with the x, y and z that it belongs to."""

from dataclasses import dataclass

import numpy as np

from legacy_inputs.source import Source
from legacy_inputs.tables import read_table
from legacy_inputs.values import read_values
from plotter.base.arrays import Floats

PANEL_HEADINGS = ("component", "row", "column", "x", "y", "z", "nx", "ny", "nz", "area")
_PRESSURE_HEADINGS = ("cp", "c_p", "cp1")
_LARGEST = 1e100


@dataclass(frozen=True, eq=False)
class ValueTable:
    source: Source
    label: str
    values: Floats  # (n,): NaN where a cell is empty
    positions: Floats | None  # (n, 3)
    places: list[str]  # (n,): where each row is in the file


def read_value_table(source: Source, column: str | None = None) -> ValueTable:
    """By default the column headed Cp, or else the only one that does not describe a panel."""
    table = read_table(source)
    headings = [cell.text.lower() for cell in table.rows[0]]
    others = [heading for heading in headings if heading not in PANEL_HEADINGS]
    if not others and column is None:
        raise source.error(None, "describes panels, but has no values: add a column headed cp")
    likely = [heading for heading in others if heading in _PRESSURE_HEADINGS] or others
    is_plain = len(likely) == 1 and likely[0] and sum(map(bool, headings)) > 1
    values, label = read_values(source, likely[0] if is_plain and column is None else column)
    rows, positions = table.rows[-len(values) :], None
    if {"x", "y", "z"} <= set(headings):
        at = {axis: headings.index(axis) for axis in "xyz"}
        listed = [[row[at[axis]].number(axis) for axis in at] for row in rows]
        positions = np.clip(listed, -_LARGEST, _LARGEST)
    label = "Cp" if label.lower() in ("", *_PRESSURE_HEADINGS) else label
    places = [row[0].place.removesuffix(", column 1") for row in rows]
    return ValueTable(source, label, np.clip(values, -_LARGEST, _LARGEST), positions, places)
