"""A model as triangles that know their neighbours and their outside, in the units of its mesh."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, offsets_of, ranges, unit
from plotter.base.union_find import groups_of
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.facets import triangles_of

SMOOTH = math.radians(36.5)  # ten sides may be meant as a circle; eight are an octagon
FINEST = 1e-6  # exporters compute in single precision, whatever digits they print
_MOST_NOISE = math.radians(0.5)  # a sliver's normal is unsure, but must not bridge a real fold


@dataclass(frozen=True, eq=False)
class JointedSkin:
    """A joint is an edge at which just two triangles of one object meet."""

    points: Floats  # (n_vertices, 3)
    tolerance: float
    triangles: Ints  # (n, 3)
    faces: Ints  # (n,): of the model
    objects: Ints  # (n,)
    shells: Ints  # (n,)
    normals: Floats  # (n, 3): out of the material
    areas: Floats  # (n,)
    pairs: Ints  # (n_joints, 2): triangles
    ends: Ints  # (n_joints, 2): vertices
    bends: Floats  # (n_joints,): radians, above 0 where the joint is convex

    @cached_property
    def runs(self) -> Floats:
        return self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.runs, axis=1)

    @cached_property
    def is_smooth(self) -> Flags:
        return np.abs(self.bends) < SMOOTH

    @cached_property
    def flats(self) -> Ints:
        """For each triangle, the plane piece that it belongs to."""
        noise = self.tolerance * self.lengths * (1 / self.areas[self.pairs]).sum(axis=1)
        return self.groups(np.abs(self.bends) < np.minimum(noise, _MOST_NOISE))

    @cached_property
    def patches(self) -> Ints:
        """For each triangle, the piece of surface between sharp edges that it belongs to."""
        return self.groups(self.is_smooth)

    def groups(self, joints: Flags) -> Ints:
        """Numbers from 0 for the triangles, shared across these joints."""
        return np.unique(groups_of(self.pairs[joints], len(self.areas)), return_inverse=True)[1]

    def corners(self, triangles: Ints) -> Floats:
        """Their distinct points."""
        return self.points[np.unique(self.triangles[triangles])]

    def joints_of(self, triangles: Ints) -> tuple[Ints, Ints]:
        """The joints round the outside of some triangles, and the triangle beyond each."""
        sides = self._sides.of(triangles)
        beyond = self.pairs.ravel()[sides ^ 1]
        is_outer = ~np.isin(beyond, triangles)
        return sides[is_outer] // 2, beyond[is_outer]

    @cached_property
    def _sides(self) -> "Members":
        return Members(self.pairs.ravel(), len(self.areas))


class Members:
    """The items of each group, from each item's group."""

    def __init__(self, groups: Ints, count: int = 0) -> None:
        self._items = np.argsort(groups, kind="stable")
        self._sizes = np.bincount(groups, minlength=count)
        self._offsets = offsets_of(self._sizes)

    def of(self, groups: Ints | int) -> Ints:
        chosen = np.atleast_1d(groups)
        return self._items[ranges(self._offsets[chosen], self._sizes[chosen])]


def skin_of(model: Model, mesh: Mesh) -> JointedSkin:
    triangles, rows = triangles_of(mesh.facets.vertices)
    faces = mesh.facets.faces[rows]
    objects, corners = model.face_objects[faces], mesh.points[triangles]
    crosses = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    order, is_first = _sorted_rows(np.column_stack([np.sort(triangles), objects]))
    kept = np.sort(order[is_first])  # a doubled face counts once
    kept = kept[crosses[kept].any(axis=1)]
    triangles, faces, objects, crosses = triangles[kept], faces[kept], objects[kept], crosses[kept]

    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)
    order, is_first = _sorted_rows(np.column_stack([np.sort(sides), np.repeat(objects, 3)]))
    firsts = np.flatnonzero(is_first)
    firsts = firsts[np.diff(np.r_[firsts, len(order)]) == 2]
    one, other = order[firsts], order[firsts + 1]
    pairs, ends = np.column_stack([one, other]) // 3, sides[one]

    middles = corners[kept].mean(axis=1)
    shells, signs = _outsides(pairs, ends[:, 0] == sides[other, 0], middles, crosses)
    normals = unit(crosses) * signs[:, None]
    along = unit(mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]]) * signs[pairs[:, :1]]
    first, second = normals[pairs[:, 0]], normals[pairs[:, 1]]
    bends = np.arctan2((np.cross(first, second) * along).sum(axis=1), (first * second).sum(axis=1))
    areas, tolerance = np.linalg.norm(crosses, axis=1) / 2, max(mesh.tolerance, FINEST)
    return JointedSkin(
        mesh.points,
        tolerance,
        triangles,
        faces,
        objects,
        shells,
        normals,
        areas,
        pairs,
        ends,
        bends,
    )


def _sorted_rows(rows: Ints) -> tuple[Ints, Flags]:
    """The order that brings equal rows together, and in it the first of each kind."""
    order = np.lexsort(rows.T)
    is_first = np.ones(len(rows), bool)
    is_first[1:] = np.diff(rows[order], axis=0).any(axis=1)
    return order, is_first


def _outsides(
    pairs: Ints, disagree: Flags, middles: Floats, crosses: Floats
) -> tuple[Ints, Floats]:
    """Each triangle's shell, and -1 if it is wound inwards. No winding is trusted."""
    links = 2 * pairs
    links[:, 1] += disagree
    sides = groups_of(np.concatenate([links, links ^ 1]), 2 * len(middles))[::2]
    shells, signs = np.unique(sides // 2, return_inverse=True)[1], 1.0 - 2 * (sides % 2)
    centres = np.column_stack([np.bincount(shells, axis) for axis in middles.T])
    spokes = middles - (centres / np.bincount(shells)[:, None])[shells]
    volumes = np.bincount(shells, signs * (spokes * crosses).sum(axis=1))
    return shells, np.where(volumes[shells] < 0, -signs, signs)
