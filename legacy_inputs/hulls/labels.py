"""The headings of a table: positions or numbers of stations and waterlines, and its remarks."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legacy_inputs.fields import real
from legacy_inputs.hulls import cells
from legacy_inputs.source import quoted
from legacy_inputs.tables import Cell, CellTable
from plotter.base.units import UNITS_MM

STATION, WATERLINE = r"stations?|frames?|stn|sta?|fr|x", r"water ?lines?|heights?|depths?|w\.?l|z"
_LABELLED = re.compile(
    rf"(?:({STATION})|({WATERLINE}))?[ .=:_#]*?(?:- +)?([-+]?[0-9]*[.,]?[0-9]+) ?(mm|cm|m|ft|in)?",
    re.IGNORECASE,
)
_HYPHENATED = re.compile(rf"(?:{STATION}|{WATERLINE})\.?([-–])[0-9.]", re.IGNORECASE)
_FRACTION = re.compile(r"(?:([0-9]{1,4})[ -]?)??(?:([1-7])/([248])|([¼½¾]))$")
_ENDS = re.compile(r"[af]\.?p\.?", re.IGNORECASE)
_UNITS = re.compile(r"[(\[](mm|cm|m|ft|in)[)\]]|\b(?:in |units?:? )(millim|centim|met|feet|inch)")
_UNIT_WORDS = {"millim": "mm", "centim": "cm", "met": "m", "feet": "ft", "inch": "in"}
_SPACING = (
    r"\b(?:{})s?(?: spacing| interval| are spaced| spaced)(?: is| at| of)?[ :=]*"
    r"([0-9]{{0,9}}[.,]?[0-9]{{1,9}}) ?(mm|cm|m|ft|in|\"|')?"
)
_MARKS = {'"': "in", "'": "ft"}


def kind_of(cell: Cell) -> str | None:
    """ "station" or "waterline", if a heading's label says."""
    match = _LABELLED.fullmatch(cell.text)
    if (match and match[1]) or _ENDS.fullmatch(cell.text):
        return "station"
    return "waterline" if match and match[2] else None


def positions(heading: Sequence[Cell], what: str) -> tuple[list[float], list[str]]:
    """The numbers in such as `2.5`, `WL 3`, `St-4`, `9½` and `AP`; and notes on what was guessed.

    A hyphen after a label is a minus sign only if other labels of the heading lack it.
    """
    hyphens = [_HYPHENATED.match(cell.text) for cell in heading]
    labelled = [cell for cell in heading if re.match(r"[A-Za-z].*[0-9]", cell.text)]
    is_dash = bool(labelled) and sum(map(bool, hyphens)) == len(labelled)
    values = [
        np.nan if _ENDS.fullmatch(cell.text) else _number(cell, hyphen if is_dash else None, what)
        for cell, hyphen in zip(heading, hyphens, strict=True)
    ]
    notes = []
    if is_dash and 0 not in values:
        first = next(n for n, hyphen in enumerate(hyphens) if hyphen)
        notes.append(
            f"{heading[first].place}: {quoted(heading[first].text)} is read as {values[first]:g}; "
            "if a minus sign is meant, write the number alone"
        )
    return _with_perpendiculars(heading, values), notes


def _number(cell: Cell, dash: re.Match[str] | None, what: str) -> float:
    text = cell.text[: dash.start(1)] + " " + cell.text[dash.end(1) :] if dash else cell.text
    if cell.value is None and (part := _FRACTION.search(text)) and text.count("/") < 2:
        share = unicodedata.numeric(part[4]) if part[4] else int(part[2]) / int(part[3])
        text = f"{text[: part.start()] or 'x'} {int(part[1] or 0) + share}".replace("- ", " -")
    match = _LABELLED.fullmatch(text)
    if cell.value is None and match and (match[1] or match[2] or match[4]):
        cell = replace(cell, value=real(match[3], decimal_comma=True))
    return cells.length(cell, what)


def _with_perpendiculars(heading: Sequence[Cell], values: list[float]) -> list[float]:
    """AP and FP are each a whole number, next after the stations beside them."""
    known = np.flatnonzero(np.isfinite(values))
    for n in np.flatnonzero(np.isnan(values)).tolist():
        if len(known) < 2 or (gap := np.abs(known - n).min()) > 1:
            raise heading[n].error(f"{quoted(heading[n].text)} needs numbered stations beside it")
        near, far = (n + way * gap for way in ((1, 2) if n < len(values) / 2 else (-1, -2)))
        step = values[near] - values[min(max(far, 0), len(values) - 1)]
        if not 0 < abs(step) < np.inf:
            raise heading[n].error(f"{quoted(heading[n].text)} needs numbered stations beside it")
        whole = np.floor(values[near]) + 1 if step > 0 else np.ceil(values[near]) - 1
        values[n] = float(whole) if abs(step) <= 1 else values[near] + step
    return values


def remarks_of(table: CellTable) -> str:
    return " ".join([*table.title, *table.notes, table.rows[0][0].text]).lower()


def stated_units(table: CellTable, headings: Sequence[Cell] = ()) -> str | None:
    """Such as "(mm)" or "in feet" in the title, a note or the corner, or "0.5 m" as a heading."""
    named = {short or _UNIT_WORDS[word] for short, word in _UNITS.findall(remarks_of(table))}
    named |= {m[4].lower() for cell in headings if (m := _LABELLED.fullmatch(cell.text)) and m[4]}
    if len(named) > 1:
        raise table.rows[0][0].error(f"the table mixes units: {' and '.join(sorted(named))}")
    return named.pop() if named else None


def spacing_of(
    table: CellTable, kind: str, numbers: list[float], given: float | None, units: str | None
) -> tuple[float, list[str]]:
    """What to multiply the headings of a `kind` by, and notes.

    A remark such as "station spacing 2.5 m" counts only if the headings go up in ones.
    """
    if given is not None:
        return given, []
    words = "station|frame" if kind == "station" else "water ?line|wl"
    stated = re.search(_SPACING.format(words), remarks_of(table))
    if not stated or not are_counted(numbers):
        return 1.0, []
    unit = _MARKS.get(stated[2], stated[2]) or units or "m"
    spacing = float(stated[1].replace(",", ".")) * UNITS_MM[unit] / UNITS_MM[units or "m"]
    if spacing in (0, 1):
        return 1.0, []
    return spacing, [
        f"the {kind}s are taken as numbers, {spacing:g} {units or 'm'} apart, as a remark says; "
        f"if they are positions, give --{kind}-spacing 1"
    ]


def are_counted(numbers: Sequence[float]) -> bool:
    """Whether they go up or down in ones, perhaps with halves and quarters between."""
    steps = np.abs(np.diff(numbers))
    return bool(np.isin(steps, (0, 0.25, 0.5, 1)).all() and 3 * (steps == 1).sum() >= len(steps))
