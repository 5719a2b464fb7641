"""Flats: the faces that lie side by side in one plane."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, owners_of
from plotter.base.keeping import kept
from plotter.base.union_find import groups_of
from plotter.topology.creases import faces_beside, flat_edges
from plotter.topology.mesh import Mesh

THICKEST = 4.0  # in tolerances


@dataclass(frozen=True, eq=False)
class Flats:
    """A flat has the number of its first face. A face by itself is one too."""

    of_faces: Ints  # (n_faces,)
    normals: Floats  # (n_faces, 3), by flat
    is_plane: Flags  # (n_faces,), by flat: a warped face is not


@kept
def flats_of(mesh: Mesh) -> Flats:
    wings, count = mesh.wings, len(mesh.faces)
    is_plane, normals = ~marked(count, wings.plane_faces[count:]), wings.normals[:count].copy()
    pairs = faces_beside(mesh, np.flatnonzero(flat_edges(mesh)))
    flats = groups_of(pairs[is_plane[pairs].all(axis=1)], count)

    # A fine enough curve is flat from each face to the next, but not from end to end.
    names = np.flatnonzero(np.bincount(flats, minlength=count) > 1)
    owners = flats[owners_of(mesh.faces.sizes)]
    corners = np.flatnonzero(marked(count, names)[owners])
    owners, points = (
        np.searchsorted(names, owners[corners]),
        mesh.points[mesh.faces.indices[corners]],
    )
    sizes = np.bincount(owners, minlength=len(names))
    points -= np.column_stack([np.bincount(owners, x, len(names)) / sizes for x in points.T])[
        owners
    ]
    spreads = [np.bincount(owners, x * y, len(names)) for x in points.T for y in points.T]
    fitted = np.linalg.eigh(np.column_stack(spreads).reshape(-1, 3, 3))[1][..., 0]
    heights = np.abs(np.einsum("ni,ni->n", points, fitted[owners]))
    is_bent = marked(
        len(names), owners[heights > THICKEST * mesh.slack.at(mesh.faces.indices[corners])]
    )
    normals[names[~is_bent]] = fitted[~is_bent]
    flats = np.where(marked(count, names[is_bent])[flats], np.arange(count), flats)
    return Flats(flats, normals, is_plane)
