"""A hull as a fine grid of triangles, with its curvature, for contours and for quick display."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.errors import MasklineError
from plotter.splines.curvature import curvature_grids
from plotter.splines.knots import within_spans
from plotter.splines.spline import SplineSurface
from plotter.topology.isolines import isolines

KINDS = {"gaussian": "Gaussian curvature", "mean": "Mean curvature"}
_NUDGE = 1e-7  # of the parameter's range


@dataclass(frozen=True, eq=False)
class SampledHull:
    surface: SplineSurface
    u: Floats
    v: Floats

    @classmethod
    def of(cls, surface: SplineSurface, along: int = 200, around: int = 80) -> "SampledHull":
        """With about so many points each way, and a line on every knot."""

        def parameters(knots: Floats, count: int) -> Floats:
            parts = math.ceil(count / (len(np.unique(knots)) - 1))
            return np.r_[within_spans(knots, np.arange(parts) / parts), knots[-1]]

        return cls(surface, parameters(surface.u_knots, along), parameters(surface.v_knots, around))

    @cached_property
    def points(self) -> Floats:
        """(n, 3)"""
        return self.surface.grid(self.u, self.v).reshape(-1, 3)

    @cached_property
    def triangles(self) -> Ints:
        """(m, 3), wound outward. None lies on the centre plane."""
        step = len(self.v)
        corners = np.arange(len(self.points)).reshape(-1, step)[:-1, :-1].reshape(-1, 1)
        both = np.r_[corners + np.array([0, 1, step + 1]), corners + np.array([0, step + 1, step])]
        return both[self.points[both, 1].any(axis=1)]

    def curvature(self, kind: str) -> Floats:
        """(n,): at a knot, the mean of the sides. Mean curvature is positive on a convex part."""
        if kind not in KINDS:
            raise MasklineError(f"the curvature is {' or '.join(KINDS)}, not {kind!r}")
        sides = []
        for nudge in (-_NUDGE, _NUDGE):
            at = [np.clip(t + nudge * np.ptp(t), t[0], t[-1]) for t in (self.u, self.v)]
            sides.append(curvature_grids(self.surface, *at)[kind == "mean"].ravel())
        values = (np.fmax(*sides) + np.fmin(*sides)) / 2
        faint = 1e-6 / np.ptp(self.points, axis=0).max() ** (1 if kind == "mean" else 2)
        return np.where(np.abs(values) < faint, 0, values)

    def contours(self, values: Floats, levels: Floats) -> tuple[Floats, Ints]:
        """(n, 2, 3) segments, and the position in `levels` of each."""
        return isolines(self.points, self.triangles, values, levels)[:2]


def usual_size(values: Floats) -> float:
    """What all but a tenth of the values that are not 0 keep within."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.quantile(sizes, 0.9)) if len(sizes) else 1.0


def contour_levels(values: Floats, kind: str) -> Floats:
    """Curvature spans decades, so the levels do too, on both sides of 0."""
    top = math.log10(usual_size(values))
    if kind == "gaussian":
        sizes = 10.0 ** (round(top) - np.arange(3))
    else:
        decades, halves = np.divmod(round(2 * top) - np.arange(4), 2)
        sizes = 10.0**decades * np.where(halves, 3, 1)
    return np.r_[-sizes, 0, sizes[::-1]]
