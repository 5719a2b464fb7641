"""Faces that are there twice, as when an exporter writes both sides of each.

Two solids that share a wall each have their own copy of it, and need it.
"""

import numpy as np

from plotter.base.arrays import Flags, marked
from plotter.base.union_find import groups_of
from plotter.topology.face_sorts import pieces_of
from plotter.topology.mesh import Mesh
from plotter.topology.sides import Sides, cut_at_junctions, sides_of


def spare_faces(mesh: Mesh) -> Flags:
    faces, edges = mesh.faces, mesh.edges
    is_spare = np.zeros(len(faces), bool)
    if not _has_crowded_edges(mesh):
        return is_spare
    starts, uses = faces.offsets[:-1], np.append(edges.uses, 0)[edges.of_corner]
    shared = np.flatnonzero(np.minimum.reduceat(uses, starts) > 1)
    marks = np.random.default_rng(0).integers(2**62, size=len(edges.ends) + 1)
    keys = np.add.reduceat(marks[edges.of_corner], starts)[shared]
    order = np.argsort(keys, kind="stable")
    is_first = np.r_[True, np.diff(keys[order]) != 0][: len(order)]
    if is_first.all():
        return is_spare
    firsts, kinds = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    originals, ranks = np.arange(len(faces)), np.zeros(len(faces), np.int64)
    originals[shared[order]] = shared[order][firsts[kinds]]
    ranks[shared[order]] = np.arange(len(order)) - firsts[kinds]
    copies = np.bincount(originals)[originals]

    # A piece that is all there twice is halved first.
    has_area = np.minimum.reduceat(uses, starts) > 0
    pieces = pieces_of(mesh)[faces.indices[starts]]
    times = np.full(len(mesh.points), len(faces))
    np.minimum.at(times, pieces[has_area], copies[has_area])
    copies = -(-copies // times[pieces])
    # Where each face is followed by its back, the first two copies are both of one solid.
    is_followed = marked(len(faces), originals[1:][originals[1:] == np.arange(len(faces) - 1)])
    is_spare = np.where(is_followed[originals], ranks % times[pieces] > 0, ranks >= copies)

    is_doubted, sides = (ranks > 0) & ~is_spare, sides_of(mesh)
    sides = sides.only(has_area[sides.faces] & ~is_spare[sides.faces])
    if is_doubted.any():
        is_doubted &= ~_are_walls(sides, ranks == 0, copies > 1)[originals]
    if is_doubted.any():
        sides = cut_at_junctions(sides, mesh)
        is_doubted &= ~_are_walls(sides, ranks == 0, copies > 1)[originals]
    return is_spare | is_doubted


def _are_walls(sides: Sides, is_original: Flags, has_copy: Flags) -> Flags:
    """Of the originals: those in a doubled patch at whose rim both copies are needed."""
    totals, sides = np.bincount(sides.edges), sides.only(is_original[sides.faces])
    distinct, sides = np.bincount(sides.edges), sides.only(has_copy[sides.faces])
    faces, edges, _ = sides.only(np.argsort(sides.edges, kind="stable"))
    joints = np.flatnonzero((np.diff(edges) == 0) & (distinct[edges[1:]] == 2))
    patches = groups_of(np.column_stack([faces[joints], faces[joints + 1]]), len(has_copy))
    is_rim = (distinct[edges] > 2) & (totals[edges] % 2 == 0)
    return marked(len(has_copy), patches[faces[is_rim]])[patches]


def _has_crowded_edges(mesh: Mesh) -> bool:
    """With more than two faces, besides the triangles that have a corner twice."""
    edges, faces = mesh.edges, mesh.faces
    if edges.uses.max(initial=0) <= 2:
        return False
    pinched = np.searchsorted(faces.offsets, np.flatnonzero(edges.of_corner < 0), "right") - 1
    idle = edges.of_corner[faces.corners_of(pinched[faces.sizes[pinched] == 3])]
    return bool((edges.uses - np.bincount(idle[idle >= 0], minlength=len(edges.uses)) > 2).any())
