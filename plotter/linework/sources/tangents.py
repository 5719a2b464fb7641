"""Where one surface runs smoothly into another, as at the beginning of a fillet."""

from collections.abc import Iterator

import numpy as np

from plotter.features.shape import shape_of
from plotter.linework.stage import Lines, Stage
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.topology.wings import CREASE_SLACK_DEGREES

_MOST_FACES = 20_000  # of a mesh that is searched for fillets unasked
_FLAT_SHARE = 0.3  # of its area, which a few planes make up


def lines(stage: Stage) -> Iterator[Lines]:
    if not len(stage.mesh.faces):
        return
    shape = shape_of(stage.model, stage.mesh)
    skin = shape.skin
    is_gentle = np.degrees(np.abs(skin.bends)) <= stage.style.crease_degrees + CREASE_SLACK_DEGREES
    joints = np.flatnonzero(is_gentle & shape.are_borders)
    yield Lines("tangents", skin.ends[joints], skin.objects[skin.pairs[joints, 0]])


def needs_tangents(model: Model, crease_degrees: float) -> bool:
    """Whether they are among its usual lines: it is from CAD, or is rounded on every edge."""
    if model.cad_faces is not None:
        return True
    if not 0 < len(model.faces) <= _MOST_FACES or model.corner_normals is not None:
        return False
    mesh = mesh_of(model)
    if mesh.wings.creases(crease_degrees).any() or mesh.wings.borders().any():
        return False
    shape = shape_of(model, mesh)
    areas = shape.skin.areas
    return bool(areas[shape.is_broad].sum() > _FLAT_SHARE * areas.sum() and shape.cylinders)
