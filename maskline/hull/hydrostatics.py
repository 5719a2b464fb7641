"""Hydrostatics, upright and at level trim, by Gauss quadrature over the wetted patches."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.errors import MasklineError
from plotter.splines import cubics
from plotter.splines.projection import frames
from plotter.surfaces import Surface, bezier

SEA_WATER = 1.025  # tonnes to the cubic metre
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(7)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_SKIN = 1e-14  # of the depth: what is level with the water is dry
_ROUNDING = 1e-6  # of the depth: a draught may be typed this much above the sheer


class Afloat(Protocol):
    """What is asked of a hull."""

    @property
    def units(self) -> str: ...
    @property
    def unit_mm(self) -> float: ...
    @property
    def perpendiculars(self) -> tuple[float, float] | None: ...
    @property
    def half(self) -> Surface: ...
    @property
    def level_half(self) -> Surface: ...
    @property
    def keel(self) -> float: ...
    @property
    def base(self) -> float: ...
    @property
    def lowest_sheer(self) -> tuple[float, float]: ...
    def sections(
        self, normal: str, levels: list[float], tolerance: float
    ) -> list[list[Floats]]: ...


@dataclass(frozen=True)
class Hydrostatics:
    """Of both sides, in the hull's units. x is the table's, and heights are above the base line."""

    draft: float
    volume: float
    displacement_tonnes: float
    wetted_area: float  # with any transom
    waterplane_area: float
    midship_area: float
    length: float  # between perpendiculars if the file has them, or else of the waterline
    waterline_length: float
    breadth: float  # the greatest under water
    block_coefficient: float
    prismatic_coefficient: float
    midship_coefficient: float
    waterplane_coefficient: float
    lcb: float  # x of the centre of buoyancy
    lcf: float  # x of the centre of flotation
    kb: float
    bm_transverse: float
    bm_longitudinal: float
    km_transverse: float
    km_longitudinal: float
    tonnes_per_cm: float
    gm_transverse: float | None  # where the height of the centre of gravity is given
    gm_longitudinal: float | None


def hydrostatics(hull: Afloat, draft: float, density: float, kg: float | None) -> Hydrostatics:
    if not 0 < density < 100:
        raise MasklineError(
            f"the density is in tonnes to the cubic metre, and cannot be {density:g}"
        )
    level, patches = waterline_height(hull, draft), hull.level_half.patches
    patches = patches[patches[..., 2].min(axis=(1, 2)) < level]
    points, areas, shore = _wetted(patches, level)
    (x, y, z), lift = points.T, -2 * areas[:, 2]
    # By the divergence theorem, columns of water stand on the bottom, and their tops are the plane.
    columns, plane = (level - z) * lift, float(lift.sum())
    volume = float(columns.sum())
    if not len(shore) or not min(volume, plane) > 0:
        raise MasklineError(f"at a draught of {draft:g} the hull has no waterplane")
    lcf, kb = float(x @ lift) / plane, float(columns @ (level + z)) / 2 / volume - hull.base
    across, along = float(y**2 @ lift) / volume, float((x - lcf) ** 2 @ lift) / volume
    stern, stem = hull.perpendiculars or (shore[:, 0].min(), shore[:, 0].max())
    length, depth = float(stem - stern), level - hull.keel
    breadth = 2 * max(_widest(patches, level), float(shore[:, 1].max()))
    midship = _section_area(hull, (stern + stem) / 2, level)
    tonnes = density * (hull.unit_mm / 1000) ** 3
    return Hydrostatics(
        draft=float(draft),
        volume=volume,
        displacement_tonnes=volume * tonnes,
        wetted_area=2 * float(bezier.lengths(areas).sum()),
        waterplane_area=plane,
        midship_area=midship,
        length=length,
        waterline_length=float(np.ptp(shore[:, 0])),
        breadth=breadth,
        block_coefficient=volume / (length * breadth * depth),
        prismatic_coefficient=volume / (length * midship) if midship else 0.0,
        midship_coefficient=midship / (breadth * depth),
        waterplane_coefficient=plane / (length * breadth),
        lcb=float(x @ columns) / volume,
        lcf=lcf,
        kb=kb,
        bm_transverse=across,
        bm_longitudinal=along,
        km_transverse=kb + across,
        km_longitudinal=kb + along,
        tonnes_per_cm=plane * tonnes * 10 / hull.unit_mm,
        gm_transverse=None if kg is None else kb + across - kg,
        gm_longitudinal=None if kg is None else kb + along - kg,
    )


def waterline_height(hull: Afloat, draft: float) -> float:
    """The z of the water, a hair under the draught, if that is between keel and sheer."""
    level, (x, sheer) = hull.base + draft, hull.lowest_sheer
    depth = float(np.ptp(hull.half.bounds[:, 2]))
    if not level > hull.keel + _ROUNDING * depth:
        keel = hull.keel - hull.base
        raise MasklineError(f"a draught of {draft:g} does not reach the keel, which is at {keel:g}")
    if level > sheer + _ROUNDING * depth:
        raise MasklineError(
            f"a draught of {draft:g} is above the sheer, which is {sheer - hull.base:.6g} "
            f"{hull.units} high at x = {x:.6g}"
        )
    return min(level, sheer) - _SKIN * depth


def _wetted(patches: Floats, level: float) -> tuple[Floats, Floats, Floats]:
    """Quadrature points under the water, the outward area of each, and points of the waterline."""
    heights = patches[..., 2] - level
    # The water's edge leaves a patch through its sides, and the integrand has a kink there.
    exits = [cubics.roots(heights[:, :, side]) for side in (0, 3)]
    patch, u_limits = _stretches(np.hstack(exits))
    shore = _shore(patches[patch], _nodes(u_limits, np.linspace(0, 1, 9)), level)
    u, u_weights = _nodes(u_limits, _NODES).ravel(), (np.diff(u_limits) * _WEIGHTS).ravel()
    patch = np.repeat(patch, len(_NODES))
    ribs = cubics.value(heights[patch].swapaxes(1, 2), u[:, None])
    rib, v_limits = _stretches(cubics.roots(ribs))
    wet = cubics.value(ribs[rib], v_limits.mean(axis=1)) < 0
    rib, v_limits = np.repeat(rib[wet], len(_NODES)), v_limits[wet]
    points, pu, pv = frames(patches[patch[rib]], np.c_[u[rib], _nodes(v_limits, _NODES).ravel()])
    weights = u_weights[rib] * (np.diff(v_limits) * _WEIGHTS).ravel()
    return points, np.cross(pv, pu) * weights[:, None], shore


def _stretches(cuts: Floats) -> tuple[Ints, Floats]:
    """For rows of cuts between 0 and 1: the row of each stretch, and its (n, 2) limits."""
    limits = np.sort(np.c_[np.zeros(len(cuts)), cuts, np.ones(len(cuts))], axis=1)
    row, first = np.nonzero(np.diff(limits) > 0)
    return row, limits[row[:, None], first[:, None] + np.arange(2)]


def _nodes(limits: Floats, shares: Floats) -> Floats:
    return limits[:, :1] + np.diff(limits) * shares


def _shore(patches: Floats, u: Floats, level: float) -> Floats:
    """Where the ribs at these (n, k) values of u pass through the water."""
    crossing = patches[..., 2].max(axis=(1, 2)) > level
    inset = u[crossing] + 1e-9 * (u[crossing].mean(axis=1, keepdims=True) - u[crossing])
    ribs = (bezier.bernstein(inset) @ patches[crossing].reshape(-1, 4, 12)).reshape(-1, 4, 3)
    v = cubics.roots(ribs[..., 2] - level)
    return (bezier.bernstein(v) @ ribs)[v < 1]


def _widest(patches: Floats, level: float) -> float:
    weights = bezier.bernstein(np.linspace(0, 1, 13))
    corners = patches[:, ::3, ::3].reshape(-1, 3)
    least = corners[corners[:, 2] <= level, 1].max(initial=0)
    wider = patches[patches[..., 1].max(axis=(1, 2)) > least]
    samples = bezier.in_w(weights, bezier.in_u(weights, wider)).reshape(-1, 3)
    return float(samples[samples[:, 2] <= level, 1].max(initial=least))


def _section_area(hull: Afloat, x: float, level: float) -> float:
    area = 0.0
    for curve in hull.sections("x", [x], tolerance=1e-8)[0]:
        y, z = curve[:, 1], curve[:, 2]
        rises, wet = np.diff(z), np.minimum(z, level)
        middles = ((wet[:-1] + wet[1:]) / 2 - z[:-1]) / np.where(rises == 0, 1, rises)
        area += abs((y[:-1] + middles * np.diff(y)) @ np.diff(wet))
    return 2 * float(area)
