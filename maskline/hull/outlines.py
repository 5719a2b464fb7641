"""From sections as they are listed to the outlines that are fitted: ends, keels and knuckles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from legacy_inputs.hulls.offsets import HullSection
from plotter.base.arrays import Flags, Floats
from plotter.splines.chains import distances_to

_ALWAYS_SHARP, _SHARP, _BETWEEN_STRAIGHTS = np.radians([60, 20, 3])
_MANY_POINTS = 20
_CROWDED, _NEGLIGIBLE = 1 / 120, 1e-4  # of the girth


@dataclass(frozen=True, eq=False)
class Outline:
    """A section from the centre line, or from a twin hull's inner edge, to the sheer."""

    section: HullSection
    points: Floats  # (n, 2): y and z
    knuckles: Flags  # (n,)
    marked: Flags  # (n,): the knuckles that are given, and not found
    is_empty: bool = False  # the hull has ended somewhere before this station

    @property
    def x(self) -> float:
        return self.section.x

    def only(self, kept: Flags) -> "Outline":
        return replace(
            self, points=self.points[kept], knuckles=self.knuckles[kept], marked=self.marked[kept]
        )


def trimmed(sections: Sequence[HullSection]) -> list[HullSection]:
    """With no more than one station of zeros beyond each end."""
    solid = [n for n, section in enumerate(sections) if section.points[:, 0].any()]
    return list(sections[max(solid[0] - 1, 0) : solid[-1] + 2])


def are_twins(sections: Sequence[HullSection]) -> bool:
    broad = [section for section in sections if np.ptp(section.points[:, 0]) > 0]
    return bool(broad) and all(section.is_detached for section in broad)


def on_waterlines(
    sections: Sequence[HullSection], knuckle_heights: Sequence[float]
) -> list[Outline]:
    """Of a full table, whose points stand in rows from end to end."""
    solid = np.flatnonzero(np.any([section.points[:, 0] > 0 for section in sections], axis=0))
    used = np.isin(np.arange(len(sections[0].points)), np.arange(solid[0] - 1, solid[-1] + 2))
    sections = [section.only(used) for section in sections]
    has_flat = any(section.points[0, 0] > 0 for section in sections)
    return [_outline(section, knuckle_heights, has_flat) for section in sections]


def free_outlines(
    sections: Sequence[HullSection], knuckle_heights: Sequence[float], is_inferred: bool
) -> list[Outline]:
    """Of sections that each have points of their own; perhaps with inferred ones at the keel."""
    is_twin, has_tunnel = are_twins(sections), any(map(_descends, sections))
    outlines = []
    for section in map(_without_empty_space, sections):
        y = section.points[:, 0]
        if has_tunnel and len(y) > 1 and y.min() == y.max() > 0:
            section = _as_stem(section)
        has_flat = y[0] > 0 and not is_twin and not (has_tunnel and len(y) == 1)
        outlines.append(_outline(section, knuckle_heights, has_flat, True, is_inferred))
    return outlines


def _outline(
    section: HullSection,
    knuckle_heights: Sequence[float],
    has_flat: bool,
    thin: bool = False,
    is_inferred: bool = False,
) -> Outline:
    points = section.points
    marked = section.knuckles | np.isin(points[:, 1], knuckle_heights)
    if has_flat:
        points, marked = np.vstack([[0, points[0, 1]], points]), np.r_[False, marked]
    if thin:
        points, marked = _thinned(points, marked)
        on_centre_line = points[:, 0] == 0
        marked = marked | (on_centre_line & on_centre_line.any() & bool(points[:, 0].any()))
    found = sharp(points)
    if (
        is_inferred
    ):  # the turn beside a point that was guessed proves little, unless a straight side follows
        is_beside = np.convolve(points[:, 0] == 0, [1, 0, 1])[1:-1] > 0
        turns = np.abs(turns_of(points))
        found &= ~is_beside | ((turns > _SHARP) & (np.r_[turns[1:], 1] < _BETWEEN_STRAIGHTS))
        y = points[:, 0]
        # Nor does that at a bulb's waist, or at its shoulder.
        found[1:-1] &= ~((y[1:-1] < y[:-2]) & (y[1:-1] < y[2:])) & (y[2:] > 0)
    return Outline(section, points, marked | found, marked)


def _descends(section: HullSection) -> bool:
    z = section.points[:, 1]
    return bool(z[0] - z.min() > 0.2 * np.ptp(z))


def _as_stem(section: HullSection) -> HullSection:
    """A twin hull's stem has two sides, like the rest of it."""
    y, z = section.points.T
    points = np.array([(y[0], z.max()), (y[0], z.min()), (y[0], z.max())])
    return replace(section, points=points, knuckles=np.zeros(3, bool))


def _without_empty_space(section: HullSection) -> HullSection:
    """Of the zeros below the keel and above a bulb, only the nearest is on the hull."""
    solid = np.flatnonzero(section.points[:, 0])
    if not len(solid):
        return section
    place = np.arange(len(section.points))
    return section.only((solid[0] - 1 <= place) & (place <= solid[-1] + 1))


def _thinned(points: Floats, marked: Flags) -> tuple[Floats, Flags]:
    """Without repeats, or the crowded points that add nothing to a section cut from a mesh."""
    girth, marked = np.hypot(*np.diff(points, axis=0).T).sum(), marked.copy()
    kept = [0]
    for n in range(1, len(points)):
        if np.hypot(*(points[n] - points[kept[-1]])) <= 1e-9 * girth:
            marked[kept[-1]] |= marked[n]
            continue
        if len(kept) > 1 and not points[[*kept[-2:], n], 0].any():
            kept.pop()
        elif len(points) > _MANY_POINTS and len(kept) > 1 and not marked[kept[-1]]:
            before, middle = kept[-2:]
            gaps = np.hypot(*(points[[before, n]] - points[middle]).T)
            stray = distances_to(points[[before, n]], points[before + 1 : n]).max()
            if gaps.min() < _CROWDED * girth and stray < _NEGLIGIBLE * girth:
                kept.pop()
        kept.append(n)
    return points[kept], marked[kept]


def turns_of(points: Floats) -> Floats:
    """The angle at each point: positive where the section is convex, and 0 at an end or repeat."""
    steps = np.diff(points, axis=0) @ np.array([1, 1j])
    moving = np.flatnonzero(steps)
    turns = np.zeros(len(points))
    turns[moving[1:]] = np.angle(steps[moving[1:]] * steps[moving[:-1]].conj())
    return turns


def sharp(points: Floats) -> Flags:
    """Where the outline turns by much, or by far more than at the points on either side."""
    inner = np.flatnonzero(np.diff(points, axis=0).any(axis=1))[1:]
    signed = turns_of(points)[inner]
    turns = np.abs(signed)
    gentle = np.pad(np.where(turns < _ALWAYS_SHARP, turns, 0), 1)
    beside = np.maximum(gentle[:-2], gentle[2:])
    # Few waterlines make the hollow of a stern look sharp, so a hollow must stand out more.
    stands_out = turns > np.where(signed > 0, 5, 20) * beside
    sharp = (turns >= _ALWAYS_SHARP) | ((turns > _SHARP) & stands_out)
    sharp[1:-1] |= ((turns > _BETWEEN_STRAIGHTS) & (turns > 20 * beside))[1:-1]
    found = np.zeros(len(points), bool)
    found[inner] = sharp
    return found | repeated(points)


def repeated(points: Floats) -> Flags:
    """The points that are the same as the one before or after."""
    still = np.pad(~np.diff(points, axis=0).any(axis=1), 1)
    return still[:-1] | still[1:]
