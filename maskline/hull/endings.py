"""What a section has that the next one lacks, and the profile on which that ends between them.

Rows that swept up to the next section would drag the whole side with them. So at a stem, a
sternpost, the nose of a bulb and the hollow above it, they run level and end on the centre line.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from maskline.hull.closing import reach
from maskline.hull.girths import Girth
from maskline.hull.profiles import crossings
from plotter.base.arrays import Floats

_ABRUPT, _STEADY = 0.15, 2.5  # of the depth; and of the rise in the bay before
_SHORTEST, _PLUMB = 0.02, 0.88  # of the bay
_LEVEL = 1e-3  # of the girth: a piece that is no deeper has no waterlines to continue

Profile = Callable[[Floats], Floats]  # from heights, to shares of the way to the next station


@dataclass(frozen=True, eq=False)
class Ending:
    name: str  # as a note calls it
    station: int
    next: int  # the station beside it, which lacks the part
    part: tuple[float, float]  # shares of the girth
    remains: tuple[float, float]  # those of the next station that stand for it
    profile: Profile | None  # or None for a deck that steps down
    top: float | None = None  # the height to which the part is stretched, to meet a tip
    is_round: bool = False
    is_given: bool = False


def endings_of(girths: Sequence[Girth], given: Floats | None) -> list[Ending]:
    found: list[Ending] = []
    for way in (1, -1):
        for station in range(len(girths))[::way][:-1]:
            bay = _Bay(girths, station, way, given)
            if bay.here.heights is not None and len(bay.here.pieces):
                found += bay.endings()
    return found


@dataclass(frozen=True, eq=False)
class _Bay:
    girths: Sequence[Girth]
    station: int
    way: int
    given: Floats | None

    def girth(self, steps: int) -> Girth | None:
        n = self.station + steps * self.way
        return self.girths[n] if 0 <= n < len(self.girths) else None

    @property
    def here(self) -> Girth:
        return self.girths[self.station]

    @property
    def there(self) -> Girth:
        return self.girths[self.station + self.way]

    @property
    def length(self) -> float:
        return abs(self.there.x - self.here.x)

    def endings(self) -> Iterator[Ending]:
        here, there = self.here, self.there
        ours = _heights_of(here)
        if np.diff(ours).min() <= _LEVEL * here.length:
            return
        if there.outline.is_empty or (there.is_point and not there.outline.points[0, 0]):
            yield from self._to_nothing(ours)
        elif there.heights is not None and len(there.pieces):
            theirs = _heights_of(there)
            yield from self._at_an_edge(ours, theirs, 0)
            for below, above, remains in zip(
                theirs[:-1, 1],
                theirs[1:, 0],
                there.pieces.ravel()[1:-1].reshape(-1, 2),
                strict=True,
            ):
                if ((ours[:, 0] < below) & (above < ours[:, 1])).any():
                    part = here.share_at(below), here.share_at(above)
                    profile = self._hollow(below, above)
                    yield self._ending("hollow above the bulb", part, tuple(remains), profile)
            yield from self._at_an_edge(ours, theirs, 1)

    def _ending(
        self,
        name: str,
        part: tuple[float, float],
        remains: tuple[float, float],
        profile: Profile | None,
        top: float | None = None,
    ) -> Ending:
        low, high = self.here.points(np.array(part))[:, 1]
        heights = np.linspace(low, high, 9)[1:-1]
        is_given = profile is not None and np.isfinite(self._given(heights)).mean() > 0.5
        if profile is not None and is_given:
            profile = self._as_given(profile)
        ends = self.station, self.station + self.way
        return Ending(name, *ends, part, remains, profile, top, "bulb's" in name, is_given)

    def _to_nothing(self, ours: Floats) -> Iterator[Ending]:
        """The next station has no hull, or only the point at which the hull ends."""
        here, tip = (
            self.here,
            None if self.there.outline.is_empty else self.there.points(np.zeros(1)),
        )
        starts, stops = np.r_[0, here.pieces[1:, 0]], np.r_[here.pieces[1:, 0], 1]
        for n, (low, high) in enumerate(ours):
            part, is_last = (float(starts[n]), float(stops[n])), n == len(ours) - 1
            is_closed = not is_last or not here.outline.points[-1, 0]
            z = None if tip is None else float(tip[0, 1])
            if is_closed or (z is not None and z < high - 0.3 * (high - low)):
                nose = z if z is not None and (len(ours) == 1 or low < z < high) else None
                yield self._ending("bulb's nose", part, (0, 0), self._nose(low, high, nose))
            else:
                profile = self._stem(low, high, is_pinned=z is not None)
                yield self._ending("end", part, (0, 0), profile, z)

    def _at_an_edge(self, ours: Floats, theirs: Floats, side: int) -> Iterator[Ending]:
        """What is lost at the bottom, side 0, or at the top."""
        here, out = self.here, 2 * side - 1
        outer, edge = ours[-side], theirs[-side, side]
        lost, depth = out * (outer[side] - edge), ours[-1, 1] - ours[0, 0]
        remains = (float(side), float(side))
        if len(ours) > len(theirs) and out * (outer.mean() - edge) > 0:
            is_closed = not side or not here.outline.points[-1, 0]
            part = (here.pieces[-2, 1], 1.0) if side else (0.0, here.pieces[1, 0])
            profile = self._nose(*outer) if is_closed else self._stem(outer[0], outer[1], False)
            yield self._ending("bulb's nose" if is_closed else "end", part, remains, profile)
            return
        if not _ABRUPT * depth < lost < np.ptp(outer) or self._is_steady(side, lost):
            return
        part = (here.share_at(edge), 1.0) if side else (0.0, here.share_at(edge))
        is_closing = self._estimates(np.array([(edge + outer[side]) / 2]))[0] <= 1.3
        if part[0] == part[1]:
            return
        if side and self.there.outline.points[-1, 0]:
            yield self._ending("step in the deck", part, remains, None)
        elif side or is_closing or here.breadth_at(edge) < 0.7 * lost:
            yield self._ending("end", part, remains, self._stem(outer[side], edge, is_pinned=True))

    def _rise(self, steps: int, side: int) -> float:
        """How far the keel rises, or the top falls, over that bay, at the length of this one."""
        one, other = self.girth(steps), self.girth(steps + 1)
        if one is None or other is None or one.outline.is_empty or other.outline.is_empty:
            return 0.0
        rise = other.outline.points[-side, 1] - one.outline.points[-side, 1]
        return float((1 - 2 * side) * rise * self.length / abs(other.x - one.x))

    def _is_steady(self, side: int, lost: float) -> bool:
        """A rake or a sheer that goes on as it began needs nothing special."""
        before, after = self._rise(-1, side), self._rise(1, side)
        if side:
            return lost < 2 * _STEADY * max(before, after) or len(self.girths) < 4
        return lost < _STEADY * before or (self.girth(-1) is None and lost < _STEADY * after)

    def _estimates(self, heights: Floats) -> Floats:
        """Where the waterline at each height would end, as a share of the bay."""
        behind = [one for one in map(self.girth, (0, -1, -2, -3)) if one is not None]
        at = [one.x for one in behind]
        found = [reach(at, [one.breadth_at(z) for one in behind]) for z in heights.tolist()]
        return np.array(found) / self.length

    def _given(self, heights: Floats) -> Floats:
        found = np.full(len(heights), np.nan)
        for n, z in enumerate(heights.tolist()):
            shares = (crossings(self.given, 1, z) - self.here.x) * self.way / self.length
            if len(shares := shares[(shares >= 0) & (shares <= 1)]):
                found[n] = shares.max()
        return found

    def _as_given(self, inferred: Profile) -> Profile:
        def profile(z: Floats) -> Floats:
            known = self._given(z)
            return np.where(np.isnan(known), inferred(z), np.maximum(known, _SHORTEST / 10))

        return profile

    def _stem(self, start: float, end: float, is_pinned: bool) -> Profile:
        """Straight through the waterlines' ends, and rounded into the keel and the next station."""
        up = np.linspace(0.15, 0.85, 8)
        found = self._estimates(start + up * (end - start))
        usable, line = found < 2, np.array([1.0, 0.0] if is_pinned else [0.0, 1.0])
        if is_pinned and start < end and self._is_steady(0, end - start):
            usable[:] = False
        elif np.median(found) > _PLUMB and (start > end or not is_pinned):
            return lambda z: np.ones(len(z))
        if usable.sum() > 3:
            line = np.polyfit(up[usable], np.minimum(found[usable], 1), 1)
        foot, head = np.clip([line[1], line.sum()], _SHORTEST, 1)
        onward = self._rise(1, int(start > end)) / abs(end - start)
        bend = np.clip(2 * (1 - head) * onward, 0.3, 0.7) if onward else 0.5

        def profile(z: Floats) -> Floats:
            up = np.clip((z - start) / (end - start), 0, 1)
            shares = foot + (head - foot) * up
            if start < end:
                shares -= 0.4 * foot * (1 - np.sqrt(1 - np.clip(1 - up / 0.2, 0, 1) ** 2))
            if is_pinned:
                shares += (1 - head) * np.clip(1 - (1 - up) / bend, 0, 1) ** 2
            return shares

        return profile

    def _nose(self, low: float, high: float, tip: float | None = None) -> Profile:
        heights = np.linspace(low, high, 21)[1:-1]
        breadths = np.fmax([self.here.breadth_at(z) for z in heights], _LEVEL * (high - low))
        middle = float(heights @ breadths**4 / (breadths**4).sum())
        middle = middle if tip is None else float(np.clip(tip, heights[1], heights[-2]))
        found = self._estimates(np.array([middle]))[0]
        if tip is not None or found == np.inf:
            found = 1.0 if tip is not None else 1.5 * breadths.max() / self.length
        length = np.clip(found, 0.1, 1 if tip is not None else 0.95)
        # A bulb whose top and bottom are drawing together already goes on doing so.
        closing, before = 0.0, self.girth(-1)
        if before is not None and len(before.pieces) == len(self.here.pieces):
            depths = np.diff(_heights_of(before)) - np.diff(_heights_of(self.here))
            own = np.abs(_heights_of(self.here)[:, 0] - low).argmin()
            closing = depths[own, 0] / (high - low) * self.length / abs(before.x - self.here.x)
        if tip is None and closing > 0:
            length = np.clip(0.6 / closing, 0.1, length)
        power = np.interp(closing * length, [0, 0.4], [0.55, 1])
        return lambda z: np.maximum(
            length * (1 - _from_middle(z, low, middle, high) ** 2) ** power, _SHORTEST
        )

    def _hollow(self, low: float, high: float) -> Profile:
        heights = np.linspace(low, high, 11)[2:-2]
        found = np.minimum(self._estimates(heights), 0.9)
        waist = float(heights[np.argmin([self.here.breadth_at(z) for z in heights])])
        deepest = max(np.median(found) / 2 + found.min() / 2, 0.1)
        return lambda z: deepest + (1 - deepest) * _from_middle(z, low, waist, high) ** 2


def _heights_of(girth: Girth) -> Floats:
    """(n, 2): the least and greatest of each piece."""
    return girth.points(girth.pieces.ravel())[:, 1].reshape(-1, 2)


def _from_middle(z: Floats, low: float, middle: float, high: float) -> Floats:
    return np.abs(np.interp(z, [low, middle, high], [-1, 0, 1]))
