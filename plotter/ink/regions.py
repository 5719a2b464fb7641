"""The regions into which the chords of a section divide its plane."""

from functools import reduce
from itertools import pairwise

import numpy as np
import shapely
from mapbox_earcut import triangulate_float64

from plotter.base.arrays import Floats, Ints, offsets_of, owners_of
from plotter.ink.chaining import LOOSE, chains_of, with_best_pairs
from plotter.ink.convex_rings import MANY_CORNERS, halves_of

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


def regions_between(chords: Floats) -> Polygons:
    """For (n, 2, 2) chords, which may cross."""
    if not len(chords):
        return np.empty(0, object)
    network = shapely.union_all(shapely.linestrings(chords))
    return shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))


def points_within(regions: Polygons, tolerance: float) -> Floats:
    """One in the largest triangle of each. They are scattered, so that no two line up."""
    triangles, owners = triangles_in_all(regions, tolerance)
    by_size = np.argsort(np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])))
    weights = np.random.default_rng(0).uniform(1, 2, (len(owners), 3))
    points = shapely.get_coordinates(shapely.point_on_surface(regions))
    inner = np.einsum("ni,nij->nj", weights, triangles) / weights.sum(axis=1, keepdims=True)
    points[owners[by_size]] = inner[by_size]
    return points


def triangles_in(polygon: shapely.Polygon) -> Floats:
    """(n, 3, 2)."""
    return triangles_in_all(np.array([polygon]))[0]


def triangles_in_all(polygons: Polygons, tolerance: float = 0.0) -> tuple[Floats, Ints]:
    """(n, 3, 2), and the polygon of each."""
    rings, owners = shapely.get_rings(polygons, return_index=True)
    stops = offsets_of(shapely.get_num_coordinates(rings))
    firsts = np.searchsorted(owners, np.arange(len(polygons) + 1))
    corners, found = shapely.get_coordinates(rings), [np.empty(0, np.int64)]
    for first, stop in pairwise(firsts.tolist()):
        start, ends = stops[first], (stops[first + 1 : stop + 1] - stops[first]).astype(np.uint32)
        found.append(start + _ears(corners[start : stops[stop]], ends, tolerance))
    counts = np.array([len(one) // 3 for one in found[1:]], np.int64)
    return corners[np.concatenate(found).reshape(-1, 3)], owners_of(counts)


def _ears(corners: Floats, ring_ends: np.ndarray, tolerance: float) -> Ints:
    if len(ring_ends) == 1 and len(corners) > MANY_CORNERS:
        rows = np.arange(len(corners) - 1)[:: 1 if shapely.LinearRing(corners).is_ccw else -1]
        if (halves := halves_of(corners[rows], tolerance)) is not None:
            return rows[halves]
    return triangulate_float64(corners, ring_ends).astype(np.int64)


def sides_of(polygons: Polygons) -> tuple[Floats, Ints]:
    """(n, 2, 2), and the polygon of each."""
    rings, owners = shapely.get_rings(polygons, return_index=True)
    corners, numbers = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(np.diff(numbers) == 0)
    return np.stack([corners[starts], corners[starts + 1]], axis=1), owners[numbers[starts]]
