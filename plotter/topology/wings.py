"""The faces that meet at each edge, and what they make of it: a border, a crease, a silhouette.

A wing is one face as it leaves one edge. Only the wings' directions are compared, so wrong
winding changes nothing, and a doubled face counts once.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, dots, unit
from plotter.base.compiled import index, inlined, kernel
from plotter.base.union_find import groups_of
from plotter.base.vectors import dot, minus, point_at
from plotter.model import IndexLists
from plotter.topology.edges import Edges, next_corners
from plotter.topology.facets import Facets, planes_of, warped
from plotter.topology.line_pairs import points_near
from plotter.topology.slivers import steady_slivers
from plotter.topology.tolerances import (
    CREASE_SLACK,
    LIKELY_TILT,
    MOST_TILT,
    NO_WIDTH,
    SAME_DIRECTION,
    Slack,
)

WingRows = tuple[Ints, Ints, Ints]  # edge, plane, sign


@dataclass(frozen=True, eq=False)
class Wings:
    """The edges are the faces' sides, followed by the diagonals at which warped faces fold."""

    ends: Ints  # (n_edges, 2)
    side_count: int
    edge: Ints  # (n_wings,): -1 where a side has no length, or its face no area
    plane: Ints  # (n_wings,): a face, or after the faces a triangle of a warped one
    sign: Ints  # (n_wings,): 1 if the face's winding runs along the edge, -1 if against it
    normals: Floats  # (n_planes, 3)
    widths: Floats  # (n_planes,)
    plane_faces: Ints  # (n_planes,)
    tilts: Floats  # (n_planes,): by how many radians rounding may have turned each

    @cached_property
    def _compared(self) -> tuple[Ints, Floats, Ints]:
        counts, cosines = np.zeros(len(self.ends), np.int8), np.full(len(self.ends), -1.0)
        seen = np.empty((len(self.ends), 2), np.int32)
        is_folded = len(self.normals) > self.plane_faces.max(initial=0) + 1
        faces = self.plane_faces.take(self.plane) if is_folded else self.plane
        planes, later = (self.normals, self.tilts), np.empty(len(faces), np.int32)
        _compare_wings(self.edge, faces, self.sign, *planes, later, seen, counts, cosines)
        return counts, cosines, seen

    @property
    def meetings(self) -> tuple[Ints, Floats]:
        """For each edge: the distinct directions (3 for more), and the cosine between two."""
        return self._compared[:2]

    def borders(self) -> Flags:
        return self.meetings[0] == 1

    def creases(self, degrees: float) -> Flags:
        """Clearly sharper folds, so that a 12-sided prism is not "above 30°" by rounding."""
        counts, cosines, wings = self._compared
        angle = math.radians(degrees)
        sharp = (counts == 2) & (cosines > -math.cos(min(angle + CREASE_SLACK[0], math.pi)))
        near = np.flatnonzero(sharp & (cosines < -math.cos(min(angle + CREASE_SLACK[1], math.pi))))
        doubts = LIKELY_TILT * self.tilts[self.plane[wings[near]]].sum(axis=1)
        sharp[near] = np.arccos(-cosines[near].clip(-1, 1)) > angle + doubts
        return (counts > 2) | sharp

    def silhouettes(self, points: Floats, eye: Floats) -> Flags:
        """Where the surface folds back in the picture. `eye` is (x, y, z, 1), or (x, y, z, 0)."""
        sides = np.zeros(len(self.ends), np.int8)
        planes = self.normals, self.tilts
        _mark_sides(points, self.ends, self.edge, self.plane, self.sign, *planes, eye, sides)
        return ((sides == 1) | (sides == 2)) & ~self.borders()

    def faces_of_edges(self) -> Ints:
        """One face of each edge; 0 for an edge that belongs to faces of no area only."""
        faces = np.zeros(len(self.ends) + 1, np.int32)
        faces[self.edge[::-1]] = self.plane_faces[self.plane[::-1]]
        return faces[:-1]


def find_wings(
    points: Floats, faces: IndexLists, edges: Edges, facets: Facets, slack: Slack
) -> Wings:
    normals, widths = planes_of(points, faces)
    count = len(faces.indices)
    sides = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, np.int8)
    tolerances = slack.at(faces.indices[faces.offsets[:-1]]) if len(slack.own) else slack.least
    tolerances = np.broadcast_to(tolerances, len(faces))
    has_area, tilts = widths > NO_WIDTH * tolerances, tolerances / np.maximum(widths, 1e-100)
    has_area[steady_slivers(points, faces, edges, normals, widths, tilts)] = True
    _list_wings(faces.indices, faces.offsets, edges.of_corner, has_area, *sides)
    ends, plane_faces, rows = edges.ends, np.arange(len(faces), dtype=np.int32), [sides]
    void = np.flatnonzero(sides[0] != edges.of_corner)
    void_faces = sides[1][void]

    is_warped = warped(points, faces, facets, normals, slack)
    if is_warped.any():
        bent = np.flatnonzero(is_warped[facets.faces])
        triangles, bent_faces = facets.corners[bent, :3], facets.faces[bent]
        bent_normals, bent_widths = planes_of(points, IndexLists.of(faces.indices[triangles]))
        slivers = bent_widths <= NO_WIDTH * tolerances[bent_faces]
        bent_normals[slivers] = normals[bent_faces[slivers]]
        bent_widths[slivers] = widths[bent_faces[slivers]]
        normals, widths = np.r_[normals, bent_normals], np.r_[widths, bent_widths]
        plane_faces = np.r_[plane_faces, bent_faces]
        tilts = np.r_[tilts, tolerances[bent_faces] / np.maximum(bent_widths, 1e-100)]

        starts, stops = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
        planes = len(faces) + np.arange(len(starts)) // 3
        is_side = next_corners(faces)[starts] == stops
        sides[1][starts[is_side]] = planes[is_side]
        inner = starts[~is_side], stops[~is_side], planes[~is_side]
        diagonals, folds = _folds(faces.indices, *inner, len(ends))
        ends, rows = np.concatenate([ends, diagonals]), [*rows, folds]
    if len(void):
        real = sides[0] >= 0
        known = sides[0][real], sides[1][real], sides[2][real]
        voids = void_faces, edges.of_corner[void]
        rows.append(_across_voids(points, slack, edges.ends, known, *voids))
    edge, plane, sign = (
        np.concatenate(parts, dtype=parts[0].dtype) if parts[1:] else parts[0]
        for parts in zip(*rows, strict=True)
    )
    return Wings(ends, len(edges.ends), edge, plane, sign, normals, widths, plane_faces, tilts)


@kernel
def _list_wings(
    indices: Ints,
    offsets: Ints,
    of_corner: Ints,
    has_area: Flags,
    edges: Ints,
    planes: Ints,
    signs: Ints,
) -> None:
    for face in range(len(has_area)):
        for corner in range(offsets[face], offsets[face + 1]):
            after = corner + 1 if corner + 1 < offsets[face + 1] else offsets[face]
            edges[corner], planes[corner] = of_corner[corner] if has_area[face] else -1, face
            signs[corner] = 1 if indices[corner] < indices[after] else -1


def _folds(
    indices: Ints, starts: Ints, stops: Ints, planes: Ints, first_edge: int
) -> tuple[Ints, WingRows]:
    """The diagonals that two triangles of a face share, and their wings."""
    keys = np.minimum(starts, stops).astype(np.int64) * len(indices) + np.maximum(starts, stops)
    order = np.argsort(keys, kind="stable")
    paired = np.flatnonzero(np.diff(keys[order]) == 0)
    first, second = order[paired], order[paired + 1]
    ends = np.column_stack([indices[starts[first]], indices[stops[first]]])
    edges, signs = np.tile(np.arange(len(first)), 2), np.repeat([1, -1], len(first))
    return ends, (first_edge + edges, planes[np.r_[first, second]], signs)


def _across_voids(
    points: Floats, slack: Slack, ends: Ints, sides: WingRows, void_faces: Ints, void_edges: Ints
) -> WingRows:
    """Faces of no area stitch T-junctions shut: an edge beside one takes the wing beyond it."""
    edge, plane, sign = sides
    is_single = np.bincount(edge, minlength=len(ends)) == 1
    if not is_single[void_edges].any():
        return edge[:0], plane[:0], sign[:0]
    loose, seams = _seams(void_faces, void_edges, is_single)
    starts, stops = points[ends[loose, 0]], points[ends[loose, 1]]
    places, ways = np.r_[starts, stops, starts + 0.4763 * (stops - starts)], unit(stops - starts)
    reaches = Slack(0.0, np.tile(3 * NO_WIDTH * slack.at(ends[loose, 0]), 3))
    firsts, lasts, middles = np.arange(len(places)).reshape(3, -1)
    mates, own, _, gaps = points_near(places, np.column_stack([firsts, lasts]), middles, reaches)
    own = own - middles[0]
    cosines = dots(ways[own], ways[mates])
    found = np.flatnonzero((own != mates) & (seams[own] == seams[mates]) & (abs(cosines) > 0.9))
    found = found[np.lexsort((gaps[found], own[found]))]
    found = found[np.diff(own[found], prepend=-1) > 0]

    singles, wing_of = np.flatnonzero(is_single.take(edge)), np.zeros(len(ends), np.int64)
    wing_of[edge[singles]] = singles
    wings = wing_of[loose[mates[found]]]
    return loose[own[found]], plane[wings], (sign[wings] * np.sign(cosines[found])).astype(np.int8)


def _seams(faces: Ints, edges: Ints, is_single: Flags) -> tuple[Ints, Ints]:
    """The single edges of faces that share edges, and the seam of each."""
    distinct, numbers = np.unique(edges, return_inverse=True)
    links = np.column_stack([numbers[:-1], numbers[1:]])[faces[:-1] == faces[1:]]
    return distinct[is_single[distinct]], groups_of(links, len(distinct))[is_single[distinct]]


@inlined
def _cosine(faces: Ints, signs: Ints, normals: Floats, wing: int, other: int) -> float:
    """Between two wings of an edge: -1 where the surface is flat, 1 where they coincide."""
    mine, its = np.uintp(wing), np.uintp(other)
    return (
        dot(point_at(normals, faces[mine]), point_at(normals, faces[its]))
        * signs[mine]
        * signs[its]
    )


@kernel
def _compare_wings(
    edges: Ints,
    faces: Ints,
    signs: Ints,
    normals: Floats,
    tilts: Floats,
    later: Ints,
    seen: Ints,
    counts: Ints,
    cosines: Floats,
) -> None:
    # Each edge's first wing is set apart with no branch, since none could be foreseen.
    later_count = 0
    for wing in range(len(edges)):
        if edges[wing] >= 0:
            edge = np.uintp(edges[wing])
            seen[edge, np.uintp(counts[edge])] = later[np.uintp(later_count)] = wing
            later_count += counts[edge]
            counts[edge] = 1
    for place in range(later_count):
        wing = index(later[place])
        edge = np.uintp(edges[np.uintp(wing)])
        count, nearest, is_new = counts[edge], -1.0, True
        for earlier in range(min(count, 2)):
            other = seen[edge, earlier]
            cosine = _cosine(faces, signs, normals, wing, other)
            nearest = max(nearest, cosine)
            if cosine > 1 - MOST_TILT**2 / 2:
                doubt = LIKELY_TILT * (tilts[faces[wing]] + tilts[faces[other]])
                is_new &= cosine < 1 - max(doubt, SAME_DIRECTION) ** 2 / 2
        if is_new and count < 3:
            counts[edge] += 1
            if count < 2:
                seen[edge, count], cosines[edge] = wing, nearest


@kernel
def _mark_sides(
    points: Floats,
    ends: Ints,
    edges: Ints,
    planes: Ints,
    signs: Ints,
    normals: Floats,
    tilts: Floats,
    eye: Floats,
    sides: Ints,
) -> None:
    """Sets bit 0 of an edge for a wing on one side of it in the picture, bit 1 for the other."""
    for wing in range(len(edges)):
        if edges[wing] < 0:
            continue
        edge, plane = np.uintp(edges[wing]), planes[wing]
        to_eye = eye[0], eye[1], eye[2]
        if eye[3]:
            to_eye = minus(to_eye, point_at(points, ends[edge, 0]))
        facing = dot(point_at(normals, plane), to_eye) * signs[wing]
        # A face seen edge on is on neither side. Its near edge must be the silhouette, since the
        # engine, by the same tolerance, hides the far one.
        is_seen = facing**2 > (2 * tilts[np.uintp(plane)]) ** 2 * dot(to_eye, to_eye)
        sides[edge] |= index(is_seen) << index(facing < 0)
