"""Flats: the faces that lie side by side in one plane, or very nearly."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, owners_of
from plotter.base.keeping import kept
from plotter.base.union_find import groups_of
from plotter.topology.face_sorts import faces_beside, flat_edges
from plotter.topology.mesh import Mesh

THICKEST = 4.0  # in tolerances
STRIP = 0.02  # radians, through which a strip may turn
MANY_FACES = 8  # in a strip: fewer are left as they are


@dataclass(frozen=True, eq=False)
class Flats:
    """A flat has the number of its first face. A face by itself is one too.

    A very fine curve is flat from each face to the next, but not from end to end. Its faces are
    flats by themselves, and are gathered into strips. Any other flat is a strip of no thickness.
    """

    of_faces: Ints  # (n_faces,)
    normals: Floats  # (n_faces, 3), by flat
    is_plane: Flags  # (n_faces,), by flat: a warped face is not
    strips: Ints  # (n_faces,)
    thicknesses: Floats  # (n_faces,), by strip


@kept
def flats_of(mesh: Mesh) -> Flats:
    wings, count = mesh.wings, len(mesh.faces)
    is_plane, normals = ~marked(count, wings.plane_faces[count:]), wings.normals[:count]
    pairs = faces_beside(mesh, np.flatnonzero(flat_edges(mesh)))
    pairs = pairs[is_plane[pairs].all(axis=1)]
    flats, alone = groups_of(pairs, count), np.arange(count)
    fitted, thicknesses = _fitted(mesh, flats, 2)
    tolerances = mesh.slack.at(mesh.faces.indices[mesh.faces.offsets[:-1]])
    is_bent = (thicknesses > 2 * THICKEST * tolerances)[flats]
    flats = np.where(is_bent, alone, flats)

    pairs = pairs[is_bent[pairs[:, 0]]]
    cells = np.floor(np.abs(normals[pairs]) / STRIP + 0.3719)
    strips = groups_of(pairs[(cells[:, 0] == cells[:, 1]).all(axis=1)], count)
    strips = np.where(np.bincount(strips)[strips] >= MANY_FACES, strips, alone)
    thicknesses = _fitted(mesh, strips, MANY_FACES)[1]
    normals = np.where(is_bent[:, None], normals, fitted)
    return Flats(flats, normals, is_plane, np.where(is_bent, strips, flats), thicknesses)


def _fitted(mesh: Mesh, groups: Ints, fewest: int) -> tuple[Floats, Floats]:
    """By group, for those of so many faces: the best plane's normal, and the corners' spread."""
    normals, thicknesses = mesh.wings.normals[: len(groups)].copy(), np.zeros(len(groups))
    is_fitted = np.bincount(groups, minlength=len(groups)) >= fewest
    names, owners = np.flatnonzero(is_fitted), groups[owners_of(mesh.faces.sizes)]
    if not len(names):
        return normals, thicknesses
    corners = np.flatnonzero(is_fitted[owners])
    owners, points = (
        np.searchsorted(names, owners[corners]),
        mesh.points[mesh.faces.indices[corners]],
    )
    points -= np.array([np.bincount(owners, x) / np.bincount(owners) for x in points.T]).T[owners]
    spreads = np.column_stack([np.bincount(owners, x * y) for x in points.T for y in points.T])
    normals[names] = np.linalg.eigh(spreads.reshape(-1, 3, 3))[1][..., 0]
    heights = np.abs(np.einsum("ni,ni->n", points, normals[names[owners]]))
    np.maximum.at(thicknesses, names[owners], 2 * heights)
    return normals, thicknesses
