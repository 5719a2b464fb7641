"""Shading with straight lines, which are closer where the light is dimmer."""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import unit
from plotter.light import brightness
from plotter.linework.hatching import hatched, on_screen
from plotter.linework.stage import Lines, Stage
from plotter.topology.normals import corner_normals

# For each direction, the darkness from which each of four neighbouring lines is drawn. A darker
# tone doubles the lines, so that they stay evenly spaced.
TONES = {
    "hatch": {45.0: (0.25, 0.68, 0.45, 0.68)},
    "cross": {45.0: (0.25, 0.52, 0.38, 0.52), 135.0: (0.66, 0.8, 0.66, 0.8)},
}


def lines(stage: Stage) -> Iterator[Lines]:
    mesh, camera, style = stage.mesh, stage.camera, stage.style
    corners, facets = mesh.points[mesh.faces.indices], mesh.facets.corners
    normals = corner_normals(stage.model, style.crease_degrees) @ camera.axes.T
    lit = brightness(normals, unit(camera.to_eye(corners)) @ camera.axes.T, style.lights)
    points = np.column_stack([corners, 1 - lit])
    if stage.section is not None:
        points, facets, _ = stage.section.clipped(points, facets)
    surface = on_screen(points, facets, camera)
    for degrees, tones in TONES[style.shading].items():
        yield hatched(stage, surface, degrees, tones)
