"""Hatch lines that are straight and evenly spaced in the picture.

Each is lifted onto the facets that it crosses, and kept where they are dark enough.
"""

import math
from functools import partial

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.drawing import PEN_WIDTH_MM, Strokes
from plotter.errors import MasklineError
from plotter.exact.camera import Camera, heights_above
from plotter.exact.clipping import clip_facets, clip_lines
from plotter.linework.stage import Lines, Stage
from plotter.topology.facets import triangles_of
from plotter.topology.isolines import isolines

SPACING_IN_PEN_WIDTHS = 2.5
MOST_LINES = 200_000  # across the picture, in one direction
DARKNESS = 3  # the column after x, y and depth
NEVER = 2.0  # a darkness

Surface = tuple[Floats, Ints]  # (n, 4) points on the screen with their darkness, and triangles


def spacing_of(stage: Stage, layer: str = "hatch") -> float:
    """Between the closest lines, on the screen."""
    pen = stage.style.pens.get(layer)
    width_mm = (pen and pen.width_mm) or PEN_WIDTH_MM
    return (stage.style.hatch_mm or SPACING_IN_PEN_WIDTHS * width_mm) * stage.millimetre


def on_screen(points: Floats, facets: Ints, camera: Camera) -> Surface:
    """What is within the frame, from (n, 4) points in space with their darkness."""
    for wall in camera.walls():
        points, facets, _ = clip_facets(points, facets, heights_above(wall, points))
    used, triangles = np.unique(triangles_of(facets)[0], return_inverse=True)
    screen = np.column_stack([camera.on_screen(points[used, :3]), points[used, DARKNESS]])
    return screen, triangles.reshape(-1, 3)


def hatched(stage: Stage, surface: Surface, degrees: float, tones: tuple[float, ...]) -> Lines:
    """`tones` has the darkness from which each of so many neighbouring lines is drawn."""
    way = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
    spacing = spacing_of(stage)
    segments, numbers = _lifted_lines(*surface, way, spacing, np.array(tones))
    finish = partial(_joined, way=way, gap=spacing / 100)
    return Lines("hatch", stage.camera.in_space(segments), numbers, is_cut=True, finish=finish)


def _lifted_lines(
    points: Floats, triangles: Ints, way: Floats, spacing: float, tones: Floats
) -> tuple[Floats, Ints]:
    """(n, 2, 3) segments on the triangles that run along `way`, and the hatch line of each."""
    places = (points[:, 1] * way[0] - points[:, 0] * way[1]) / spacing - 0.3719  # off any symmetry
    low, high = (places.min(), places.max()) if len(places) else (0.0, 0.0)
    if not high - low < MOST_LINES:
        raise MasklineError(f"hatching so fine takes over {MOST_LINES:,} lines: space it wider")
    levels = np.arange(math.floor(low), math.ceil(high) + 1)
    segments, rows, _ = isolines(points, triangles, places, levels)
    ends = segments.reshape(-1, 4)
    spare = ends[:, DARKNESS] - np.repeat(tones[levels[rows] % len(tones)], 2)
    ends, lines, kept = clip_lines(ends, np.arange(len(ends)).reshape(-1, 2), spare)
    return ends[lines, :3], rows[kept]


def _joined(segments: Floats, numbers: Ints, way: Floats, gap: float) -> Strokes:
    """Each hatch line's pieces, from facet to facet, as few long segments."""
    along = segments @ way
    segments = np.where((along[:, 0] > along[:, 1])[:, None, None], segments[:, ::-1], segments)
    along.sort(axis=1)
    order = np.lexsort((along[:, 0], numbers))
    segments, along, numbers = segments[order], along[order], numbers[order]
    breaks = np.ones(len(order) + 1, bool)
    breaks[1:-1] = (np.diff(numbers) != 0) | (along[1:, 0] - along[:-1, 1] > gap)
    return Strokes.from_segments(np.stack([segments[breaks[:-1], 0], segments[breaks[1:], 1]], 1))
