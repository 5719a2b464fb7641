"""Todd's Series 60 tables: each cell is a share of its waterline's greatest half-breadth."""

from dataclasses import replace

import numpy as np

from legacy_inputs.hulls import cells
from legacy_inputs.hulls.offsets import HullSection, Offsets
from legacy_inputs.hulls.plain_table import offsets_of
from legacy_inputs.source import Source
from legacy_inputs.tables import CellTable, Row
from plotter.errors import MasklineError

USUAL_SIZE = (17.5, 2.5, 1.0)  # the proportions of the middle of the series
_AREA_SLIP = 0.05  # of the midship section


def is_series60(table: CellTable) -> bool:
    return any(_holds_greatest(row) for row in table.rows)


def read_series60(
    source: Source, table: CellTable, size: tuple[float, float, float] | None = None
) -> Offsets:
    """`size` is the length between perpendiculars, the breadth and the design draught."""
    length, breadth, draft = size or USUAL_SIZE
    if not 1e-6 <= min(length, breadth, draft) <= max(length, breadth, draft) <= 1e6:
        raise MasklineError("length, breadth and draught must be from 0.000001 to 1,000,000")
    heading, *rows = [row for row in table.rows if not _holds_greatest(row)] or [()]
    greatest = next((row for row in table.rows if _holds_greatest(row)), None)
    if greatest is None or len(rows) < 2:
        raise source.error(None, "a Series 60 table needs stations, and then a row named MaxBm")
    width = cells.check_not_ragged(heading, rows)
    has_areas = heading[width - 1].text.lower() == "sar"
    width -= has_areas
    if width < 3:
        raise source.error(None, "a table of offsets needs two waterlines or more")
    shares = [cell.number("a waterline's greatest half-breadth") for cell in greatest[1:width]]
    for cell, share in zip(greatest[1:], shares, strict=False):
        if not 0 <= share <= 2:
            raise cell.error(f"{share:g} cannot be a share of the greatest half-breadth")
    scaled = [(row[0], *_times(row[1:width], shares)) for row in rows]
    offsets = offsets_of(source, heading[1:width], scaled)
    sections = offsets.sections
    notes = [] if size else ["the table has no size: taken as 17.5 × 2.5 × 1; give --size"]
    if has_areas:
        notes += _doubtful_areas(sections, rows, width)
    ends = sections[0].x, sections[-1].x
    offsets = replace(
        offsets, bow_at_low_x=True, perpendiculars=ends, design_draft=1.0, is_upright=True
    )
    return offsets.noting(*notes).scaled(length / (ends[1] - ends[0]), breadth / 2, draft)


def _holds_greatest(row: Row) -> bool:
    return row[0].text.lower().startswith("max")


def _times(row: Row, shares: list[float]) -> Row:
    return tuple(
        cell if cell.value is None else replace(cell, value=cell.value * share)
        for cell, share in zip(row, shares, strict=True)
    )


def _doubtful_areas(sections: tuple[HullSection, ...], rows: list[Row], column: int) -> list[str]:
    """The areas are not fitted, but one that the offsets belie is worth knowing of."""
    sound = [section for section in sections if section.points[:, 0].max() <= 1.5]
    areas = {s.x: np.trapezoid(*s.points[s.points[:, 1] <= 1].T) for s in sound}
    midship = max(areas.values(), default=0)
    return [
        f"{row[column].place}: the area is given as {given:g}, but the offsets make it {found:.3f}"
        for row in rows
        if midship > 1e-6 and row[0].value in areas and (given := row[column].value) is not None
        if abs(given - (found := areas[row[0].value] / midship)) > _AREA_SLIP
    ]
