"""How far the surface strays, between two stations, from what the sections about it suggest."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotter.base.arrays import Floats
from plotter.splines.knots import within_spans
from plotter.splines.spline import SplineSurface

NOTABLE = 0.01  # of the breadth


@dataclass(frozen=True)
class Stray:
    distance: float
    at: tuple[float, float, float]
    between: tuple[float, float]  # the stations


def strays_of(surface: SplineSurface, stations: Floats) -> list[Stray]:
    """The worst of each bay, and the worst bay first.

    A point halfway along a bay should lie between the two sections, or else no farther out than a
    cubic through those and the next two would put it, as at the widest part of a hull.
    """
    v = np.r_[within_spans(surface.v_knots, np.arange(4) / 4), 1]
    sections = surface.grid(stations, v)
    middles = surface.grid(stations[:-1] + 0.49 * np.diff(stations), v[::2])
    is_plane = [
        (np.abs(own[own[:, 1] > 0, 0] - x) < 1e-9 * np.ptp(stations)).all()
        for x, own in zip(stations, sections, strict=True)
    ]
    shapes = [_Shape(own[:, 1:]) for own in sections]
    found = []
    for bay, points in enumerate(middles):
        points = points[points[:, 1] > 0]
        near = [n for n in range(max(bay - 1, 0), min(bay + 3, len(stations))) if is_plane[n]]
        if not len(points) or bay not in near or bay + 1 not in near:
            continue
        outside = np.array([shapes[n].outside(points[:, 1:]) for n in near])
        gaps = stations[near, None] - points[:, 0]
        weights = [
            np.prod(others / (others - gap), axis=0)
            for n, gap in enumerate(gaps)
            for others in [np.delete(gaps, n, axis=0)]
        ]
        bounds = [*outside[near.index(bay) :][:2], (weights * outside).sum(axis=0)]
        excess = np.maximum(np.maximum(np.min(bounds, axis=0), -np.max(bounds, axis=0)), 0)
        (x, y, z), (start, stop) = (
            points[excess.argmax()].tolist(),
            stations[bay : bay + 2].tolist(),
        )
        found.append(Stray(float(excess.max()), (x, y, z), (start, stop)))
    return sorted(found, key=lambda stray: -stray.distance)


class _Shape:
    def __init__(self, curve: Floats) -> None:
        # Open at the top, so that a point of the sheer is inboard or outboard, and never above.
        sky = curve[:, 1].max() + 10 * np.ptp(curve)
        ends = np.array([(curve[-1, 0], sky), (curve[0, 0], sky)])
        self._curve = shapely.linestrings(curve)
        self._region = shapely.polygons(np.r_[curve, ends, curve[:1]])

    def outside(self, points: Floats) -> Floats:
        """The distance of each, which is negative inside the section."""
        with np.errstate(all="ignore"):  # of rows that are all but one point
            distances = shapely.distance(self._curve, shapely.points(points))
        return np.where(shapely.contains_xy(self._region, points), -distances, distances)
