"""The title block of a drawing sheet, and the symbol of its projection. Lengths are millimetres."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from plotter.drawing import Drawing, Strokes, outline_of
from plotter.errors import MasklineError
from plotter.sheets.lettering import text_width
from plotter.sheets.marks import lettered, together
from plotter.view import Box

PROJECTIONS = ("third", "first")

_WIDTH, _TITLE_ROW, _FIELD_ROW, _SYMBOL_CELL, _PADDING = 130.0, 13.0, 9.0, 30.0, 2.0
_TITLE_TEXT, _FIELD_TEXT, _HEADING_TEXT, _SMALLEST_TEXT = 5.0, 2.8, 1.8, 2.0
_FIELDS_IN_A_ROW = 4
_LONGEST_TEXT = 200  # characters; more than any cell holds


def title_block(title: str, fields: Sequence[tuple[str, str]], projection: str | None) -> Drawing:
    """Its bottom right corner is the origin, and the sheet's border closes those two sides."""
    row_count = math.ceil(len(fields) / _FIELDS_IN_A_ROW)
    rows = np.array_split(np.arange(len(fields)), row_count) if fields else []
    floor = row_count * _FIELD_ROW
    top = floor + _TITLE_ROW
    title_end = -_SYMBOL_CELL if projection else 0.0
    parts = [
        Drawing.from_paths([outline_of((-_WIDTH, 0.0, 0.0, top))[[0, 3, 2]]]),
        _fitted(title, (-_WIDTH, floor, title_end, top), _TITLE_TEXT),
    ]
    if projection:
        middle = (title_end / 2, floor + _TITLE_ROW / 2)
        parts.append(Drawing.from_segments([[(title_end, floor), (title_end, top)]]))
        parts.append(Drawing.from_paths(projection_symbol(projection).paths()).moved(*middle))
    for number, row in enumerate(rows):
        parts += _field_row([fields[place] for place in row], floor - number * _FIELD_ROW)
    return together(parts)


def projection_symbol(projection: str) -> Strokes:
    """A cut cone and its view from the narrow end, which lies beyond it in first angle."""
    if projection not in PROJECTIONS:
        raise MasklineError(f"the projection is first or third angle, not {projection!r}")
    cone, view = (-5.5, 5.5) if projection == "first" else (5.5, -5.5)
    turns = np.linspace(0, 2 * np.pi, 49)
    circle = np.c_[np.cos(turns), np.sin(turns)]
    side = np.array([(-4, -2), (4, -4), (4, 4), (-4, 2), (-4, -2)])
    return Strokes.from_paths(
        [
            side + np.array([cone, 0]),
            *(circle * radius + np.array([view, 0]) for radius in (2, 4)),
            *([(x - 5, 0), (x + 5, 0)] for x in (cone, view)),
            [(view, -5), (view, 5)],
        ]
    )


def _field_row(fields: Sequence[tuple[str, str]], top: float) -> list[Drawing]:
    """Cells side by side, each as wide as its share of the text."""
    needs = [
        max(text_width(heading.upper(), _HEADING_TEXT), text_width(value, _FIELD_TEXT))
        for heading, value in fields
    ]
    widths = np.minimum(needs, _WIDTH / 2) + 2 * _PADDING
    walls = (np.r_[0, np.cumsum(widths)] / widths.sum() - 1) * _WIDTH
    bottom, divide = top - _FIELD_ROW, top - 0.42 * _FIELD_ROW
    rules = [[(-_WIDTH, top), (0, top)], *([(x, bottom), (x, top)] for x in walls[1:-1])]
    parts = [Drawing.from_segments(rules)]
    for (heading, value), left, right in zip(fields, walls[:-1], walls[1:], strict=True):
        parts.append(_fitted(heading.upper(), (left, divide, right, top), _HEADING_TEXT))
        parts.append(_fitted(value, (left, bottom + 0.4, right, divide + 0.4), _FIELD_TEXT))
    return parts


@lru_cache(256)  # each scale that is tried has its own block
def _fitted(text: str, cell: Box, height: float) -> Drawing:
    """One line, made smaller if the cell is narrow, and cut short once it would be unreadable."""
    left, bottom, right, top = cell
    room = max(right - left - 2 * _PADDING, 0.0)
    whole = shown = " ".join(text.split())[:_LONGEST_TEXT]
    while whole and text_width(shown, min(height, _SMALLEST_TEXT)) > room:
        whole = whole[:-1]
        shown = whole and whole + "…"
    height = min(height, room / text_width(shown)) if text_width(shown) else height
    return lettered(shown, (left + _PADDING, (bottom + top) / 2), height, vertical="middle")
