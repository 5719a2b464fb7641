"""The profile of a table: where each station leaves the centre line, between its waterlines.

A zero or an empty cell says only that there is no hull on that waterline. The keel lies somewhere
above it, and is found as a loftsman would find it: from the way the section narrows, from where
the waterlines end, and by a fair line through those.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from legacy_inputs.hulls.offsets import HullSection, Offsets
from maskline.hull.battens import Crossing, batten, run_lengths
from maskline.hull.closing import reach
from plotter.base.arrays import Flags, Floats, Ints

_NEAREST, _BLUNT = 0.02, 0.75  # of the step between waterlines: from an offset to the profile
_ON_THE_LINE = 0.2  # of that step: a keel that is mostly this near a row of zeros lies on it
_WALL = 0.05  # a section that narrows by less of its breadth, from row to row, has a flat bottom


@dataclass(frozen=True, eq=False)
class _Table:
    x: Floats  # (m,)
    z: Floats  # (n,)
    y: Floats  # (m, n): NaN for an empty cell
    solid: Flags  # (m, n)

    @classmethod
    def of(cls, offsets: Offsets) -> "_Table":
        x, z = np.array([one.x for one in offsets.sections]), np.array(offsets.waterlines)
        y = np.full((len(x), len(z)), np.nan)
        for row, section in zip(y, offsets.sections, strict=True):
            row[list(section.lines or ())] = section.points[:, 0]
        solid = y > 0
        # An empty cell with hull on all four sides is an offset that is lacking, and no gap.
        walled = [
            np.logical_or.accumulate(np.flip(solid, flip), axis)[(slice(None),) * axis + (way,)]
            for axis in (0, 1)
            for flip, way in (((), slice(None)), (axis, slice(None, None, -1)))
        ]
        return cls(x, z, y, solid | (np.isnan(y) & np.all(walled, axis=0)))

    @cached_property
    def is_wall_sided(self) -> bool:
        """Whether nearly all the sections that start above a waterline do so at full breadth."""
        first = self.solid.argmax(axis=1)
        raised = np.flatnonzero((first > (self.y[:, 0] == 0)) & (first < len(self.z) - 1))
        low, high = self.y[raised, first[raised]], self.y[raised, first[raised] + 1]
        return bool((np.abs(high - low) < _WALL * low).sum() > 0.8 * len(raised))

    def reach_from(self, station: int, row: int, way: int) -> float:
        """Up or down the station from a solid cell, to the centre line."""
        rows = [
            k for k in range(row, -1 if way > 0 else len(self.z), -way) if self.solid[station, k]
        ]
        rows = [k for k in rows if self.y[station, k] > 0][:4]
        return reach(self.z[rows], self.y[station, rows])


def is_stepped(offsets: Offsets) -> bool:
    """Whether the hull's edge runs across the table, and not only along its first row and ends."""
    if not offsets.waterlines:
        return False
    table = _Table.of(offsets)
    stations, rows = (np.flatnonzero(table.solid.any(axis=axis)) for axis in (1, 0))
    if not len(rows):
        return False
    block = table.solid[stations[0] : stations[-1] + 1, rows[0] : rows[-1] + 1].copy()
    zeros = table.y[stations[0] : stations[-1] + 1, rows[0] : rows[-1] + 1] == 0
    block[:, 0] |= zeros[:, 0] & (rows[0] == 0)
    for end, station in ((0, stations[0]), (-1, stations[-1])):
        block[end] |= zeros[end] & (station in (0, len(table.x) - 1))
    used = table.y[max(stations[0] - 1, 0) : stations[-1] + 2, rows[0] : rows[-1] + 1]
    return bool(not block.all() or np.isnan(used).any())


def lacking_offsets(offsets: Offsets) -> list[str]:
    """A note on the empty cells that have hull all round them."""
    table = _Table.of(offsets)
    places = [
        f"x = {table.x[n]:g}, z = {table.z[k]:g}"
        for n, k in np.argwhere(table.solid & np.isnan(table.y))
    ]
    listed = "; ".join(places[:4]) + "; …" * (len(places) > 4)
    return [f"the hull is faired across the empty cells at {listed}: write 0 for a gap"] * bool(
        places
    )


def with_profile(offsets: Offsets, given: Floats | None) -> list[HullSection]:
    """The sections, each with points on the centre line where it leaves it and comes back.

    `given` are (n, 2) points of x and z along the true profile, which overrule what is inferred.
    """
    table = _Table.of(offsets)
    starts = table.solid & ~np.pad(table.solid, ((0, 0), (1, 0)))[:, :-1]
    lowest, highest = starts.argmax(axis=1), len(table.z) - 1 - starts[:, ::-1].argmax(axis=1)
    keels = _undersides(table, lowest, given)
    flares = _undersides(table, highest, given) if (lowest != highest).any() else keels
    # Beyond a bulb's nose, the stem is one line with the underside of the flare above the bulb.
    keels = np.where((lowest == highest) & (lowest > 1), flares, keels)
    return [
        _completed(section, table, n, keels[n], flares[n], crossings(given, 0, section.x))
        for n, section in enumerate(offsets.sections)
    ]


def crossings(profile: Floats | None, axis: int, level: float) -> Floats:
    """The other coordinate of each point at which a polyline of x and z has this one."""
    if profile is None:
        return np.empty(0)
    off, other = profile[:, axis] - level, profile[:, 1 - axis]
    n = np.flatnonzero(off[:-1] * off[1:] < 0)
    between = other[n] + (other[n + 1] - other[n]) * off[n] / (off[n] - off[n + 1])
    return np.r_[between, other[off == 0]]


def _completed(
    section: HullSection, table: _Table, n: int, keel: float, flare: float, given: Floats
) -> HullSection:
    solid, z = table.solid[n], table.z
    if not solid.any():
        return section
    extra: list[tuple[float, float, float]] = []  # a place among the rows, y and z
    first = int(solid.argmax())
    if keel < z[first]:
        extra.append((first - 0.6, 0.0, keel))
        if table.is_wall_sided:
            extra.append((first - 0.3, table.y[n, first], keel))
    for row in range(first, len(z) - 1):
        if solid[row] == solid[row + 1]:
            continue
        inside, outside, way = (row, row + 1, 1) if solid[row] else (row + 1, row, -1)
        step, found = z[row + 1] - z[row], table.reach_from(n, inside, way)
        is_top = not solid[row + 1 :].any()
        if is_top and np.isnan(table.y[n, outside]) and found > step:
            continue  # a deck
        most = step * (1 if is_top else 1 - _NEAREST)
        distance = np.clip(found, _NEAREST * step, most) if found < np.inf else _BLUNT * step
        if way < 0 and z[row] <= flare < z[inside]:
            distance = min(z[inside] - flare, most)
        known = given[(z[row] <= given) & (given <= z[row + 1]) & (given != z[inside])]
        extra.append((row + 0.5, 0.0, known[0] if len(known) else z[inside] + way * distance))
    kept = section.only(section.points[:, 0] > 0)
    order = np.argsort([*(kept.lines or ()), *(place for place, _, _ in extra)])
    places = [*kept.places, *[kept.places[0]] * len(extra)]
    return replace(
        section,
        points=np.r_[kept.points, np.reshape(extra, (-1, 3))[:, 1:]][order],
        places=tuple(places[k] for k in order),
        knuckles=np.r_[kept.knuckles, np.zeros(len(extra), bool)][order],
        lines=None,
    )


def _undersides(table: _Table, rows: Ints, given: Floats | None) -> Floats:
    """At each station, the height at which the hull begins under these solid rows."""
    first = np.where(table.solid.any(axis=1), rows, -9)
    keels = np.full(len(first), np.nan)
    jumps = np.pad(np.abs(np.diff(first)), 1)
    breaks = np.flatnonzero(jumps[1:-1] > 1 + np.minimum(np.minimum(jumps[:-2], jumps[2:]), 2)) + 1
    for start, stop in pairwise([0, *breaks.tolist(), len(first)]):
        if first[start] >= 0:
            keels[start:stop] = _fair_keel(table, first, np.arange(start, stop), given)
    return keels


def _fair_keel(table: _Table, first: Ints, stations: Ints, given: Floats | None) -> Floats:
    x, rows = table.x[stations], first[stations]
    high, low = table.z[rows], table.z[np.maximum(rows - 1, 0)]
    steps = np.maximum(high - low, 1e-6 * np.ptp(table.z))
    found = np.array([table.reach_from(n, first[n], -1) for n in stations]) / steps
    depths = np.where(found < 1.15, np.minimum(found, 1), 0.5)
    doubts = steps * np.where(found < 1.15, 0.01 + 0.2 * depths, 1)
    # Where most of a run of stations would end on the lowest zero, that zero is the keel itself.
    is_near = (found > 1 - _ON_THE_LINE) & (table.y[stations, rows - 1] == 0)
    run_of = np.cumsum(np.r_[0, np.diff(rows) != 0])
    is_level = np.bincount(run_of, is_near)[run_of] > run_lengths(rows) / 2
    lies_on = is_near & is_level & (rows <= _floor(first))
    most = np.where(lies_on, low, np.maximum(high - _NEAREST * steps, low))
    guesses = high - depths * steps
    for k, station in enumerate(x):
        known = crossings(given, 0, station)
        if len(known := known[(low[k] <= known) & (known <= high[k])]):
            low[k] = most[k] = known.min()
    ends = []
    for bay in np.flatnonzero(np.diff(rows)).tolist():
        inside, way = (bay, 1) if rows[bay] < rows[bay + 1] else (bay + 1, -1)
        behind = stations[inside] - way * np.arange(4)
        behind = behind[(behind >= 0) & (behind < len(table.x))]
        for row in range(rows[inside], rows[inside + way]):
            share = reach(table.x[behind], table.y[behind, row]) / (x[bay + 1] - x[bay])
            share, doubt = (min(share, 1), 0.03) if share < 1.5 else (0.5, 0.3)
            doubt *= steps[inside + way] * (1 + 2 * share * (run_lengths(rows)[inside] < 2))
            ends.append(Crossing(bay, share if way > 0 else 1 - share, table.z[row], doubt))
    return batten(x, guesses, doubts, (low, most), ends, usual_step(table.z))


def usual_step(waterlines: ArrayLike) -> float:
    return float(np.median(np.diff(np.unique(waterlines))))


def _floor(first: Ints) -> int:
    """The highest first solid row that can have the base line just under it."""
    return max(int(first[first >= 0].min()), 1)
