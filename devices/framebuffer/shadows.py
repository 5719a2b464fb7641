"""Shadows for a shaded picture: the pen's own, hatched along the rows of its pixels."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from devices.screen import Viewport
from plotter.base.arrays import Floats
from plotter.exact.camera import Camera
from plotter.exact.visibility import visible_runs
from plotter.linework.hatching import Ruling
from plotter.linework.shadows import shadows_on_ground, shadows_on_model
from plotter.linework.stage import Stage
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.view import View

LINES_A_ROW = 2
DETAIL = 1.5  # in pixels


class Shadows(NamedTuple):
    """The share of each pixel that shows a shadow: (height, width), top row first."""

    on_model: Floats
    on_ground: Floats


def lit_stage(model: Model, view: View, style: Style) -> Stage:
    mesh = mesh_of(model)
    return Stage(model, mesh, view, Camera.of(view, mesh), style, lambda _: 1.0).framed()


def shadows_of(stage: Stage, viewport: Viewport, antialias: bool) -> Shadows:
    # A fifth of a millimetre stands for a pixel, as on A4.
    style = replace(stage.style, detail_mm=DETAIL / 5)
    stage = replace(stage, style=style, paper_scale=lambda _: viewport.scale / 5)
    camera, (width, height), lines = stage.camera, viewport.size, LINES_A_ROW if antialias else 1
    pixels = viewport.scale * camera.picture_scale  # to a unit of the screen
    middle = (viewport.centre - camera.picture_origin) / camera.picture_scale
    left, bottom = middle - np.array([width, height]) / 2 / pixels
    ruling = Ruling(0.0, 1 / pixels / lines, np.zeros((1, 2)), bottom * pixels * lines + 0.5)

    found = [shadows(stage, ruling) for shadows in (shadows_on_model, shadows_on_ground)]
    scene = stage.body
    for label, (segments, numbers) in enumerate(found):
        scene = scene.with_lines(segments, label, numbers)
    scene = camera.shoot(scene)
    runs = visible_runs(scene.points, scene.facets, scene.lines, camera.tolerances_for(scene))
    labels, rows = scene.labels[runs.lines], height - 1 - scene.owners[runs.lines] // lines
    is_shown = (rows >= 0) & (rows < height)
    places = np.sort((runs.segments[is_shown, :, 0] - left) * pixels).clip(0, width)
    if not antialias:
        places = places.round()
    # Each run raises the shade where it starts, and lowers it where it stops.
    steps, whole = np.zeros((2, height, width + 2)), places.astype(np.int64)
    at = labels[is_shown, None], rows[is_shown, None]
    np.add.at(steps, (*at, whole), (1 - places + whole) * (1, -1))
    np.add.at(steps, (*at, whole + 1), (places - whole) * (1, -1))
    return Shadows(*(steps.cumsum(axis=2)[..., :width] / lines).clip(0, 1))
