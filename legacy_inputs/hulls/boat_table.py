"""Boatbuilders' tables: a column for each station, and heights and half-breadths of named lines."""

import re
from dataclasses import dataclass
from functools import cmp_to_key

import numpy as np

from legacy_inputs.hulls import cells
from legacy_inputs.hulls.offsets import SECTION_POINTS, Offsets, Section, check_steady, in_order
from legacy_inputs.hulls.plain_table import stated_units
from legacy_inputs.source import Source, quoted
from legacy_inputs.tables import Cell, Row, Table
from plotter.base.arrays import Floats

_AXES = {"x": r"length|station|position", "z": r"height", "y": r"width|half|breadth"}
_SMOOTH = re.compile(r"[ld]?wl|water|butt|diag")
_ON_CENTRE_LINE = re.compile(r"keel|profile|bottom|cent|fairbody|skeg|stem")


@dataclass(frozen=True, eq=False)
class _Line:
    name: str
    points: Floats  # (n_stations, 2): y and z, or NaN
    places: list[str]


def is_boat_table(table: Table) -> bool:
    return {"y", "z"} <= {_axis_of(row[0]) for row in table.rows[1:]} and len(table.rows[0]) > 3


def read_boat_table(source: Source, table: Table) -> Offsets:
    if len(table.rows[0]) < 4:
        raise source.error(None, "a boatbuilder's table has an axis, a name, and then the stations")
    rows = _by_axis(source, table)
    stations = next(iter(rows["x"].values()))
    width = cells.check_not_ragged(stations, [*rows["y"].values(), *rows["z"].values()])
    xs = [cells.length(cell, "a station's position") for cell in stations[2:width]]
    check_steady(source, xs, [cell.place for cell in stations[2:width]], "station")
    given = [cell for axis in "yz" for row in rows[axis].values() for cell in row[2:width]]
    units = "in" if cells.check_one_notation(given) else stated_units(table)
    lines, notes = _keel_to_sheer(_paired(rows["y"], rows["z"], width))
    notes += tuple(
        f"{line.places[n]}: the line {quoted(line.name)} lacks a height or a half-breadth here, "
        "and is left out"
        for line in lines
        if line.name in rows["y"]
        for n in np.flatnonzero(np.isnan(line.points).sum(axis=1) == 1)
    )
    found = [_section(x, number, lines) for number, x in enumerate(xs)]
    sections = in_order(source, [section for section in found if section])
    name = table.title[0] if table.title else source.stem
    return Offsets(source.name, name, sections, units, _bow_at_low_x(table, xs), notes=notes)


def _axis_of(cell: Cell) -> str | None:
    return next((axis for axis, word in _AXES.items() if re.match(word, cell.text.lower())), None)


def _by_axis(source: Source, table: Table) -> dict[str, dict[str, Row]]:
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
    if not rows["x"] or not rows["z"]:
        raise source.error(None, "needs a row 'length, station, …' of positions, and some heights")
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


def _keel_to_sheer(lines: list[_Line]) -> tuple[list[_Line], tuple[str, ...]]:
    """In order round the section, without those of the deck; and notes on what was done."""

    def lead(one: _Line, other: _Line, weights: tuple[float, float] = (1, 1)) -> float:
        gaps = (one.points - other.points) @ weights
        return float(np.median(gaps[np.isfinite(gaps)])) if np.isfinite(gaps).any() else 0.0

    notes = []
    sheer = next((line for line in lines if "sheer" in line.name), None)
    if sheer and sum(np.sign(lead(sheer, line, (0, 1))) for line in lines) < 0:
        lower = [line for line in lines if lead(line, sheer, (0, 1)) > 0]
        if any(re.search("chine|keel|bottom|rabbet", line.name) for line in lower):
            for line in lines:
                line.points[:, 1] *= -1
            notes.append("heights are taken as measured downwards")
    deck = [line for line in lines if sheer and lead(line, sheer, (0, 1)) > 0]
    if deck:
        names = ", ".join(quoted(line.name) for line in deck[:5])
        notes.append(f"left out, as being above the sheer: {names}")
    hull = [line for line in lines if line not in deck and line is not sheer]
    hull.sort(key=cmp_to_key(lambda one, other: int(np.sign(lead(one, other)))))
    return hull + ([sheer] if sheer else []), tuple(notes)


def _section(x: float, station: int, lines: list[_Line]) -> Section | None:
    given = [n for n, line in enumerate(lines) if np.isfinite(line.points[station]).all()]
    if not given:
        return None
    points = np.array([lines[n].points[station] for n in given])
    sharp = np.array([not _SMOOTH.match(lines[n].name) for n in given])
    return Section(x, points, tuple(lines[n].places[station] for n in given), sharp, tuple(given))


def _bow_at_low_x(table: Table, xs: list[float]) -> bool | None:
    names = [cell.text.lower() for cell in table.rows[0][2:]]
    for x, name in zip(xs, names, strict=False):
        if match := re.match(r"(stem|bow|fp)|transom|stern|ap", name):
            return (x < np.median(xs)) == bool(match[1])
    return None
