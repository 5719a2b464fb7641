"""Cutting a model by planes, and closing the solids that the cut opens."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
import shapely

from plotter.base.arrays import Floats, Ints, marked, unit
from plotter.errors import note
from plotter.exact.camera import heights_above
from plotter.exact.clipping import chords_of, clip_facets, clip_lines
from plotter.exact.scene import LinesAndFacets
from plotter.ink.regions import points_within, regions_between, sides_of, triangles_in
from plotter.linework.style import Plane
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.facets import triangles_of
from plotter.topology.solids import are_inside, solid_facets

REACH = 4.0  # in tolerances: how far a loose end is drawn out, and a probe is sunk


@dataclass(frozen=True, eq=False)
class Cut:
    """What one plane lays open, in the units of the mesh."""

    plane: Floats  # (4,): heights above it are positive on the side that stays
    tolerance: float
    outline: Floats  # (n, 2, 3)
    objects: Ints  # (n,)
    caps: Floats  # (n_triangles, 3, 3): the cut faces of solids

    def heights(self, points: Floats) -> Floats:
        heights = heights_above(self.plane, points)
        return np.where(np.abs(heights) > self.tolerance, heights, 0.0)

    def trimmed(self, other: "Cut", with_corner: bool) -> "Cut":
        """Less what another takes away; if asked, with the line where their cut faces meet."""
        corners, facets = _as_facets(self.caps)
        heights = other.heights(corners)
        points, parts, _ = clip_facets(corners, facets, heights)
        ends = self.outline.reshape(-1, 3)
        ends, lines, kept = clip_lines(
            ends, np.arange(len(ends)).reshape(-1, 2), other.heights(ends)
        )
        outline, objects = ends[lines], self.objects[kept]
        if with_corner and len(corner := chords_of(corners, facets, heights)[0]):
            middles = self.outline.mean(axis=1)
            nearest = [np.linalg.norm(middles - end, axis=1).argmin() for end in corner[:, 0]]
            outline, objects = np.r_[outline, corner], np.r_[objects, self.objects[nearest]]
        return replace(self, outline=outline, objects=objects, caps=points[triangles_of(parts)[0]])


@dataclass(frozen=True, eq=False)
class Section:
    """Each plane takes away its side."""

    cuts: tuple[Cut, ...]

    def clipped(self, points: Floats, facets: Ints) -> tuple[Floats, Ints, Ints]:
        """The points, which may have more columns; what is left of the facets; and their rows."""
        rows = np.arange(len(facets))
        for cut in self.cuts:
            points, facets, kept = clip_facets(points, facets, cut.heights(points))
            rows = rows[kept]
        return points, facets, rows

    def cut_lines(self, scene: LinesAndFacets) -> LinesAndFacets:
        for cut in self.cuts:
            scene = scene.lines_above(cut.heights(scene.points))
        return scene

    def cut_facets(self, scene: LinesAndFacets) -> LinesAndFacets:
        """With the cut faces, which hide like any other."""
        points, facets, _ = self.clipped(scene.points, scene.facets)
        corners, caps = _as_facets(np.concatenate([cut.caps for cut in self.cuts]))
        facets = np.concatenate([facets, caps + len(points)], dtype=np.int32)
        return replace(scene, points=np.concatenate([points, corners]), facets=facets)


def section_of(model: Model, mesh: Mesh, planes: Sequence[Plane], fuse: bool) -> Section:
    used = marked(len(model.vertices), model.faces.indices, model.lines.indices)
    vertices, cuts = model.vertices[used], list[Cut]()
    for plane in planes:
        cut = _cut_of(model, mesh, _placed(plane, vertices), fuse)
        if all(np.abs(cut.plane - other.plane).max() > mesh.tolerance for other in cuts):
            cuts.append(cut)
    whole = list(cuts)
    for own, other in permutations(range(len(cuts)), 2):
        cuts[own] = cuts[own].trimmed(whole[other], with_corner=own < other)
    if len(cuts) > 1 and any(len(cut.outline) for cut in whole):
        _note_idle_cuts(whole, cuts)
    return Section(tuple(cuts))


def _placed(plane: Plane, vertices: Floats) -> Plane:
    """With a normal of length 1, and an offset."""
    placed, length = plane.placed(vertices), math.hypot(*plane.normal)
    levels = vertices @ plane.normal
    low, high = float(levels.min()), float(levels.max())
    if not low <= placed.offset <= high:
        outcome = "nothing is cut" if placed.offset > high else "nothing is left"
        note(
            f"--cut misses the model, which lies from {low + 0:.6g} to {high + 0:.6g} along the "
            f"plane's normal, so {outcome}; a share, as in z=50%, always meets it"
        )
    x, y, z = (part / length for part in plane.normal)
    spare = high - low + abs(low) + abs(high) + length  # so that a far plane overflows nothing
    return Plane((x, y, z), min(max(placed.offset, low - spare), high + spare) / length)


def _note_idle_cuts(whole: list[Cut], trimmed: list[Cut]) -> None:
    met = [len(after.outline) + len(after.caps) for after in trimmed]
    if not any(met):
        note("the cuts leave no cut face: each takes away its side, so turn one about, as in -z=3")
    elif any(len(before.outline) and not count for before, count in zip(whole, met, strict=True)):
        note("one --cut has no effect, since the others take away all that it meets; leave it out")


def _as_facets(triangles: Floats) -> tuple[Floats, Ints]:
    corners = triangles.reshape(-1, 3)
    return corners, np.arange(len(corners)).reshape(-1, 3)[:, [0, 1, 2, 2]]


def _cut_of(model: Model, mesh: Mesh, plane: Plane, fuse: bool) -> Cut:
    normal = np.array(plane.normal)
    offset = (plane.offset - normal @ mesh.centre) / mesh.size
    bare = Cut(
        np.r_[-normal, offset], mesh.tolerance, np.empty((0, 2, 3)), np.empty(0, int), _NO_CAPS
    )
    facets = mesh.facets
    chords, rows = chords_of(mesh.points, facets.vertices, bare.heights(mesh.points))
    objects = model.face_objects[facets.faces[rows]]
    if not len(chords):
        return bare

    across = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    basis = np.array([across, np.cross(normal, across)])

    def in_space(flat: Floats) -> Floats:
        return flat @ basis + offset * normal

    is_solid = solid_facets(mesh)
    regions = _regions(chords[is_solid[rows]] @ basis.T, mesh.tolerance)
    probes = in_space(points_within(regions)) - REACH * mesh.tolerance * normal
    caps = shapely.coverage_union_all(
        regions[are_inside(mesh.points, facets.vertices[is_solid], probes)]
    )
    triangles = [triangles_in(polygon) for polygon in shapely.get_parts(caps)]
    cap_triangles = in_space(np.concatenate([_NO_CAPS[..., :2], *triangles]))
    if fuse and len(cap_triangles):
        rim = sides_of(caps)
        nearest = shapely.STRtree(shapely.linestrings(chords @ basis.T)).nearest(
            shapely.points(rim.mean(axis=1))
        )
        sheets = ~is_solid[rows]
        chords = np.concatenate([in_space(rim), chords[sheets]])
        objects = np.r_[objects[nearest], objects[sheets]]
    return replace(bare, outline=chords, objects=objects, caps=cap_triangles)


_NO_CAPS = np.empty((0, 3, 3))


def _regions(chords: Floats, tolerance: float) -> np.ndarray:
    """The polygons into which (n, 2, 2) chords divide the plane."""
    ends = chords.reshape(-1, 2)
    _, numbers, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    # At a T-junction an end may stop just short of the chord that it should meet.
    is_loose = (counts[numbers.ravel()] == 1).reshape(-1, 2, 1)
    chords = chords + is_loose * REACH * tolerance * unit(chords - chords[:, ::-1])
    return regions_between(chords, grid=tolerance / 2)
