"""Shaded pictures: the front door to the framebuffer."""

from collections.abc import Mapping, Sequence

import numpy as np
from PIL import Image

from devices.framebuffer.colour_bar import ColourBar
from devices.framebuffer.look_up_table import PERIOD_SIZE, through_look_up_table
from devices.framebuffer.overlay import ink
from devices.framebuffer.paints import Colours, Stripes, Values
from devices.framebuffer.picture import Picture
from devices.framebuffer.render import Look, Renderer
from devices.framebuffer.shadows import lit_stage, shadows_of
from devices.screen import Viewport
from plotter.base.arrays import Floats
from plotter.base.colours import rgb_of
from plotter.drawing import Drawing, box_around
from plotter.errors import MasklineError, note
from plotter.exact.camera import INSIDE_FOV
from plotter.light import DEFAULT_LIGHTS, DEFAULT_MATERIAL, Light, Material, lamps_of
from plotter.linework.style import Style
from plotter.model import Model
from plotter.view import Box, View

__all__ = ["Light", "Material", "Picture", "Stripes", "Values", "shade"]

DEFAULT_SIZE, LARGEST_SIDE = (1024, 1024), 16384
# Flat enough that a painted value can be read against the bar, and yet shows the form.
PAINTED_MATERIAL = Material(diffuse=0.6, specular=0.03, shininess=20, ambient=0.4)


def shade(
    model: Model,
    view: View | None = None,
    *,
    size: int | tuple[int, int] | None = None,
    shading: str = "phong",
    paint: str | Sequence[str] | Mapping[str, str] | Values | Stripes | None = None,
    material: Material | None = None,
    lights: Sequence[Light] = DEFAULT_LIGHTS,
    background: str = "white",
    lines: Drawing | bool = False,
    crease_degrees: float = 30.0,
    antialias: bool = True,
    bit_planes: int | None = None,
    sun: tuple[float, float] | None = None,
    shadows: bool = False,
    ground: bool = False,
) -> Picture:
    """A shaded picture of the model, 1024 pixels square unless told. It shows itself in Jupyter.

    `shading` is "phong", "gouraud" or "faceted". `paint` is a colour, a list that the objects take
    in turn, colours by object name, `Values` or `Stripes`. `lines` is a drawing in the same view
    to lay on top, or True for the usual one. `bit_planes` gives the hardware of the period: 512
    pixels square unless told, no anti-aliasing, and a dithered table of 2 ** bit_planes colours.
    `sun`, `shadows` and `ground` are those of `draw`, and cast the same shadows.
    """
    if bit_planes is not None and bit_planes not in range(1, 9):
        raise MasklineError(f"a look-up table has from 1 to 8 bit planes, not {bit_planes}")
    view = _framed(model, view or View.parallel())
    style = Style(lights=tuple(lights), sun=sun, shadows=shadows, ground=ground)
    if ground and not shadows:
        note("--ground has no effect here; add --shadows")
    stage = lit_stage(model, view, style) if shadows else None
    if stage and stage.camera.window:
        view = view.within(stage.camera.window)
    lights = lamps_of(view, style.lights, style.sun)
    width, height = _checked_size(
        (PERIOD_SIZE if bit_planes else DEFAULT_SIZE) if size is None else size
    )
    antialias = antialias and not bit_planes
    if isinstance(paint, np.ndarray):
        raise MasklineError("to paint an array of numbers, give paint=Values(array)")
    coat = paint if isinstance(paint, Values | Stripes) else Colours(paint or ())
    look = Look(shading, coat, material or material_for(paint), lights, background, crease_degrees)

    bar = ColourBar(paint, (width, height)) if isinstance(paint, Values) and paint.bar else None
    if bar and 2 * bar.width > width:
        raise MasklineError(f"a picture {width} pixels wide has no room for its colour bar")
    screen = (width - bar.width if bar else width, height)
    frame = stage.frame if stage else frame_of(model, view)
    viewport, renderer = (
        Viewport.fitting(frame, screen, 0 if view.window else 0.05),
        Renderer(model, look),
    )
    cast = shadows_of(stage, viewport, antialias) if stage else None
    pixels = renderer.render(view, viewport, antialias, cast)

    image = Image.new("RGB", (width, height), rgb_of(background))
    shown = _window_in_pixels(view, viewport)
    image.paste(Image.fromarray(pixels).crop(shown), shown)
    if lines:
        ink(image, _drawing(model, view, lines, crease_degrees), viewport, antialias)
    if bar:
        image.paste(bar.image(background, antialias), (screen[0], 0))
    if bit_planes:
        image = through_look_up_table(image, bit_planes, background)
    return Picture(image, viewport)


def material_for(paint: object) -> Material:
    return PAINTED_MATERIAL if isinstance(paint, Values | Stripes) else DEFAULT_MATERIAL


def frame_of(model: Model, view: View) -> Box:
    """The view's window, or the box round the model's picture."""
    return _framed(model, view).window or box_around(view.project(used_vertices(model)))


def _framed(model: Model, view: View) -> View:
    """A model that reaches behind the eye has an endless picture: take the frame that draw does."""
    if view.window or not view.is_perspective:
        return view
    is_inside = view.local(used_vertices(model))[:, 2].max() >= view.distance
    return view.within(view.window_of(INSIDE_FOV)) if is_inside else view


def used_vertices(model: Model) -> Floats:
    is_used = np.zeros(len(model.vertices), bool)
    is_used[model.faces.indices] = is_used[model.lines.indices] = True
    return model.vertices.compress(is_used, axis=0)


def _checked_size(size: int | tuple[int, int]) -> tuple[int, int]:
    sides = np.ravel(size)
    if sides.dtype.kind not in "iu" or len(sides) not in (1, 2):
        raise MasklineError(f"the size is a whole number of pixels, or two, not {size!r}")
    if sides.min() < 1 or sides.max() > LARGEST_SIDE:
        raise MasklineError(f"each side of a picture is from 1 to {LARGEST_SIDE} pixels: {size}")
    return int(sides[0]), int(sides[-1])


def _window_in_pixels(view: View, viewport: Viewport) -> tuple[int, int, int, int]:
    """Nothing is shown outside a view's window, though the screen may have another shape."""
    corners = np.reshape(view.window or viewport.box, (2, 2))
    left, bottom, right, top = np.rint(viewport.to_screen(corners)).astype(int).ravel().tolist()
    return left, viewport.size[1] - top, right, viewport.size[1] - bottom


def _drawing(model: Model, view: View, lines: Drawing | bool, crease_degrees: float) -> Drawing:
    if isinstance(lines, Drawing):
        return lines
    from maskline.drafting import draw

    return draw(model, view, crease_degrees=crease_degrees)
