"""A drawing in millimetres, cut into sheets that are joined at their crosses."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError
from plotter.ink.clipping import clipped
from plotter.sheets.lettering import letter

CROSS_MM = 8.0
MOST_SHEETS = 1000


def split(
    drawing: Drawing,
    size_mm: tuple[float, float],
    step_mm: Floats,
    origin_mm: ArrayLike,
    background: Collection[str] = (),
) -> dict[str, Drawing]:
    """Sheets by names such as "r1c2", each with `step_mm` of the drawing. Rows count from below.

    A sheet is left out if it would be empty but for the `background` layers.
    """
    layers = [(layer, layer.strokes.segments() - np.asarray(origin_mm)) for layer in drawing.layers]
    inked = np.concatenate([own for layer, own in layers if layer.name not in background])
    lows, highs = inked.min(axis=1) // step_mm, inked.max(axis=1) // step_mm
    spans = np.unique(np.c_[lows, highs + 1].astype(int), axis=0).tolist()
    cells: set[tuple[int, int]] = set()
    for left, bottom, right, top in spans:
        if len(cells) > MOST_SHEETS or (right - left) * (top - bottom) > MOST_SHEETS:
            raise MasklineError(f"that takes over {MOST_SHEETS} pages: use larger paper")
        cells.update((row, column) for row in range(bottom, top) for column in range(left, right))
    found = {}
    for row, column in sorted(cells):
        corner, name = step_mm * (column, row), f"r{row + 1}c{column + 1}"
        box = (0, 0, step_mm[0], step_mm[1])
        cut = [
            replace(layer, strokes=Strokes.from_segments(clipped(own - corner, box)[0]))
            for layer, own in layers
        ]
        if any(len(layer.strokes) for layer in cut if layer.name not in background):
            sheet = Drawing((*cut, _marks(name, step_mm)), paper_mm=size_mm, needs_ordering=True)
            found[name] = sheet.mapped(lambda points: points + (size_mm - step_mm) / 2)
    return found


def _marks(name: str, step_mm: Floats) -> Layer:
    arms = np.array([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]) * CROSS_MM / 2
    crosses = np.concatenate([arms + step_mm * corner for corner in np.ndindex(2, 2)])
    label = letter(name, (CROSS_MM, -CROSS_MM / 2), 3)
    return Layer("marks", Strokes.joined([Strokes.from_segments(crosses), label]))
