"""Offsets cut from a mesh, so that a smooth surface can be fitted to it."""

import numpy as np
import shapely

from legacy_inputs.hulls.offsets import SECTION_POINTS, HullSection, Offsets
from legacy_inputs.hulls.outlines import half_section
from maskline.hull.hull import Hull
from plotter.base.arrays import Floats
from plotter.errors import MasklineError

_STATIONS = 41
_INSET, _THINNING, _DOT = 1e-5, 5e-4, 0.01  # of the length; and the others of the breadth


def offsets_of(hull: Hull) -> Offsets:
    """The stations are closer together towards the ends."""
    even = np.linspace(-1, 1, _STATIONS)
    shares = (1 + (1 - 2 * _INSET) * (even + np.sin(even * np.pi / 2)) / 2) / 2
    xs = hull.bounds[0, 0] + shares * np.ptp(hull.bounds[:, 0])
    breadth = 2 * float(hull.bounds[1, 1])
    sections = [
        _section(x, curves, breadth)
        for x, curves in zip(xs.tolist(), hull.sections("x", xs), strict=True)
        if curves
    ]
    if len(sections) < 2:
        raise MasklineError("too few stations cut the mesh for a surface to be fitted")
    note = f"a surface is fitted to {len(sections)} sections of the mesh"
    return Offsets(
        hull.name, hull.name, tuple(sections), hull.units, hull.bow == "low", notes=(note,)
    )


def _section(x: float, curves: list[Floats], breadth: float) -> HullSection:
    place, pieces = f"the section at x = {x:.6g}", []
    for curve in sorted(curves, key=lambda curve: curve[:, 2].min()):
        points = shapely.get_coordinates(
            shapely.simplify(
                shapely.linestrings(curve[:, 1:]), _THINNING * breadth, preserve_topology=False
            )
        )
        pieces.append(points[: SECTION_POINTS.most])
    # All but the highest piece are bulbs, which close on the centre line and have no deck.
    bulbs = [half_section(x, own, [place] * len(own), closed=False).points for own in pieces[:-1]]
    is_closed = bool(pieces[-1][[0, -1], 0].max() == 0 or (pieces[-1][0] == pieces[-1][-1]).all())
    top = half_section(x, pieces[-1], [place] * len(pieces[-1]), is_closed).points
    if any(own[[0, -1], 0].any() for own in bulbs):
        raise MasklineError(f"{place} has parts side by side, which one surface cannot follow")
    points = np.concatenate([*bulbs, top])
    if np.ptp(points, axis=0).max() < _DOT * breadth:
        points = points[-1:] * (points[:, 0].min() > 0, 1)
    elif points[:, 0].max() < _DOT * breadth / 10:
        points = points[[0, -1]] * (0, 1)
    return HullSection.of(x, points.tolist(), [place] * len(points))
