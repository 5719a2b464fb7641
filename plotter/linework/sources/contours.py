"""Level lines on the faces, at every multiple of a step along an axis of the model."""

import math
from collections.abc import Iterator

import numpy as np

from plotter.errors import MasklineError
from plotter.linework.stage import Lines, Stage
from plotter.topology.facets import triangles_of
from plotter.topology.isolines import isolines

MOST_LEVELS = 100_000


def lines(stage: Stage) -> Iterator[Lines]:
    model, mesh, step = stage.model, stage.mesh, stage.style.contours
    assert step is not None
    axis = "xyz".index(stage.style.contour_axis)
    low, high = model.bounds[:, axis].tolist()
    if not (high - low) / step < MOST_LEVELS or not max(abs(low), abs(high)) / step < 2**52:
        raise MasklineError(f"a step of {step:g} makes over {MOST_LEVELS:,} levels of contours")
    # A corner that is meant to be on a level must not be rounded off it.
    values = (mesh.points[:, axis] * mesh.size + mesh.centre[axis]) / step
    nearest = np.round(values)
    values = np.where(abs(values - nearest) * step <= mesh.tolerance * mesh.size, nearest, values)
    levels = np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    triangles, rows = triangles_of(mesh.facets.vertices)
    segments, _, owners = isolines(mesh.points, triangles, values, levels)
    yield Lines("contours", segments, model.face_objects[mesh.facets.faces[rows[owners]]])
