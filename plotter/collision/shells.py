"""A model's connected pieces, and how the inside of each is to be told from its outside."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, owners_of
from plotter.model import Model
from plotter.topology import mesh_of

# A point that symmetry will not put on an axis or on another body's corner.
_OFF_CENTRE = np.array([0.2718281828, 0.3141592654, 0.4140125518])


@dataclass(frozen=True, eq=False)
class Shells:
    of_face: Ints  # (n_faces,)
    of_vertex: Ints  # (n_vertices,), by welded number
    repeated: Flags  # (n_faces,): second copies of faces, which would undo the first
    by_parity: Flags  # (n_shells,): closed, but not wound all one way


def find_shells(model: Model) -> Shells:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    mesh = mesh_of(model)
    ends, size = np.concatenate([mesh.edges.ends, mesh.line_ends]), len(mesh.points)
    graph = coo_array((np.ones(len(ends), bool), tuple(ends.T)), shape=(size, size))
    count, of_vertex = connected_components(graph, directed=False)
    corners, edges = mesh.faces.indices, mesh.edges
    of_face = of_vertex[corners[mesh.faces.offsets[:-1]]]

    def closure(chosen: Flags) -> tuple[Flags, Flags]:
        """With these faces only, which shells are closed, and which are wound one way."""
        used = chosen[owners_of(mesh.faces.sizes)] & (edges.of_corner >= 0)
        sides = edges.of_corner[used]
        directions = np.where(edges.ends[sides, 0] == corners[used], 1, -1)
        balance = np.bincount(sides, directions, len(edges.ends))
        shells = of_vertex[edges.ends[:, 0]]
        is_closed = np.bincount(shells, balance % 2, count) == 0
        return is_closed, np.bincount(shells, np.abs(balance), count) == 0

    # Two solids that share a face need both copies of it to be closed.
    repeated = _repeated_faces(corners, mesh.faces.offsets, size)
    repeated &= closure(~repeated)[0][of_face]
    is_closed, is_wound = closure(~repeated)
    return Shells(of_face, of_vertex, repeated, is_closed & ~is_wound)


def closed_shells(model: Model, most: int) -> list[Model]:
    """Its separate solids. A model that has openings, hollows or lines stays whole."""
    if len(model.lines):
        return [model]
    mesh, shells = mesh_of(model), find_shells(model)
    numbers, of_face = np.unique(shells.of_face, return_inverse=True)
    sides = mesh.edges.of_corner[mesh.edges.of_corner >= 0]
    if not 1 < len(numbers) <= most or len(of_face) != len(model.faces):
        return [model]
    if (np.bincount(sides) % 2).any():
        return [model]
    corners = of_face[owners_of(model.faces.sizes)]
    points = [model.vertices[model.faces.indices[corners == n]] for n in range(len(numbers))]
    lows, highs = (np.array([end(own, axis=0) for own in points]) for end in (np.min, np.max))
    if ((lows[:, None] < lows) & (highs[:, None] > highs)).all(axis=2).any():
        return [model]
    return [model.only_faces(of_face == n) for n in range(len(numbers))]


def _repeated_faces(corners: Ints, offsets: Ints, vertex_count: int) -> Flags:
    marks = np.random.default_rng(0).integers(2**64, size=vertex_count, dtype=np.uint64)
    repeated = np.ones(len(offsets) - 1, bool)
    repeated[np.unique(np.add.reduceat(marks[corners], offsets[:-1]), return_index=True)[1]] = False
    return repeated


def samples_of(corners: Floats, starts: Ints) -> Floats:
    """A point on each shell, for (n, 3, 3) triangles that are sorted by shell."""
    return _OFF_CENTRE @ corners[starts]


def bounds_of(corners: Floats, starts: Ints) -> Floats:
    """(n_shells, 2, 3)."""
    lows = np.minimum.reduceat(corners.min(axis=1), starts)
    return np.stack([lows, np.maximum.reduceat(corners.max(axis=1), starts)], axis=1)


def cavities_of(corners: Floats, starts: Ints, bounds: Floats, by_parity: Flags) -> Flags:
    """Which shells are wound against a shell that surrounds them, and so bound a hollow."""
    sizes = np.diff(starts, append=len(corners))
    spokes = corners - np.repeat(bounds.mean(axis=1), sizes, axis=0)[:, None]
    volumes = np.where(by_parity, 0, np.add.reduceat(np.linalg.det(spokes), starts))
    volumes *= np.sign(volumes[np.abs(volumes).argmax()])
    solids, cavities = bounds[volumes > 0], volumes < 0
    for shell in np.flatnonzero(cavities):
        low, high = bounds[shell]
        cavities[shell] = ((solids[:, 0] < low) & (solids[:, 1] > high)).all(axis=1).any()
    return cavities
