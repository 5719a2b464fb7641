"""Plane faces whose sides cross, such as a bow tie, cut into the pieces that they enclose."""

import numpy as np

from plotter.base.arrays import Floats, offsets_of
from plotter.topology.mesh import Mesh
from plotter.topology.tolerances import NO_WIDTH


def pieces_of_crossed_faces(mesh: Mesh) -> dict[int, list[Floats]]:
    """For each such face, the (n, 3) corners of its pieces. What it goes round twice is a hole."""
    faces, found = mesh.faces, {}
    doubtful = mesh.facets.doubtful
    if not len(doubtful):
        return {}
    tolerances = mesh.slack.at(faces.indices[faces.offsets[doubtful]])
    # Most are of no area: slivers, or quadrilaterals with a corner twice.
    sizes = faces.sizes[doubtful]
    spokes = mesh.points[faces.indices[faces.corners_of(doubtful)]]
    starts = offsets_of(sizes)[:-1]
    spokes -= np.repeat(spokes[starts], sizes, axis=0)
    areas = np.linalg.norm(np.cross(spokes, np.roll(spokes, -1, axis=0)), axis=1)
    spans = np.maximum.reduceat(np.linalg.norm(spokes, axis=1), starts)
    is_wide = np.maximum.reduceat(areas, starts) > NO_WIDTH * tolerances * spans
    for face, tolerance in zip(doubtful[is_wide].tolist(), tolerances[is_wide], strict=True):
        if pieces := _pieces(mesh.points[faces[face]], tolerance):
            found[face] = pieces
    return found


def _pieces(corners: Floats, tolerance: float) -> list[Floats]:
    import shapely

    from plotter.ink.regions import triangles_in

    middle = corners.mean(axis=0)
    axes = np.linalg.svd(corners - middle, full_matrices=False)[2]
    local = (corners - middle) @ axes.T
    outline = shapely.Polygon(local[:, :2])
    if np.abs(local[:, 2]).max() > 2 * tolerance:
        return []
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(outline)))
    parts = parts[shapely.area(parts) > tolerance * shapely.length(parts)]
    # One that only touches itself, as round a keyhole, has the area that it should.
    if abs(shapely.area(parts).sum() - outline.area) <= tolerance * outline.length:
        return []
    rings = []
    for part in parts:
        rings += [*triangles_in(part)] if part.interiors else [np.array(part.exterior.coords)[:-1]]
    return [ring @ axes[:2] + middle for ring in rings]
