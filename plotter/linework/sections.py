"""Cutting a model by a plane, and closing the solids that the cut opens."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from mapbox_earcut import triangulate_float64

from plotter.base.arrays import Floats, Ints, unit
from plotter.exact.camera import heights_above
from plotter.exact.clipping import chords_of
from plotter.exact.scene import Kind, Scene
from plotter.linework.style import Plane
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.solids import are_inside, solid_facets

REACH = 4.0  # in tolerances: how far a loose end is drawn out, and a probe is sunk


@dataclass(frozen=True, eq=False)
class Section:
    """In the units of the mesh."""

    plane: Floats  # (4,): heights above it are positive on the side that stays
    tolerance: float
    outline: Floats  # (n, 2, 3)
    objects: Ints  # (n,)
    caps: Floats  # (n_triangles, 3, 3): the cut faces of solids

    def heights(self, points: Floats) -> Floats:
        heights = heights_above(self.plane, points)
        return np.where(np.abs(heights) > self.tolerance, heights, 0.0)

    def applied(self, scene: Scene) -> Scene:
        scene = scene.lines_above(self.heights(scene.points))
        scene = scene.facets_above(self.heights(scene.points))
        scene = scene.with_segments(self.outline, Kind.SECTIONS, self.objects)
        corners = len(scene.points) + 3 * np.arange(len(self.caps))[:, None] + [0, 1, 2, 2]
        return replace(
            scene,
            points=np.concatenate([scene.points, self.caps.reshape(-1, 3)]),
            facets=np.concatenate([scene.facets, corners], dtype=np.int32),
        )


def section_of(model: Model, mesh: Mesh, cut: Plane, fuse: bool) -> Section:
    length = math.hypot(*cut.normal)
    normal = np.array(cut.normal) / length
    offset = (cut.offset / length - normal @ mesh.centre) / mesh.size
    bare = Section(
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
    probes = in_space(_points_within(regions)) - REACH * mesh.tolerance * normal
    caps = shapely.coverage_union_all(
        regions[are_inside(mesh.points, facets.vertices[is_solid], probes)]
    )
    triangles = [_triangles(polygon) for polygon in shapely.get_parts(caps)]
    cap_triangles = in_space(np.concatenate([_NO_CAPS[..., :2], *triangles]))
    if fuse and len(cap_triangles):
        rim = _sides(caps)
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
    network = shapely.union_all(shapely.linestrings(chords), grid_size=tolerance / 2)
    return shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))


def _points_within(regions: np.ndarray) -> Floats:
    """One in each, off the middle of its largest triangle, and so on no plane of symmetry."""
    points = np.zeros((len(regions), 2))
    for number, triangles in enumerate(map(_triangles, regions)):
        if len(triangles):
            largest = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])).argmax()
            points[number] = np.array([0.3137, 0.3559, 0.3304]) @ triangles[largest]
    return points


def _triangles(polygon: shapely.Polygon) -> Floats:
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygon)]
    if not rings:
        return _NO_CAPS[..., :2]
    corners, ends = np.concatenate(rings), np.cumsum([len(ring) for ring in rings])
    return corners[triangulate_float64(corners, ends.astype(np.uint32))].reshape(-1, 3, 2)


def _sides(shape: shapely.Geometry) -> Floats:
    rings = shapely.get_rings(shapely.get_parts(shape))
    corners, owners = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(np.diff(owners) == 0)
    return np.stack([corners[starts], corners[starts + 1]], axis=1)
