"""The points of a surface that are nearest to given points."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from plotter.base.arrays import Floats, Ints, lengths_of
from plotter.surfaces import bezier
from plotter.surfaces.surface import Surface

_SAMPLES, _STARTS, _STEPS = 4, 10, 12


@dataclass(frozen=True, eq=False)
class Feet:
    patch: Ints  # (n,)
    uv: Floats  # (n, 2)
    distance: Floats  # (n,)


def nearest(surface: Surface, points: Floats) -> Feet:
    """Descends from several of the nearest samples, and keeps the best."""
    shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    sample_uv = np.stack(np.meshgrid(shares, shares, indexing="ij"), axis=-1).reshape(-1, 2)
    sample_uv = np.r_[sample_uv, [(0, 0), (0, 1), (1, 0), (1, 1)]]
    samples = surface.points(np.arange(len(surface))[:, None], *sample_uv.T)
    starts = KDTree(samples.reshape(-1, 3)).query(points, _STARTS)[1].ravel()
    patch, sample = np.divmod(starts, len(sample_uv))
    targets = np.repeat(points, _STARTS, axis=0)
    uv, distance = descend(surface.patches[patch], sample_uv[sample], targets)
    best = distance.reshape(-1, _STARTS).argmin(axis=1) + _STARTS * np.arange(len(points))
    return Feet(patch[best], uv[best], distance[best])


def descend(patches: Floats, uv: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """Gauss-Newton steps towards one target on each patch: the parameters, and the distances."""
    best, least = uv, np.full(len(uv), np.inf)
    for _ in range(_STEPS):
        point, pu, pv = frames(patches, uv)
        gap = targets - point
        distance = lengths_of(gap)
        best, least = np.where((distance < least)[:, None], uv, best), np.minimum(distance, least)
        pull = np.c_[np.vecdot(pu, gap), np.vecdot(pv, gap)]
        held = ((uv <= 0) & (pull < 0)) | ((uv >= 1) & (pull > 0))
        pull[held] = 0
        e, g = np.vecdot(pu, pu), np.vecdot(pv, pv)
        f = np.where(held.any(axis=1), 0, np.vecdot(pu, pv))
        damping = 1e-14 * (e + g) + 1e-100
        e, g = e + damping, g + damping
        step = np.c_[g * pull[:, 0] - f * pull[:, 1], e * pull[:, 1] - f * pull[:, 0]]
        uv = np.clip(uv + step / (e * g - f * f)[:, None], 0, 1)
    return best, least


def frames(patches: Floats, uv: Floats) -> tuple[Floats, Floats, Floats]:
    """P, Pu and Pv, each (n, 3), at one (u, v) on each of n patches."""
    lower = 3 * bezier.bernstein(uv, 2)
    weights = np.zeros((len(uv), 2, 2, 4))  # for u and for v: of the value, and of the slope
    weights[:, :, 0] = bezier.bernstein(uv)
    weights[:, :, 1, 1:] = lower
    weights[:, :, 1, :-1] -= lower
    rows = (weights[:, 0] @ patches.reshape(-1, 4, 12)).reshape(-1, 2, 4, 3)
    found = weights[:, None, 1] @ rows
    return found[:, 0, 0], found[:, 1, 0], found[:, 0, 1]
