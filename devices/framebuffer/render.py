"""From a model to pixels: scan a band, light and paint what is seen there, and resolve it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from devices.framebuffer.colours import Pixels, light_of, pixels_of
from devices.framebuffer.depth import on_screen
from devices.framebuffer.paints import Colours, Paint, Seen
from devices.framebuffer.scan import TriangleScanner
from devices.framebuffer.shadows import Shadows
from devices.screen import Viewport
from plotter.base import progress
from plotter.base.arrays import Floats, Ints
from plotter.base.colours import rgb_of
from plotter.base.compiled import on_all_cores
from plotter.errors import MasklineError
from plotter.light import (
    DEFAULT_LIGHTS,
    DEFAULT_MATERIAL,
    TO_EYE,
    Light,
    Material,
    directions_to_eye,
    reflected,
)
from plotter.model import Model
from plotter.topology import mesh_of, triangulate
from plotter.topology.normals import corner_normals, face_normals
from plotter.view import View

SHADINGS = ("phong", "gouraud", "faceted")
ANTIALIAS_SAMPLES = 4  # along each side of a pixel
GROUND_SHADE = 0.62  # the share of the background's light that a shadow takes
BAND_SAMPLES = 1 << 18  # so that a band's depth buffer stays in the cache


@dataclass(frozen=True)
class Look:
    """All that decides the colours of a picture."""

    shading: str = "phong"
    paint: Paint = field(default_factory=Colours)
    material: Material = DEFAULT_MATERIAL
    lights: Sequence[Light] = DEFAULT_LIGHTS
    background: str = "white"
    crease_degrees: float = 30.0

    def __post_init__(self) -> None:
        if self.shading not in SHADINGS:
            raise MasklineError(f"the shading is {', '.join(SHADINGS)}, not {self.shading!r}")


class Renderer:
    """A model as triangles with normals, prepared once for any number of views."""

    def __init__(self, model: Model, look: Look) -> None:
        self.model, self.look = model, look
        if not len(model.faces):
            raise MasklineError("the model has lines, but no faces to shade")
        self.corners, self.faces = triangulate(model)
        self.vertices = model.faces.indices[self.corners]
        # Welded, so that a seam which gapes by a rounding error shows no crack.
        self.welded = mesh_of(model).faces.indices[self.corners]
        if look.shading == "faceted":
            self.normals = np.repeat(face_normals(model), model.faces.sizes, axis=0)
        else:
            self.normals = corner_normals(model, look.crease_degrees)

    def render(
        self, view: View, viewport: Viewport, antialias: bool = True, shadows: Shadows | None = None
    ) -> Pixels:
        """(height, width, 3), top row first."""
        width, height = viewport.size
        samples = ANTIALIAS_SAMPLES if antialias else 1
        shot = _Shot(self, view, viewport, samples, shadows)
        step = min(max(BAND_SAMPLES // (width * samples**2), 1), 64)
        bands = [range(top, min(top + step, height)) for top in range(0, height, step)]
        done = progress.track("Shading", on_all_cores(shot.band, bands), len(bands))
        return np.concatenate(list(done)).reshape(height, width, 3)


class _Shot:
    """One view of a prepared model."""

    def __init__(
        self,
        renderer: Renderer,
        view: View,
        viewport: Viewport,
        samples: int,
        shadows: Shadows | None,
    ) -> None:
        self.shadows = shadows
        self.renderer, self.view, self.look = renderer, view, renderer.look
        model = renderer.model
        vertices = on_screen(model, view, viewport)
        self.scanner = TriangleScanner(vertices, renderer.welded, viewport.size[0], samples)
        self.painter = self.look.paint.painter(model, view)
        self.background = light_of(rgb_of(self.look.background))
        # Not a matrix product, after which BLAS would keep the other cores spinning.
        self.normals = np.einsum("ni,ji->nj", renderer.normals, view.square_axes)
        if view.is_perspective:  # rays are linear, so they blend
            self.rays = TO_EYE - view.local(model.vertices) / view.distance
        self.sides = self.scanner.sides()[:, None]  # from the back, normals must be turned

    def band(self, rows: range) -> Pixels:
        renderer, look = self.renderer, self.look
        fragments = self.scanner.fragments(rows)
        normals = fragments.directions(self.normals, renderer.corners)
        normals *= self.sides.take(fragments.triangles, axis=0)
        to_eye = TO_EYE
        if self.view.is_perspective:
            to_eye = fragments.directions(self.rays, renderer.vertices)

        def lit_by(first: int) -> Floats:
            """Body and highlight, from the lights that start with this one."""
            if look.shading == "gouraud":
                return fragments.blend(*self.corner_light[first]).T.copy()
            return np.array(reflected(normals, to_eye, look.lights[first:], look.material))

        lit, light = lit_by(0), np.tile(self.background, (len(rows) * self.scanner.width, 1))
        if self.shadows is not None:
            on_model, on_ground = (
                shares[rows.start : rows.stop].ravel() for shares in self.shadows
            )
            covered = np.bincount(fragments.pixels, fragments.coverage, len(light))
            lit += (lit_by(1) - lit) * np.minimum(on_model / (covered + 1e-9), 1)[fragments.pixels]
        body, highlight = lit
        faces = renderer.faces.take(fragments.triangles)
        paint = self.painter(Seen(fragments, faces, renderer.vertices, normals, to_eye))
        fragments.resolve(paint, body, highlight, light)
        if self.shadows is not None:
            light -= GROUND_SHADE * np.outer(np.clip(1 - covered, 0, on_ground), self.background)
        return pixels_of(light)

    @cached_property
    def corner_light(self) -> list[tuple[Floats, Ints]]:
        """For Gouraud, lit and in shadow: the light at the corners, and each triangle's rows."""
        renderer = self.renderer
        normals = self.normals[renderer.corners] * self.sides[..., None]
        to_eye = directions_to_eye(self.view, renderer.model.vertices)[renderer.vertices]
        rows = np.arange(renderer.corners.size, dtype=renderer.corners.dtype).reshape(-1, 3)
        lamps = (self.look.lights[first:] for first in range(1 + (self.shadows is not None)))
        found = (reflected(normals, to_eye, lights, self.look.material) for lights in lamps)
        return [(np.stack(light, axis=2).reshape(-1, 2), rows) for light in found]
