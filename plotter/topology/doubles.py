"""Faces that are there twice, as when an exporter writes both sides of each.

Two solids that share a wall each have their own copy of it, and need it.
"""

import numpy as np

from plotter.base.arrays import Flags, marked, owners_of
from plotter.base.union_find import groups_of
from plotter.topology.mesh import Mesh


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
    pieces = groups_of(edges.ends, len(mesh.points))[faces.indices[starts]]
    times = np.full(len(mesh.points), len(faces))
    np.minimum.at(times, pieces[has_area], copies[has_area])
    copies = -(-copies // times[pieces])
    is_spare = ranks >= copies

    owners = owners_of(faces.sizes)
    is_side = has_area[owners] & ~is_spare[owners]
    totals = np.bincount(edges.of_corner[is_side], minlength=len(edges.ends))
    sides = np.flatnonzero(is_side & (ranks == 0)[owners])
    distinct = np.bincount(edges.of_corner[sides], minlength=len(edges.ends))
    sides = sides[copies[owners[sides]] > 1]
    sides = sides[np.argsort(edges.of_corner[sides], kind="stable")]
    along = edges.of_corner[sides]
    joints = np.flatnonzero((np.diff(along) == 0) & (distinct[along[1:]] == 2))
    patches = groups_of(owners[np.column_stack([sides[joints], sides[joints + 1]])], len(faces))
    is_rim = (distinct[along] > 2) & (totals[along] % 2 == 0)
    is_wall = marked(len(faces), patches[owners[sides[is_rim]]])[patches[originals]]
    return is_spare | ((ranks > 0) & ~is_wall)


def _has_crowded_edges(mesh: Mesh) -> bool:
    """With more than two faces, besides the triangles that have a corner twice."""
    edges, faces = mesh.edges, mesh.faces
    if edges.uses.max(initial=0) <= 2:
        return False
    pinched = np.searchsorted(faces.offsets, np.flatnonzero(edges.of_corner < 0), "right") - 1
    idle = edges.of_corner[faces.corners_of(pinched[faces.sizes[pinched] == 3])]
    return bool((edges.uses - np.bincount(idle[idle >= 0], minlength=len(edges.uses)) > 2).any())
