"""The sides of the faces, numbered so that those which lie on each other are one edge."""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Ints, lengths_of, marked, offsets_of, owners_of, ranges
from plotter.ink.pen_order.graph import split_edges
from plotter.topology.edges import next_corners
from plotter.topology.face_sorts import pieces_of
from plotter.topology.line_pairs import points_near
from plotter.topology.mesh import Mesh


class Sides(NamedTuple):
    """Of the faces that have an area, in their order."""

    faces: Ints
    edges: Ints
    ways: Ints  # 1 along its edge, -1 against it

    def only(self, rows: Flags | Ints) -> "Sides":
        return Sides(self.faces[rows], self.edges[rows], self.ways[rows])


def sides_of(mesh: Mesh) -> Sides:
    faces, edges = mesh.faces, mesh.edges
    is_side = edges.of_corner >= 0
    has_area = np.add.reduceat(is_side, faces.offsets[:-1], dtype=np.int32) > 2
    corners = np.flatnonzero(is_side & np.repeat(has_area, faces.sizes))
    ways = np.where(faces.indices[corners] < faces.indices[next_corners(faces)[corners]], 1, -1)
    return Sides(owners_of(faces.sizes)[corners], edges.of_corner[corners].astype(np.int64), ways)


def cut_at_junctions(sides: Sides, mesh: Mesh) -> Sides:
    """Where two solids have a T-junction at one place, the long side of one may close that of the
    other, and no crack shows. Such sides are cut here, so that each solid closes by itself."""
    edges = mesh.edges
    hints = np.r_[edges.ends[edges.uses > 2, 0], _straight_corners(mesh)]
    if not len(hints):
        return sides
    pieces = pieces_of(mesh)
    asked = np.flatnonzero(marked(len(pieces), pieces[hints])[pieces[edges.ends[:, 0]]])
    ends = edges.ends[asked]
    vertices = np.flatnonzero(marked(len(pieces), ends))
    rows, near, shares, _ = points_near(mesh.points, ends, vertices, mesh.slack)
    inner = (shares > 0) & (shares < 1) & (pieces[near] == pieces[ends[rows, 0]])
    if not inner.any():
        return sides
    parts, sources = split_edges(edges.ends, asked[rows[inner]], shares[inner], near[inner])
    numbers = np.unique(np.sort(parts, axis=1) @ (len(pieces), 1), return_inverse=True)[1]
    counts = np.bincount(sources)
    own = ranges(offsets_of(counts)[sides.edges], counts[sides.edges])
    sides = sides.only(owners_of(counts[sides.edges]))
    ways = sides.ways * np.where(parts[own, 0] < parts[own, 1], 1, -1)
    # A sliver that stitches a T-junction shut now goes along each edge and back.
    twins = np.unique(sides.faces * np.int64(len(parts)) + numbers[own], return_inverse=True)[1]
    return Sides(sides.faces, numbers[own], ways).only(np.bincount(twins, ways)[twins] != 0)


def _straight_corners(mesh: Mesh) -> Ints:
    """Their vertices. Mending leaves one at each T-junction."""
    indices, following = mesh.faces.indices, next_corners(mesh.faces)
    firsts = mesh.faces.corners_of(np.flatnonzero(mesh.faces.sizes > 3))
    starts, middles = mesh.points.take(indices[firsts], 0), indices[following[firsts]]
    chords = mesh.points.take(indices[following[following[firsts]]], 0) - starts
    areas = lengths_of(np.cross(mesh.points.take(middles, 0) - starts, chords))
    return middles[areas <= 2 * mesh.slack.at(middles) * lengths_of(chords)]
