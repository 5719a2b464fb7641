"""A drawing's lines, laid over a shaded picture."""

import math

import numpy as np
from PIL import Image

from devices.dashes import cut_dashes
from devices.framebuffer.colours import Pixels
from devices.screen import Viewport
from plotter.base.arrays import Floats
from plotter.base.colours import rgb_of
from plotter.base.compiled import kernel
from plotter.drawing import Drawing, Strokes

LINE_COLOUR = "#14181f"
PIXELS_PER_MM = 4.0  # for dashes, and for layers that have a width of their own


def ink(image: Image.Image, drawing: Drawing, viewport: Viewport, antialias: bool) -> None:
    """Draw on the image, whose bottom left part is the viewport's screen."""
    usual_width = max(1.0, max(viewport.size) / 800) if antialias else 1.0
    for layer in reversed(drawing.layers):
        segments = viewport.clipped(layer.strokes.segments())[0]
        if layer.dashed and _is_on_screen(layer.strokes, viewport):
            segments = _dashes(layer.strokes.mapped(viewport.to_screen))
        elif layer.dashed:
            segments = _dashes(Strokes.from_segments(segments))
        width = layer.width_mm * PIXELS_PER_MM if layer.width_mm else usual_width
        cover = np.zeros(viewport.size[::-1], np.uint8)
        _cover(np.array(segments), width / 2, cover)
        mask = cover if antialias else np.where(cover > 127, 255, 0).astype(np.uint8)
        image.paste(rgb_of(layer.colour or LINE_COLOUR), (0, 0), Image.fromarray(mask[::-1]))


def _is_on_screen(strokes: Strokes, viewport: Viewport) -> bool:
    """If so they can be dashed whole, and dashes run on round their corners."""
    placed = viewport.to_screen(strokes.points)
    return bool(((placed >= 0) & (placed <= viewport.size)).all())


def _dashes(strokes: Strokes) -> Floats:
    in_mm = strokes.mapped(lambda points: points / PIXELS_PER_MM)
    return cut_dashes(in_mm).segments() * PIXELS_PER_MM


@kernel
def _cover(segments: Floats, radius: float, cover: Pixels) -> None:
    """How much of each pixel the lines cover, out of 255, from its distance to the nearest."""
    height, width = cover.shape
    reach = radius + 0.5
    for (x0, y0), (x1, y1) in segments:
        dx, dy = x1 - x0, y1 - y0
        first_row, last_row = int(min(y0, y1) - reach), int(max(y0, y1) + reach)
        for row in range(max(first_row, 0), min(last_row + 1, height)):
            y = row + 0.5 - y0
            # Only the part of the segment that passes near this row can cover it.
            left = dx * min(max((y - reach) / dy, 0.0), 1.0) if dy else 0.0
            right = dx * min(max((y + reach) / dy, 0.0), 1.0) if dy else dx
            first, last = int(x0 + min(left, right) - reach), int(x0 + max(left, right) + reach)
            for column in range(max(first, 0), min(last + 1, width)):
                x = column + 0.5 - x0
                t = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
                share = min(reach - math.sqrt((x - t * dx) ** 2 + (y - t * dy) ** 2), 1.0)
                cover[row, column] = max(cover[row, column], round(255 * share))
