"""The surface of a staged model, as the lamps and the hatching meet it."""

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.base.keeping import kept
from plotter.light import brightness, lamps_of
from plotter.linework.stage import Stage
from plotter.topology.face_sorts import irregular_faces
from plotter.topology.flats import STRIP, flats_of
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
        normals[skin.corners[own]] = sides * relief.normals.take(skin.triangles[own], axis=0)
    return normals


def darkness(stage: Stage, points: Floats, normals: Floats) -> Floats:
    """From 0 to 1, on the side that the eye sees."""
    axes, lamps = stage.view.square_axes, lamps_of(stage.view, stage.style.lights, stage.style.sun)
    return 1 - brightness(normals @ axes.T, unit(stage.camera.to_eye(points)) @ axes.T, lamps)


def raised_corners(stage: Stage) -> Floats:
    """Those of the faces. A strip's come towards the eye, so that a chord across it is seen."""
    mesh, flats = stage.mesh, flats_of(stage.mesh)
    corners = mesh.points.take(mesh.faces.indices, axis=0)
    strips = np.repeat(flats.strips, mesh.faces.sizes)
    own = np.flatnonzero(flats.thicknesses[strips])
    sights = unit(stage.camera.to_eye(corners[own]))
    slants = np.abs(np.einsum("ni,ni->n", sights, flats.normals[strips[own]]))
    rises = flats.thicknesses[strips[own]] / np.maximum(slants - STRIP, STRIP)
    corners[own] += rises[:, None] * sights
    return corners
