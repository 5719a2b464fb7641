"""The part of a closed surface that is under a plane of water, and the solid that it bounds.

All that is asked of it follows from the moments of its outward area, by the divergence theorem:
columns of water stand on the bottom, and their tops are the waterplane.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from plotter.base.arrays import Floats, Ints, lengths_of
from plotter.splines import cubics
from plotter.splines.projection import frames
from plotter.surfaces import bezier

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(7)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_MIRROR = np.array([1.0, -1.0, 1.0])
UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Wetted:
    """The water's surface is where `up` · point = `level`, in the hull's axes."""

    up: Floats
    level: float
    origin: Floats  # near the hull, so that the moments keep their digits
    moments: Floats  # (4, 4, 3): the integral of p ⊗ p ⊗ d(area), where p is (x, y, z, 1)
    area: float

    @cached_property
    def _lifts(self) -> Floats:
        return -self.moments @ self.up

    @cached_property
    def _depth(self) -> Floats:
        """Times p, how deep p is."""
        return np.r_[-self.up, self.level - self.up @ self.origin]

    @property
    def volume(self) -> float:
        return float(self._lifts[3] @ self._depth)

    @property
    def waterplane_area(self) -> float:
        return float(self._lifts[3, 3])

    @property
    def buoyancy(self) -> Floats:
        """The centre of the volume."""
        weighted = self._lifts @ self._depth
        return self.origin + (weighted[:3] + self.up * (weighted @ self._depth) / 2) / self.volume

    @property
    def flotation(self) -> Floats:
        """The centre of the waterplane."""
        return self.origin + (self._lifts[3, :3] + self.up * self.volume) / self.waterplane_area

    def inertia(self, direction: Floats) -> float:
        """Of the waterplane about its centre, for distances along this level direction."""
        arm = np.r_[direction, direction @ (self.origin - self.flotation)]
        return float(arm @ self._lifts @ arm)


class Body(Protocol):
    """Both sides of a hull, closed."""

    def wetted(self, up: Floats, level: float) -> Wetted: ...

    def outline(self, up: Floats, level: float) -> tuple[Floats, float]:
        """(n, 3) points of the waterline, and the greatest breadth under water, if upright."""


def _moments(points: Floats, areas: Floats) -> Floats:
    """(n, 49): for (n, k, 3) points and their outward areas, `Wetted.moments` and the area."""
    p = np.insert(points, 3, 1, axis=2)
    products = (p[..., None] * p[..., None, :]).reshape(*p.shape[:2], 16)
    moments = (products.swapaxes(1, 2) @ areas).reshape(len(p), 48)
    return np.c_[moments, lengths_of(areas).sum(axis=1)]


class Patches:
    """One side as Bézier patches, whose Pv × Pu points outward. Integrals are Gauss's."""

    def __init__(self, patches: Floats) -> None:
        self.patches = patches
        self._origin = np.array([patches[..., 0].mean(), 0, patches[..., 2].min()])
        self._nets = patches - self._origin
        self._whole = np.full((len(patches), 49), np.nan)  # found when a patch is first wet

    def wetted(self, up: Floats, level: float) -> Wetted:
        near = self._side(up, level)
        far = self._side(up * _MIRROR, level) if up[1] else near
        signs = np.einsum("i,j,k", *[np.r_[_MIRROR, 1]] * 2, _MIRROR)
        moments = near[:48].reshape(4, 4, 3) + signs * far[:48].reshape(4, 4, 3)
        return Wetted(up, level, self._origin, moments, float(near[48] + far[48]))

    def _side(self, up: Floats, level: float) -> Floats:
        heights = (self.patches.reshape(-1, 3) @ up - level).reshape(-1, 4, 4)
        is_wet, is_touched = heights.max(axis=(1, 2)) < 0, heights.min(axis=(1, 2)) < 0
        fresh = np.flatnonzero(is_wet & np.isnan(self._whole[:, 0]))
        for batch in np.array_split(fresh, 1 + len(fresh) // 500):
            self._whole[batch] = _whole_patches(self._nets[batch])
        cut = is_touched & ~is_wet
        return self._whole[is_wet].sum(axis=0) + _cut_patches(self._nets[cut], heights[cut])

    def outline(self, up: Floats, level: float) -> tuple[Floats, float]:
        heights = self.patches @ up - level
        cut = (heights.min(axis=(1, 2)) < 0) & (heights.max(axis=(1, 2)) > 0)
        patch, limits = _between_exits(heights[cut])
        u = _nodes(limits, np.linspace(1e-9, 1 - 1e-9, 9))
        ribs = (bezier.bernstein(u) @ self.patches[cut][patch].reshape(-1, 4, 12)).reshape(-1, 4, 3)
        v = cubics.roots(ribs @ up - level)
        shore = (bezier.bernstein(v) @ ribs)[v < 1]
        corners = self.patches[:, ::3, ::3].reshape(-1, 3)
        least = np.r_[shore, corners[corners @ up <= level]][:, 1].max(initial=0)
        wider = (self.patches[..., 1].max(axis=(1, 2)) > least) & (heights.min(axis=(1, 2)) < 0)
        weights = bezier.bernstein(np.linspace(0, 1, 13))
        samples = bezier.in_w(weights, bezier.in_u(weights, self.patches[wider])).reshape(-1, 3)
        return shore, 2 * float(samples[samples @ up <= level, 1].max(initial=least))


def _whole_patches(nets: Floats) -> Floats:
    values = bezier.bernstein(_NODES)
    slopes = 3 * bezier.bernstein(_NODES, 2) @ np.diff(np.eye(4), axis=0)
    points, pu, pv = (
        bezier.in_w(in_v, bezier.in_u(in_u, nets)).reshape(-1, len(_NODES) ** 2, 3)
        for in_u, in_v in ((values, values), (slopes, values), (values, slopes))
    )
    return _moments(points, np.cross(pv, pu) * np.outer(_WEIGHTS, _WEIGHTS).reshape(-1, 1))


def _cut_patches(nets: Floats, heights: Floats) -> Floats:
    patch, u_limits = _between_exits(heights)
    u, u_weights = _nodes(u_limits, _NODES).ravel(), (np.diff(u_limits) * _WEIGHTS).ravel()
    patch = np.repeat(patch, len(_NODES))
    ribs = cubics.value(heights[patch].swapaxes(1, 2), u[:, None])
    rib, v_limits = _stretches(cubics.roots(ribs))
    wet = cubics.value(ribs[rib], v_limits.mean(axis=1)) < 0
    rib, v_limits = np.repeat(rib[wet], len(_NODES)), v_limits[wet]
    points, pu, pv = frames(nets[patch[rib]], np.c_[u[rib], _nodes(v_limits, _NODES).ravel()])
    weights = u_weights[rib] * (np.diff(v_limits) * _WEIGHTS).ravel()
    return _moments(points[None], (np.cross(pv, pu) * weights[:, None])[None])[0]


def _between_exits(heights: Floats) -> tuple[Ints, Floats]:
    """The water's edge leaves a patch through its sides, and the integrand has a kink there."""
    return _stretches(np.hstack([cubics.roots(heights[:, :, side]) for side in (0, 3)]))


def _stretches(cuts: Floats) -> tuple[Ints, Floats]:
    """For rows of cuts between 0 and 1: the row of each stretch, and its (n, 2) limits."""
    limits = np.sort(np.c_[np.zeros(len(cuts)), cuts, np.ones(len(cuts))], axis=1)
    row, first = np.nonzero(np.diff(limits) > 0)
    return row, limits[row[:, None], first[:, None] + np.arange(2)]


def _nodes(limits: Floats, shares: Floats) -> Floats:
    return limits[:, :1] + np.diff(limits) * shares


class Triangles:
    """(n, 3, 3) corners, wound outward. The integrals are exact."""

    def __init__(self, corners: Floats) -> None:
        self.corners = corners
        self._origin = np.array([corners[..., 0].mean(), 0, corners[..., 2].min()])
        self._whole = self._integrals(corners)

    def _integrals(self, corners: Floats) -> Floats:
        middles = (corners + np.roll(corners, 1, axis=1)) / 2 - self._origin
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 6
        return _moments(middles, np.repeat(areas[:, None], 3, axis=1))

    def _tips(self, up: Floats, level: float) -> tuple[Ints, Floats]:
        """How many corners of each triangle are wet; and the tips that the water cuts off."""
        heights = self.corners @ up - level
        counts = (heights < 0).sum(axis=1)
        cut = np.flatnonzero(counts % 3)[:, None]
        alone = ((heights[cut[:, 0]] < 0) == (counts[cut] == 1)).argmax(axis=1)
        turned = cut, (alone[:, None] + np.arange(3)) % 3
        tips, heights = self.corners[turned], heights[turned]
        shares = heights[:, :1] / (heights[:, :1] - heights[:, 1:])
        tips[:, 1:] = tips[:, :1] + shares[..., None] * (tips[:, 1:] - tips[:, :1])
        return counts, tips

    def wetted(self, up: Floats, level: float) -> Wetted:
        counts, tips = self._tips(up, level)
        signs = np.where(counts[counts % 3 > 0] == 1, 1.0, -1.0)
        total = (counts >= 2) @ self._whole + signs @ self._integrals(tips)
        return Wetted(up, level, self._origin, total[:48].reshape(4, 4, 3), float(total[48]))

    def outline(self, up: Floats, level: float) -> tuple[Floats, float]:
        shore = self._tips(up, level)[1][:, 1:].reshape(-1, 3)
        y = np.r_[shore, self.corners[self.corners @ up < level]][:, 1]
        return shore, float(np.ptp(y)) if len(y) else 0.0
