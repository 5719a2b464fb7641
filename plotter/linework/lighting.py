"""How the lamps fall on a staged model."""

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.base.keeping import kept
from plotter.light import brightness, lamps_of
from plotter.linework.stage import Stage
from plotter.topology.creases import irregular_faces
from plotter.topology.normals import corner_normals


@kept
def shading_normals(stage: Stage) -> Floats:
    """For each corner of each face, on that face's front. A scan's are blurred, given a detail."""
    mesh, normals = stage.mesh, corner_normals(stage.model, stage.style.crease_degrees)
    if stage.style.detail_mm and irregular_faces(mesh).any():
        from plotter.linework.shape_lines import relief_of

        relief = relief_of(stage)
        skin, own = relief.skin, irregular_faces(mesh)[relief.skin.faces]
        fronts = np.einsum("ni,ni->n", skin.vector_areas, mesh.wings.normals[skin.faces])
        sides = np.where(fronts[own] < 0, -1.0, 1.0)[:, None, None]
        normals[skin.corners[own]] = sides * relief.normals[skin.triangles[own]]
    return normals


def darkness(stage: Stage, points: Floats, normals: Floats) -> Floats:
    """From 0 to 1, on the side that the eye sees."""
    axes, lamps = stage.view.square_axes, lamps_of(stage.view, stage.style.lights, stage.style.sun)
    return 1 - brightness(normals @ axes.T, unit(stage.camera.to_eye(points)) @ axes.T, lamps)
