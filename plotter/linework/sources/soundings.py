"""Lines that are never drawn, but tell a true contour from a wrinkle among the facets.

Each smooth silhouette is copied to just beside itself, and a few facets deeper. Where the copy is
seen, the surface behind is far away, and the silhouette is a contour of the shape.
"""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import unit
from plotter.exact.camera import INK
from plotter.linework.stage import Lines, Stage
from plotter.topology.face_sorts import faces_beside, flat_faces, shell_sizes

DEPTH_IN_EDGES = 3.0
DEEPEST = 0.05  # of the shell's size


def lines(stage: Stage) -> Iterator[Lines]:
    mesh = stage.mesh
    if "silhouettes" not in stage.style.lines or "edges" in stage.style.lines:
        return
    rows = np.flatnonzero(stage.silhouettes & ~stage.creases)
    if not len(rows):
        return
    vertices = mesh.wings.ends.take(rows, axis=0)
    ends = mesh.points.take(vertices, axis=0)
    runs, to_eye = ends[:, 1] - ends[:, 0], unit(stage.camera.to_eye(ends))
    depths = DEPTH_IN_EDGES * np.linalg.norm(runs, axis=1)
    depths[np.logical_and(*flat_faces(mesh)[faces_beside(mesh, rows)].T)] = 0  # as on a CAD part
    if depths.any():
        depths = np.minimum(depths, DEEPEST * shell_sizes(mesh, vertices[:, 0]))
    sunk = ends - depths[:, None, None] * to_eye
    aside = unit(np.cross(runs[:, None], to_eye)) * 4 * max(INK, 2 * mesh.tolerance)
    yield Lines("soundings", np.concatenate([sunk + aside, sunk - aside]))
