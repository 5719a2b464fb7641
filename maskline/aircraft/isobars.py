"""Pressures for the pen: level curves on the skin, with hidden lines removed, and their key."""

import math
from dataclasses import replace

import numpy as np

from devices.framebuffer.paints import Values
from maskline.aircraft.pressures import Pressures
from maskline.drafting import draw
from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.sheets.lettering import letter
from plotter.topology.isolines import isolines
from plotter.view import View

MOST_LEVELS = 100
_COLOURED_PENS = 5  # a six-pen plotter has one more, for the outline


def levels_of(low: float, high: float, step: float | None = None) -> Floats:
    """The multiples of the step within the range. By default a round step, for about ten."""
    if not 1e-9 * max(abs(low), abs(high), 1e-90) < high - low < 1e100:
        raise MasklineError(f"the range must rise, but runs from {low:g} to {high:g}")
    if step is None:
        decade = 10 ** math.floor(math.log10((high - low) / 10))
        step = next(n * decade for n in (1, 2, 5, 10, 20) if (high - low) / (n * decade) < 12)
    if not (high - low) / MOST_LEVELS <= step <= high - low:
        raise MasklineError(f"the step must give from 1 to {MOST_LEVELS} isobars within the range")
    return np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step


def draw_isobars(pressures: Pressures, view: View, levels: Floats) -> Drawing:
    """The outline in pen 1, and a layer for each level, from blue in pen 2 to red in pen 6."""
    points, values, triangles = _quartered(pressures)
    segments, level_of, _ = isolines(points, triangles, values, levels)
    shares = np.linspace(0, 1, len(levels))
    table = Values(levels, colour_map="jet").table
    outline = draw(Model(points, triangles), view)
    layers = []
    for number, (level, share) in enumerate(zip(levels, shares, strict=True)):
        ends = segments[level_of == number].reshape(-1, 3)
        lines = len(points) + np.arange(len(ends)).reshape(-1, 2)
        skin = Model(np.concatenate([points, ends]), triangles, lines=lines)
        strokes = draw(skin, view, lines=[]).strokes()
        # Darker than the paint, since yellow hardly shows as a line on white.
        colour = (
            "#"
            + (table[round((0.1 + 0.8 * share) * (len(table) - 1))] * 0.8)
            .astype(np.uint8)
            .tobytes()
            .hex()
        )
        pen = 2 + round(share * (_COLOURED_PENS - 1))
        layers.append(Layer(f"{pressures.label} {level:.6g}", strokes, pen, colour))
    return _with_key(outline, layers, levels, pressures.label)


def _quartered(pressures: Pressures) -> tuple[Floats, Floats, Ints]:
    """Four triangles round the middle of each panel, since one diagonal makes isobars zigzag."""
    panels = pressures.model()
    corners = panels.faces.indices.reshape(-1, 4)
    table = np.column_stack([panels.vertices, pressures.at_points()])
    middles = np.broadcast_to(len(table) + np.arange(len(corners))[:, None], corners.shape)
    table = np.concatenate([table, table[corners].mean(axis=1)])
    triangles = np.stack([corners, np.roll(corners, -1, axis=1), middles], axis=-1)
    return table[:, :3], table[:, 3], triangles.reshape(-1, 3)


def _with_key(outline: Drawing, layers: list[Layer], levels: Floats, label: str) -> Drawing:
    """On the right: each level's line and value, the highest at the top."""
    left, bottom, right, top = outline.bounds()
    size = max(right - left, top - bottom) or 1.0
    pitch = size * min(0.035, 0.8 / len(levels))
    x, heights = right + 0.04 * size, bottom + pitch * np.arange(len(levels) + 1)
    texts = [letter(label, (x, heights[-1]), pitch / 2, vertical="middle")]
    keyed = []
    for layer, level, y in zip(layers, levels, heights, strict=False):
        sample = Strokes.from_paths([[(x, y), (x + 1.5 * pitch, y)]])
        keyed.append(replace(layer, strokes=Strokes.joined([layer.strokes, sample])))
        texts.append(letter(f"{level:.6g}", (x + 2 * pitch, y), pitch / 2.5, vertical="middle"))
    every = (*outline.layers, Layer("key", Strokes.joined(texts)), *keyed)
    return Drawing(every, needs_ordering=True)
