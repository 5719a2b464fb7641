"""What the engine works on: facets that hide, and lines that may be seen."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints
from plotter.exact.clipping import clip_facets, clip_lines


class Kind(IntEnum):
    """Why a line is drawn. Where there are several reasons, the first one names it."""

    SECTIONS = 0
    SILHOUETTES = 1
    SMOOTH_SILHOUETTES = 2  # those that are not also creases
    BORDERS = 3
    CREASES = 4
    INTERSECTIONS = 5
    LINES = 6  # the model's own polylines
    EDGES = 7
    CONTOURS = 8

    @property
    def label(self) -> str:
        return self.name.lower().removeprefix("smooth_")


@dataclass(frozen=True, eq=False)
class Scene:
    """In the units of the model's mesh, until a camera turns it into screen space."""

    points: Floats  # (n_points, 3)
    facets: Ints  # (n_facets, 4)
    lines: Ints  # (n_lines, 2)
    kinds: Ints  # (n_lines,)
    objects: Ints  # (n_lines,)

    def with_segments(self, segments: Floats, kinds: ArrayLike, objects: ArrayLike) -> "Scene":
        """With more lines, from an (n, 2, 3) array."""
        count = len(segments)
        if not count:
            return self
        ends = len(self.points) + np.arange(2 * count).reshape(-1, 2)
        return Scene(
            np.concatenate([self.points, segments.reshape(-1, 3)]),
            self.facets,
            np.concatenate([self.lines, ends], dtype=np.int32),
            np.concatenate([self.kinds, np.broadcast_to(kinds, count)], dtype=np.int8),
            np.concatenate([self.objects, np.broadcast_to(objects, count)], dtype=np.int32),
        )

    def only(self, rows: Ints) -> "Scene":
        """With only these lines."""
        return replace(
            self, lines=self.lines[rows], kinds=self.kinds[rows], objects=self.objects[rows]
        )

    def lines_above(self, heights: Floats) -> "Scene":
        points, lines, rows = clip_lines(self.points, self.lines, heights)
        return replace(self.only(rows), points=points, lines=lines)

    def facets_above(self, heights: Floats) -> "Scene":
        points, facets, _ = clip_facets(self.points, self.facets, heights)
        return replace(self, points=points, facets=facets)
