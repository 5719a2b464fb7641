"""Where one surface runs smoothly into another, as at the beginning of a fillet."""

from collections.abc import Iterator

import numpy as np

from plotter.features.shape import shape_of
from plotter.linework.stage import Lines, Stage
from plotter.topology.wings import CREASE_SLACK_DEGREES


def lines(stage: Stage) -> Iterator[Lines]:
    if not len(stage.mesh.faces):
        return
    shape = shape_of(stage.model, stage.mesh)
    skin = shape.skin
    is_gentle = np.degrees(np.abs(skin.bends)) <= stage.style.crease_degrees + CREASE_SLACK_DEGREES
    joints = np.flatnonzero(is_gentle & shape.are_borders)
    yield Lines("tangents", skin.ends[joints], skin.objects[skin.pairs[joints, 0]])
