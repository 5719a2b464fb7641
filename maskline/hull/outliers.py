"""Typing errors: offsets that stand out from their neighbours, both along and around the hull."""

from dataclasses import dataclass, replace

import numpy as np

from legacy_inputs.hulls.offsets import HullSection, Offsets

_DOUBTFUL, _GROSS = 0.03, 0.3  # of the hull's usual half-breadth
_MOST = 20
_REACH = 2  # neighbours on each side


@dataclass(frozen=True)
class Outlier:
    place: str  # in the file
    x: float
    z: float
    found: float
    expected: float
    is_mended: bool  # the hull goes through `expected`
    quantity: str = "half-breadth"

    def __str__(self) -> str:
        verdict = "which is used" if self.is_mended else "but it is kept"
        return (
            f"{self.place}: the {self.quantity} {self.found:.5g} at x = {self.x:g}, z = {self.z:g} "
            f"looks like a typing error; its neighbours suggest {self.expected:.4g}, {verdict}"
        )


def find_outliers(offsets: Offsets, mend: bool) -> tuple[Offsets, tuple[Outlier, ...]]:
    """With `mend`, the offsets come back with the gross errors replaced."""
    kept = [section.points.copy() for section in offsets.sections]
    trial = [replace(section, points=section.points.copy()) for section in offsets.sections]
    breadth = float(np.quantile([np.quantile(points[:, 0], 0.8) for points in kept], 0.8))
    suspects = {n: _worst_in(trial, n, breadth) for n in range(len(trial))} if breadth else {}
    found: list[Outlier] = []
    while len(found) < _MOST and any(suspects.values()):
        # The worst comes first, as it throws suspicion on its neighbours.
        excess, n, point, axis, expected = max(one for one in suspects.values() if one)
        section, mended = trial[n], mend and excess > _GROSS * breadth
        given, name = kept[n][point].tolist(), ("half-breadth", "height")[axis]
        found.append(
            Outlier(section.places[point], section.x, given[1], given[axis], expected, mended, name)
        )
        section.points[point, axis] = expected
        if mended:
            kept[n][point, axis] = expected
        for near in range(max(n - _REACH, 0), min(n + _REACH + 1, len(trial))):
            suspects[near] = _worst_in(trial, near, breadth)
    sections = (replace(s, points=own) for s, own in zip(offsets.sections, kept, strict=True))
    return replace(offsets, sections=tuple(sections)), tuple(dict.fromkeys(found))


def _worst_in(
    sections: list[HullSection], n: int, breadth: float
) -> tuple[float, int, int, int, float] | None:
    """The excess, `n`, the point, its axis and the expected value, if any point is in doubt."""
    section, near = sections[n], _neighbours(n, len(sections))
    y, z = section.points.T
    by_name = section.lines is not None and section.knuckles.all()  # as a boatbuilder's lines are
    if len(sections) < 5:
        return None
    if by_name and n in (0, len(sections) - 1):
        return _astray_at_an_end(sections, n, breadth)
    suspects = []
    for point, axis in np.ndindex(len(y), 1 + by_name):
        value = float(section.points[point, axis])
        beside = [
            (sections[k].x - section.x, _like(section, point, axis, sections[k])) for k in near
        ]
        if by_name and not axis:  # a line that has come to the stem says nothing of its course
            beside = [(gap, own) for gap, own in beside if own > _DOUBTFUL * breadth]
        ranges = [_plausible(beside, value)]
        if not _stands_out(value, ranges, breadth):
            continue
        if not by_name:
            around = _neighbours(point, len(y))
            ranges.append(_plausible([(z[k] - z[point], y[k]) for k in around], value))
        if excess := _stands_out(value, ranges, breadth):
            expected = min(ranges, key=lambda one: one[2] - one[0])[1]
            suspects.append((excess, n, point, axis, expected if axis else max(expected, 0.0)))
    return max(suspects, default=None)


def _astray_at_an_end(
    sections: list[HullSection], n: int, breadth: float
) -> tuple[float, int, int, int, float] | None:
    """A named line that dives or climbs against its own course and that of every other line.

    It may be a skeg, so it is never called gross.
    """
    end, *others = sections[:: -1 if n else 1][:3]
    z, courses = end.points[:, 1], []
    for point in range(len(z)):
        beside = [(one.x - end.x, _like(end, point, 1, one)) for one in others]
        courses.append((beside[0][1], _at_zero(beside)))
    last, expected = np.array(courses).T
    is_against = (z - last) * (expected - last) < 0
    excess = np.nan_to_num(np.abs(z - last)) * is_against
    point = int(excess.argmax())
    if is_against.sum() > 1 or len(z) < 3 or excess[point] < 5 * _DOUBTFUL * breadth:
        return None
    return min(excess[point], _GROSS * breadth), n, point, 1, float(expected[point])


def _neighbours(n: int, count: int) -> list[int]:
    return [k for k in range(max(n - _REACH, 0), min(n + _REACH + 1, count)) if k != n]


def _like(section: HullSection, point: int, axis: int, other: HullSection) -> float:
    """The other section's offset on the same line, or else at the same height; NaN for none."""
    if section.lines and other.lines:
        line = section.lines[point]
        return other.points[other.lines.index(line), axis] if line in other.lines else np.nan
    y, z = other.points.T
    height = section.points[point, 1]
    if len(z) < 2 or (np.diff(z) < 0).any() or not z[0] + 0.03 * np.ptp(z) < height <= z[-1]:
        return np.nan
    return float(np.interp(height, z, y))


def _plausible(neighbours: list[tuple[float, float]], value: float) -> tuple[float, float, float]:
    """The least, the likeliest and the greatest value, from (distance, value) pairs in order."""
    if any(gap == 0 for gap, _ in neighbours):
        return -np.inf, value, np.inf
    known = [pair for pair in neighbours if not np.isnan(pair[1])]
    sides = [[p for p in known if p[0] < 0][::-1], [p for p in known if p[0] > 0]]
    guesses = [_at_zero(side) for side in sides if len(side) == 2]
    if not guesses or len({gap for gap, _ in known}) < len(known):
        return -np.inf, value, np.inf
    if all(sides):
        guesses.append(_at_zero([sides[0][0], sides[1][0]]))
        return min(guesses), _at_zero(known), max(guesses)
    nearest = (sides[0] or sides[1])[0][1]
    slack = abs(guesses[0] - nearest)  # an end may round off, or flare, faster than its neighbours
    low = 0.0 if value >= 0 else -np.inf
    return min(low, nearest), guesses[0], max(guesses[0], nearest) + slack


def _at_zero(pairs: list[tuple[float, float]]) -> float:
    """The polynomial through the pairs, in Lagrange's form."""
    total = 0.0
    for gap, value in pairs:
        for other, _ in pairs:
            value *= other / (other - gap) if other != gap else 1
        total += value
    return float(total)


def _stands_out(value: float, ranges: list[tuple[float, float, float]], breadth: float) -> float:
    """By how much the value passes all the ranges on one side; or 0 if that is nothing unusual."""
    low, high = min(one[0] for one in ranges), max(one[2] for one in ranges)
    excess, spread = max(value - high, low - value), min(one[2] - one[0] for one in ranges)
    return excess if excess > max(_DOUBTFUL * breadth, 1.5 * spread) else 0.0
