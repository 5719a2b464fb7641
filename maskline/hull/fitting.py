"""One bicubic B-spline through the offsets: first round each section, and then along the hull."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from legacy_inputs.hulls.boat_table import is_knuckle_line
from legacy_inputs.hulls.offsets import HullSection, Offsets
from legacy_inputs.source import quoted
from maskline.hull import outlines
from maskline.hull.closing import reach
from maskline.hull.endings import Ending
from maskline.hull.free_fit import free_fit
from maskline.hull.lofting import CLOSEST
from maskline.hull.outlines import Outline
from maskline.hull.planks import plank_lines
from maskline.hull.profiles import is_stepped, lacking_offsets, usual_step, with_profile
from maskline.hull.row_fit import row_fit
from plotter.base.arrays import Floats
from plotter.errors import MasklineError
from plotter.splines.spline import SplineSurface

_SHORT = 0.75  # of a bay


@dataclass(frozen=True, eq=False)
class Fit:
    """u is x, but for a rake or a stem; v runs from 0 at the keel to 1 at the sheer."""

    surface: SplineSurface
    stations: Floats
    named_rows: tuple[float, ...] = ()  # the v of each line that a boatbuilder has named
    notes: tuple[str, ...] = ()


def fit(
    offsets: Offsets, knuckle_heights: Sequence[float] = (), profile: Floats | None = None
) -> Fit:
    """`profile` is (n, 2): x and z along the stem, the keel and the stern, where that is known."""
    _check(offsets.sections, knuckle_heights)
    sections = outlines.trimmed(offsets.sections)
    if offsets.line_names:
        return _through_named_lines(sections, offsets.line_names, knuckle_heights, profile)
    offsets = replace(offsets, sections=tuple(sections))
    is_inferred = is_stepped(offsets)
    ends = [_empty_end(offsets, way, profile) for way in (-1, 1)]
    is_full = offsets.waterlines and len({section.lines for section in sections}) == 1
    is_told = is_full and not is_inferred and profile is None and ends == [None, None]
    if is_told and not (_stops_short(sections) or _stops_short(sections[::-1])):
        return _on_waterlines(sections, knuckle_heights)
    if offsets.waterlines:
        sections = with_profile(offsets, profile)
    found = outlines.free_outlines(sections, knuckle_heights, is_inferred)
    for end, way, x in ((0, -1, ends[0]), (-1, 1, ends[1])):
        y = found[end].points[:, 0]
        if x is not None:
            found.insert(len(found) * (way > 0), _nothing_at(x, found[end]))
        elif not y.any() and len(y) > 1 and (offsets.waterlines or profile is not None):
            found[end] = _nothing_at(found[end].x, found[end - way])
    surface, endings = free_fit(
        found, profile, usual_step(offsets.waterlines) if is_inferred else None
    )
    stations = np.array([outline.x for outline in found])
    notes = _inferences(
        stations, endings, is_inferred and profile is None, bool(offsets.bow_at_low_x)
    )
    notes += lacking_offsets(offsets) if offsets.waterlines else []
    if outlines.are_twins(sections):
        notes.append("the sections stand clear of the centre line, so they are taken as twin hulls")
    return Fit(surface, stations, notes=tuple(notes))


def _on_waterlines(sections: list[HullSection], knuckle_heights: Sequence[float]) -> Fit:
    found = outlines.on_waterlines(sections, knuckle_heights)
    x = np.array([one.x for one in found])
    points = np.array([np.c_[one.section.x_at(one.points[:, 1]), one.points] for one in found])
    corners = np.array([section.is_knuckle for section in sections])
    return Fit(row_fit(x, points, np.array([one.knuckles for one in found]), corners)[0], x)


def _through_named_lines(
    sections: list[HullSection],
    names: tuple[str, ...],
    knuckle_heights: Sequence[float],
    profile: Floats | None,
) -> Fit:
    if profile is not None:
        raise MasklineError("its named lines give the profile: leave out --profile, or use --rake")
    points, endings = plank_lines(sections, len(names))
    is_named = [is_knuckle_line(name) for name in names]
    if has_flat := bool(points[:, 0, 1].any()):
        points, is_named = (
            np.insert(points, 0, points[:, 0] * (1, 0, 1), axis=1),
            [False, *is_named],
        )
    knuckles = np.array([outlines.sharp(own[:, 1:]) for own in points]) | is_named
    knuckles |= np.isin(points[..., 2], knuckle_heights)
    x = np.array([section.x for section in sections])
    surface, v = row_fit(x, points, knuckles, np.array([one.is_knuckle for one in sections]))
    ends = ", ".join(f"{quoted(names[line])} at x = {at:.4g}" for line, at in endings)
    note = f"lines that stop short are run on to the stem: {ends}; add stations to place them"
    named = np.unique(v[has_flat:][is_named[has_flat:]])
    return Fit(surface, x, tuple(named.tolist()), (note,) * bool(endings))


def _stops_short(sections: list[HullSection]) -> bool:
    """Whether a full table begins with a station of zeros that most waterlines do not get near."""
    end, *rest = sections[:5]
    if end.points[:, 0].any() or len(rest) < 3 or end.rake:
        return False
    x, breadths = [one.x for one in rest], np.array([one.points[:, 0] for one in rest]).T
    breadths = breadths[breadths[:, 0] > 0]
    slopes = np.diff(breadths) / np.abs(np.diff(x))
    is_hollow = slopes[:, 0] < 0.97 * slopes[:, 1]  # such a waterline may run on a long way
    is_short = np.array([reach(x, own) for own in breadths]) < _SHORT * abs(x[0] - end.x)
    is_short &= breadths[:, 0] < slopes[:, 0] * abs(x[0] - end.x)
    return bool((is_short & ~is_hollow).mean() >= 0.5)


def _empty_end(offsets: Offsets, way: int, profile: Floats | None) -> float | None:
    """The x before which a hull closes, if its last section has breadth and more is known."""
    last = offsets.sections[::-way][:4]
    if not last[0].points[:, 0].any():
        return None
    if profile is not None:
        beyond = float(way * (way * profile[:, 0]).max())
        if way * (beyond - last[0].x) > 1e-3 * abs(last[1].x - last[0].x):
            return beyond
    gaps = [way * (x - last[0].x) for x in offsets.empty_stations if way * (x - last[0].x) > 0]
    found = reach([one.x for one in last], [one.points[:, 0].max() for one in last])
    return last[0].x + way * min(gaps) if gaps and found < 1.5 * min(gaps) else None


def _nothing_at(x: float, beside: Outline) -> Outline:
    points = beside.points[-1:] * (0, 1)
    section = HullSection.of(x, points.tolist(), beside.section.places[:1])
    return Outline(section, points, section.knuckles, section.knuckles, is_empty=True)


def _inferences(x: Floats, endings: list[Ending], has_keel: bool, is_bow_low: bool) -> list[str]:
    def bay(ending: Ending) -> str:
        return "between x = {:g} and {:g}".format(*sorted(x[[ending.station, ending.next]]))

    def name(ending: Ending) -> str:
        is_forward = (ending.next < ending.station) == is_bow_low
        return ending.name if ending.name != "end" else "stem" if is_forward else "stern"

    parts = [f"the {name(one)} {bay(one)}" for one in endings if one.profile and not one.is_given]
    parts = ["the keel's height between waterlines"] * bool(has_keel) + list(dict.fromkeys(parts))
    listed = ", ".join(parts[:6]) + ", …" * (len(parts) > 6)
    notes = [f"the profile is inferred: {listed}; give --profile if you have it"] * bool(parts)
    return notes + [
        f"the deck steps {bay(one)}, and is taken to do so halfway; add a station on each side"
        for one in endings
        if not one.profile and np.ptp(x[[one.station, one.next]]) > 1e-3 * np.ptp(x)
    ]


def _check(sections: Sequence[HullSection], knuckle_heights: Sequence[float]) -> None:
    x = np.array([section.x for section in sections])
    y, z = np.concatenate([section.points for section in sections]).T
    sizes = np.array([np.ptp(x), y.max() or np.ptp(x), np.ptp(z)])
    if sizes.min() <= max(1e-6 * sizes.max(), 1e-9) or all(len(s.points) < 2 for s in sections):
        raise MasklineError(
            "the offsets have no shape: they span {:g} × {:g} × {:g}".format(*sizes)
        )
    if np.diff(x).min() < CLOSEST * max(np.ptp(x), np.abs(x).max()):
        raise MasklineError(
            f"two stations at {x[np.diff(x).argmin()]:g} are too close to tell apart"
        )
    for height in knuckle_heights:
        if height not in z:
            raise MasklineError(f"no offset is at the height {height:g}, to make a knuckle of")
    if not y.any():
        raise MasklineError("every half-breadth is zero")
    for one, other in pairwise(sections):
        if one.x_at(one.points[:, 1]).max() >= other.x_at(other.points[:, 1]).min():
            raise MasklineError(f"the rake makes the stations at {one.x:g} and {other.x:g} cross")
