"""A shadow is what the lamp cannot see: the engine hides lines from it, as it does from the eye."""

import numpy as np

from plotter.base.arrays import Floats, Ints, owners_of, unit
from plotter.exact.camera import Camera
from plotter.exact.visibility import visible_runs
from plotter.linework.hatching import Ruling, TonedTriangles, above, on_screen, ruled
from plotter.linework.lighting import raised_corners, shading_normals
from plotter.linework.stage import Stage
from plotter.topology.facets import triangles_of
from plotter.topology.flats import flats_of
from plotter.view import View

LIGHT, LIFT = 3, slice(4, 7)  # columns: the cosine to the lamp, and a step off the surface
GRAZING = 1e-7  # a cosine: a face that is edge on to the lamp is not lit


def shadows_on_model(stage: Stage, ruling: Ruling) -> tuple[Floats, Ints]:
    """(n, 2, 3) parts in space of lines that are ruled across the picture, and their numbers."""
    mesh, camera = stage.mesh, stage.camera
    triangles, rows = triangles_of(mesh.facets.corners)
    faces = mesh.facets.faces[rows]
    corners = raised_corners(stage).take(triangles, axis=0)
    normals = shading_normals(stage).take(triangles, axis=0)
    flat = mesh.wings.normals[faces, None]
    # A curve's facets would shadow each other in steps, so the lamp looks a little above them.
    extents = np.ptp(corners.transpose(1, 0, 2).copy(), axis=0)
    lifts = np.linalg.norm(normals - flat, axis=2) * np.linalg.norm(extents, axis=1)[:, None]
    lifts = np.minimum(lifts, stage.style.detail_mm * stage.millimetre)
    if not stage.style.detail_mm:
        normals = np.broadcast_to(flat, normals.shape)
    points, facets, rows = stage.left_by_cuts(
        *_facing_the_eye(stage, corners, flat, normals, lifts)
    )
    surfaces = [on_screen(points, facets, camera, lambda: flats_of(mesh).strips[faces[rows]])]
    for cut in stage.section.cuts if stage.section else ():
        surfaces.append(_plane(stage, cut.caps.corners, cut.plane[:3]))
    return _unlit(stage, surfaces, ruling)


def shadows_on_ground(stage: Stage, ruling: Ruling) -> tuple[Floats, Ints]:
    """The same, on the ground."""
    if stage.ground is None:
        return np.empty((0, 2, 3)), np.empty(0, int)
    surface = _plane(stage, stage.ground.corners[[[0, 1, 2], [0, 2, 3]]], stage.upward)
    return _unlit(stage, [surface], ruling)


def _plane(stage: Stage, corners: Floats, normal: Floats) -> TonedTriangles:
    normals = np.broadcast_to(normal, corners.shape)
    lifts = np.zeros(corners.shape[:2])
    return on_screen(*_facing_the_eye(stage, corners, normals, normals, lifts), stage.camera)


def _facing_the_eye(
    stage: Stage, corners: Floats, flat: Floats, normals: Floats, lifts: Floats
) -> tuple[Floats, Ints]:
    """Points with their further columns, and facets, for the side of the triangles that is seen."""
    facing = np.einsum("ni,ni->n", flat[:, 0], stage.camera.to_eye(corners[:, 0]))
    normals = np.where(facing[:, None, None] < 0, -normals, normals)
    points = np.dstack([corners, normals @ stage.to_lamp, lifts[..., None] * normals])
    return points.reshape(-1, 7), 3 * np.arange(len(corners))[:, None] + np.array([0, 1, 2, 2])


def _unlit(stage: Stage, surfaces: list[TonedTriangles], ruling: Ruling) -> tuple[Floats, Ints]:
    found = (ruled(surface, ruling) for surface in surfaces)
    segments, numbers = map(np.concatenate, zip(*found, strict=True))
    turned, turned_rows = above(segments, GRAZING - segments[..., LIGHT])
    segments, rows = above(segments, segments[..., LIGHT] - GRAZING)
    if stage.style.shading != "none":  # which has darkened what is turned from the lamp already
        turned, turned_rows = turned[:0], turned_rows[:0]
    ends = stage.camera.in_space(segments[..., :3])
    lines, spans = _hidden_from_lamp(stage, ends + segments[..., LIFT])
    cast = ends[lines, :1] + spans[..., None] * (ends[lines, 1:] - ends[lines, :1])
    shadows = np.concatenate([stage.camera.in_space(turned[..., :3]), cast])
    return shadows, numbers[np.r_[turned_rows, rows[lines]]]


def _hidden_from_lamp(stage: Stage, segments: Floats) -> tuple[Ints, Floats]:
    """Rows of the (n, 2, 3) segments, and the (n, 2) shares of their length that are hidden."""
    across = unit(np.cross(stage.to_lamp, np.eye(3)[np.abs(stage.to_lamp).argmin()]))
    axes = np.array([across, np.cross(stage.to_lamp, across), stage.to_lamp])
    lamp = Camera.of(View(axes, np.zeros(3)), stage.mesh)
    scene = lamp.shoot(stage.body.with_lines(segments, 0, 0))
    tolerances = lamp.tolerances_for(scene)
    lit = visible_runs(scene.points, scene.facets, scene.lines, tolerances, inks_once=False)
    # Before, between and after each line's lit runs.
    lines = owners_of(np.bincount(lit.lines, minlength=len(segments)) + 1)
    spans, places = np.tile([0.0, 1.0], (len(lines), 1)), lit.lines + np.arange(len(lit.lines))
    spans[places, 1], spans[places + 1, 0] = lit.spans.T
    lengths = np.linalg.norm(np.diff(scene.points[scene.lines, :2], axis=1)[:, 0], axis=1)
    is_real = np.diff(spans)[:, 0] * lengths[lines] > 8 * tolerances.touching
    return lines[is_real], spans[is_real]
