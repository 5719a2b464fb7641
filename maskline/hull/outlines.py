"""From sections as they are listed to the outlines that are fitted: ends, keels and knuckles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from legacy_inputs.hulls.offsets import Section
from plotter.base.arrays import Flags, Floats
from plotter.errors import MasklineError
from plotter.splines.chains import distances_to

_ALWAYS_SHARP, _SHARP, _BETWEEN_STRAIGHTS = np.radians([60, 20, 3])
_MANY_POINTS = 20
_CROWDED, _NEGLIGIBLE = 1 / 120, 1e-4  # of the girth


@dataclass(frozen=True, eq=False)
class Outline:
    """A section from the centre line to the sheer."""

    x: float
    points: Floats  # (n, 2): y and z
    knuckles: Flags  # (n,)
    is_knuckle: bool


def outlines_of(
    sections: Sequence[Section], knuckle_heights: Sequence[float]
) -> tuple[list[Outline], bool]:
    """The outlines, and whether their points already stand in rows from end to end."""
    sections = _without_empty_space(sections)
    in_rows = sections[0].lines is not None and len({section.lines for section in sections}) == 1
    has_flat = any(section.points[0, 0] > 0 for section in sections)
    outlines = []
    for section in sections:
        points = section.points
        marked = section.knuckles | np.isin(points[:, 1], knuckle_heights)
        if points[0, 0] > 0 or (in_rows and has_flat):
            points, marked = np.vstack([[0, points[0, 1]], points]), np.r_[False, marked]
        if not in_rows:
            points, marked = _thinned(points, marked)
        outlines.append(Outline(section.x, points, marked | _sharp(points), section.is_knuckle))
    return outlines, in_rows


def _without_empty_space(sections: Sequence[Section]) -> list[Section]:
    """Zeros beyond the ends and below the keel mean only that there is no hull there."""
    solid = [n for n, section in enumerate(sections) if section.points[:, 0].any()]
    if not solid:
        raise MasklineError("every half-breadth is zero")
    kept = list(sections[max(solid[0] - 1, 0) : solid[-1] + 2])
    keels = [_keel_height(section) for section in kept]
    lowest = min(
        keel for section, keel in zip(kept, keels, strict=True) if section.points[:, 0].any()
    )
    for end, way in ((0, 1), (-1, -1)):
        beside = keels[end + way]
        if beside == lowest:  # the keel runs on to a stem or a sternpost
            keels[end] = beside
        elif not kept[end].points[:, 0].any():  # an overhang goes on rising as it did
            rise = beside - keels[end + 2 * way] if len(kept) > 2 else 0
            keels[end] = beside + max(rise, 0)
    return [_above(section, keel) for section, keel in zip(kept, keels, strict=True)]


def _keel_height(section: Section) -> float:
    return float(section.points[max(int((section.points[:, 0] > 0).argmax()) - 1, 0), 1])


def _above(section: Section, keel: float) -> Section:
    y, z = section.points.T
    empty = ~np.logical_or.accumulate(y > 0)
    dropped = empty & np.r_[empty[1:] & (z[1:] <= keel), False]
    return section.only(~dropped)


def _thinned(points: Floats, marked: Flags) -> tuple[Floats, Flags]:
    """Without repeats, or the crowded points that add nothing to a section cut from a mesh."""
    girth = np.hypot(*np.diff(points, axis=0).T).sum()
    kept = [0]
    for n in range(1, len(points)):
        if np.hypot(*(points[n] - points[kept[-1]])) <= 1e-9 * girth:
            continue
        if len(points) > _MANY_POINTS and len(kept) > 1 and not marked[kept[-1]]:
            before, middle = kept[-2:]
            gaps = np.hypot(*(points[[before, n]] - points[middle]).T)
            stray = distances_to(points[[before, n]], points[before + 1 : n]).max()
            if gaps.min() < _CROWDED * girth and stray < _NEGLIGIBLE * girth:
                kept.pop()
        kept.append(n)
    return points[kept], marked[kept]


def _sharp(points: Floats) -> Flags:
    """Where the outline turns by much, or by far more than at the points on either side."""
    steps = np.diff(points, axis=0) @ np.array([1, 1j])
    moving = np.flatnonzero(steps)
    turns = np.abs(np.angle(steps[moving[1:]] * steps[moving[:-1]].conj()))
    gentle = np.pad(np.where(turns < _ALWAYS_SHARP, turns, 0), 1)
    beside = np.maximum(gentle[:-2], gentle[2:])
    sharp = (turns >= _ALWAYS_SHARP) | ((turns > _SHARP) & (turns > 5 * beside))
    sharp[1:-1] |= ((turns > _BETWEEN_STRAIGHTS) & (turns > 20 * beside))[1:-1]
    found = np.zeros(len(points), bool)
    found[moving[1:]] = sharp
    return found | repeated(points)


def repeated(points: Floats) -> Flags:
    """The points that are the same as the one before or after."""
    still = np.pad(~np.diff(points, axis=0).any(axis=1), 1)
    return still[:-1] | still[1:]
