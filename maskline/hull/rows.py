"""Rows for sections of unequal length: every offset gets one, and each section fills the rest.

Knuckles are followed from section to section and cut the hull into strakes. Within a strake, the
offsets take the rows that pass nearest on the section before, without crowding them.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maskline.hull.outlines import Outline
from plotter.base.arrays import Flags, Floats, Ints
from plotter.splines.shape import bezier_spans, curve_slopes
from plotter.surfaces.bezier import bernstein

_KNUCKLE_REACH, _POINT_REACH = 0.3, 0.06  # of the girth: how far a knuckle may wander
_SPARE_ROWS = 1.3  # for offsets that are not on common waterlines
_BREADTH_WEIGHT = np.array([0.5, 1.0])  # rows would rather keep their height
_SAME_HEIGHT, _SAME_KNUCKLE = 1.0, 20.0  # rewards, in squared row spacings


@dataclass(frozen=True, eq=False)
class _Curve:
    """The fair curve through one outline, by its share of the girth."""

    outline: Outline
    shares: Floats  # (n,): of the outline's points
    spans: Floats  # (n - 1, 4, 2)

    @classmethod
    def of(cls, outline: Outline, limits: Floats) -> "_Curve":
        girths = np.r_[0, np.cumsum(np.hypot(*np.diff(outline.points, axis=0).T))]
        shares = girths / girths[-1]
        slopes = curve_slopes(shares, outline.points, outline.knuckles, limits)
        return cls(outline, shares, bezier_spans(shares, outline.points, slopes))

    @property
    def knuckles(self) -> Floats:
        return self.shares[1:-1][self.outline.knuckles[1:-1]]

    def points(self, shares: Floats) -> Floats:
        span = np.clip(np.searchsorted(self.shares, shares, "right") - 1, 0, len(self.spans) - 1)
        t = (shares - self.shares[span]) / np.diff(self.shares)[span]
        starts = self.spans[span, 0]  # measured from these, a flat stays flat to the last digit
        found = starts + (bernstein(t)[:, None] @ (self.spans[span] - starts[:, None]))[:, 0]
        return np.where((t == 1)[:, None], self.spans[span, 3], found)

    def offsets_between(self, low: float, high: float) -> Floats:
        return np.r_[low, self.shares[(self.shares > low) & (self.shares < high)], high]


def in_common_rows(outlines: list[Outline], limits: Floats) -> list[Outline]:
    """The same outlines, all with the same number of points."""
    curves = [_Curve.of(outline, limits) for outline in outlines if len(outline.points) > 1]
    breaks = _followed_knuckles(curves)
    strakes = [_strake(curves, breaks[:, k : k + 2]) for k in range(breaks.shape[1] - 1)]
    shares = np.hstack([strakes[0][:, :1], *(strake[:, 1:] for strake in strakes)])
    filled = [
        Outline(c.outline.x, c.points(own), np.isin(own, c.knuckles), c.outline.is_knuckle)
        for c, own in zip(curves, shares, strict=True)
    ]
    tips = [_tip(outline, filled) for outline in outlines if len(outline.points) == 1]
    return sorted(filled + tips, key=lambda outline: outline.x)


def _outwards(count: int, seed: int) -> list[tuple[int, int]]:
    """Each section but the seed, with its neighbour on the seed's side."""
    return [*pairwise(range(seed, count)), *pairwise(range(seed, -1, -1))]


def _followed_knuckles(curves: list[_Curve]) -> Floats:
    """(n_curves, n_strakes + 1): the shares at which strakes meet."""
    usual = sorted(len(curve.knuckles) for curve in curves)[len(curves) // 2]
    sizes = [
        np.ptp(c.outline.points, axis=0).prod() if len(c.knuckles) == usual else -1 for c in curves
    ]
    seed = int(np.argmax(sizes))
    breaks = np.tile(np.r_[0, curves[seed].knuckles, 1], (len(curves), 1))
    for known, new in _outwards(len(curves), seed):
        if len(curves[new].knuckles) == usual and len(curves[known].knuckles) == usual:
            breaks[new, 1:-1] = curves[new].knuckles
            continue
        for k in range(1, usual + 1):
            breaks[new, k] = _next_break(
                curves[new], breaks[new, k - 1], breaks[known, k - 1 : k + 2]
            )
    return breaks


def _next_break(curve: _Curve, last: float, known: Floats) -> float:
    """`known` has the neighbour's break, between the one before it and the one after."""
    wanted = max(known[1], last + (1 - last) * (known[1] - known[0]) / (1 - known[0]) / 2)
    ceiling = 1 if known[2] == 1 else max((known[1] + known[2]) / 2, wanted)
    for shares, reach in ((curve.knuckles, _KNUCKLE_REACH), (curve.shares, _POINT_REACH)):
        near = shares[(shares > last) & (shares < ceiling) & (np.abs(shares - wanted) < reach)]
        if len(near):
            return float(near[np.abs(near - wanted).argmin()])
    return float(wanted)


def _strake(curves: list[_Curve], breaks: Floats) -> Floats:
    """(n_curves, n_rows): the share at which each row crosses each curve."""
    given = [curve.offsets_between(*ends) for curve, ends in zip(curves, breaks, strict=True)]
    heights = np.concatenate([c.points(own)[:, 1] for c, own in zip(curves, given, strict=True)])
    most = max(map(len, given))
    on_waterlines = 3 * len(np.unique(heights)) < len(heights)
    count = most if on_waterlines or most < 4 else round(most * _SPARE_ROWS)
    seed = max(
        range(len(curves)), key=lambda n: (len(given[n]), curves[n].outline.points.max(0)[0])
    )
    rows = np.tile(_spread(given[seed], count), (len(curves), 1))
    for known, new in _outwards(len(curves), seed):
        same = np.array_equal(curves[new].outline.points, curves[known].outline.points)
        if same and np.array_equal(breaks[new], breaks[known]):
            rows[new] = rows[known]
            continue
        costs = _costs(curves[new], given[new], curves[known], rows[known])
        marks = np.r_[0, np.cumsum(np.diff(rows[known]) ** 0.9)]  # a crowd slowly disperses
        rows[new] = np.interp(marks, marks[_cheapest_rows(costs, given[new], marks)], given[new])
    return rows


def _spread(shares: Floats, count: int) -> Floats:
    """With more shares put evenly into the widest gaps."""
    parts = np.ones(len(shares) - 1, int)
    for _ in range(count - len(shares)):
        parts[(np.diff(shares) / parts).argmax()] += 1
    return np.interp(np.arange(count), np.r_[0, np.cumsum(parts)], shares)


def _costs(curve: _Curve, given: Floats, known: _Curve, rows: Floats) -> Floats:
    """(n_given, n_rows): of putting each offset on each row."""
    points, guides = curve.points(given), known.points(rows)
    spacing = max(np.hypot(*np.diff(guides, axis=0).T).mean(), np.ptp(points) / len(rows) / 10)
    apart = (points[:, None] - guides) * _BREADTH_WEIGHT / spacing
    knuckles: Flags = np.isin(given, curve.knuckles)[:, None] & np.isin(rows, known.knuckles)
    return (apart**2).sum(axis=2) - _SAME_HEIGHT * (apart[..., 1] == 0) - _SAME_KNUCKLE * knuckles


def _cheapest_rows(costs: Floats, given: Floats, marks: Floats) -> Ints:
    """A rising row for each offset, by dynamic programming. Stretching the rows costs too."""
    rows = np.arange(len(marks))
    skipped = rows[None] - rows[:, None]
    widths = np.where(skipped > 0, marks[None] - marks[:, None], 1) / marks[-1]
    total = np.where(rows == 0, 0.0, np.inf)
    choices = []
    for gap, own in zip(np.diff(given) / np.ptp(given), costs[1:], strict=True):
        ways = total[:, None] + np.where(skipped > 0, skipped * np.log(gap / widths) ** 2, np.inf)
        choices.append(ways.argmin(axis=0))
        total = ways.min(axis=0) + own
    path = [len(marks) - 1]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return np.array(path[::-1])


def _tip(tip: Outline, others: list[Outline]) -> Outline:
    """A section of one point. A bulb that is parted from the hull above it closes on its own."""
    beside = min(others, key=lambda outline: abs(outline.x - tip.x))
    points = np.repeat(tip.points, len(beside.points), axis=0)
    y, z = beside.points.T
    gap = np.flatnonzero((y == 0) & np.logical_or.accumulate(y > 0))
    if len(gap) > 1 and y[gap[-1] :].any():
        nose = z[y[: gap[0]].argmax()]
        points[: gap[0] + 1] = 0, nose
        points[gap, 1] = np.linspace(nose, tip.points[0, 1], len(gap))
    return Outline(tip.x, points, beside.knuckles, tip.is_knuckle)
