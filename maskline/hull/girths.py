"""The fair curve through an outline. A place on it is a share of its girth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maskline.hull.outlines import Outline
from plotter.base.arrays import Floats
from plotter.splines.shape import bezier_spans, curve_slopes
from plotter.surfaces.bezier import bernstein

_SAMPLES = 8  # of each span
_HALF_SIDING = 0.03  # of the girth: a narrower flat is a keel's own width, or rounding


@dataclass(frozen=True, eq=False)
class Girth:
    outline: Outline
    shares: Floats  # (n,): of the outline's points
    spans: Floats  # (n - 1, 4, 2)

    @classmethod
    def of(cls, outline: Outline, limits: Floats) -> "Girth":
        points = outline.points
        if len(points) == 1:
            return cls(outline, np.array([0.0, 1.0]), np.tile(points, (1, 4, 1)))
        girths = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
        shares = girths / girths[-1]
        if points[0, 1] == points[:, 1].min():  # no part sags below the keel
            limits = np.array([limits[0], (points[0, 1], np.inf)])
        slopes = curve_slopes(shares, points, outline.knuckles, limits)
        spans = bezier_spans(shares, points, slopes)
        return cls(outline, shares, np.maximum(spans, (0, -np.inf)))

    @property
    def x(self) -> float:
        return self.outline.x

    @property
    def is_point(self) -> bool:
        return len(self.outline.points) == 1

    @property
    def knuckles(self) -> Floats:
        return self.shares[1:-1][self.outline.knuckles[1:-1]]

    def points(self, shares: Floats) -> Floats:
        span = np.clip(np.searchsorted(self.shares, shares, "right") - 1, 0, len(self.spans) - 1)
        t = (shares - self.shares[span]) / np.diff(self.shares)[span]
        starts = self.spans[span, 0]  # measured from these, a flat stays flat to the last digit
        found = starts + (bernstein(t)[:, None] @ (self.spans[span] - starts[:, None]))[:, 0]
        return np.where((t == 1)[:, None], self.spans[span, 3], found)

    @cached_property
    def fine_shares(self) -> Floats:
        count = len(self.shares)
        return np.interp(
            np.arange(_SAMPLES * (count - 1) + 1) / _SAMPLES, range(count), self.shares
        )

    @cached_property
    def fine_points(self) -> Floats:
        return self.points(self.fine_shares)

    @cached_property
    def length(self) -> float:
        return float(np.hypot(*np.diff(self.fine_points, axis=0).T).sum())

    def scale(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Shares from `low` to `high`, and how far along that part each is, from 0 to 1.

        That is measured as if the part were as wide as it is deep, so that the bilges of a wide
        section and of a narrow one are equally far along.
        """
        fine = self.fine_shares
        shares = np.r_[low, fine[(low < fine) & (fine < high)], high]
        points = self.points(shares)
        sizes = np.ptp(points, axis=0)
        if not sizes.any():
            return shares[[0, -1]], np.array([0.0, 1.0])
        steps = np.hypot(*(np.diff(points, axis=0) / np.hypot(sizes, 0.25 * sizes[::-1])).T)
        return shares, np.r_[0, np.cumsum(steps)] / np.cumsum(steps)[-1]

    @cached_property
    def heights(self) -> Floats | None:
        """Of `fine_points`; None if the section comes down again, so is no function of height."""
        z = self.fine_points[:, 1]
        rising = np.maximum.accumulate(z)
        return rising if (rising - z).max() <= 0.02 * np.ptp(z) else None

    @cached_property
    def pieces(self) -> Floats:
        """(n, 2): the shares between which it is off the centre line, as a bulb and a flare are."""
        y = np.resize(self.outline.points[:, 0], len(self.shares))
        is_solid = np.r_[False, (y[:-1] > 0) | (y[1:] > 0), False]
        return self.shares[np.flatnonzero(np.diff(is_solid))].reshape(-1, 2)

    @cached_property
    def flat(self) -> float:
        """The share at which a flat of bottom ends; 0 if there is none."""
        given, points = self.outline.section.points, self.outline.points
        level = given[np.cumprod(given[:, 1] == points[0, 1]) > 0]
        is_edge = (points == level[-1]).all(axis=1) if len(level) else np.zeros(len(points), bool)
        share = float(self.shares[is_edge.argmax()])
        return share if _HALF_SIDING < share < 1 else 0.0

    def share_at(self, z: float) -> float:
        assert self.heights is not None
        share = float(np.interp(z, self.heights, self.fine_shares))
        nearest = self.shares[np.abs(self.shares - share).argmin()]
        return float(nearest) if abs(nearest - share) < 0.004 else share

    def breadth_at(self, z: float) -> float:
        """NaN if that height is off the section."""
        if self.heights is None:
            return np.nan
        return float(np.interp(z, self.heights, self.fine_points[:, 0], np.nan, np.nan))
