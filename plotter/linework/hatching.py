"""Shading with a pen, and the hatching of cut faces.

Hatch lines are straight and evenly spaced in the picture. Each is lifted onto the facets that it
crosses, kept where they are dark enough, and then hidden like any other line.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from plotter.base.arrays import Floats, Ints, unit
from plotter.drawing import PEN_WIDTH_MM
from plotter.errors import MasklineError
from plotter.exact.camera import Camera, heights_above
from plotter.exact.clipping import clip_facets, clip_lines
from plotter.exact.scene import Scene
from plotter.exact.visibility import runs_beside
from plotter.light import brightness
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.topology.facets import triangles_of
from plotter.topology.isolines import isolines

if TYPE_CHECKING:
    from plotter.linework.sections import Section

SPACING_IN_PEN_WIDTHS = 2.5
MOST_LINES = 200_000  # across the picture, in one direction
DARKNESS = 3  # the column after x, y and depth
NEVER = 2.0

# For each direction, the darkness from which each of four neighbouring lines is drawn. A darker
# tone doubles the lines, so that they stay evenly spaced.
TONES = {
    "hatch": {45.0: (0.25, 0.68, 0.45, 0.68)},
    "cross": {45.0: (0.25, 0.52, 0.38, 0.52), 135.0: (0.66, 0.8, 0.66, 0.8)},
}
CUT_TONES = (0.0, NEVER)  # every other line
CUT_ANGLES = (45.0, 135.0, 30.0, 150.0, 60.0, 120.0)


def hatching(
    model: Model,
    section: "Section | None",
    screen: Scene,
    ink: Floats,
    camera: Camera,
    style: Style,
    paper_scale: float,
) -> Floats:
    """(n, 2, 2) segments in screen space, none of them on `ink`."""
    pen = style.pens.get("hatch")
    spacing_mm = style.hatch_mm or SPACING_IN_PEN_WIDTHS * ((pen and pen.width_mm) or PEN_WIDTH_MM)
    spacing = spacing_mm / (paper_scale * camera.picture_scale)
    families: list[tuple[tuple[Floats, Ints], float, tuple[float, ...]]] = []
    if style.shading != "none":
        surface = _on_screen(*_shaded_facets(model, section, camera, style), camera)
        families += [(surface, angle, tones) for angle, tones in TONES[style.shading].items()]
    if section is not None and len(section.caps):
        corners = section.caps.reshape(-1, 3)
        facets = np.arange(len(corners)).reshape(-1, 3)[:, [0, 1, 2, 2]]
        caps = _on_screen(np.column_stack([corners, np.ones(len(corners))]), facets, camera)
        families.append((caps, _cut_angle(caps), CUT_TONES))

    found = [np.empty((0, 2, 2))]
    for (points, triangles), angle, tones in families:
        way = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
        ends, lines, numbers = _lifted_lines(points, triangles, way, spacing, np.array(tones))
        all_points = np.concatenate([screen.points, ends])
        lines = (lines + len(screen.points)).astype(np.int32)
        runs = runs_beside(ink, all_points, screen.facets, lines, camera.tolerances)
        found.append(_joined(runs.segments, numbers[runs.lines], way, spacing / 100))
    return np.concatenate(found)


def _shaded_facets(
    model: Model, section: "Section | None", camera: Camera, style: Style
) -> tuple[Floats, Ints]:
    """A point for each corner of each face, with its darkness; and the facets."""
    from plotter.topology.normals import corner_normals

    mesh = mesh_of(model)
    corners, facets = mesh.points[mesh.faces.indices], mesh.facets.corners
    normals = corner_normals(model, style.crease_degrees) @ camera.axes.T
    lit = brightness(normals, unit(camera.to_eye(corners)) @ camera.axes.T, style.lights)
    points = np.column_stack([corners, 1 - lit])
    if section is not None:
        points, facets, _ = clip_facets(points, facets, section.heights(points))
    return points, facets


def _on_screen(points: Floats, facets: Ints, camera: Camera) -> tuple[Floats, Ints]:
    """The points in screen space, and the triangles within the frame."""
    for wall in camera.walls():
        points, facets, _ = clip_facets(points, facets, heights_above(wall, points))
    used, triangles = np.unique(triangles_of(facets)[0], return_inverse=True)
    screen = np.column_stack([camera.on_screen(points[used, :3]), points[used, DARKNESS]])
    return screen, triangles.reshape(-1, 3)


def _cut_angle(caps: tuple[Floats, Ints]) -> float:
    """As a draughtsman would: 45°, unless much of the outline runs that way."""
    points, triangles = caps
    sides = points[triangles, :2] - points[np.roll(triangles, 1, axis=1), :2]
    keys = np.sort(np.stack([points[triangles, 0], points[np.roll(triangles, 1, 1), 0]]), axis=0)
    # A side that two triangles share is a diagonal, and not outline.
    marks = np.column_stack([*keys.reshape(2, -1), np.abs(sides[..., 1]).ravel()])
    _, firsts, counts = np.unique(marks, axis=0, return_index=True, return_counts=True)
    outline = sides.reshape(-1, 2)[firsts[counts == 1]]
    lengths, angles = np.hypot(*outline.T), np.degrees(np.arctan2(outline[:, 1], outline[:, 0]))
    for angle in CUT_ANGLES:
        is_near = np.abs((angles - angle + 90) % 180 - 90) < 12
        if lengths[is_near].sum() <= 0.2 * lengths.sum():
            return angle
    return CUT_ANGLES[0]


def _lifted_lines(
    points: Floats, triangles: Ints, way: Floats, spacing: float, tones: Floats
) -> tuple[Floats, Ints, Ints]:
    """Points, lines on the triangles that run along `way`, and the hatch line of each."""
    places = (points[:, 1] * way[0] - points[:, 0] * way[1]) / spacing - 0.3719  # off any symmetry
    low, high = (places.min(), places.max()) if len(places) else (0.0, 0.0)
    if not high - low < MOST_LINES:
        raise MasklineError(f"hatching so fine takes over {MOST_LINES:,} lines: space it wider")
    levels = np.arange(math.floor(low), math.ceil(high) + 1)
    segments, rows, _ = isolines(points, triangles, places, levels)
    ends, numbers = segments.reshape(-1, 4), levels[rows]
    spare = ends[:, DARKNESS] - np.repeat(tones[numbers % len(tones)], 2)
    ends, lines, kept = clip_lines(ends, np.arange(len(ends)).reshape(-1, 2), spare)
    return ends[:, :3], lines, numbers[kept]


def _joined(segments: Floats, numbers: Ints, way: Floats, gap: float) -> Floats:
    """Each hatch line's pieces, from facet to facet, as few long segments."""
    along = segments @ way
    segments = np.where((along[:, 0] > along[:, 1])[:, None, None], segments[:, ::-1], segments)
    along.sort(axis=1)
    order = np.lexsort((along[:, 0], numbers))
    segments, along, numbers = segments[order], along[order], numbers[order]
    breaks = np.ones(len(order) + 1, bool)
    breaks[1:-1] = (np.diff(numbers) != 0) | (along[1:, 0] - along[:-1, 1] > gap)
    return np.stack([segments[breaks[:-1], 0], segments[breaks[1:], 1]], axis=1)
