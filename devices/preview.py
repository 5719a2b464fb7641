"""A picture of the sheet as the pens will leave it: round nibs, at their true widths."""

import io
import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

from devices.paper import Page
from plotter.base.arrays import Floats
from plotter.base.compiled import kernel
from plotter.drawing import Layer, Strokes

Pixels = NDArray[np.uint8]

LONG_SIDE_PIXELS = 1600
TRAVEL_COLOUR, TRAVEL_WIDTH_MM = "#ff5722", 0.18

_FINEST_NIB = 0.7  # pixels, so that the lines on a large sheet do not fade away
_SHADES = 15  # of one ink: more cannot be seen, and make the file larger
_WHITE = 255


def write_png(page: Page, pen_up: bool = False, pixels: int = LONG_SIDE_PIXELS) -> bytes:
    """With `pen_up`, the moves between strokes show as thin orange lines."""
    dpi = 25.4 * pixels / max(page.size_mm)
    file = io.BytesIO()
    render(page, pen_up, pixels).save(file, "PNG", dpi=(dpi, dpi))
    return file.getvalue()


def render(page: Page, pen_up: bool = False, pixels: int = LONG_SIDE_PIXELS) -> Image.Image:
    per_mm = pixels / max(page.size_mm)
    width, height = (max(1, round(side * per_mm)) for side in page.size_mm)
    canvas = np.full((height * width, 3), _WHITE, np.uint8)
    is_inked = np.zeros(height * width, bool)
    # From the top down: the first pen is the one to read, and hops often run along the ink.
    layers = [*([_travel(page.drawing.strokes())] if pen_up else []), *page.drawing.layers]
    for layer in reversed(layers):
        segments = (layer.strokes.segments() - (0, page.size_mm[1])) * (per_mm, -per_mm)
        cover = np.zeros((height, width), np.uint8)
        _trace(segments, max((layer.width_mm or 0) * per_mm, _FINEST_NIB) / 2, cover)
        inked = np.flatnonzero(cover > 0)
        share = cover.ravel()[inked, None] / _SHADES
        colour = ImageColor.getrgb(layer.colour or "black")
        canvas[inked] = np.rint(canvas[inked] * (1 - share) + share * colour)
        is_inked[inked] = True
    return _with_palette(canvas, np.flatnonzero(is_inked), (width, height))


def _travel(strokes: Strokes) -> Layer:
    starts = strokes.offsets[1:-1]
    hops = Strokes.from_segments(np.stack([strokes.points[starts - 1], strokes.points[starts]], 1))
    return Layer("travel", hops, colour=TRAVEL_COLOUR, width_mm=TRAVEL_WIDTH_MM)


def _with_palette(canvas: Pixels, inked: NDArray[np.intp], size: tuple[int, int]) -> Image.Image:
    """A third of the file's size. The paper has the last colour to itself, and stays white."""
    palette = np.full((256, 3), _WHITE, np.uint8)
    numbers = np.full(len(canvas), len(palette) - 1, np.uint8)
    if len(inked):
        inks = Image.fromarray(canvas[None, inked]).quantize(len(palette) - 1)
        colours = np.reshape(inks.getpalette() or [], (-1, 3))[: len(palette) - 1]
        palette[: len(colours)], numbers[inked] = colours, np.asarray(inks)[0]
    picture = Image.frombytes("P", size, numbers.tobytes())
    picture.putpalette(palette.tobytes())
    return picture


@kernel
def _trace(segments: Floats, radius: float, cover: Pixels) -> None:
    """Raise each pixel of `cover` to the share of it that the nib passes over."""
    reach = radius + 0.5
    for segment in range(len(segments)):
        x, y = segments[segment, 0, 0] - 0.5, segments[segment, 0, 1] - 0.5
        dx, dy = segments[segment, 1, 0] - 0.5 - x, segments[segment, 1, 1] - 0.5 - y
        per_square = 1 / max(dx * dx + dy * dy, 1e-12)
        top, bottom = y + min(dy, 0.0) - reach, y + max(dy, 0.0) + reach
        for row in range(max(int(top), 0), min(int(bottom) + 1, cover.shape[0])):
            # Only the part of the segment within reach of this row can touch it.
            enters, leaves = 0.0, dx
            if abs(dy) > 1:
                enters = dx * min(max((row - reach - y) / dy, 0.0), 1.0)
                leaves = dx * min(max((row + reach - y) / dy, 0.0), 1.0)
            left, right = x + min(enters, leaves) - reach, x + max(enters, leaves) + reach
            for column in range(max(int(left), 0), min(int(right) + 1, cover.shape[1])):
                along = min(max(((column - x) * dx + (row - y) * dy) * per_square, 0.0), 1.0)
                off_x, off_y = column - x - along * dx, row - y - along * dy
                distance = math.sqrt(off_x * off_x + off_y * off_y)
                share = min(radius, distance + 0.5) - max(-radius, distance - 0.5)
                cover[row, column] = max(cover[row, column], int(share * _SHADES + 0.5))
