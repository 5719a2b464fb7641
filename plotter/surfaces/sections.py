"""Cross-sections, lofted into Hermite bicubic patches as Cozzolongo describes.

u runs along the body and w round each section. Pw comes from the sections, Pu from splining P
lengthwise, and the twist Puw from splining Pw lengthwise, in that order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of, unit
from plotter.surfaces import bezier
from plotter.surfaces.surface import Surface
from plotter.surfaces.tension import spline

_SNAP = 0.05  # of the gap to its neighbours: a knot this near to another section's becomes that one
_MIRROR = np.array([1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class LoftSection:
    """One point, or a curve through several. A closed one lists its first point again at the end.

    Tensions are for a parameter that grows by 1 from point to point, on average.
    """

    points: Floats  # (n, 3)
    tensions: Floats  # (n,)
    corners: Flags  # (n,)
    directions: Floats  # (n, 3): of the curve, where given, and else NaN
    landmarks: tuple[int, ...] = ()  # points besides corners that match from section to section
    # Of the curves that run along the body, where they cross this section:
    tension: float = 0.0
    corner: bool = False
    direction: Floats = field(default_factory=lambda: np.full(3, np.nan))  # NaN leaves a part free

    @classmethod
    def through(cls, points: Floats) -> "LoftSection":
        count = len(points)
        return cls(points, np.zeros(count), np.zeros(count, bool), np.full((count, 3), np.nan))

    @property
    def is_closed(self) -> bool:
        return len(self.points) > 2 and bool((self.points[0] == self.points[-1]).all())

    @property
    def is_half(self) -> bool:
        """Whether both its ends lie in the mirror plane."""
        return not self.is_closed and not self.points[[0, -1], 1].any()


@dataclass(frozen=True, eq=False)
class Component:
    name: str
    sections: tuple[LoftSection, ...]
    mirrored: bool = False  # in the plane y = 0
    capped: bool = True  # an end that is a whole outline is closed by a flat face


@dataclass(frozen=True, eq=False)
class Loft:
    """A component's skin. Each point of each section is a corner of its patches."""

    component: Component
    net: Floats  # (sections − 1, columns, 4, 4, 3)
    columns: list[Ints]  # for each section, the line along the body that each point is on

    @classmethod
    def of(cls, component: Component) -> "Loft":
        sections = component.sections
        knots = _matched_knots(sections)
        every = np.unique(np.concatenate(knots))
        if len(every) % 2 == 0 and any(section.is_closed for section in sections):
            widest = np.diff(every).argmax()  # a cap pairs the columns off
            every = np.insert(every, widest + 1, every[widest : widest + 2].mean())
        cut = [_cut(*one, every, component.mirrored) for one in zip(sections, knots, strict=True)]
        columns = [np.searchsorted(every, own) for own in knots]
        sharp = np.zeros((len(sections), len(every)), bool)
        for row, section, own in zip(sharp, sections, columns, strict=True):
            row[own] = section.corners
        points, slopes = (np.array(part) for part in zip(*cut, strict=True))
        return cls(component, _net(sections, points, slopes, np.diff(every), sharp), columns)

    def surface(self) -> Surface:
        component = self.component
        nets = [self.net]
        for section, rim in ((0, self.net[0, :, 0]), (-1, self.net[-1, :, 3])):
            inner = _cap_middle(component.sections[section], rim, component.mirrored)
            if component.capped and inner is not None:
                shares = np.linspace(0, 1, 4)[:, None, None]
                nets.append((rim[:, None] + shares * (inner - rim)[:, None])[None])
        if component.mirrored and self.net[..., 1].any():
            nets += [net * _MIRROR for net in nets]
        return Surface.from_nets((component.name, net) for net in nets)


def most_patches(sections: Sequence[LoftSection]) -> int:
    """A bound that is quick to find, for refusing what would not fit in memory."""
    kinds = {(len(one.points), one.corners.tobytes(), one.landmarks) for one in sections}
    sizes = [len(section.points) for section in sections]
    is_regular = sum(size > 1 for size, _, _ in kinds) == 1
    return (len(sections) + 1) * (max(sizes) if is_regular else sum(sizes))


def _matched_knots(sections: Sequence[LoftSection]) -> list[Floats]:
    """Each section's parameter at its points, from 0 to 1. Equal parameters are joined lengthwise.

    Corners and landmarks match in turn, if all sections have as many. Between them points match
    one to one if all sections have as many, and otherwise by their share of the length.
    """
    curves = [section for section in sections if len(section.points) > 1]
    marks = [
        np.unique([0, *np.flatnonzero(one.corners), *one.landmarks, len(one.points) - 1])
        for one in curves
    ]
    if len({len(one) for one in marks}) > 1:
        marks = [one[[0, -1]] for one in marks]
    chords = [lengths_of(np.diff(curve.points, axis=0)) for curve in curves]
    stretches = [
        [own[start:stop] for start, stop in pairwise(at)]
        for own, at in zip(chords, marks, strict=True)
    ]
    bounds = _shares(np.sum([[part.sum() for part in parts] for parts in stretches], axis=0))
    knots: list[list[float]] = [[] for _ in curves]
    for (low, high), alike in zip(pairwise(bounds), zip(*stretches, strict=True), strict=True):
        for own, shares in zip(knots, _stretch_knots(alike), strict=True):
            own.extend(low + (high - low) * shares[:-1])
    found = iter(knots)
    return [np.array([*next(found), 1.0] if len(one.points) > 1 else [0.0]) for one in sections]


def _stretch_knots(chords: Sequence[Floats]) -> list[Floats]:
    if len({len(own) for own in chords}) == 1:
        return [_shares(np.mean([own / own.sum() for own in chords], axis=0))] * len(chords)
    known, found = np.array([0.0, 1.0]), []
    for knots in map(_shares, chords):
        inner, gaps = knots[1:-1], np.diff(knots)
        nearest = known[np.searchsorted((known[1:] + known[:-1]) / 2, inner)]
        close = np.abs(nearest - inner) <= _SNAP * np.minimum(gaps[1:], gaps[:-1])
        found.append(np.r_[0, np.where(close, nearest, inner), 1])
        known = np.union1d(known, found[-1])
    return found


def _shares(sizes: Floats) -> Floats:
    totals = np.r_[0, np.cumsum(sizes)]
    return totals / totals[-1]


def _cut(
    section: LoftSection, knots: Floats, every: Floats, mirrored: bool
) -> tuple[Floats, Floats]:
    """The same curve with more knots: its points, and dP/dw at both ends of each new span."""
    points = section.points
    if len(points) == 1:
        return np.repeat(points, len(every), axis=0), np.zeros((len(every) - 1, 2, 3))
    steps, tensions = np.diff(knots), section.tensions * (len(points) - 1)
    given = _given_tangents(points, steps, section.directions)
    for end in (0, -1) if mirrored and not section.is_closed else ():
        if points[end, 1] == 0 and not section.corners[end] and np.isnan(given[end]).all():
            given[end, [0, 2]] = 0  # just what a spline through both halves would do
            tensions[end] /= 2
    slopes = spline(
        points, knots, tensions, corners=section.corners, given=given, closed=section.is_closed
    )
    hermite = np.stack(
        [points[:-1], points[1:], *(slopes * steps[:, None, None]).swapaxes(0, 1)], 1
    )
    span = np.searchsorted(knots, every[:-1], side="right") - 1
    control = (bezier.FROM_HERMITE @ hermite)[span]
    t = (np.column_stack([every[:-1], every[1:]]) - knots[span, None]) / steps[span, None]
    starts = (bezier.bernstein(t[:, :1]) @ control)[:, 0]
    speeds = 3 * bezier.bernstein(t, 2) @ np.diff(control, axis=1) / steps[span, None, None]
    return np.concatenate([starts, points[-1:]]), speeds


def _given_tangents(points: Floats, steps: Floats, directions: Floats) -> Floats:
    """Directions at the speed that makes the span beside each nearest to an arc of a circle."""
    span = np.minimum(np.arange(len(points)), len(steps) - 1)
    chords = np.diff(points, axis=0)[span]
    cosines = np.maximum((unit(chords) * unit(directions)).sum(axis=-1), 0)
    speeds = 2 * lengths_of(chords) / (1 + cosines)
    given = unit(directions) * (speeds.T / steps[span]).T[..., None]
    return np.where(np.isnan(given), directions, given)


def _net(
    sections: Sequence[LoftSection], points: Floats, slopes: Floats, across: Floats, sharp: Flags
) -> Floats:
    """From (rows, lines, 3) points, and (rows, columns, 2, 3) derivatives in w."""
    gaps = lengths_of(np.diff(points, axis=0)).mean(axis=1)
    along = gaps / gaps.mean()
    directions = np.array([section.direction for section in sections])[:, None]

    def lengthwise(values: Floats, given: Floats) -> Floats:
        tensions, corners = [one.tension for one in sections], [one.corner for one in sections]
        found = spline(values, np.r_[0, np.cumsum(along)], tensions, corners=corners, given=given)
        return (found.T * along).T

    given = _given_tangents(points, along, np.broadcast_to(directions, points.shape))
    pu = lengthwise(points, given)
    puw = lengthwise(slopes, np.broadcast_to(0 * directions[:, None], slopes.shape))
    # A crease that fades out must leave no trace in the twists of the sections that lack it.
    before, after = np.roll(puw[:, :, :, 1], 1, axis=2), puw[:, :, :, 0]
    smooth = ~np.stack([sharp[:-1, :-1], sharp[1:, :-1]], axis=1)
    smooth[:, :, 0] &= all(one.is_closed or len(one.points) == 1 for one in sections)
    before[smooth] = after[smooth] = (before[smooth] + after[smooth]) / 2
    puw[:, :, :, 1] = np.roll(before, -1, axis=2)

    def at_both_ends(values: Floats, axis: int) -> Floats:
        return np.stack([np.delete(values, end, axis) for end in (-1, 0)], axis=axis + 1)

    # Each of the four is (rows − 1, 2, columns, 2, 3).
    scale = across[:, None, None]
    upper = [at_both_ends(at_both_ends(points, 0), 2), at_both_ends(slopes, 0) * scale]
    lower = [at_both_ends(pu, 2), puw * scale]
    boundary = np.concatenate([np.concatenate(upper, 3), np.concatenate(lower, 3)], axis=1)
    return bezier.from_hermite(boundary.swapaxes(1, 2))


def _cap_middle(section: LoftSection, rim: Floats, mirrored: bool) -> Floats | None:
    """The line to which a cap is ruled from the (columns, 4, 3) rim, if the end needs a cap."""
    if len(section.points) == 1 or (mirrored and not section.points[:, 1].any()):
        return None
    if section.is_closed:
        return (rim + rim[::-1, ::-1]) / 2
    return rim * (1, 0, 1) if mirrored and section.is_half else None
