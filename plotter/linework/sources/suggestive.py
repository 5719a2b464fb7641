"""Suggestive contours: where a silhouette would be, if the eye moved a little.

There the surface has no curvature in the direction of the eye, and is hollow on the far side
(DeCarlo and others, 2003).
"""

from collections.abc import Iterator

import numpy as np

from plotter.linework.shape_lines import relief_of, to_eye, zeros_of
from plotter.linework.stage import Lines, Stage

LEAST_SLOPE = 0.0006  # of that curvature, in units of the relief's scale
OVER_TEXTURE = 0.3
FACE_ON = 0.25, 0.6  # the sines of the slant at which a line begins, and has its full strength


def lines(stage: Stage) -> Iterator[Lines]:
    if not len(stage.mesh.faces) or not len(relief_of(stage).skin.points):
        return
    relief, sights = relief_of(stage), to_eye(stage)
    facing = np.einsum("ni,ni->n", relief.normals, sights)
    along = sights - facing[:, None] * relief.normals
    sines = np.linalg.norm(along, axis=1)
    radial = np.einsum("ni,nij,nj->n", along, relief.bending, along)
    slopes = np.sign(facing) * relief.slope(radial, along) / np.maximum(sines, FACE_ON[0]) ** 3
    least = np.maximum(LEAST_SLOPE / relief.scale, OVER_TEXTURE * relief.texture) / relief.scale
    strengths = slopes / least * np.interp(sines, FACE_ON, (0, 1))
    values = radial[relief.skin.triangles]
    rows = np.flatnonzero((values.min(axis=1) < 0) & (values.max(axis=1) >= 0))
    yield zeros_of(stage, "suggestive", rows, values[rows], strengths[relief.skin.triangles[rows]])
