"""A picture of the sheet as the pens will leave it."""

import io

import numpy as np
from PIL import Image, ImageDraw

from devices.paper import Page
from plotter.drawing import Strokes

LONG_SIDE_PIXELS = 1600
OVERSAMPLING = 3
TRAVEL_COLOUR, TRAVEL_WIDTH_MM = "#ff7a59", 0.15


def write_png(page: Page, pen_up: bool = False, pixels: int = LONG_SIDE_PIXELS) -> bytes:
    """With `pen_up`, the moves between strokes show as thin orange lines under the ink."""
    picture = render(page, pen_up, pixels)
    dpi = 25.4 * pixels / max(page.size_mm)
    file = io.BytesIO()
    _few_colours(picture).save(file, "PNG", dpi=(dpi, dpi))
    return file.getvalue()


def render(page: Page, pen_up: bool = False, pixels: int = LONG_SIDE_PIXELS) -> Image.Image:
    per_mm = pixels / max(page.size_mm)
    width, height = (max(1, round(side * per_mm)) for side in page.size_mm)
    canvas = Image.new("RGB", (width * OVERSAMPLING, height * OVERSAMPLING), "white")
    pencil = ImageDraw.Draw(canvas)
    fine = per_mm * OVERSAMPLING

    def trace(strokes: Strokes, colour: str | None, width_mm: float) -> None:
        points = strokes.points * (fine, -fine) + (0, canvas.height)
        flat, offsets = points.ravel().tolist(), (2 * strokes.offsets).tolist()
        thickness = max(2, round(width_mm * fine))
        for number in range(len(strokes)):
            pencil.line(flat[offsets[number] : offsets[number + 1]], colour, thickness)
        # The nib's own mark rounds the corners of broad lines, and makes a dot visible.
        ends = points[strokes.offsets[:-1]]
        is_dot = np.abs(points[strokes.offsets[:-1] + 1] - ends).max(axis=1) < thickness
        nib = (thickness - 1) / 2
        for x, y in (points if thickness > 2 * OVERSAMPLING else ends[is_dot]).tolist():
            pencil.ellipse((x - nib, y - nib, x + nib, y + nib), colour)

    if pen_up:
        trace(_travel(page.drawing.strokes()), TRAVEL_COLOUR, TRAVEL_WIDTH_MM)
    for layer in reversed(page.drawing.layers):  # the first pen is the one to read, so it is on top
        trace(layer.strokes, layer.colour, layer.width_mm or 0)
    return canvas.reduce(OVERSAMPLING)


def _travel(strokes: Strokes) -> Strokes:
    starts = strokes.offsets[1:-1]
    return Strokes.from_segments(np.stack([strokes.points[starts - 1], strokes.points[starts]], 1))


def _few_colours(picture: Image.Image) -> Image.Image:
    """A palette makes the file a third of the size, and loses nothing where it holds them all."""
    colours = picture.getcolors(256)
    if colours is None:
        return picture
    return picture.quantize(len(colours), Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
