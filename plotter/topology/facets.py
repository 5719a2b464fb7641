"""Faces as facets: the triangles and plane convex quadrilaterals that do the hiding."""

import math
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, looked_up, marked, offsets_of, owners_of, unit
from plotter.base.compiled import inlined, kernel
from plotter.base.vectors import Point, cross, dot, minus, point_at
from plotter.ink.convex_rings import MANY_CORNERS, halves_of
from plotter.model import IndexLists
from plotter.topology.straight_corners import are_straight, put_back
from plotter.topology.tolerances import NO_WIDTH, Slack, tolerance_at


@dataclass(frozen=True, eq=False)
class Facets:
    """Each is wound like its face. A triangle repeats its last corner."""

    corners: Ints  # (n, 4): positions in the faces' packed indices
    vertices: Ints  # (n, 4)
    faces: Ints  # (n,)
    doubtful: Ints  # faces whose sides may cross, so that no facets can tile them


def facets_of(points: Floats, faces: IndexLists, slack: Slack) -> Facets:
    corners = np.empty((2 * len(faces), 4), np.int32)
    owners, is_doubtful = np.empty(2 * len(faces), np.int32), np.zeros(len(faces), bool)
    lists = faces.indices, faces.offsets
    count = _split_small_faces(points, *lists, slack, corners, owners, is_doubtful)
    corners, owners = corners[:count], owners[:count]
    large = np.flatnonzero(faces.sizes > 4)
    if len(large):
        triangles, their_faces, is_doubtful[large] = _clip_ears(points, faces, large, slack)
        corners = np.concatenate([corners, triangles[:, [0, 1, 2, 2]]], dtype=np.int32)
        owners = np.concatenate([owners, their_faces], dtype=np.int32)
    return Facets(corners, looked_up(faces.indices, corners), owners, np.flatnonzero(is_doubtful))


def triangles_of(quads: Ints) -> tuple[Ints, Ints]:
    """Rows of four as (n, 3) triangles, and the row that each came from."""
    whole = np.flatnonzero(quads[:, 2] != quads[:, 3])
    triangles = np.concatenate([quads[:, :3], quads[whole][:, [0, 2, 3]]])
    return triangles, np.concatenate([np.arange(len(quads)), whole])


def planes_of(points: Floats, polygons: IndexLists) -> tuple[Floats, Floats]:
    """Each polygon's unit normal (Newell's), and its width: twice its area over its span."""
    normals, widths = np.empty((len(polygons), 3)), np.empty(len(polygons))
    _measure_planes(points, polygons.indices, polygons.offsets, normals, widths)
    return normals, widths


def warped(
    points: Floats, faces: IndexLists, facets: Facets, normals: Floats, slack: Slack
) -> Flags:
    """Which faces have corners off their plane. One that is a single facet has none."""
    flags = np.zeros(len(faces), bool)
    chosen = np.flatnonzero(marked(len(faces), facets.faces[1:][np.diff(facets.faces) == 0]))
    if len(chosen):
        sizes = faces.sizes[chosen]
        corners = points[faces.indices[faces.corners_of(chosen)]]
        heights = np.einsum("ij,ij->i", corners, np.repeat(normals[chosen], sizes, axis=0))
        starts = offsets_of(sizes)[:-1]
        spread = np.maximum.reduceat(heights, starts) - np.minimum.reduceat(heights, starts)
        flags[chosen] = spread > 2 * slack.at(faces.indices[faces.offsets[chosen]])
    return flags


def _clip_ears(
    points: Floats, faces: IndexLists, chosen: Ints, slack: Slack
) -> tuple[Ints, Ints, Flags]:
    """The triangles, their faces, and which faces they do not add up to."""
    from mapbox_earcut import triangulate_float64

    sizes, positions = faces.sizes[chosen], faces.corners_of(chosen)
    offsets = offsets_of(sizes)
    normals = planes_of(points, IndexLists(faces.indices[positions], offsets))[0]
    across = unit(np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)]))
    basis = np.repeat(np.stack([across, np.cross(normals, across)], axis=1), sizes, axis=0)
    flat = np.einsum("nij,nj->ni", basis, points[faces.indices[positions]])
    tolerances = slack.at(faces.indices[positions])
    is_straight = are_straight(flat, offsets, tolerances)
    kept = np.flatnonzero(~is_straight)
    bent, starts = flat[kept], np.searchsorted(kept, offsets)
    ring_ends, halved = np.diff(starts).astype(np.uint32)[:, None], {}
    for huge in np.flatnonzero(ring_ends > MANY_CORNERS).tolist():
        ring = slice(starts[huge], starts[huge + 1])
        if (halves := halves_of(bent[ring], tolerances[kept[ring]].max())) is not None:
            halved[huge] = halves
    ears = [
        halved[number]
        if number in halved
        else triangulate_float64(bent[starts[number] : starts[number + 1]], ring_ends[number])
        for number in range(len(chosen))
    ]
    counts = [len(corners) // 3 for corners in ears]
    triangles = kept[np.concatenate(ears).reshape(-1, 3) + np.repeat(starts[:-1], counts)[:, None]]
    first, second = (flat[triangles[:, end]] - flat[triangles[:, 0]] for end in (1, 2))
    areas = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    triangles[areas < 0] = triangles[areas < 0, ::-1]
    spokes = bent - np.repeat(bent[starts[:-1]], np.diff(starts), axis=0)
    shoelace = spokes[:, 0] * np.roll(spokes[:, 1], -1) - spokes[:, 1] * np.roll(spokes[:, 0], -1)
    whole = np.add.reduceat(shoelace, starts[:-1])
    tiled = np.bincount(owners_of(np.array(counts)), np.abs(areas), len(chosen))
    tiled[list(halved)] = whole[list(halved)]
    if is_straight.any():
        triangles = put_back(triangles, offsets, is_straight)
    owners = chosen[owners_of(sizes)[triangles[:, 0]]]
    return positions[triangles], owners, ~(abs(tiled - whole) < 1e-6 * whole)


@inlined
def _step(points: Floats, start: int, end: int) -> Point:
    return minus(point_at(points, end), point_at(points, start))


@inlined
def _put(corners: Ints, row: int, a: int, b: int, c: int, d: int) -> None:
    corners[row, 0], corners[row, 1], corners[row, 2], corners[row, 3] = a, b, c, d


@kernel
def _split_small_faces(
    points: Floats,
    indices: Ints,
    offsets: Ints,
    slack: Slack,
    corners: Ints,
    owners: Ints,
    is_doubtful: Flags,
) -> int:
    count = 0
    for face in range(len(offsets) - 1):
        at = offsets[face]
        size = offsets[face + 1] - at
        if size > 4:
            continue
        _put(corners, count, at, at + 1, at + 2, at + size - 1)
        owners[count] = face
        count += 1
        if size == 3:
            continue
        a, b, c, d = indices[at], indices[at + 1], indices[at + 2], indices[at + 3]
        ab, ac, bd = _step(points, a, b), _step(points, a, c), _step(points, b, d)
        normal = cross(ac, bd)
        twice_area_squared = dot(normal, normal)
        # Where the diagonals cross, from the nearer end of the other, in twice_area_squared.
        past_ac, past_bd = dot(cross(ab, ac), normal), dot(cross(ab, bd), normal)
        past_ac = min(past_ac, twice_area_squared - past_ac)
        past_bd = min(past_bd, twice_area_squared - past_bd)
        play = tolerance_at(slack, a) ** 2 * twice_area_squared
        is_plane = dot(normal, ab) ** 2 < play / 4
        is_doubtful[face] = max(past_ac, past_bd) < 0 or (
            twice_area_squared <= tolerance_at(slack, a) ** 2 * dot(ab, ab)
        )
        # A corner that is straight, as at a T-junction, must be the end of a diagonal.
        ac_is_clear = past_ac * abs(past_ac) > NO_WIDTH**2 * play * dot(ac, ac)
        bd_is_clear = past_bd * abs(past_bd) > NO_WIDTH**2 * play * dot(bd, bd)
        if is_plane and min(past_ac, past_bd) >= 0 and ac_is_clear == bd_is_clear:
            continue
        if ac_is_clear or (not bd_is_clear and (past_ac >= 0 or past_bd < 0)):
            _put(corners, count - 1, at, at + 1, at + 2, at + 2)
            _put(corners, count, at, at + 2, at + 3, at + 3)
        else:
            _put(corners, count - 1, at, at + 1, at + 3, at + 3)
            _put(corners, count, at + 1, at + 2, at + 3, at + 3)
        owners[count] = face
        count += 1
    return count


@kernel
def _measure_planes(
    points: Floats, indices: Ints, offsets: Ints, normals: Floats, widths: Floats
) -> None:
    for polygon in range(len(offsets) - 1):
        first = indices[offsets[polygon]]
        x = y = z = span_squared = 0.0
        last = (0.0, 0.0, 0.0)
        for corner in range(offsets[polygon] + 1, offsets[polygon + 1]):
            spoke = _step(points, first, indices[corner])
            area = cross(last, spoke)
            x, y, z, last = x + area[0], y + area[1], z + area[2], spoke
            span_squared = max(span_squared, dot(spoke, spoke))
        twice_area = math.sqrt(x * x + y * y + z * z)
        shrink = 1 / twice_area if twice_area > 0 else 0.0
        normals[polygon, 0], normals[polygon, 1] = x * shrink, y * shrink
        normals[polygon, 2] = z * shrink
        widths[polygon] = twice_area / math.sqrt(span_squared) if twice_area > 0 else 0.0
