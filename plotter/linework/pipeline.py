"""The exact engine, from a model to a drawing. The rarer steps are imported when asked for."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plotter.base import progress
from plotter.base.arrays import Floats, Ints, marked
from plotter.drawing import Drawing, Layer, Strokes, box_around
from plotter.exact.camera import Camera
from plotter.exact.scene import Scene
from plotter.exact.visibility import NO_FACETS, Runs, runs_beside, visible_runs
from plotter.linework.edges import scene_of, with_contours
from plotter.linework.layers import visible_layers, with_pens
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import Mesh, mesh_of
from plotter.view import Box, View

if TYPE_CHECKING:
    from plotter.linework.sections import Section

PaperScale = Callable[[Box], float]  # millimetres to a unit, for a picture with these bounds


class Ink(NamedTuple):
    segments: Floats  # (n, 2, 2), on the screen
    kinds: Ints  # (n,)
    objects: Ints  # (n,)


class Sight(NamedTuple):
    """A scene in screen space, and the parts of its lines that are drawn."""

    scene: Scene
    runs: Runs

    def ink(self) -> Ink:
        lines = self.runs.lines
        return Ink(self.runs.segments, self.scene.kinds[lines], self.scene.objects[lines])


def draw(model: Model, view: View, style: Style, paper_scale: PaperScale) -> Drawing:
    with progress.stage("Finding the lines"):
        mesh = mesh_of(model)
        camera = Camera.of(view, mesh)
        solid, dashed, section = scenes_of(model, mesh, camera, style)
        if view.is_perspective:
            camera = camera.facing(_in_use(solid))
    sights = sights_of(solid, dashed, camera, style)
    screen, ink = sights[0].scene, [sight.ink() for sight in sights]
    if style.shading == "none" and (section is None or not len(section.caps)):
        return drawing_of(ink, model.object_names, camera, style, paper_scale)
    from plotter.linework.hatching import hatching

    scale = paper_scale(camera.window or box_around(camera.in_picture(_in_use(screen)[:, :2])))
    hatch = hatching(model, section, screen, ink[0].segments, camera, style, scale)
    return drawing_of(ink, model.object_names, camera, style, lambda _: scale, hatch)


def scenes_of(
    model: Model, mesh: Mesh, camera: Camera, style: Style
) -> "tuple[Scene, Scene | None, Section | None]":
    """The lines to draw where they are seen, and those to dash where they are not."""
    solid = scene_of(model, mesh, camera.eye, style)
    dashed = solid if style.hidden == "dashed" else None
    if style.fuse:
        from plotter.linework.fusing import fused

        solid, dashed = fused(solid, mesh, camera, with_hidden=dashed is not None)
    if style.contours is not None:
        solid = with_contours(solid, model, mesh, style.contours, style.contour_axis)
        dashed = dashed and with_contours(dashed, model, mesh, style.contours, style.contour_axis)
    if style.cut is None:
        return solid, dashed, None
    from plotter.linework.sections import section_of

    section = section_of(model, mesh, style.cut, style.fuse)
    return section.applied(solid), dashed and section.applied(dashed), section


def sights_of(solid: Scene, dashed: Scene | None, camera: Camera, style: Style) -> list[Sight]:
    """What is seen; and then, if it is asked for, what is hidden."""
    screen, tolerances = camera.shoot(solid), camera.tolerances
    if style.pens_by == "kind":  # where lines coincide, the first kind has the ink
        screen = screen.only(np.argsort(screen.kinds, kind="stable"))
    seen = Sight(screen, visible_runs(screen.points, screen.facets, screen.lines, tolerances))
    if dashed is None:
        return [seen]
    behind = camera.shoot(dashed)
    hidden = runs_beside(seen.runs.segments, behind.points, NO_FACETS, behind.lines, tolerances)
    return [seen, Sight(behind, hidden)]


def drawing_of(
    ink: Sequence[Ink],
    object_names: Sequence[str],
    camera: Camera,
    style: Style,
    paper_scale: PaperScale,
    hatch: Floats | None = None,
) -> Drawing:
    """`ink` is that of each of the sights."""
    (segments, kinds, objects), detail = ink[0], 0.0
    seen = camera.in_picture(segments)
    if style.detail_mm:
        detail = style.detail_mm / paper_scale(camera.window or box_around(seen.reshape(-1, 2)))
    layers = visible_layers(seen, kinds, objects, object_names, style, detail)
    for hidden in ink[1:]:
        strokes = Strokes.from_segments(camera.in_picture(hidden.segments))
        layers.append(Layer("hidden", strokes, max(one.pen for one in layers) + 1, dashed=True))
    if hatch is not None:
        layers.append(Layer("hatch", Strokes.from_segments(camera.in_picture(hatch))))
    layers = with_pens(layers, style, object_names)
    return Drawing(tuple(layers), frame=camera.window, needs_ordering=True)


def _in_use(scene: Scene) -> Floats:
    used = marked(len(scene.points), scene.facets, scene.lines)
    return scene.points if used.all() else scene.points[used]
