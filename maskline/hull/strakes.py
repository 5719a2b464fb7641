"""Strakes: knuckles are matched from section to section by their place, and cut the hull in bands.

Between two sections, pins tie a place on one to a place on the other. All else is carried across
in proportion between the pins, so the lines that bound the strakes never cross.
"""

from bisect import insort
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from maskline.hull.endings import Ending
from maskline.hull.girths import Girth
from maskline.hull.outlines import Outline, turns_of
from plotter.base.arrays import Floats
from plotter.splines.chains import distances_to

_FARTHEST, _NEAR = 0.25, 0.04  # of the girth: how far a knuckle may wander; and what is one place
_DOUBTFUL = np.radians(45)  # a gentler knuckle must be on two stations to be believed

Pin = tuple[float, float]  # shares of this girth and of the next


def without_lone_knuckles(girths: Sequence[Girth]) -> list[Outline]:
    """A gentle knuckle that neither neighbour has comes of rounding, or of a mesh's facets."""
    if len(girths) < 5:
        return [girth.outline for girth in girths]
    paired: list[set[float]] = [set() for _ in girths]
    for n, (one, other) in enumerate(pairwise(girths)):
        for here, there in _matched(one, other, [(0, 0), (1, 1)]):
            paired[n].add(here)
            paired[n + 1].add(there)
    outlines = []
    for girth, own in zip(girths, paired, strict=True):
        outline = girth.outline
        is_sure = outline.marked | (np.abs(turns_of(outline.points)) > _DOUBTFUL)
        is_paired = np.isin(girth.shares[: len(is_sure)], list(own))
        outlines.append(replace(outline, knuckles=outline.knuckles & (is_sure | is_paired)))
    return outlines


def breaks_of(girths: Sequence[Girth], endings: Sequence[Ending]) -> Floats:
    """(n_girths, n_strakes + 1): the shares at which strakes meet. A strake may have no width."""
    lines: list[list[float]] = [[share] for share in girths[0].knuckles.tolist()]
    bays: list[list[Pin]] = []
    for n, (one, other) in enumerate(pairwise(girths)):
        pins = _pins(one, other, _fixed_pins(n, one, other, endings), [line[-1] for line in lines])
        free = sorted(lines, key=lambda line: line[-1])
        for here, there in pins[1:-1]:
            line = next((line for line in free if line[-1] == here), None)
            if line is None:
                line = [here]
                for k in reversed(range(n)):
                    backwards = [(b, a) for a, b in bays[k]]
                    line.insert(0, _carried(girths[k + 1], girths[k], backwards, line[0]))
                lines.append(line)
            free = [other_line for other_line in free if other_line is not line]
            line.append(there)
        for line in free:
            line.append(_carried(one, other, pins, line[-1]))
        bays.append(pins)
    breaks = np.sort(np.array([[0.0] * len(girths), *lines, [1.0] * len(girths)]).T, axis=1)
    for girth, own in zip(girths, breaks, strict=True):
        nearest = girth.shares[np.abs(girth.shares - own[:, None]).argmin(axis=1)]
        own[:] = np.where(np.abs(nearest - own) < 1e-3, nearest, own)
    return breaks[:, np.r_[True, np.diff(breaks).any(axis=0)]]


def _fixed_pins(n: int, one: Girth, other: Girth, endings: Sequence[Ending]) -> list[Pin]:
    pins: set[Pin] = {(0, 0), (1, 1)}
    for ending in endings:
        if {ending.station, ending.next} == {n, n + 1}:
            pairs = zip(ending.part, ending.remains, strict=True)
            pins |= {(a, b) if ending.station == n else (b, a) for a, b in pairs}
    # A flat of bottom ends on a row; where it has no chine, that row runs in to the keel.
    fades = one.outline.points[0, 1] == other.outline.points[0, 1]
    fades &= one.flat not in one.knuckles and other.flat not in other.knuckles
    if len(pins) == 2 and (fades or (one.flat and other.flat)):
        pins.add((one.flat, other.flat))
    kept: list[Pin] = []
    if len(one.pieces) == len(other.pieces):
        pins |= set(zip(one.pieces.ravel().tolist(), other.pieces.ravel().tolist(), strict=True))
    for pin in sorted(pins):
        if not kept or pin[1] >= kept[-1][1]:
            kept.append(pin)
    return kept


def _pins(one: Girth, other: Girth, pins: list[Pin], lines: list[float]) -> list[Pin]:
    """The fixed ones, matching knuckles, shared bends, and other knuckles with their places."""
    pins = sorted(pins + _matched(one, other, pins))
    for stretch in _shared_bends(one, other):
        free = [pin for pin in stretch if _is_free(pins, pin)]
        for here, there in dict.fromkeys(free[:1] + free[-1:]):
            if (
                _is_free(pins, (here, there))
                and abs(_carried(one, other, pins, here) - there) > _NEAR / 4
            ):
                insort(pins, (here, there))
    for share in one.knuckles.tolist():
        if all(share != here for here, _ in pins):
            insort(pins, (share, _beside(one, other, pins, share)))
    for share in other.knuckles.tolist():
        if all(share != there for _, there in pins):
            here = _beside(other, one, [(b, a) for a, b in pins], share)
            low = max(a for a, b in pins if b < share)
            high = min(a for a, b in pins if b > share)
            near = [line for line in lines if low < line < high and abs(line - here) < _NEAR]
            insort(pins, (min(near, key=lambda line: abs(line - here), default=here), share))
    return pins


def _shared_bends(one: Girth, other: Girth) -> Iterator[list[Pin]]:
    """The points of each bent stretch that two sections share. Rows must not slide round it."""
    points = one.outline.points
    is_shared = distances_to(other.fine_points, points) < 0.05 * _NEAR * one.length
    turns = np.abs(turns_of(points)) * ~one.outline.knuckles
    for start, stop in np.flatnonzero(np.diff(np.r_[0, is_shared, 0])).reshape(-1, 2):
        if turns[start + 1 : stop - 1].sum() > _DOUBTFUL / 2:
            apart = np.hypot(*(other.fine_points - points[start:stop, None]).T)
            theirs = other.fine_shares[apart.argmin(axis=0)]
            yield list(zip(one.shares[start:stop].tolist(), theirs.tolist(), strict=True))


def _is_free(pins: list[Pin], pin: Pin) -> bool:
    before, after = _between(pins, pin[0])
    return all(before[k] + _NEAR / 4 < pin[k] < after[k] - _NEAR / 4 for k in (0, 1))


def _between(pins: list[Pin], share: float) -> tuple[Pin, Pin]:
    n = max(next(n for n, (here, _) in enumerate(pins) if here >= share), 1)
    return pins[n - 1], pins[n]


def _carried(one: Girth, other: Girth, pins: list[Pin], share: float) -> float:
    if on_pins := [there for here, there in pins if here == share]:
        return on_pins[-1 if share == 1 else 0]
    (low, their_low), (high, their_high) = _between(pins, share)
    shares, along = other.scale(their_low, their_high)
    return float(np.interp(np.interp(share, *one.scale(low, high)), along, shares))


def _beside(one: Girth, other: Girth, pins: list[Pin], share: float) -> float:
    """The same place, if the other section passes through it; or else that in proportion."""
    (_, low), (_, high) = _between(pins, share)
    usual, point = _carried(one, other, pins, share), one.points(np.array([share]))
    if distances_to(other.fine_points, point)[0] > 0.1 * _NEAR * one.length:
        return usual
    found = float(other.fine_shares[np.hypot(*(other.fine_points - point).T).argmin()])
    return found if low < found < high and abs(found - usual) < _FARTHEST else usual


def _matched(one: Girth, other: Girth, pins: list[Pin]) -> list[Pin]:
    """The pairs of knuckles, in order, that are nearest in space and along the section."""
    ours = [share for share in one.knuckles.tolist() if all(share != a for a, _ in pins)]
    theirs = [share for share in other.knuckles.tolist() if all(share != b for _, b in pins)]
    best: list[tuple[float, list[Pin]]] = [(0.0, [])] * (len(theirs) + 1)
    turns = [
        dict(zip(girth.shares.tolist(), turns_of(girth.outline.points), strict=False))
        for girth in (one, other)
    ]
    places, size = other.points(np.array(theirs)), max(one.length, other.length)
    for share in ours:
        (_, low), (_, high) = _between(pins, share)
        scale = other.scale(low, high)
        along = np.interp([_carried(one, other, pins, share), *theirs], *scale)
        apart = np.hypot(*(places - one.points(np.array([share]))).T) / size
        gaps = np.sort([np.abs(along[1:] - along[0]), apart], axis=0)
        row = [best[0]]
        for k, there in enumerate(theirs):
            turn, their_turn = turns[0][share], turns[1][there]
            gain = _FARTHEST - gaps[:, k] @ (0.7, 0.3) - 0.02 * abs(turn - their_turn)
            choices = [row[k], best[k + 1]]
            if low < there < high and turn * their_turn > -0.01:
                choices.append((best[k][0] + gain, [*best[k][1], (share, there)]))
            row.append(max(choices, key=lambda choice: choice[0]))
        best = row
    return best[-1][1]
