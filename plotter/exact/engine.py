"""The exact engine, from a model to a drawing. The rarer steps are imported when asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from plotter import progress
from plotter.arrays import Floats, marked
from plotter.drawing import Drawing, Layer, Strokes, box_around
from plotter.exact.camera import Camera
from plotter.exact.layers import visible_layers, with_pens
from plotter.exact.linework import scene_of, with_contours
from plotter.exact.scene import Scene
from plotter.exact.style import Style
from plotter.exact.visibility import NO_FACETS, runs_beside, visible_runs
from plotter.model import Model
from plotter.topology import Mesh, mesh_of
from plotter.view import Box, View

if TYPE_CHECKING:
    from plotter.exact.sections import Section

PaperScale = Callable[[Box], float]  # millimetres to a unit, for a picture with these bounds


def draw(model: Model, view: View, style: Style, paper_scale: PaperScale) -> Drawing:
    with progress.stage("Finding the lines"):
        mesh = mesh_of(model)
        camera = Camera.of(view, mesh)
        solid, dashed, section = _scenes(model, mesh, camera, style)
        if view.is_perspective:
            camera = camera.facing(_in_use(solid))
        screen = camera.shoot(solid)
    if style.pens_by == "kind":  # where lines coincide, the first kind has the ink
        screen = screen.only(np.argsort(screen.kinds, kind="stable"))
    runs = visible_runs(screen.points, screen.facets, screen.lines, camera.tolerances)
    ink = camera.in_picture(runs.segments)

    is_hatched = style.shading != "none" or (section is not None and len(section.caps) > 0)
    scale = 1.0
    if is_hatched or style.detail_mm:
        shown = camera.in_picture(_in_use(screen)[:, :2]) if is_hatched else ink.reshape(-1, 2)
        scale = paper_scale(camera.window or box_around(shown))
    kinds, objects = screen.kinds[runs.lines], screen.objects[runs.lines]
    layers = visible_layers(ink, kinds, objects, model.object_names, style, style.detail_mm / scale)
    if dashed is not None:
        behind = camera.shoot(dashed)
        hidden = runs_beside(
            runs.segments, behind.points, NO_FACETS, behind.lines, camera.tolerances
        )
        strokes = Strokes.from_segments(camera.in_picture(hidden.segments))
        layers.append(Layer("hidden", strokes, max(one.pen for one in layers) + 1, dashed=True))
    if is_hatched:
        from plotter.exact.hatching import hatching

        hatch = hatching(model, section, screen, runs.segments, camera, style, scale)
        layers.append(Layer("hatch", Strokes.from_segments(camera.in_picture(hatch))))
    layers = with_pens(layers, style, model.object_names)
    return Drawing(tuple(layers), frame=camera.window, needs_ordering=True)


def _scenes(
    model: Model, mesh: Mesh, camera: Camera, style: Style
) -> "tuple[Scene, Scene | None, Section | None]":
    """The lines to draw where they are seen, and those to dash where they are not."""
    solid = scene_of(model, mesh, camera.eye, style)
    dashed = solid if style.hidden == "dashed" else None
    if style.fuse:
        from plotter.exact.fusing import fused

        solid, dashed = fused(solid, mesh, camera, with_hidden=dashed is not None)
    if style.contours is not None:
        solid = with_contours(solid, model, mesh, style.contours, style.contour_axis)
        dashed = dashed and with_contours(dashed, model, mesh, style.contours, style.contour_axis)
    if style.cut is None:
        return solid, dashed, None
    from plotter.exact.sections import section_of

    section = section_of(model, mesh, style.cut, style.fuse)
    return section.applied(solid), dashed and section.applied(dashed), section


def _in_use(scene: Scene) -> Floats:
    used = marked(len(scene.points), scene.facets, scene.lines)
    return scene.points if used.all() else scene.points[used]
