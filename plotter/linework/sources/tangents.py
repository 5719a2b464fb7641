"""Where one surface runs smoothly into another, as at the beginning of a fillet."""

from collections.abc import Iterator

import numpy as np

from plotter.features.shape import shape_of
from plotter.linework.stage import Lines, Stage
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.topology.mending import mended
from plotter.topology.tolerances import CREASE_SLACK

_MOST_FACES = 20_000  # of a mesh that is searched for fillets unasked
_BROAD = 3.0  # times the usual face
_FLAT_SHARE = 0.3  # of its area, which a few planes make up


def lines(stage: Stage) -> Iterator[Lines]:
    if not len(stage.mesh.faces):
        return
    shape = shape_of(stage.model, stage.mesh)
    skin = shape.skin
    is_gentle = np.abs(skin.bends) <= np.radians(stage.style.crease_degrees) + CREASE_SLACK[0]
    joints = np.flatnonzero(is_gentle & shape.are_borders)
    yield Lines("tangents", skin.ends[joints], skin.objects[skin.pairs[joints, 0]])


def needs_tangents(model: Model, style: Style) -> bool:
    """Whether they are among its usual lines: it is from CAD, or is rounded on every edge."""
    if model.cad_faces is not None:
        return True
    if not 0 < len(model.faces) <= _MOST_FACES or model.corner_normals is not None:
        return False
    model = mended(model, style.weld)
    mesh = mesh_of(model)
    wings = mesh.wings
    if wings.borders().any() or wings.creases(style.crease_degrees).any():
        return False
    if not wings.widths.max() > _BROAD * np.median(wings.widths):
        return False
    shape = shape_of(model, mesh)
    areas = shape.skin.areas
    return bool(areas[shape.is_broad].sum() > _FLAT_SHARE * areas.sum() and shape.cylinders)
