"""Hatch lines that are straight and evenly spaced in the picture.

Each is lifted onto the facets that it crosses, and kept where they are dark enough.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked
from plotter.base.keeping import kept
from plotter.drawing import PEN_WIDTH_MM, Strokes
from plotter.exact.camera import Camera, heights_above
from plotter.exact.clipping import clip_facets, clip_lines
from plotter.linework.figures import figures_at, middles_of
from plotter.linework.kinds import TONE_LAYERS
from plotter.linework.rulings import rulings
from plotter.linework.stage import Finish, Lines, Stage
from plotter.topology.facets import triangles_of

SPACING_IN_PEN_WIDTHS = 2.5
DARKNESS = 3  # the column after x, y and depth
NEVER = 2.0  # a darkness
FORWARDS = (1.0, 0.3719)  # on the screen: it gives a sense to directions that have none
REPEAT = 4  # lines, after which the tones come again
SHORTEST = 2.0  # in details, of a stroke of shading

# For each direction, the darkness from which each of four neighbouring lines is drawn. A darker
# tone doubles the lines, so that they stay evenly spaced.
TONES = {
    "hatch": [(0.25, 0.68, 0.45, 0.68)],
    "cross": [(0.25, 0.52, 0.38, 0.52), (0.66, 0.8, 0.66, 0.8)],
}


class Ruling(NamedTuple):
    """Parallel lines on the screen."""

    degrees: float
    spacing: float
    middles: Floats  # (n, 2): those of the figures, from which the lines are counted
    phase: float = 0.3719  # of line 0, in spacings: off any symmetry


class TonedTriangles(NamedTuple):
    points: Floats  # (n, k): on the screen, then the darkness and any other columns
    triangles: Ints
    flats: Callable[[], Ints]  # a number for each triangle, shared by those of one plane

    def only(self, chosen: Flags) -> "TonedTriangles":
        return TonedTriangles(self.points, self.triangles[chosen], lambda: self.flats()[chosen])


@kept
def middles_in(stage: Stage) -> Floats:
    """Of the picture's figures, on the screen."""
    points, triangles, _ = in_frame(stage.mesh.points, stage.mesh.facets.vertices, stage.camera)
    return middles_of(stage.camera.on_screen(points)[:, :2].take(triangles, axis=0))


def spacing_of(stage: Stage, layer: str = "hatch") -> float:
    """Between the closest lines, on the screen."""
    pen = stage.style.pens.get(layer)
    width_mm = (pen and pen.width_mm) or PEN_WIDTH_MM
    return (stage.style.hatch_mm or SPACING_IN_PEN_WIDTHS * width_mm) * stage.millimetre


def in_frame(points: Floats, facets: Ints, camera: Camera) -> tuple[Floats, Ints, Ints]:
    """Points, which may have more columns; the triangles within the frame; and their facets."""
    rows = np.arange(len(facets))
    for wall in camera.walls():
        points, facets, left = clip_facets(points, facets, heights_above(wall, points))
        rows = rows[left]
    triangles, left = triangles_of(facets)
    is_used = marked(len(points), triangles)
    return points.compress(is_used, axis=0), (is_used.cumsum() - 1)[triangles], rows[left]


def on_screen(
    points: Floats, facets: Ints, camera: Camera, flats: Callable[[], Ints] | None = None
) -> TonedTriangles:
    """What is within the frame. The facets lie in one plane, unless `flats` numbers theirs."""
    points, triangles, rows = in_frame(points, facets, camera)
    points[:, :3] = camera.on_screen(points[:, :3])
    return TonedTriangles(points, triangles, lambda: flats()[rows] if flats else 0 * rows)


def ruled(surface: TonedTriangles, ruling: Ruling) -> tuple[Floats, Ints]:
    """(n, 2, k) segments on the surface, and the number of the line that each belongs to."""
    points, (x, y) = surface.points, _way(ruling.degrees)
    phases = ruling.middles @ (-y, x) / ruling.spacing % REPEAT + ruling.phase
    places = (points[:, 1] * x - points[:, 0] * y) / ruling.spacing
    places -= phases[figures_at(points[:, :2], ruling.middles)]
    alongs = points[:, 0] * x + points[:, 1] * y
    return rulings(points, surface.triangles, places, alongs, surface.flats)[:2]


def above(segments: Floats, heights: Floats) -> tuple[Floats, Ints]:
    """The parts of (n, 2, k) segments where the (n, 2) heights are positive, and their rows."""
    ends = segments.reshape(-1, segments.shape[2])
    ends, lines, rows = clip_lines(ends, np.arange(len(ends)).reshape(-1, 2), heights.ravel())
    return ends.take(lines, axis=0), rows


def hatched(
    stage: Stage, surface: TonedTriangles, degrees: float, tones: tuple[float, ...]
) -> Lines:
    """`tones` has the darkness from which each of so many neighbouring lines is drawn."""
    spacing = spacing_of(stage)
    segments, numbers = ruled(surface, Ruling(degrees, spacing, middles_in(stage)))
    needed = np.array(tones)[numbers % len(tones)]
    segments, rows = above(segments, segments[..., DARKNESS] - needed[:, None])
    ends = stage.camera.in_space(segments[..., :3])
    return Lines(
        "hatch", ends, numbers[rows], is_cut=True, finish=straight_strokes(degrees, spacing)
    )


def straight_strokes(degrees: float, spacing: float) -> Finish:
    return partial(_joined, way=np.array(_way(degrees)), gap=spacing / 100)


def without_crumbs(lines: Lines, shortest: float) -> Lines:
    def finish(segments: Floats, owners: Ints) -> Strokes:
        assert lines.finish is not None
        strokes = lines.finish(segments, owners)
        if not shortest or not len(strokes):
            return strokes
        sizes = np.diff(strokes.offsets)
        arcs = np.r_[0, np.hypot(*np.diff(strokes.points, axis=0).T).cumsum()]
        is_long = arcs[strokes.offsets[1:] - 1] - arcs[strokes.offsets[:-1]] >= shortest
        return Strokes(strokes.points[np.repeat(is_long, sizes)], np.r_[0, sizes[is_long].cumsum()])

    return replace(lines, finish=finish)


def by_tone(stage: Stage, lines: Lines, needed: Floats, shading: str) -> Iterator[Lines]:
    """In a layer for each tone, if the pens go by those; `needed` is each segment's darkness."""
    lines = without_crumbs(lines, SHORTEST * stage.style.detail_mm * stage.millimetre)
    if stage.style.pens_by != "tone":
        yield lines
        return
    for layer, darkness in zip(TONE_LAYERS, np.unique(TONES[shading]), strict=False):
        if (own := needed == darkness).any():
            owners = np.broadcast_to(lines.owners, len(own))[own]
            yield replace(lines, ends=lines.ends[own], owners=owners, layer=layer)


def _way(degrees: float) -> tuple[float, float]:
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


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
