"""Drawing touching and overlapping solids as one shape.

A line is a seam where the surface that the eye sees goes on flat across it. That needs no notion of
inside, so it holds for open and wrongly wound meshes too. Only hidden lines need to know the solid.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, marked
from plotter.exact.camera import Camera
from plotter.exact.scene import LinesAndFacets
from plotter.topology import Mesh
from plotter.topology.solids import solids_of
from plotter.topology.tolerances import SPECK
from plotter.topology.wedges import Wedges, wedges_around


def fused(
    scene: LinesAndFacets, mesh: Mesh, camera: Camera, with_hidden: bool
) -> tuple[LinesAndFacets, LinesAndFacets | None]:
    """A scene of edges without its seams; and, if asked, with only the corners of the one shape."""
    solids, facets = solids_of(mesh), scene.facets
    if solids.walls.any():
        scene, facets = (
            _outside_walls(scene, mesh, solids.walls),
            facets[~solids.walls[mesh.facets.faces]],
        )
    wedges = wedges_around(scene.points, facets, scene.lines, scene.slack)
    is_corner = ~wedges.are_about(np.pi)
    lengths = np.linalg.norm(wedges.segments[:, 1] - wedges.segments[:, 0], axis=1)
    lengths /= wedges.tolerances
    # Beside faces too narrow to judge by, a line stays; but not where it skips a rounded joint.
    is_bare = ~wedges.any_of(np.ones_like(is_corner))
    is_bare &= (lengths > SPECK**2) | (np.bincount(wedges.lines, ~is_bare) == 0)[wedges.lines]

    def keeping(pieces: Flags) -> LinesAndFacets:
        for speck_is in (False, True):
            pieces = pieces ^ _specks(wedges, pieces == speck_is, lengths)
        first, last = _runs(wedges, pieces)
        segments = np.stack([wedges.segments[first, 0], wedges.segments[last, 1]], axis=1)
        lines, tolerances = wedges.lines[first], wedges.tolerances[first]
        labels, owners = scene.labels[lines], scene.owners[lines]
        return scene.only(lines[:0]).with_lines(segments, labels, owners, tolerances)

    is_seen = wedges.contain(camera.to_eye(wedges.segments[:, 0]))
    solid = keeping(is_bare | wedges.any_of(is_corner & is_seen))
    if not with_hidden:
        return solid, None
    corners = np.flatnonzero(is_corner)
    is_corner[corners] = ~solids.contain(wedges.points_within(corners))
    return solid, keeping(is_bare | wedges.any_of(is_corner))


def _outside_walls(scene: LinesAndFacets, mesh: Mesh, walls: Flags) -> LinesAndFacets:
    """Less the edges that only walls have, which are nearly all of a heap of voxels."""
    edges, count = mesh.edges, len(scene.points)
    is_outer = marked(len(edges.ends) + 1, edges.of_corner[np.repeat(~walls, mesh.faces.sizes)])
    inner = np.sort(np.append(edges.ends[~is_outer[:-1]] @ (count, 1), -1))
    keys = scene.lines @ (count, 1)
    return scene.only(np.flatnonzero(inner.take(np.searchsorted(inner, keys), mode="clip") != keys))


def _specks(wedges: Wedges, chosen: Flags, lengths: Floats) -> Flags:
    """The chosen pieces whose run is too short to be meant, and is not a whole line."""
    first, _ = _runs(wedges, chosen)
    runs = np.where(chosen, np.cumsum(first), 0)
    is_part = np.bincount(wedges.lines, ~chosen)[wedges.lines] > 0
    return chosen & is_part & (np.bincount(runs, lengths)[runs] < SPECK)


def _runs(wedges: Wedges, kept: Flags) -> tuple[Flags, Flags]:
    """The first and the last piece of each unbroken run of a line."""
    goes_on = np.zeros(len(kept) + 1, bool)
    goes_on[1:-1] = kept[:-1] & kept[1:] & (np.diff(wedges.lines) == 0)
    return kept & ~goes_on[:-1], kept & ~goes_on[1:]
