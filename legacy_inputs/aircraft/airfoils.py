"""Airfoils: coordinates in Selig's or Lednicer's layout, and the NACA four-digit family.

An outline is (n, 2): from the trailing edge, over the top to the nose, and back underneath.
"""

import math
import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from legacy_inputs.aircraft.definition import Definition, are_counts, first_rows, numbers_on
from legacy_inputs.fields import uses_decimal_comma
from legacy_inputs.limits import Limit
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats, unit
from plotter.surfaces.grids import CORNER_DEGREES
from plotter.surfaces.sections import Component, LoftSection

AIRFOIL_POINTS = Limit(5_000, "points on an airfoil")
_NACA_SPANS = 14  # on each side
_NACA_THICKNESS = (0.2969, -0.1260, -0.3516, 0.2843, -0.1036)  # the form that closes at the tail
_BRACKETS = re.compile(r"[()]")  # round a thickness that the tables leave in doubt
_REMARK = re.compile(r"[\s,;]+[!%<(/*-]*\s*[^\W\d]{2}.*")
_MISTYPED = re.compile(r"[-+.\d]\S*([\s,;]+[-+.\d]\S*)?")


def is_airfoil(source: Source) -> bool:
    rows = first_rows(source, 40)
    rows = rows[next((number for number, row in enumerate(rows) if _is_pair(row)), 0) :][:12]
    pairs = [row for row in rows if row and _is_pair(row)]
    outline = [row for row in takewhile(_is_pair, rows) if row]
    is_whole = len(outline) >= 5 and outline[0][0] == outline[-1][0] > outline[2][0]
    is_long = len(pairs) >= max(4, len(rows) - 1)
    return (is_long or is_whole) and not all(are_counts(pair, -(2**53)) for pair in pairs)


def _is_pair(row: list[float] | None) -> bool:
    return row is not None and len(row) == 2 and max(map(abs, row)) < 1e12


def read_airfoil(source: Source) -> Definition:
    """A straight wing, whose span along y is as long as its chord."""
    title, outline = read_outline(source)
    chord = np.ptp(outline[:, 0])
    ends = (airfoil_section(np.insert(outline, 1, y, axis=1)) for y in (0, chord))
    return Definition(title, components=(Component("wing", tuple(ends)),))


def read_outline(source: Source) -> tuple[str, Floats]:
    """The airfoil's name and outline, in either layout."""
    title, lines, points = _points(source)
    if are_counts(points[0].tolist(), least=2) and points[1, 0] < points[2, 0]:
        upper, lower = (int(count) for count in points[0])
        if upper + lower != len(points) - 1:
            cause = f"{upper} + {lower} points are announced, but {len(points) - 1} follow"
            raise source.error(lines[0], cause)
        order = np.r_[upper:0:-1, upper + 1 : len(points)]
        lines, points = [lines[number] for number in order], points[order]
    x = points[:, 0]
    nose, chord = int(x.argmin()), np.ptp(x)
    backwards = np.diff(x) * np.where(np.arange(len(x) - 1) < nose, -1, 1) < -0.01 * chord
    if backwards.any():
        cause = "the point is out of order: x must fall to the nose, and then rise to the tail"
        raise source.error(lines[int(backwards.argmax()) + 1], cause)
    if not chord > 1e-9 or min(x[0], x[-1]) < x.max() - 0.1 * chord:
        cause = "an airfoil must start and end at its trailing edge"
        raise source.error(lines[0 if x[0] < x[-1] else -1], cause)
    points = points[np.r_[True, np.hypot(*np.diff(points, axis=0).T) > 1e-9 * chord]]
    is_clockwise = np.trapezoid(points[:, 1], points[:, 0]) > 0
    return title, points[::-1] if is_clockwise else points


def _points(source: Source) -> tuple[str, list[int], Floats]:
    """Notes may come before the outline, after it, and beside a point."""
    comma, title, lines = uses_decimal_comma(source.head), "", list[int]()
    points: list[list[float]] = []
    texts = [line.partition("#")[0].strip(" \t,;") for line in source.lines]
    rows = [numbers_on(_BRACKETS.sub(" ", text), comma) for text in texts]
    for number, (text, row) in enumerate(zip(texts, rows, strict=True), 1):
        if row is None and (points or _is_pair(next(iter(rows[number:]), None))):
            remarked = numbers_on(_REMARK.sub("", text), comma)
            row = remarked if _goes_on(points, remarked, rows[number : number + 1]) else None
        if row and _is_pair(row):
            lines.append(number)
            points.append(row)
            AIRFOIL_POINTS.check(len(points), source.name, number)
        elif not text or not points:
            title = title or text
        elif _is_whole(points) and not _MISTYPED.fullmatch(text):
            if any(all(map(_is_pair, rows[at : at + 4])) for at in range(number, len(rows) - 3)):
                source.note(number, "left out the points after this line: give each outline a file")
            break
        else:
            raise source.error(number, f"a point must be two numbers, x and y, not {quoted(text)}")
    if len(points) < 4:
        raise source.error(None, f"an airfoil needs at least 4 points, but there are {len(points)}")
    return title, lines, np.array(points)


def _is_whole(points: list[list[float]]) -> bool:
    """Whether the outline has come back to its trailing edge."""
    if are_counts(points[0], least=2) and len(points) > 2 and points[1][0] < points[2][0]:
        return len(points) > sum(points[0])
    x = [point[0] for point in points]
    return len(x) >= 4 and min(x[0], x[-1]) > max(x) - 0.1 * (max(x) - min(x))


def _goes_on(points: list[list[float]], row: list[float] | None, after: list[Any]) -> bool:
    """Whether two numbers before some words are a point, and not the start of a title or a note."""
    beside = points[-1:] or after
    if row is None or not _is_pair(row) or not beside:
        return False
    if points and _is_whole(points):
        return (
            points[-1][0]
            < row[0]
            <= 1.01 * max(point[0] for point in points[len(points) // 2 :] + points[:1])
        )
    return bool(points) or math.dist(row, beside[0]) < 0.3 * abs(row[0])


def naca_outline(digits: str) -> Floats:
    """Such as 2412: 2 % of camber, at 40 % of the chord, and 12 % thick."""
    camber, crest, thickness = (
        int(digits[0]) / 100,
        int(digits[1]) / 10 or 0.5,
        int(digits[2:]) / 100,
    )
    x = (1 - np.cos(np.linspace(0, np.pi / 2, _NACA_SPANS + 1))) ** 1.3
    half = 5 * thickness * (x[:, None] ** np.array([0.5, 1, 2, 3, 4]) @ _NACA_THICKNESS)
    reach = np.where(x < crest, crest, 1 - crest)
    line = np.column_stack([x, camber * (1 - ((x - crest) / reach) ** 2)])
    outward = unit(np.column_stack([2 * camber * (x - crest) / reach**2, np.ones_like(x)]))
    outline = np.concatenate(
        [(line + half[:, None] * outward)[::-1], (line - half[:, None] * outward)[1:]]
    )
    outline[[0, -1]] = (1, 0)
    return outline


def airfoil_section(points: Floats) -> LoftSection:
    """From an outline in space: closed, sharp at the tail, and wherever else it is a wedge."""
    tail = (points[0] + points[-1]) / 2
    reach = np.linalg.norm(points - tail, axis=1)
    is_blunt = reach[0] > 1e-6 * reach.max()
    section = LoftSection.through(np.concatenate([points if is_blunt else points[:-1], points[:1]]))
    headings = unit(np.diff(points, axis=0))
    turns = np.degrees(np.arccos(np.clip((headings[1:] * headings[:-1]).sum(axis=1), -1, 1)))
    beside = np.maximum(np.r_[0, turns[:-1]], np.r_[turns[1:], 0])
    corners = np.ones(len(section.points), bool)
    corners[1 : len(points) - 1] = (turns > CORNER_DEGREES) & (turns > 8 * beside)
    return replace(section, corners=corners, landmarks=(int(reach.argmax()),))
