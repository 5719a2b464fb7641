"""Which facets bound solids, and which points are inside those."""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, owners_of
from plotter.base.union_find import groups_of
from plotter.topology.mesh import Mesh
from plotter.topology.pair_search import line_contacts
from plotter.topology.wedges import SAME_ANGLE, TURN, wedges_around

RAY_TOLERANCE = 1e-14  # rays are placed off every edge, and must not be snapped onto one


def solid_facets(mesh: Mesh) -> Flags:
    """Those of shells with no free border. A border that runs along another face is not free."""
    wings, facets = mesh.wings, mesh.facets
    borders = np.flatnonzero(wings.borders())
    if not len(borders):
        return np.ones(len(facets.faces), bool)
    wedges = wedges_around(mesh.points, facets.vertices, wings.ends[borders], mesh.tolerance)
    free = borders[wedges.lines[wedges.any_of(wedges.widths > TURN - 2 * SAME_ANGLE)]]
    shells = _shells(mesh)
    return ~np.isin(shells[facets.faces], shells[wings.faces_of_edges()[free]])


def _shells(mesh: Mesh) -> Ints:
    """A label for each face, shared across the edges at which just two faces meet."""
    edges, faces = mesh.edges.of_corner, owners_of(mesh.faces.sizes)
    corners = np.flatnonzero((edges >= 0) & (np.bincount(edges + 1)[edges + 1] == 2))
    return groups_of(faces[corners[np.argsort(edges[corners])]].reshape(-1, 2), len(mesh.faces))


def are_inside(points: Floats, facets: Ints, probes: Floats) -> Flags:
    """Whether the facets wind round each probe, as seen both ways along each axis.

    One ray would do for well-wound solids, and they may overlap. With six, a wrongly wound face
    seldom makes an outside point seem inside.
    """
    inside = np.arange(len(probes))
    corners = points[facets]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    for axis in range(3):
        rays = np.repeat(probes[inside], 2, axis=0)
        rays[::2, axis], rays[1::2, axis] = -1.0, 1.0  # a mesh lies within ±0.5
        lines = len(points) + np.arange(len(rays)).reshape(-1, 2)
        hits = line_contacts(np.concatenate([points, rays]), facets, lines, RAY_TOLERANCE)
        is_ahead = hits.segments[:, 0, axis] > probes[inside[hits.guests], axis]
        turns = np.sign(normals[hits.hosts, axis]) * (hits.reaches[:, 0] != 0)
        windings = np.bincount(2 * hits.guests + is_ahead, turns, len(rays))
        inside = inside[windings.reshape(-1, 2).all(axis=1)]
    return np.isin(np.arange(len(probes)), inside)
