"""Pressures for the pen: level curves on the skin, with hidden lines removed, and their key."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from devices.framebuffer.paints import Values
from maskline.aircraft.pressures import USUAL_RANGE, Pressures
from maskline.drafting import draw
from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError, note
from plotter.linework.extra import ExtraLines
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


def draw_isobars(
    pressures: Pressures, view: View | None = None, levels: Sequence[float] | None = None
) -> Drawing:
    """The outline in pen 1, and a layer for each level, from blue in pen 2 to red in pen 6.

    By default the levels run from -0.2 to 0.2, in steps of 0.05.
    """
    chosen = levels_of(*USUAL_RANGE) if levels is None else np.unique(levels)
    if not (0 < len(chosen) <= MOST_LEVELS + 1 and np.isfinite(chosen).all()):
        raise MasklineError(f"there must be from 1 to {MOST_LEVELS} finite levels")
    points, values, triangles = _quartered(pressures)
    segments, level_of, _ = isolines(points, triangles, values, chosen)
    if not len(segments):
        span = f"{np.nanmin(values):.4g} to {np.nanmax(values):.4g}"
        note(f"there is no isobar, since the values run from {span}: give another --range")
    table, extra = Values(chosen, colour_map="jet").table, []
    for number, share in enumerate(np.linspace(0, 1, len(chosen))):
        # Darker than the paint, since yellow hardly shows as a line on white.
        rgb = table[round((0.1 + 0.8 * share) * (len(table) - 1))] * 0.8
        name, pen = f"{pressures.label} {chosen[number]:.10g}", round(share * (_COLOURED_PENS - 1))
        colour = "#" + rgb.astype(np.uint8).tobytes().hex()
        extra.append(ExtraLines(name, segments[level_of == number], 2 + pen, colour))
    seen = draw(Model(points, triangles), view, extra=extra)
    layers = [seen.layer(lines.name) for lines in extra]
    outline = replace(seen, layers=tuple(one for one in seen.layers if one not in layers))
    return _with_key(outline, layers, chosen, pressures.label)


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
