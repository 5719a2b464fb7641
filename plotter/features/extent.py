"""How far a part reaches, and where its faces lie between. In the model's units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.features.rounds import Round, are_buried
from plotter.features.shape import shape_of
from plotter.features.skin import SMOOTH
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.view import View

MOST_STEPS = 6  # along one axis: a part with more needs a draughtsman's choice


@dataclass(frozen=True, eq=False)
class FlatLevel:
    """The plane faces at one level along an axis."""

    axis: int
    corners: Floats  # (n, 3)
    bounds: Floats  # (2, 3): the model's

    def clearness(self, view: View) -> tuple[bool, float]:
        """Whether they come as near to the eye as anything, and how long their edge then is."""
        local, whole = view.local(self.corners), np.sort(view.local(self.bounds), axis=0)
        is_in_front = local[:, 2].max() > whole[1, 2] - 1e-3 * np.ptp(whole[:, 2])
        return bool(is_in_front), -round(float(np.ptp(local[:, 2]) / (np.ptp(whole[:, 2]) or 1)), 3)


def true_bounds(model: Model, rounds: Sequence[Round]) -> Floats:
    """(2, 3). Between their corners, facets fall short of a round surface."""
    bounds = model.bounds.copy()
    for end, axis in np.ndindex(2, 3):
        way = np.eye(3)[axis] * (2 * end - 1)
        level = bounds[end] @ way
        crests = [
            one.ends[0] @ way + one.radius
            for one in rounds
            if not one.is_hollow
            and abs(one.axis[axis]) < 1e-3
            and one.middle @ way >= math.cos(one.sweep / 2) - 1e-6
            and -1e-4 < (one.ends[0] @ way - level) / one.radius + 1 < 1 - math.cos(SMOOTH / 2)
        ]
        if not crests and model.cad_faces is not None:
            crests = _crests(model, way)
        bounds[end, axis] = max([level, *crests]) * way[axis]
    return bounds


def _crests(model: Model, way: Floats) -> list[float]:
    """How far a sphere reaches, or a circular rim, if the furthest vertex is on one."""
    mesh = mesh_of(model)
    skin = shape_of(model, mesh).skin
    if not len(skin.ends):
        return []
    top = skin.ends.flat[(skin.points @ way)[skin.ends].argmax()]
    joints = np.flatnonzero((skin.ends == top).any(axis=1))
    if (skin.normals[skin.pairs[joints]] @ way > 1 - 1e-9).any():  # a plane ends it
        return []
    spokes = skin.points[skin.ends[joints].sum(axis=1) - top] - skin.points[top]
    if len(rim := spokes[~skin.is_smooth[joints]]):
        if len(rim) != 2 or unit(rim).prod(axis=0).sum() > -math.cos(SMOOTH):
            return []
        spokes = rim
    centre = np.linalg.lstsq(2 * spokes, (spokes**2).sum(axis=1))[0]
    radius, basis = np.linalg.norm(centre), np.linalg.svd(spokes)[2][: len(spokes)]
    crest = centre + radius * unit(way @ basis.T @ basis)
    is_exact = np.abs(np.linalg.norm(spokes - centre, axis=1) - radius).max() < skin.tolerance
    if not is_exact or np.linalg.norm(crest) > np.linalg.norm(spokes, axis=1).max():
        return []
    return [((skin.points[top] + crest) * mesh.size + mesh.centre) @ way]


def steps_of(model: Model, rounds: Sequence[Round], fuse: bool = False) -> list[FlatLevel]:
    """Of one solid, or several fused. The floors of holes and the sides of slots are no steps."""
    mesh = mesh_of(model)
    shape = shape_of(model, mesh)
    skin, steps = shape.skin, list[FlatLevel]()
    if not len(skin.shells) or (skin.shells.any() and not fuse):
        return []
    slack = 8 * skin.tolerance * mesh.size
    for axis in range(3):
        level = np.flatnonzero(shape.is_plane & (np.abs(skin.normals[:, axis]) > 1 - 1e-7))
        triangles = skin.triangles[level[~are_buried(skin, mesh, level)] if fuse else level]
        corners = skin.points[np.unique(triangles)] * mesh.size + mesh.centre
        for one in rounds:
            if one.is_hollow and one.has_centre:
                corners = corners[~_are_on(one, corners, slack)]
        corners = corners[np.argsort(corners[:, axis])]
        low, high = model.bounds[:, axis]
        corners = corners[(corners[:, axis] > low + slack) & (corners[:, axis] < high - slack)]
        levels = np.split(corners, np.flatnonzero(np.diff(corners[:, axis]) > slack) + 1)
        if len(corners) and len(levels) <= MOST_STEPS:
            steps += [FlatLevel(axis, own, model.bounds) for own in levels]
    return steps


def _are_on(hole: Round, points: Floats, slack: float) -> np.ndarray:
    offsets = points - hole.ends[0]
    along = offsets @ hole.axis
    is_within = np.linalg.norm(np.cross(offsets, hole.axis), axis=1) < hole.radius * 1.002 + slack
    return is_within & (along > -slack) & (along < math.dist(*hole.ends) + slack)
