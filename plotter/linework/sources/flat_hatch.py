"""Shading with straight lines, which are closer where the light is dimmer."""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import unit
from plotter.linework.hatching import TONES, by_tone, hatched, on_screen
from plotter.linework.lighting import darkness, raised_corners, shading_normals
from plotter.linework.stage import Lines, Stage
from plotter.topology.flats import flats_of


def lines(stage: Stage) -> Iterator[Lines]:
    mesh, style = stage.mesh, stage.style
    corners = raised_corners(stage)
    normals = shading_normals(stage)
    if style.detail_mm:  # one that leans just out of sight would be lit as the face's back
        sights = unit(stage.camera.to_eye(corners))
        fronts = np.repeat(mesh.wings.normals[: len(mesh.faces)], mesh.faces.sizes, axis=0)
        own, right = (np.einsum("ni,ni->n", vectors, sights) for vectors in (normals, fronts))
        normals = normals - (2 * own * (own * right < 0))[:, None] * sights
    points = np.column_stack([corners, darkness(stage, corners, normals)])
    points, facets, rows = stage.left_by_cuts(points, mesh.facets.corners)
    faces = mesh.facets.faces[rows]
    surface = on_screen(points, facets, stage.camera, lambda: flats_of(mesh).strips[faces])
    for turns, tones in enumerate(TONES[style.shading]):
        found = hatched(stage, surface, style.hatch_degrees + 90 * turns, tones)
        needed = np.array(tones)[np.asarray(found.owners) % len(tones)]
        yield from by_tone(stage, found, needed, style.shading)
