"""Boatbuilders' tables: a column for each station, and heights and half-breadths of named lines."""

import math
import re
from dataclasses import dataclass, replace
from functools import cmp_to_key

import numpy as np

from legacy_inputs.hulls import cells, labels
from legacy_inputs.hulls.offsets import (
    SECTION_POINTS,
    HullSection,
    Offsets,
    Reading,
    check_steady,
    in_order,
)
from legacy_inputs.hulls.upright import TURNED
from legacy_inputs.source import Source, quoted
from legacy_inputs.tables import Cell, CellTable, Row
from plotter.base.arrays import Floats

_AXES = {
    "x": r"length|station|position",
    "z": r"height",
    "y": r"width|half|breadth",
    "rake": r"angle",
}
_SMOOTH = re.compile(r"[ld]?wl|water|butt|diag")
_SHEER = re.compile(r"sheer|gunwale|gunnel")
_HIGH, _LOW = re.compile(r"deck|rail|top"), re.compile(r"chine|keel|bottom|rabbet|garboard|bilge")
_ON_CENTRE_LINE = re.compile(r"keel|profile|bottom|cent|fairbody|skeg|stem")


@dataclass(frozen=True, eq=False)
class _Line:
    name: str
    points: Floats  # (n_stations, 2): y and z, or NaN
    places: list[str]


def is_boat_table(table: CellTable) -> bool:
    return {"y", "z"} <= {_axis_of(row[0]) for row in table.rows[1:]} and len(table.rows[0]) > 3


def read_boat_table(source: Source, table: CellTable, reading: Reading) -> Offsets:
    if len(table.rows[0]) < 4:
        raise source.error(None, "a boatbuilder's table has an axis, a name, and then the stations")
    rows = _by_axis(source, table)
    stations = next(iter(rows["x"].values()), table.rows[0])
    width = cells.check_not_ragged(stations, [*rows["y"].values(), *rows["z"].values()])
    given = [cell for axis in "yz" for row in rows[axis].values() for cell in row[2:width]]
    units = "in" if cells.check_one_notation(given) else labels.stated_units(table)
    xs, notes = labels.positions(stations[2:width], "a station's position")
    check_steady(source, xs, [cell.place for cell in stations[2:width]], "station")
    spacing, more = labels.spacing_of(table, "station", xs, reading.station_spacing, units)
    if not (rows["x"] or more or reading.station_spacing):
        raise source.error(
            None, "needs a row 'length, station, …' of positions, or --station-spacing"
        )
    xs = [x * spacing for x in xs]
    lines = _paired(rows["y"], rows["z"], width)
    notes += more + _lacking(lines, rows["y"]) + _turn_upright(lines, reading.upward)
    lines, left_out = _keel_to_sheer(lines)
    found = [_section(x, number, lines) for number, x in enumerate(xs)]
    for row in rows["rake"].values():
        found = _raked(found, row[2:width], math.copysign(1, xs[-1] - xs[0]))
    notes += [] if rows["rake"] else _stated_rakes(labels.remarks_of(table))
    return Offsets(
        source.name,
        table.title[0] if table.title else source.stem,
        in_order(source, [section for section in found if section]),
        units,
        _bow_at_low_x(table, xs),
        notes=(*notes, *left_out),
        line_names=tuple(line.name for line in lines),
        is_upright=True,
    )


def is_knuckle_line(name: str) -> bool:
    return not _SMOOTH.match(name)


def _axis_of(cell: Cell) -> str | None:
    return next((axis for axis, word in _AXES.items() if re.match(word, cell.text.lower())), None)


def _by_axis(source: Source, table: CellTable) -> dict[str, dict[str, Row]]:
    """An empty first cell repeats the one above."""
    rows: dict[str, dict[str, Row]] = {axis: {} for axis in _AXES}
    axis = None
    for row in table.rows:
        if row[0].text:
            axis = _axis_of(row[0])
            if axis is None and row is not table.rows[0]:
                raise row[0].error(f"{quoted(row[0].text)} is not length, heights or widths")
        name = " ".join(row[1].text.lower().split())
        if axis and name in rows[axis]:
            raise row[1].error(f"the line {quoted(name)} comes twice")
        if axis and any(cell.text for cell in row[1:]):
            rows[axis][name] = row
    if not rows["z"]:
        raise source.error(None, "needs some rows of heights")
    SECTION_POINTS.check(len(rows["z"]), source.name)
    return rows


def _paired(widths: dict[str, Row], heights: dict[str, Row], count: int) -> list[_Line]:
    def values(row: Row, what: str) -> list[float]:
        return [np.nan if cells.is_empty(c) else cells.length(c, what) for c in row[2:count]]

    for name, row in widths.items():
        if name not in heights:
            raise row[1].error(f"the line {quoted(name)} has half-breadths, but no row of heights")
    lines = []
    for name, row in heights.items():
        if name not in widths and not _ON_CENTRE_LINE.search(name):
            raise row[1].error(f"the line {quoted(name)} has heights, but no row of half-breadths")
        z = values(row, "a height")
        y = values(widths[name], "a half-breadth") if name in widths else [0.0] * len(z)
        beside = widths.get(name, row)[2:count]
        places = [f"{a.place} and {b.place}" for a, b in zip(row[2:count], beside, strict=True)]
        lines.append(_Line(name, np.c_[y, z], places))
    return lines


def _lacking(lines: list[_Line], widths: dict[str, Row]) -> list[str]:
    return [
        f"{line.places[n]}: the line {quoted(line.name)} lacks a height or a half-breadth here, "
        "and is left out"
        for line in lines
        if line.name in widths
        for n in np.flatnonzero(np.isnan(line.points).sum(axis=1) == 1)
    ]


def _lead(one: _Line, other: _Line, weights: tuple[float, float] = (1, 1)) -> float:
    """How far one line usually is outboard of the other and above it, each by its weight."""
    gaps = (one.points - other.points) @ weights
    return float(np.median(gaps[np.isfinite(gaps)])) if np.isfinite(gaps).any() else 0.0


def _turn_upright(lines: list[_Line], upward: str | None) -> list[str]:
    """The names tell which lines are high; or else the wider of two is the higher."""
    ranks = [
        bool(_SHEER.search(one.name) or _HIGH.search(one.name)) - bool(_LOW.search(one.name))
        for one in lines
    ]
    is_named = max(ranks) > 0 > min(ranks)
    agreement = sum(
        np.sign(_lead(one, other, (0, 1)))
        * (rank - theirs if is_named else _lead(one, other, (1, 0)))
        for one, rank in zip(lines, ranks, strict=True)
        for other, theirs in zip(lines, ranks, strict=True)
    )
    if upward == "z" or (not upward and agreement >= 0):
        return []
    for line in lines:
        line.points[:, 1] = 0.0 - line.points[:, 1]
    why = "the bottom's are the greatest" if is_named else "the hull narrows as they grow"
    return [] if upward else [TURNED.format(why)]


def _keel_to_sheer(lines: list[_Line]) -> tuple[list[_Line], tuple[str, ...]]:
    """In order round the section, without those of the deck; and a note of those."""
    notes = []
    sheer = next((line for line in lines if _SHEER.search(line.name)), None)
    deck = [line for line in lines if sheer and _lead(line, sheer, (0, 1)) > 0]
    if deck:
        names = ", ".join(quoted(line.name) for line in deck[:5])
        notes.append(f"left out, as being above the sheer: {names}")
    hull = [line for line in lines if line not in deck and line is not sheer]
    hull.sort(key=cmp_to_key(lambda one, other: int(np.sign(_lead(one, other)))))
    return hull + ([sheer] if sheer else []), tuple(notes)


def _section(x: float, station: int, lines: list[_Line]) -> HullSection | None:
    given = [n for n, line in enumerate(lines) if np.isfinite(line.points[station]).all()]
    if not given:
        return None
    points = np.array([lines[n].points[station] for n in given])
    sharp = np.array([is_knuckle_line(lines[n].name) for n in given])
    return HullSection(
        x, points, tuple(lines[n].places[station] for n in given), sharp, tuple(given)
    )


def _stated_rakes(remarks: str) -> list[str]:
    """A remark does not say from where its angle is measured, so it is only passed on."""
    found = [
        re.search(rf"\b(?:{end})\b[^.,;#]{{0,50}}?([0-9]{{1,2}}(?:\.[0-9]+)?) ?(?:deg|°)", remarks)
        for end in ("stem|bow", "transom|stern")
    ]
    angles = " ".join(match[1] if match else "0" for match in found)
    note = f"the ends are taken as upright; for the angles in its remarks, give --rake {angles}"
    return [note] * any(found)


def _raked(found: list[HullSection | None], angles: Row, way: float) -> list[HullSection | None]:
    """Angles are from the base line: under 90°, a section's foot is nearer the last column."""
    raked = list(found)
    for n, (section, cell) in enumerate(zip(found, angles, strict=False)):
        degrees = 90 if cells.is_empty(cell) else cell.number("a station's angle")
        if not 10 <= degrees <= 170:
            raise cell.error(f"a station's angle is from 10 to 170 degrees, not {degrees:g}")
        if section and degrees != 90:
            raked[n] = replace(section, rake=way * math.tan(math.radians(90 - degrees)))
    return raked


def _bow_at_low_x(table: CellTable, xs: list[float]) -> bool | None:
    names = [cell.text.lower() for cell in table.rows[0][2:]]
    for x, name in zip(xs, names, strict=False):
        if match := re.match(r"(stem|bow|fp)|transom|stern|ap", name):
            return (x < np.median(xs)) == bool(match[1])
    return None
