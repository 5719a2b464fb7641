"""Lines that are never drawn, but tell a true contour from a wrinkle among the facets.

Each smooth silhouette is copied to just beside itself, and a few facets deeper. Where the copy is
seen, the surface behind is far away, and the silhouette is a contour of the shape.
"""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.exact.camera import INK, INK_SHARE
from plotter.linework.stage import Lines, Stage
from plotter.topology.face_sorts import faces_beside, flat_faces, shell_sizes

DEPTH_IN_EDGES = 3.0
DEEPEST = 0.05  # of the shell's size
ASIDE = 4.0  # times the gap at which the engine tells two lines apart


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
    lengths, tolerances = np.linalg.norm(runs, axis=1), mesh.slack.at(vertices[:, 0])
    depths = DEPTH_IN_EDGES * lengths
    depths[np.logical_and(*flat_faces(mesh)[faces_beside(mesh, rows)].T)] = 0  # as on a CAD part
    if depths.any():
        depths = np.minimum(depths, DEEPEST * shell_sizes(mesh, vertices[:, 0]))
    sunk = ends - depths[:, None, None] * to_eye
    # By each edge's own length and tolerance, so that a distant object changes nothing.
    gaps = ASIDE * np.maximum(np.minimum(INK, INK_SHARE * lengths), 2 * tolerances)
    aside = unit(np.cross(runs[:, None], to_eye)) * gaps[:, None, None]
    copies = np.concatenate([sunk + aside, sunk - aside])
    yield Lines("soundings", copies, tolerances=np.tile(tolerances, 2))


def contours_of(seen: Floats, stage: Stage, detail: float) -> Floats:
    """From the (n, 2, 2) soundings in the picture. A coarse model's are moved back, either way."""
    mesh, found = stage.mesh, [seen]
    tolerances = [mesh.tolerance]
    if len(seen) and len(mesh.slack.own):
        vertices = mesh.wings.ends[stage.silhouettes & ~stage.creases, 0]
        tolerances = np.unique(mesh.slack.at(vertices)).tolist()
    for tolerance in tolerances:
        if (gap := ASIDE * 2 * tolerance * stage.camera.picture_scale) > detail / 20:
            aside = gap * (unit(seen[:, 1] - seen[:, 0])[:, None, ::-1] * (1, -1))
            found += [seen + aside, seen - aside]
    return np.concatenate(found)
