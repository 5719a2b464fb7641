"""The regions into which the chords of a section divide its plane."""

import numpy as np
import shapely
from mapbox_earcut import triangulate_float64

from plotter.base.arrays import Floats

Polygons = np.ndarray  # of shapely's


def regions_between(chords: Floats, grid: float | None = None) -> Polygons:
    """For (n, 2, 2) chords, which may cross. With a `grid`, the corners are rounded to it."""
    if not len(chords):
        return np.empty(0, object)
    network = shapely.union_all(shapely.linestrings(chords), grid_size=grid)
    return shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))


def points_within(regions: Polygons) -> Floats:
    """One in each, off the middle of its largest triangle, and so on no plane of symmetry."""
    points = np.zeros((len(regions), 2))
    for number, triangles in enumerate(map(triangles_in, regions)):
        if len(triangles):
            largest = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])).argmax()
            points[number] = np.array([0.3137, 0.3559, 0.3304]) @ triangles[largest]
    return points


def triangles_in(polygon: shapely.Polygon) -> Floats:
    """(n, 3, 2)."""
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygon)]
    if not rings:
        return np.empty((0, 3, 2))
    corners, ends = np.concatenate(rings), np.cumsum([len(ring) for ring in rings])
    return corners[triangulate_float64(corners, ends.astype(np.uint32))].reshape(-1, 3, 2)


def sides_of(shape: shapely.Geometry) -> Floats:
    """(n, 2, 2)."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    corners, owners = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(np.diff(owners) == 0)
    return np.stack([corners[starts], corners[starts + 1]], axis=1)
