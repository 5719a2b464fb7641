"""The light pen: a photocell that sees the beam go by, and so knows which word is being obeyed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from devices.refresh.processor import BeamTrace
from plotter.base.arrays import Floats
from plotter.base.segments import share_along

APERTURE = 9.0  # how far the pen sees, in screen addresses


@dataclass(frozen=True, eq=False)
class LightPenHit:
    address: int  # of the data word, in bytes
    segment: Floats  # (2, 2): the whole vector, on the screen
    at: Floats  # (2,): its point nearest to the pen


def hit(trace: BeamTrace, pen: ArrayLike) -> LightPenHit | None:
    """The nearest lit vector in sight, of those whose light-pen interrupt is enabled."""
    enabled = np.flatnonzero(trace.strokes["light_pen"])
    segments = trace.segments()[enabled] + 0.5  # the spot is in the middle of its address
    points, _ = nearest_points(segments, pen)
    distances = np.hypot(*(points - np.asarray(pen)).T)
    if not (distances <= APERTURE).any():
        return None
    best = distances.argmin()
    return LightPenHit(int(trace.strokes["address"][enabled[best]]), segments[best], points[best])


def nearest_points(segments: Floats, point: ArrayLike) -> tuple[Floats, Floats]:
    """On each of (n, 2, 2) segments, the point nearest to `point`, and its share of the way."""
    starts, steps = segments[:, 0], segments[:, 1] - segments[:, 0]
    shares = share_along(np.asarray(point) - starts, steps).clip(0, 1)
    return starts + shares[:, None] * steps, shares
