"""From a model to a drawing: gather the lines, hide them in one pass, and deal them into layers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plotter.base import progress
from plotter.drawing import Drawing
from plotter.exact.camera import Camera
from plotter.exact.scene import LinesAndFacets
from plotter.exact.visibility import NO_FACETS, Runs, runs_beside, visible_runs
from plotter.linework.extra import ExtraLines
from plotter.linework.idle import note_idle_settings
from plotter.linework.layers import Ink, Labels, drawing_of
from plotter.linework.sources import kinds_in, lines_of
from plotter.linework.stage import Lines, PaperScale, Stage
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import Mesh, mesh_of
from plotter.topology.mending import MANY_FACES, mended, note_turned_faces
from plotter.view import View


class Sight(NamedTuple):
    """A scene in screen space, and the parts of its lines that are drawn."""

    scene: LinesAndFacets
    runs: Runs

    def ink(self) -> Ink:
        lines = self.runs.lines
        return Ink(self.runs.segments, self.scene.labels[lines], self.scene.owners[lines])


@progress.abandonable()
def draw(
    model: Model,
    view: View,
    style: Style,
    paper_scale: PaperScale,
    extra: Sequence[ExtraLines] = (),
) -> Drawing:
    labels = Labels()
    with progress.stage("Finding the lines"):
        model = mended(model, style.weld)
        if style.cuts or (style.fuse and style.hidden != "none"):
            note_turned_faces(model)
        mesh = mesh_of(model)
        stage = staged(model, mesh, view, Camera.of(view, mesh), style, paper_scale).framed()
        solid, dashed = scenes_of(stage, labels, extra)
    seen, *hidden = (sight.ink() for sight in sights_of(solid, dashed, stage, labels))
    drawing = drawing_of(seen, next(iter(hidden), None), labels, stage, model.object_names)
    note_idle_settings(style, model.bounds, len(model.faces))
    return drawing


def staged(
    model: Model, mesh: Mesh, view: View, camera: Camera, style: Style, scale: PaperScale
) -> Stage:
    sources = {kind.source for kind in kinds_in(style)}
    if len(mesh.faces) > MANY_FACES and {"edges", "intersections"} <= sources:
        mesh.work_out("crossings", "wings.meetings")
    if not style.cuts:
        return Stage(model, mesh, view, camera, style, scale)
    from plotter.linework.sections import section_of

    return Stage(
        model, mesh, view, camera, style, scale, section_of(model, mesh, style.cuts, style.fuse)
    )


def scenes_of(
    stage: Stage, labels: Labels, extra: Sequence[ExtraLines] = ()
) -> tuple[LinesAndFacets, LinesAndFacets | None]:
    """The lines to draw where they are seen, and those to dash where they are not."""
    style, kinds = stage.style, kinds_in(stage.style)
    solid = replace(stage.body, facets=stage.mesh.facets.vertices)
    for lines in lines_of(stage, [kind for kind in kinds if kind.is_edge]):
        solid = solid.with_lines(lines.ends, labels.of(lines), lines.owners, lines.tolerances)
    dashed = solid if style.hidden == "dashed" else None
    if style.fuse:
        from plotter.linework.fusing import fused

        solid, dashed = fused(solid, stage.mesh, stage.camera, with_hidden=dashed is not None)

    found = list(lines_of(stage, [kind for kind in kinds if not kind.is_edge]))
    rest = [(lines, labels.of(lines)) for lines in found]
    for own in extra:
        segments = stage.in_mesh_units(np.reshape(own.segments, (-1, 2, 3)))
        rest.append((Lines(own.name, segments), labels.of_extra(own)))

    def completed(scene: LinesAndFacets, wanted: np.ndarray) -> LinesAndFacets:
        for is_cut in (False, True):
            for lines, label in rest:
                if lines.is_cut == is_cut and wanted[label].any():
                    scene = scene.with_lines(lines.ends, label, lines.owners, lines.tolerances)
            if stage.section is not None and not is_cut:
                scene = stage.section.cut_lines(scene)
        return replace(scene, facets=stage.body.facets)

    solid = completed(solid, np.ones(len(labels.kinds), bool))
    return solid, dashed and completed(dashed, labels.having("is_dashed_behind"))


def sights_of(
    solid: LinesAndFacets, dashed: LinesAndFacets | None, stage: Stage, labels: Labels
) -> list[Sight]:
    """What is seen; and then, if it is asked for, what is hidden."""
    camera = stage.camera
    screen = camera.shoot(solid)
    tolerances = camera.tolerances_for(screen)
    if stage.style.pens_by == "kind":  # where lines coincide, the first kind has the ink
        screen = screen.only(np.argsort(screen.labels, kind="stable"))
    seen = Sight(screen, visible_runs(screen.points, screen.facets, screen.lines, tolerances))
    if dashed is None:
        return [seen]
    behind = camera.shoot(replace(dashed, facets=NO_FACETS))
    ink = seen.runs.segments[~labels.having("is_shading")[screen.labels[seen.runs.lines]]]
    hidden = runs_beside(ink, behind.points, NO_FACETS, behind.lines, camera.tolerances_for(behind))
    return [seen, Sight(behind, hidden)]
