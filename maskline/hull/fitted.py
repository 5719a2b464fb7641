"""From offsets to a hull, with notes on how far the fit can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from legacy_inputs.hulls.offsets import HullSection, Offsets
from maskline.hull.fitting import fit
from maskline.hull.hull import Hull
from maskline.hull.outliers import find_outliers
from maskline.hull.straying import NOTABLE
from plotter.base.arrays import Floats, frozen
from plotter.errors import MasklineError
from plotter.splines.projection import nearest

_STEEPEST_RAKE = 80  # degrees
_MOST_STRAYS = 3


def fitted_hull(
    offsets: Offsets,
    knuckles: Sequence[float] = (),
    mend: bool | None = True,
    rake: tuple[float, float] | None = None,
    profile: Floats | None = None,
) -> Hull:
    """`mend` is whether to mend gross typing errors; or None, not to look for them."""
    offsets, outliers = (offsets, ()) if mend is None else find_outliers(offsets, mend)
    is_low = offsets.bow_at_low_x
    is_low = _is_finer_at_low_x(offsets.sections) if is_low is None else is_low
    offsets = replace(offsets, bow_at_low_x=is_low)
    if rake is not None:
        offsets = _raked(offsets, rake if is_low else rake[::-1])
    found = fit(offsets, knuckles, profile)
    hull = Hull(
        found.surface,
        offsets.name,
        offsets.units or "m",
        "low" if is_low else "high",
        frozen(found.stations),
        frozen(offsets.points()),
        offsets.perpendiculars,
        offsets.design_draft,
        outliers,
        named_rows=found.named_rows,
        left_out=partial(_left_out, offsets, profile),
    )
    cut_off = () if profile is not None else _cut_off_bulb(offsets.sections[is_low - 1])
    return replace(hull, notes=(*offsets.notes, *found.notes, *cut_off, *stray_notes(hull)))


def _is_finer_at_low_x(sections: Sequence[HullSection]) -> bool:
    x = np.array([one.x for one in sections])
    tops = [one.points[len(one.points) // 2 :, 0] for one in sections]
    breadths = [
        y.max() - one.is_detached * one.points[0, 0] for y, one in zip(tops, sections, strict=True)
    ]
    sheer = np.interp(x[0] + np.ptp(x) * np.array([0, 0.05, 0.95, 1]), x, breadths)
    return bool(sheer[:2].sum() < 0.999 * sheer[2:].sum())


def _raked(offsets: Offsets, degrees: tuple[float, float]) -> Offsets:
    """`degrees` are at low x and at high. The top of each end station stays where it is."""
    if len(degrees) != 2 or not np.abs(degrees).max() <= _STEEPEST_RAKE:
        raise MasklineError(f"the rakes are two angles, of at most {_STEEPEST_RAKE}° from upright")
    first, *inner, last = offsets.sections
    low, high = (math.tan(math.radians(angle)) for angle in degrees)
    sections = (replace(first, rake=low), *inner, replace(last, rake=-high))
    notes = tuple(note for note in offsets.notes if "--rake" not in note)
    return replace(offsets, sections=sections, notes=notes)


def _cut_off_bulb(bow: HullSection) -> tuple[str, ...]:
    y, z = bow.points.T
    widest = int(y.argmax())
    if z[widest] < z.min() + np.ptp(z) / 2 and y[0] < y[widest] / 2 > y[widest:].min():
        return (
            f"the sections stop in a bulb, so the bow ends flat at x = {bow.x:g}; "
            "give --profile to round it off",
        )
    return ()


def stray_notes(hull: Hull) -> list[str]:
    notable = [one for one in hull.strays if one.distance > NOTABLE * 2 * hull.bounds[1, 1]]
    notes = [
        f"between the stations at {one.between[0]:g} and {one.between[1]:g}, the surface strays "
        f"{one.distance:.2g} {hull.units} from its sections, at y = {one.at[1]:.4g}, "
        f"z = {one.at[2]:.4g}; add a station there, or mark the knuckles"
        for one in notable[:_MOST_STRAYS]
    ]
    if len(notable) > _MOST_STRAYS:
        notes.append(f"the surface strays less in {len(notable) - _MOST_STRAYS} more bays")
    return notes


def _left_out(offsets: Offsets, profile: Floats | None) -> Floats:
    """For each offset, its distance from a surface that is fitted without every other station."""
    sections = offsets.sections
    owners = np.repeat(np.arange(len(sections)), [len(one.points) for one in sections])
    points, misses = offsets.points(), np.full(len(owners), np.nan)
    for parity in (0, 1):
        out = [n for n in range(1, len(sections) - 1) if n % 2 == parity]
        asked = np.isin(owners, out) & (points[:, 1] > 0)
        rest = tuple(one for n, one in enumerate(sections) if n not in out)
        if asked.any() and len(rest) > 2 and any(one.points[:, 0].any() for one in rest):
            try:
                surface = fit(replace(offsets, sections=rest), (), profile).surface
            except MasklineError:
                continue
            misses[asked] = nearest(surface.patches, points[asked]).distance
    return misses
