"""Half-breadths at stations and waterlines, either way round."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legacy_inputs.hulls import cells, labels
from legacy_inputs.hulls.offsets import HullSection, Offsets, Reading, check_steady, in_order
from legacy_inputs.source import Source
from legacy_inputs.tables import Cell, CellTable, Row

_STUBBY = 1.5  # a hull that seems shorter for its breadth probably has numbered stations


def read_plain_table(source: Source, table: CellTable, reading: Reading) -> Offsets:
    rows = _with_corner(table.rows)
    width = cells.check_not_ragged(rows[0], rows[1:])
    grid = [row[:width] for row in rows]
    if len(grid) < 3 or width < 3:
        raise source.error(None, "a table of offsets needs two stations and two waterlines or more")
    is_numbered = bool(reading.station_spacing) or "spac" in labels.remarks_of(table)
    if (reading.stations_in or _where_stations_are(grid, is_numbered)) == "columns":
        grid = list(zip(*grid, strict=True))
    eighths = cells.check_one_notation([cell for row in grid[1:] for cell in row[1:]])
    offsets = offsets_of(source, grid[0][1:], grid[1:])
    units = "in" if eighths else labels.stated_units(table, [*grid[0], *(row[0] for row in grid)])
    xs = [section.x for section in offsets.sections]
    along, notes = labels.spacing_of(table, "station", xs, reading.station_spacing, units)
    up, more = labels.spacing_of(
        table, "waterline", list(offsets.waterlines), reading.waterline_spacing, units
    )
    is_stubby = np.ptp(xs) < _STUBBY * 2 * np.median(
        [s.points[:, 0].max() for s in offsets.sections]
    )
    if (
        is_stubby
        and len(xs) > 4
        and labels.are_counted(xs)
        and not (notes or reading.station_spacing)
    ):
        notes.append(
            f"the stations are taken as positions, so the hull is only {np.ptp(xs):g} long; "
            "if they are numbers, give --station-spacing"
        )
    name = table.title[0] if table.title else source.stem
    return replace(offsets.scaled(along, 1, up), name=name, units=units).noting(*notes, *more)


def offsets_of(source: Source, heading: Sequence[Cell], rows: Sequence[Row]) -> Offsets:
    """From the waterlines' cells, and rows of a station and its half-breadths."""
    heights, notes = labels.positions(heading, "a waterline's height")
    check_steady(source, heights, [cell.place for cell in heading], "waterline")
    if heights[0] == heights[-1]:
        raise heading[-1].error("the waterlines are all at one height")
    upwards = slice(None, None, 1 if heights[0] < heights[-1] else -1)
    xs, more = labels.positions([row[0] for row in rows], "a station's position")
    found = [
        _section(x, heights[upwards], row[1:][upwards]) for x, row in zip(xs, rows, strict=True)
    ]
    return Offsets(
        source.name,
        source.stem,
        in_order(source, [section for section in found if section]),
        notes=(*notes, *more),
        waterlines=tuple(heights[upwards]),
        empty_stations=tuple(x for x, section in zip(xs, found, strict=True) if not section),
    )


def _section(x: float, heights: list[float], row: Sequence[Cell]) -> HullSection | None:
    given = [n for n, cell in enumerate(row) if not cells.is_empty(cell)]
    if not given:
        return None
    points = [(cells.length(row[n], "a half-breadth"), heights[n]) for n in given]
    # A waterline that comes twice marks a knuckle, or a step if its half-breadths differ.
    twice = np.array([heights.count(z) > 1 for _, z in points])
    return HullSection(x, np.array(points), tuple(row[n].place for n in given), twice, tuple(given))


def _with_corner(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Columns that are parted by blanks cannot show an empty corner."""
    heading = rows[0]
    lacks_one = heading[-1].padding and not any(row[-1].padding for row in rows[1:])
    if heading[0].value is None or not lacks_one:
        return rows
    return ((replace(heading[0], text="", value=None), *heading[:-1]), *rows[1:])


def _where_stations_are(grid: list[Row], is_numbered: bool) -> str:
    """The labels tell; or else the side that spans more, or of numbers, the side that has more."""
    across, down = grid[0][1:], [row[0] for row in grid[1:]]
    for cell, if_station, otherwise in (
        (across[0], "columns", "rows"),
        (down[0], "rows", "columns"),
    ):
        if kind := labels.kind_of(cell):
            return if_station if kind == "station" else otherwise
    sides = [labels.positions(side, "a heading")[0] for side in (across, down)]
    counted = [is_numbered and labels.are_counted(side) for side in sides]
    if counted[0] != counted[1] and len(sides[counted[1]]) >= len(sides[counted[0]]):
        return "rows" if counted[1] else "columns"
    wide, long = map(np.ptp, sides)
    if wide <= long:
        return "rows"
    if wide >= 2 * long:
        return "columns"
    corner = re.match(rf"(?:({labels.STATION})|{labels.WATERLINE})\b", grid[0][0].text.lower())
    if corner:
        return "rows" if corner[1] else "columns"
    raise grid[0][0].error(
        f"the first row spans {wide:g} and the first column {long:g}, so either may hold the "
        "stations: give --stations-in rows or columns"
    )
