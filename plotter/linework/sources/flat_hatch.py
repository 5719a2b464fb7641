"""Shading with straight lines, which are closer where the light is dimmer."""

from collections.abc import Iterator

import numpy as np

from plotter.linework.hatching import TONES, by_tone, hatched, on_screen
from plotter.linework.lighting import darkness, raised_corners, shading_normals
from plotter.linework.stage import Lines, Stage
from plotter.topology.flats import flats_of


def lines(stage: Stage) -> Iterator[Lines]:
    mesh, style = stage.mesh, stage.style
    corners = raised_corners(stage)
    points = np.column_stack([corners, darkness(stage, corners, shading_normals(stage))])
    points, facets, rows = stage.left_by_cuts(points, mesh.facets.corners)
    faces = mesh.facets.faces[rows]
    surface = on_screen(points, facets, stage.camera, lambda: flats_of(mesh).strips[faces])
    for turns, tones in enumerate(TONES[style.shading]):
        found = hatched(stage, surface, style.hatch_degrees + 90 * turns, tones)
        needed = np.array(tones)[np.asarray(found.owners) % len(tones)]
        yield from by_tone(stage, found, needed, style.shading)
