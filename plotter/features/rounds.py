"""Holes, bosses and fillets: cylinders, with what a drawing says of each. In the model's units."""

import math
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, unit
from plotter.base.union_find import groups_of
from plotter.features.cylinders import Cylinder, across, alike_pairs
from plotter.features.shape import shape_of
from plotter.features.skin import JointedSkin, Members
from plotter.model import Model
from plotter.topology import Mesh, mesh_of

HALF_TURN = (math.radians(170), math.radians(190))  # more has a diameter, and less a radius
_COUNTERSINK = 3.0  # in radii of its hole: the widest


@dataclass(frozen=True, eq=False)
class Round:
    ends: Floats  # (2, 3): of the axis. A blind hole's mouth is the second
    radius: float
    is_hollow: bool
    sweep: float  # radians of the circle that are there
    middle: Floats  # (3,): the direction from the axis to the middle of those
    depth: float | None  # of a hole that has a floor or a shoulder, from its mouth
    wall: Floats  # (n, 3): points on it
    owner: int  # the shell that it is part of
    doubt: float  # by how much its diameter may be out, since its points are
    countersink: tuple[float, float] | None  # its diameter, and its angle in degrees

    @property
    def axis(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @property
    def is_whole(self) -> bool:
        """A hole or a boss."""
        return self.sweep > HALF_TURN[1]

    @property
    def has_centre(self) -> bool:
        """A hole, a boss, or the end of a slot."""
        return self.is_whole or (self.is_hollow and self.sweep > HALF_TURN[0])


def rounds_of(model: Model, fuse: bool = False) -> list[Round]:
    """With `fuse`, those that are buried in other solids are left out."""
    mesh = mesh_of(model)
    shape = shape_of(model, mesh)
    cylinders = _joined(shape.skin, shape.cylinders)
    if fuse and cylinders:
        cylinders = _unburied(shape.skin, mesh, cylinders)
    patches = Members(shape.skin.patches)
    return [_round(shape.skin, mesh, patches, cylinder) for cylinder in cylinders]


def _joined(skin: JointedSkin, cylinders: list[Cylinder]) -> list[Cylinder]:
    """One for the pieces of a wall that seams, cracks or other holes divide."""
    if not cylinders:
        return []
    links, slack = [], 8 * skin.tolerance
    sorts = [(_hollowness(skin, one), skin.objects[one.triangles[0]]) for one in cylinders]
    for pair in alike_pairs(cylinders, skin.tolerance).tolist():
        one, other = (cylinders[number] for number in pair)
        if sorts[pair[0]] == sorts[pair[1]] and abs(one.radius - other.radius) < slack:
            own, its = (skin.corners(piece.triangles) @ one.axis for piece in (one, other))
            if max(own.min(), its.min()) < min(own.max(), its.max()) + slack:
                links.append(pair)
    groups = groups_of(np.reshape(links, (-1, 2)), len(cylinders))
    members, joined = Members(groups), []
    for group in np.unique(groups).tolist():
        pieces = [cylinders[number] for number in members.of(group)]
        first = max(pieces, key=lambda piece: len(piece.triangles))
        triangles = np.concatenate([piece.triangles for piece in pieces])
        joined.append(Cylinder(first.point, first.axis, first.radius, triangles))
    return joined


def _hollowness(skin: JointedSkin, cylinder: Cylinder) -> float:
    """1 if the material is outside it, and -1 if inside."""
    spokes = cylinder.spokes(skin.points[skin.triangles[cylinder.triangles, 0]])
    return -math.copysign(1, (spokes * skin.normals[cylinder.triangles]).sum())


def _unburied(skin: JointedSkin, mesh: Mesh, cylinders: list[Cylinder]) -> list[Cylinder]:
    tried = [
        one.triangles[np.linspace(0, len(one.triangles) - 1, 8).astype(int)] for one in cylinders
    ]
    is_buried = are_buried(skin, mesh, np.concatenate(tried)).reshape(-1, 8)
    return [one for one, is_gone in zip(cylinders, is_buried, strict=True) if not is_gone.all()]


def are_buried(skin: JointedSkin, mesh: Mesh, triangles: Ints) -> Flags:
    """Whether another solid lies against the middle of each."""
    from plotter.topology.winding_numbers import are_inside

    places = np.array([0.3137, 0.3559, 0.3304]) @ skin.points[skin.triangles[triangles]]
    probes = places + 16 * skin.tolerance * skin.normals[triangles]
    return are_inside(mesh.points, mesh.facets.vertices, probes)


def _round(skin: JointedSkin, mesh: Mesh, patches: Members, cylinder: Cylinder) -> Round:
    corners = skin.corners(cylinder.triangles)
    heights = cylinder.heights(corners)
    levels = np.array([heights.min(), heights.max()])
    is_hollow, depth, countersink = _hollowness(skin, cylinder) > 0, None, None
    sweep, middle = _sweep(skin, cylinder)
    if is_hollow and sweep > HALF_TURN[0]:
        joints, beyond = skin.joints_of(cylinder.triangles)
        is_upper = cylinder.heights(skin.points[skin.ends[joints]].mean(axis=1)) > levels.mean()
        around = np.linalg.norm(np.cross(skin.runs[joints], cylinder.axis), axis=1)
        # A rim is convex at a mouth, and concave at a floor.
        has_floor = np.bincount(is_upper, around * np.sign(skin.bends[joints]), 2) < 0
        reach = heights
        for end in np.flatnonzero(~has_floor).tolist():
            flare = _flare(skin, patches, cylinder, beyond[is_upper == end])
            reach = np.r_[reach, cylinder.heights(skin.corners(flare))]
            if cone := _cone(skin, cylinder, flare):
                countersink = max((cone[0] * mesh.size, cone[1]), countersink or (0, 0))
        if has_floor.any():
            depth = float(np.ptp(reach)) * mesh.size
            levels = levels if has_floor[0] else levels[::-1]
    return Round(
        ends=(cylinder.point + levels[:, None] * cylinder.axis) * mesh.size + mesh.centre,
        radius=cylinder.radius * mesh.size,
        is_hollow=is_hollow,
        sweep=sweep,
        middle=middle,
        depth=depth,
        wall=corners * mesh.size + mesh.centre,
        owner=int(skin.shells[cylinder.triangles[0]]),
        doubt=2 * float(np.median(cylinder.misses(corners))) * mesh.size,
        countersink=countersink,
    )


def _flare(skin: JointedSkin, patches: Members, hole: Cylinder, rim: Ints) -> Ints:
    """The triangles of a chamfer or a rounding at a mouth."""
    near = np.setdiff1d(patches.of(np.unique(skin.patches[rim])), hole.triangles)
    near = near[np.abs(skin.normals[near] @ hole.axis) < 1 - 1e-6]
    corners = skin.points[skin.triangles[near]]
    is_close = hole.misses(corners) < (_COUNTERSINK - 1) * hole.radius
    facing = (unit(hole.spokes(corners.mean(axis=1))) * skin.normals[near]).sum(axis=1)
    return near if is_close.all() and (facing < 0).all() else near[:0]  # or it opens on a slope


def _cone(skin: JointedSkin, hole: Cylinder, flare: Ints) -> tuple[float, float] | None:
    """Its greatest diameter and its angle, if it is a cone about the hole's axis."""
    points = skin.corners(flare)
    heights, radii = hole.heights(points), np.linalg.norm(hole.spokes(points), axis=1)
    if not len(points) or np.ptp(heights) < 8 * skin.tolerance:
        return None
    slope, start = np.polyfit(heights, radii, 1)
    if np.abs(start + slope * heights - radii).max() > 4 * skin.tolerance + 0.002 * hole.radius:
        return None
    return 2 * float(radii.max()), 2 * math.degrees(math.atan(abs(slope)))


def _sweep(skin: JointedSkin, cylinder: Cylinder) -> tuple[float, Floats]:
    basis = across(cylinder.axis)
    flat = (skin.points[skin.triangles[cylinder.triangles]] - cylinder.point) @ basis.T @ (1, 1j)
    turns = np.angle(flat / flat[:, :1])
    starts = (np.angle(flat[:, 0]) + turns.min(axis=1)) % math.tau
    order = np.argsort(starts)
    starts, stops = starts[order], (starts + np.ptp(turns, axis=1))[order]
    reached = np.maximum.accumulate(np.r_[stops.max() - math.tau, stops])[:-1]
    sweep = math.tau - np.maximum(starts - reached, 0).sum()
    middle = np.exp(1j * (starts + stops) / 2) @ skin.areas[cylinder.triangles][order]
    way = np.angle(middle)
    return float(sweep), np.array([math.cos(way), math.sin(way)]) @ basis
