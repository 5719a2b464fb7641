"""Drawing touching and overlapping solids as one shape.

A line is a seam where the surface that the eye sees goes on flat across it. That needs no notion of
inside, so it holds for open and wrongly wound meshes too. Only hidden lines need to know the solid.
"""

import numpy as np

from plotter.base.arrays import Flags
from plotter.exact.camera import Camera
from plotter.exact.scene import LinesAndFacets
from plotter.topology import Mesh
from plotter.topology.solids import are_inside, solid_facets
from plotter.topology.wedges import Wedges, wedges_around

PROBE_DISTANCE = 8.0  # in tolerances


def fused(
    scene: LinesAndFacets, mesh: Mesh, camera: Camera, with_hidden: bool
) -> tuple[LinesAndFacets, LinesAndFacets | None]:
    """A scene of edges without its seams; and, if asked, with only the corners of the one shape."""
    no_lines = LinesAndFacets.of(scene.points, scene.facets)
    wedges = wedges_around(scene.points, scene.facets, scene.lines, mesh.tolerance)
    is_corner = ~wedges.are_flat()
    is_bare = ~wedges.any_of(np.ones_like(is_corner))

    def keeping(pieces: Flags) -> LinesAndFacets:
        first, last = _runs(wedges, pieces)
        lines = wedges.lines[first]
        segments = np.stack([wedges.segments[first, 0], wedges.segments[last, 1]], axis=1)
        return no_lines.with_lines(segments, scene.labels[lines], scene.owners[lines])

    is_seen = wedges.contain(camera.to_eye(wedges.segments[:, 0]))
    solid = keeping(is_bare | wedges.any_of(is_corner & is_seen))
    if not with_hidden:
        return solid, None
    corners = np.flatnonzero(is_corner)
    probes = wedges.points_within(corners, PROBE_DISTANCE * mesh.tolerance)
    is_corner[corners] = ~are_inside(mesh.points, mesh.facets.vertices[solid_facets(mesh)], probes)
    return solid, keeping(is_bare | wedges.any_of(is_corner))


def _runs(wedges: Wedges, kept: Flags) -> tuple[Flags, Flags]:
    """The first and the last piece of each unbroken run of a line."""
    goes_on = np.zeros(len(kept) + 1, bool)
    goes_on[1:-1] = kept[:-1] & kept[1:] & (np.diff(wedges.lines) == 0)
    return kept & ~goes_on[:-1], kept & ~goes_on[1:]
