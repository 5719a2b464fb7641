"""The faces as smooth patches of triangles: cut apart at creases, and each wound one way."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, unit
from plotter.base.union_find import groups_of
from plotter.topology.face_sorts import pieces_of
from plotter.topology.facets import triangles_of
from plotter.topology.mesh import Mesh

NO_NEIGHBOUR = -1
NEXT, LAST = [1, 2, 0], [2, 0, 1]


@dataclass(frozen=True, eq=False)
class Skin:
    """Side k of a triangle runs from its corner k to the next."""

    points: Floats  # (n_points, 3): a vertex on a crease comes once for each patch
    triangles: Ints  # (n, 3)
    neighbours: Ints  # (n, 3): across each side
    patches: Ints  # (n,)
    pieces: Ints  # (n_points,): the connected piece of the mesh, counted from 0
    faces: Ints  # (n,)
    corners: Ints  # (n, 3): positions in the faces' packed indices

    @cached_property
    def sides(self) -> Floats:
        """(n, 3, 3)."""
        corners = self.points.take(self.triangles, axis=0)
        return corners.take(NEXT, axis=1) - corners

    @cached_property
    def vector_areas(self) -> Floats:
        return np.cross(self.sides[:, 0], self.sides[:, 1]) / 2

    @cached_property
    def areas(self) -> Floats:
        """Of the triangles round each point; never quite 0."""
        own = np.repeat(np.linalg.norm(self.vector_areas, axis=1), 3)
        return np.bincount(self.triangles.ravel(), own, len(self.points)).astype(float) + 1e-100

    @cached_property
    def edges(self) -> Ints:
        """(n_edges, 2) points."""
        is_first = self.neighbours < np.arange(len(self.triangles))[:, None]
        return np.column_stack([self.triangles[is_first], self.triangles[:, NEXT][is_first]])

    @cached_property
    def squared_lengths(self) -> Floats:
        """Of the edges."""
        return squared_lengths_of(self.points, self.edges)

    @cached_property
    def _inward(self) -> Floats:
        """(n, 3, 3): towards each corner, and half as long as the opposite side."""
        return np.cross(unit(self.vector_areas)[:, None], self.sides.take(NEXT, axis=1)) / 2

    @cached_property
    def normals(self) -> Floats:
        """Weighted by angle, so that it matters little how a face is cut up; and by width, so that
        a broad plane stays plane beside a narrow fillet."""
        lengths = np.linalg.norm(self.sides, axis=2) + 1e-100
        ways = self.sides / lengths[..., None]
        angles = np.arccos(np.clip(-np.einsum("nki,nki->nk", ways, ways[:, LAST]), -1, 1))
        weights = angles / lengths.max(axis=1, keepdims=True)
        return unit(self._summed(weights[..., None] * self.vector_areas[:, None]))

    def places(self, axes: Floats) -> Floats:
        """The points along the main axes of their pieces, and so however the model lies. Where a
        piece is round, the given axes decide."""
        totals = np.bincount(self.pieces, self.areas)

        def means(values: Iterable[Floats]) -> Floats:
            sums = [np.bincount(self.pieces, self.areas * one) for one in values]
            return np.column_stack(sums) / totals[:, None]

        spokes = self.points - means(self.points.T).take(self.pieces, axis=0)
        spreads = means(x * y for x in spokes.T for y in spokes.T).reshape(-1, 3, 3)
        spreads += spreads.trace(axis1=1, axis2=2)[:, None, None] * (
            axes.T * (0, 1e-3, 2e-3) @ axes
        )
        return np.einsum("ni,nij->nj", spokes, np.linalg.eigh(spreads)[1].take(self.pieces, axis=0))

    def gradient(self, values: Floats) -> Floats:
        """(n_points, …, 3), of (n_points, …) values that are linear on each triangle."""
        columns = values.reshape(len(values), -1).take(self.triangles, axis=0)
        by_area = (columns.transpose(0, 2, 1) @ self._inward).reshape(len(columns), 1, -1)
        summed = self._summed(np.broadcast_to(by_area, (len(columns), 3, by_area.shape[2])))
        return (summed / self.areas[:, None]).reshape(*values.shape, 3)

    def _summed(self, at_corners: Floats) -> Floats:
        """(n_points, k), from (n, 3, k)."""
        points, count = self.triangles.ravel(), len(self.points)
        columns = np.moveaxis(at_corners, 2, 0)
        return np.column_stack([np.bincount(points, one.ravel(), count) for one in columns])


def squared_lengths_of(points: Floats, edges: Ints) -> Floats:
    x, y, z = (points.take(edges[:, 0], axis=0) - points.take(edges[:, 1], axis=0)).T
    return x * x + y * y + z * z


def skin_of(mesh: Mesh, creases: Flags) -> Skin:
    """`creases` are of the wings' edges. A doubled triangle comes once."""
    corners, rows = triangles_of(mesh.facets.corners)
    vertices = mesh.faces.indices[corners].astype(np.int64)
    ordered, count = np.sort(vertices, axis=1), len(mesh.points)
    order = np.lexsort((ordered[:, 2], ordered[:, 0] * count + ordered[:, 1]))
    is_new = np.diff(ordered[order], axis=0, prepend=-1).any(axis=1)
    chosen = np.sort(order[is_new & np.diff(ordered[order]).all(axis=1)])
    corners, vertices, faces = corners[chosen], vertices[chosen], mesh.facets.faces[rows[chosen]]

    starts, stops = vertices.ravel(), vertices[:, NEXT].ravel()
    keys = np.minimum(starts, stops) * count + np.maximum(starts, stops)
    order = np.argsort(keys)
    is_same = np.r_[False, np.diff(keys[order]) == 0, False]
    twins = np.flatnonzero(is_same[1:-1] & ~is_same[:-2] & ~is_same[2:])
    sharp = np.sort(mesh.wings.ends[creases], axis=1).astype(np.int64) @ (count, 1)
    twins = twins[~np.isin(keys[order[twins]], sharp)]
    one, other = order[twins], order[twins + 1]

    # Each triangle has two faces. Those that are joined across sides make one face of a patch.
    is_against = starts[one] == starts[other]
    links = np.column_stack([2 * (one // 3), 2 * (other // 3) + is_against])
    fronts, backs = groups_of(np.r_[links, links ^ 1], 2 * len(faces)).reshape(-1, 2).T

    def after(sides: Ints) -> Ints:
        return sides - sides % 3 + (sides + 1) % 3

    matches = np.where(is_against, (other, after(other)), (after(other), other)).ravel()
    fans = groups_of(np.column_stack([np.r_[one, after(one)], matches]), len(starts))
    is_first = fans == np.arange(len(fans))
    triangles = (np.cumsum(is_first) - 1)[fans].reshape(-1, 3)
    neighbours: Ints = np.full(len(starts), NO_NEIGHBOUR)
    neighbours[one], neighbours[other] = other // 3, one // 3
    neighbours, is_turned = neighbours.reshape(-1, 3), backs < fronts
    triangles[is_turned], corners[is_turned] = triangles[is_turned, ::-1], corners[is_turned, ::-1]
    neighbours[is_turned] = neighbours[is_turned][:, [1, 0, 2]]
    points = mesh.points[starts[is_first]]
    pieces = np.unique(pieces_of(mesh)[starts[is_first]], return_inverse=True)[1]
    return Skin(points, triangles, neighbours, np.minimum(fronts, backs), pieces, faces, corners)
