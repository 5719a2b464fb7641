"""Hydrostatics at a draught or for a weight, level, trimmed or heeled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from maskline.hull.stability import Loaded, RightingArm, axes_of
from maskline.hull.wetted import UP, Body, Wetted
from plotter.base.arrays import Floats, unit
from plotter.errors import MasklineError, note

SEA_WATER = 1.025  # tonnes to the cubic metre
_SKIN = 1e-14  # of the depth: what is level with the water is dry
_ROUNDING = 1e-6  # of the depth: a draught may be typed this much above the sheer


class Afloat(Protocol):
    """What is asked of a hull."""

    @property
    def units(self) -> str: ...
    @property
    def unit_mm(self) -> float: ...
    @property
    def forward(self) -> int: ...
    @property
    def perpendiculars(self) -> tuple[float, float] | None: ...
    @property
    def bounds(self) -> Floats: ...
    @property
    def body(self) -> Body: ...
    @property
    def base(self) -> float: ...
    @property
    def sheer(self) -> Floats: ...
    @property
    def is_watertight(self) -> bool: ...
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
    trim: float | None = None  # by the stern; the draught is then that amidships
    heel: float | None = None  # in degrees. The figures above are still the upright hull's
    gz: float | None = None
    kn: float | None = None


def hydrostatics(
    hull: Afloat,
    draft: float,
    density: float,
    kg: float | None,
    trim: float | None = None,
    heel: float | None = None,
) -> Hydrostatics:
    tonnes, wet = _tonnes(hull, density), _wetted(hull, draft, trim)
    _check_finite(kg=kg)
    volume, plane, up = wet.volume, wet.waterplane_area, wet.up
    shore, breadth = hull.body.outline(up, wet.level)
    if not len(shore) or not plane > 1e-9 * wet.area:
        raise MasklineError(f"at a draught of {draft:g} the hull has no waterplane")
    _, sideways, lengthways = axes_of(0, math.asin(up[0]))
    kb = float(wet.buoyancy[2]) - hull.base
    across, along = wet.inertia(sideways) / volume, wet.inertia(lengthways) / volume
    stern, stem = hull.perpendiculars or (shore[:, 0].min(), shore[:, 0].max())
    length, middle = float(stem - stern), float(stern + stem) / 2
    level = float(wet.level - up[0] * middle) / up[2]
    depth, midship = level - float(hull.bounds[0, 2]), _section_area(hull, middle, level)
    if not min(depth, length) > 0:
        raise MasklineError(f"at a draught of {draft:g} the water does not reach amidships")
    found = Hydrostatics(
        draft=float(draft),
        volume=volume,
        displacement_tonnes=volume * tonnes,
        wetted_area=wet.area,
        waterplane_area=plane,
        midship_area=midship,
        length=length,
        waterline_length=float(np.ptp(shore[:, 0]) / up[2]),
        breadth=breadth,
        block_coefficient=volume / (length * breadth * depth),
        prismatic_coefficient=volume / (length * midship) if midship else 0.0,
        midship_coefficient=midship / (breadth * depth),
        waterplane_coefficient=plane / (length * breadth),
        lcb=float(wet.buoyancy[0]),
        lcf=float(wet.flotation[0]),
        kb=kb,
        bm_transverse=across,
        bm_longitudinal=along,
        km_transverse=kb + across,
        km_longitudinal=kb + along,
        tonnes_per_cm=plane * tonnes * 10 / hull.unit_mm,
        gm_transverse=None if kg is None else kb + across - kg,
        gm_longitudinal=None if kg is None else kb + along - kg,
        trim=trim,
    )
    if heel is None:
        return found
    (arm,) = righting_arms(hull, draft, [heel], kg, trim)
    return replace(found, heel=arm.heel, gz=arm.gz, kn=arm.kn)


def floating(
    hull: Afloat, tonnes: float, density: float, lcg: float | None, kg: float | None
) -> tuple[float, float | None]:
    """The draught and the trim at which it displaces so much; level, unless `lcg` is given."""
    _check_finite(lcg=lcg, kg=kg)
    volume, (start, stop) = tonnes / _tonnes(hull, density), _ends(hull)
    brim = hull.bounds[1, 2] if hull.is_watertight or lcg is not None else hull.sheer[:, 2].min()
    most = hull.body.wetted(UP, float(brim)).volume
    if not 1e-9 * most < volume <= most * (1 + 1e-10):
        most *= _tonnes(hull, density)
        raise MasklineError(f"the hull floats up to {most:.6g} t, and so not {tonnes:g} t")
    loaded = Loaded(hull.body, hull.bounds, volume, np.zeros(3))
    wet = loaded.sunk(UP)
    if lcg is None:
        return wet.level - hull.base, None
    gravity = np.array([lcg, 0, wet.buoyancy[2] if kg is None else hull.base + kg])
    wet, pitch = replace(loaded, gravity=gravity).at_rest(0, 0, UP * wet.level)
    level = (wet.level - wet.up[0] * (start + stop) / 2) / wet.up[2]
    return float(level) - hull.base, hull.forward * math.tan(pitch) * (stop - start)


def righting_arms(
    hull: Afloat, draft: float, heels: Sequence[float], kg: float | None, trim: float | None
) -> list[RightingArm]:
    """At the displacement of this upright draught, and free to trim."""
    _check_finite(kg=kg)
    if not np.all(np.abs(heels) <= 180):
        raise MasklineError("a heel is from -180 to 180 degrees")
    upright = _wetted(hull, draft, trim)
    buoyancy = upright.buoyancy * (1, 0, 1)
    rise = 0 if kg is None else hull.base + kg - buoyancy[2]
    gravity = buoyancy + upright.up * rise / upright.up[2]
    heeled = Loaded(hull.body, hull.bounds, upright.volume, gravity).heeled(upright, heels)
    arms, sheer = [], np.r_[hull.sheer, hull.sheer * (1, -1, 1)]
    for heel in heels:
        wet, pitch = heeled[heel]
        across = axes_of(math.radians(heel), pitch)[1]
        kn = float(across @ (wet.buoyancy - UP * hull.base))
        gz = None if kg is None else kn - kg * float(across[2])
        arms.append(RightingArm(float(heel), gz, kn, hull.forward * math.degrees(pitch) + 0.0))
    slack = _ROUNDING * np.ptp(hull.bounds[:, 2])
    awash = [
        heel for heel, (wet, _) in heeled.items() if (sheer @ wet.up).min() < wet.level - slack
    ]
    if awash and not hull.is_watertight:
        note(
            f"at a heel of {awash[0]:g}° the sheer is under water: the deck is taken to be flat "
            "and watertight, so trust the arms only up to the angle of flooding"
        )
    return arms


def _check_finite(**lengths: float | None) -> None:
    for name, length in lengths.items():
        if length is not None and not abs(length) < 1e12:
            raise MasklineError(f"{name} must be a length, not {length:g}")


def _tonnes(hull: Afloat, density: float) -> float:
    """To the cube of the hull's unit."""
    if not 0 < density < 100:
        raise MasklineError(
            f"the density is in tonnes to the cubic metre, and cannot be {density:g}"
        )
    return density * (hull.unit_mm / 1000) ** 3


def _ends(hull: Afloat) -> tuple[float, float]:
    """The x between which trim is measured."""
    return hull.perpendiculars or (float(hull.bounds[0, 0]), float(hull.bounds[1, 0]))


def _wetted(hull: Afloat, draft: float, trim: float | None) -> Wetted:
    """With the water a hair under the draught, if that is between keel and sheer."""
    _check_finite(trim=trim)
    (start, stop), (keel, top) = _ends(hull), hull.bounds[:, 2].tolist()
    up = unit(np.array([hull.forward * (trim or 0) / (stop - start), 0, 1]))
    level, depth = float(up @ ((start + stop) / 2, 0, hull.base + draft)), top - keel
    if not hull.base + draft > keel + _ROUNDING * depth:
        keel -= hull.base
        raise MasklineError(f"a draught of {draft:g} does not reach the keel, which is at {keel:g}")
    heights = hull.sheer @ up
    x, _, z = brim = hull.sheer[heights.argmax() if hull.is_watertight else heights.argmin()]
    if level > brim @ up + _ROUNDING * depth:
        raise MasklineError(
            f"a draught of {draft:g}{f' with a trim of {trim:g}' if trim else ''} is above the "
            f"sheer, which is {z - hull.base:.6g} {hull.units} high at x = {x:.6g}"
        )
    wet = hull.body.wetted(up, min(level, float(brim @ up)) - _SKIN * depth)
    if not wet.volume > 0:
        raise MasklineError(f"at a draught of {draft:g} the hull has no waterplane")
    return wet


def _section_area(hull: Afloat, x: float, level: float) -> float:
    area = 0.0
    for curve in hull.sections("x", [x], tolerance=1e-8)[0]:
        y, z = curve[:, 1], curve[:, 2]
        rises, wet = np.diff(z), np.minimum(z, level)
        middles = ((wet[:-1] + wet[1:]) / 2 - z[:-1]) / np.where(rises == 0, 1, rises)
        area += abs((y[:-1] + middles * np.diff(y)) @ np.diff(wet))
    return 2 * float(area)
