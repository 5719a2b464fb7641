"""Half-breadths at stations and waterlines, either way round."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legacy_inputs.fields import real
from legacy_inputs.hulls import cells
from legacy_inputs.hulls.offsets import Offsets, Section, check_steady, in_order
from legacy_inputs.source import Source
from legacy_inputs.tables import Cell, Row, Table

_STATION, _WATERLINE = r"stations?|stn|sta?|x", r"waterlines?|heights?|wl|z"
_LABELLED = re.compile(
    rf"(?:({_STATION})|({_WATERLINE}))?[ .=:_]*?([-+]?[0-9]*[.,]?[0-9]+) ?(mm|cm|m|ft|in)?",
    re.IGNORECASE,
)
_UNITS = re.compile(r"[(\[](mm|cm|m|ft|in)[)\]]|\b(?:in |units?:? )(millim|centim|met|feet|inch)")
_UNIT_WORDS = {"millim": "mm", "centim": "cm", "met": "m", "feet": "ft", "inch": "in"}


def read_plain_table(source: Source, table: Table, stations: str | None = None) -> Offsets:
    """`stations` is "rows" or "columns"; by default the labels tell, or else the longer side."""
    rows = _with_corner(table.rows)
    width = cells.check_not_ragged(rows[0], rows[1:])
    grid = [row[:width] for row in rows]
    if len(grid) < 3 or width < 3:
        raise source.error(None, "a table of offsets needs two stations and two waterlines or more")
    if (stations or _where_stations_are(grid)) == "columns":
        grid = list(zip(*grid, strict=True))
    eighths = cells.check_one_notation([cell for row in grid[1:] for cell in row[1:]])
    sections = sections_of(source, grid[0][1:], grid[1:])
    units = "in" if eighths else stated_units(table, [*grid[0], *(row[0] for row in grid)])
    return Offsets(source.name, table.title[0] if table.title else source.stem, sections, units)


def sections_of(
    source: Source, heading: Sequence[Cell], rows: Sequence[Row]
) -> tuple[Section, ...]:
    """From the waterlines' cells, and rows of a station and its half-breadths."""
    heights = [_position(cell, "a waterline's height") for cell in heading]
    check_steady(source, heights, [cell.place for cell in heading], "waterline")
    if heights[0] == heights[-1]:
        raise heading[-1].error("the waterlines are all at one height")
    upwards = slice(None, None, 1 if heights[0] < heights[-1] else -1)
    found = [_section(row[0], heights[upwards], row[1:][upwards]) for row in rows]
    return in_order(source, [section for section in found if section])


def stated_units(table: Table, headings: Sequence[Cell] = ()) -> str | None:
    """Such as "(mm)" or "in feet" in the title, a note or the corner, or "0.5 m" as a heading."""
    text = " ".join([*table.title, *table.notes, table.rows[0][0].text]).lower()
    named = {short or _UNIT_WORDS[word] for short, word in _UNITS.findall(text)}
    named |= {m[4].lower() for cell in headings if (m := _LABELLED.fullmatch(cell.text)) and m[4]}
    if len(named) > 1:
        raise table.rows[0][0].error(f"the table mixes units: {' and '.join(sorted(named))}")
    return named.pop() if named else None


def _section(station: Cell, heights: list[float], row: Sequence[Cell]) -> Section | None:
    x = _position(station, "a station's position")
    given = [n for n, cell in enumerate(row) if not cells.is_empty(cell)]
    if not given:
        return None
    points = [(cells.length(row[n], "a half-breadth"), heights[n]) for n in given]
    places, lines = [row[n].place for n in given], list(given)
    if given[0] > 0 and len(points) > 1 and (keel := _keel(points, heights[given[0] - 1])):
        points, places, lines = [keel, *points], [places[0], *places], [given[0] - 1, *lines]
    # A waterline that comes twice marks a knuckle, or a step if its half-breadths differ.
    twice = np.array([heights.count(z) > 1 for _, z in points])
    return Section(x, np.array(points), tuple(places), twice, tuple(lines))


def _keel(points: list[tuple[float, float]], floor: float) -> tuple[float, float] | None:
    """Where a section that starts above an empty cell meets the centre line, unless it is flat."""
    (y, z), (next_y, next_z) = points[:2]
    if not 0 < y < 4 * (next_y - y) or next_z == z:
        return None
    return 0.0, max(floor, z - y * (next_z - z) / (next_y - y))


def _position(cell: Cell, what: str) -> float:
    match = _LABELLED.fullmatch(cell.text)
    if cell.value is None and match and (match[1] or match[2] or match[4]):
        cell = replace(cell, value=real(match[3], decimal_comma=True))
    return cells.length(cell, what)


def _with_corner(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Columns that are parted by blanks cannot show an empty corner."""
    heading = rows[0]
    lacks_one = heading[-1].padding and not any(row[-1].padding for row in rows[1:])
    if heading[0].value is None or not lacks_one:
        return rows
    return ((replace(heading[0], text="", value=None), *heading[:-1]), *rows[1:])


def _where_stations_are(grid: list[Row]) -> str:
    across, down = grid[0][1:], [row[0] for row in grid[1:]]
    for cell, if_station, otherwise in (
        (across[0], "columns", "rows"),
        (down[0], "rows", "columns"),
    ):
        if (match := _LABELLED.fullmatch(cell.text)) and (match[1] or match[2]):
            return if_station if match[1] else otherwise
    wide, long = (
        np.ptp([_position(cell, "a heading") for cell in side]) for side in (across, down)
    )
    if wide <= long:
        return "rows"
    if wide >= 2 * long:
        return "columns"
    if corner := re.match(rf"(?:({_STATION})|{_WATERLINE})\b", grid[0][0].text, re.IGNORECASE):
        return "rows" if corner[1] else "columns"
    raise grid[0][0].error(
        f"the first row spans {wide:g} and the first column {long:g}, so either may hold the "
        "stations: give --stations-in rows or columns"
    )
