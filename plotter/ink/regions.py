"""The regions into which the chords of a section divide its plane."""

from functools import reduce

import numpy as np
import shapely
from mapbox_earcut import triangulate_float64

from plotter.base.arrays import Floats
from plotter.ink.chaining import LOOSE, chains_of, with_best_pairs

Polygons = np.ndarray  # of shapely's


def paths_of(chords: Floats) -> list[Floats]:
    """(n, 2, k) chords, joined end to end. Columns after x and y ride along."""
    if not len(chords):
        return []
    merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(chords)))
    has_more = chords.shape[2] > 2
    return [shapely.get_coordinates(one, include_z=has_more) for one in shapely.get_parts(merged)]


def loops_of(paths: list[Floats]) -> list[Floats]:
    """Closed outlines. The nearest loose ends are joined, however far apart they are."""
    loops = [path for path in paths if (path[0, :2] == path[-1, :2]).all()]
    loose = [path for path in paths if (path[0, :2] != path[-1, :2]).any()]
    ends = np.array([path[end, :2] for path in loose for end in (0, -1)]).reshape(-1, 2)
    pairs = np.column_stack(np.triu_indices(len(ends), 1))
    gaps = np.hypot(*(ends[pairs[:, 0]] - ends[pairs[:, 1]]).T)
    for chain in chains_of(with_best_pairs(np.full(len(ends), LOOSE), pairs, gaps)):
        parts = [loose[end >> 1][:: -1 if end & 1 else 1] for end in chain]
        loops.append(np.concatenate([*parts, parts[0][:1]]))
    return [loop for loop in loops if len(loop) > 3]


def enclosed_by(loops: list[Floats]) -> shapely.Geometry:
    """An outline inside another is a hole."""
    areas = [shapely.make_valid(shapely.Polygon(loop[:, :2])).buffer(0) for loop in loops]
    return reduce(shapely.symmetric_difference, areas) if areas else shapely.Polygon()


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
