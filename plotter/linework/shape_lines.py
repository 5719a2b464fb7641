"""What the lines that tell shape have in common: something on the surface is zero there."""

import numpy as np

from plotter.base.arrays import Floats, Ints, unit
from plotter.base.keeping import kept
from plotter.base.union_find import groups_of
from plotter.errors import note
from plotter.exact.clipping import clip_lines
from plotter.linework.form_flat import true_flats
from plotter.linework.kinds import row_of
from plotter.linework.stage import Lines, Stage
from plotter.topology.curvature import Relief
from plotter.topology.isolines import isolines
from plotter.topology.skin import skin_of
from plotter.topology.welding import first_of_each

BLUR = 0.5  # of the feature size
SHORTEST = 3.0  # in feature sizes
FAINT = 0.6  # of the strength that a line needs: it may run on so faintly


@kept
def relief_of(stage: Stage) -> Relief:
    scale = min(BLUR * stage.style.feature_mm * stage.millimetre, 1.0)
    return Relief(skin_of(stage.mesh, stage.creases), max(scale, 1e-12), stage.view.square_axes)


def to_eye(stage: Stage) -> Floats:
    """Unit vectors, from the skin's points."""
    return unit(stage.camera.to_eye(relief_of(stage).skin.points))


def zeros_of(stage: Stage, kind: str, rows: Ints, values: Floats, strengths: Floats) -> Lines:
    """On these of the skin's triangles, from (n, 3) figures at their corners.

    A curve is kept if it is long, and over much of its length has a strength above 1.
    """
    relief = relief_of(stage)
    skin = relief.skin
    is_curved = ~true_flats(stage)[skin.faces[rows]]  # on a plane there is only rounding to find
    rows, values, strengths = rows[is_curved], values[is_curved], strengths[is_curved]
    corners = np.dstack([skin.points[skin.triangles[rows]], strengths]).reshape(-1, 4)
    soup = np.arange(len(corners)).reshape(-1, 3)
    segments, _, owners = isolines(corners, soup, values.ravel(), [0.0])
    ends = segments.reshape(-1, 4)
    ends, lines, left = clip_lines(ends, np.arange(len(ends)).reshape(-1, 2), ends[:, 3] - FAINT)
    segments, faces = ends[lines], skin.faces[rows[owners[left]]]
    if len(segments):
        joints = first_of_each(segments[..., :3].reshape(-1, 3).copy(), 1e-12).reshape(-1, 2)
        curves = groups_of(joints, joints.size)[joints[:, 0]]
        lengths = np.linalg.norm(segments[:, 1, :3] - segments[:, 0, :3], axis=1)
        strong = np.bincount(curves, lengths * (segments[..., 3].mean(axis=1) > 1))
        shortest = SHORTEST * relief.scale / BLUR
        is_kept = ((np.bincount(curves, lengths) > shortest) & (strong > shortest / 2))[curves]
        segments, faces = segments[is_kept], faces[is_kept]
    if not len(segments):
        note(
            f"--lines {kind} finds none on this model at a feature size of "
            f"{stage.style.feature_mm:g} mm; they need a curved surface, or another --feature-size"
        )
    kinds = np.full(len(faces), row_of(kind, is_smooth=True))
    return Lines(kinds, segments[..., :3], stage.model.face_objects[faces])
