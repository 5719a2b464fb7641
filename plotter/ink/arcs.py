"""Finding the arcs and circles in strokes, for outputs that have such things. In millimetres."""

import math
from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, link_starts, offsets_of, owners_of
from plotter.drawing import Strokes

TOLERANCE_MM = 0.002  # by which a corner may miss the circle
_FINE_STEP, _COARSE_STEP = math.radians(23), math.radians(31)  # 16 sides, and 12
_UNSEEN_BULGE_MM = 0.1  # a coarse polygon is a circle only if it is this near to one
_LEAST_SWEEP, _SURE_SWEEP = math.radians(15), math.radians(60)
_NOISE_MM = 2e-4


@dataclass(frozen=True)
class Arc:
    """Anticlockwise, in radians."""

    centre: complex
    radius: float
    start: float
    sweep: float
    step: float  # of the longest chord that stood for it

    @property
    def is_circle(self) -> bool:
        return self.sweep == math.tau


def split_arcs(strokes: Strokes) -> tuple[list[Arc], Strokes]:
    """The arcs, and the rest of the ink."""
    strokes = _without_straight_corners(strokes)
    points = strokes.points @ (1, 1j)
    is_loose = np.zeros(len(points), bool)  # for the chord from each point to the next
    is_loose[link_starts(strokes.offsets)] = True
    curvatures, noise = _curvatures(points, is_loose)
    goes_on = np.abs(np.diff(curvatures)) < 0.05 * np.abs(curvatures[1:]) + noise[1:]
    circles: dict[tuple[int, int, int], list[Arc]] = {}
    for first, last in _runs(goes_on).tolist():
        arc = _fitted(points[first - 1 : last + 2])
        # Near its vertex an ellipse is as good as a circle, but it goes on bending much the same.
        is_part = (np.abs(curvatures[[first - 1, last + 1]] / curvatures[first] - 1) < 0.3).all()
        if arc and arc.sweep > (_SURE_SWEEP if is_part else _LEAST_SWEEP):
            _circle_of(arc, circles).append(arc)
            is_loose[first - 1 : last + 1] = False

    chords = np.flatnonzero(is_loose)
    chords = chords[np.argsort(points[chords].real)]
    lefts, arcs = points[chords].real, []
    for pieces in circles.values():
        circle = max(pieces, key=lambda piece: piece.sweep)
        reach = circle.centre.real + np.array([-1, 1]) * (circle.radius + TOLERANCE_MM)
        near = chords[slice(*np.searchsorted(lefts, reach))]
        arcs += _joined(circle, pieces + _taken(circle, points, near, is_loose))
    runs = _runs(is_loose)
    return arcs, Strokes.from_paths(strokes.points[first : last + 1] for first, last in runs)


def _without_straight_corners(strokes: Strokes) -> Strokes:
    points, offsets = strokes.points @ (1, 1j), strokes.offsets
    steps, kept = np.diff(points), np.ones(len(points), bool)
    turns = steps[1:] * steps[:-1].conj()
    kept[1:-1] = (turns.real <= 0) | (np.abs(turns.imag) > 1e-5 * turns.real)
    kept[offsets[:-1]] = kept[offsets[1:] - 1] = True
    sizes = np.bincount(owners_of(np.diff(offsets))[kept], minlength=len(strokes))
    return Strokes(strokes.points[kept], offsets_of(sizes))


def _curvatures(points: np.ndarray, is_chord: Flags) -> tuple[Floats, Floats]:
    """At each point where a stroke turns gently, and elsewhere NaN; and how unsure each is."""
    before, after = points - np.roll(points, 1), np.roll(points, -1) - points
    turns = np.angle(after * before.conj())
    is_gentle = is_chord & np.roll(is_chord, 1) & (np.abs(turns) < _COARSE_STEP) & (turns != 0)
    with np.errstate(all="ignore"):
        curvatures = np.where(is_gentle, 2 * np.sin(turns) / np.abs(before + after), np.nan)
        return curvatures, 4 * _NOISE_MM / np.abs(before * after)


def _runs(flags: Flags) -> Ints:
    """(n, 2): where each run of true flags starts, and the place after its end."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)


def _fitted(points: np.ndarray) -> Arc | None:
    chords = np.abs(np.diff(points))
    if len(chords) == 3 and np.ptp(chords) > 0.01 * chords[0]:  # any symmetric three would fit
        return None
    middle = points.mean()
    near = points - middle
    rows = np.c_[2 * near.real, 2 * near.imag, np.ones(len(near))]
    x, y, _ = np.linalg.lstsq(rows, np.abs(near) ** 2)[0]
    spokes = near - complex(x, y)
    radius = float(np.abs(spokes).mean())
    if not np.abs(np.abs(spokes) - radius).max() < min(TOLERANCE_MM, 0.002 * radius):
        return None
    steps = np.angle(spokes[1:] / spokes[:-1])
    if not _is_round(np.abs(steps), radius).all() or np.ptp(np.sign(steps)):
        return None
    start = float(np.angle(spokes[0 if steps[0] > 0 else -1]))
    sweep, step = abs(float(steps.sum())), float(np.abs(steps).max())
    return Arc(complex(middle + complex(x, y)), radius, start, sweep, step)


def _is_round(steps: Floats, radius: float) -> Flags:
    is_close = radius * (1 - np.cos(steps / 2)) < _UNSEEN_BULGE_MM
    return steps < np.where(is_close, _COARSE_STEP, _FINE_STEP)


def _circle_of(arc: Arc, circles: dict[tuple[int, int, int], list[Arc]]) -> list[Arc]:
    """The list of the arcs that lie on its circle."""
    cell = np.array([arc.centre.real, arc.centre.imag, arc.radius]) / (10 * TOLERANCE_MM)
    for corner in np.ndindex(2, 2, 2):
        x, y, r = (np.floor(cell - 0.5) + corner).astype(int).tolist()
        if (x, y, r) in circles:
            return circles[x, y, r]
    x, y, r = np.floor(cell).astype(int).tolist()
    return circles.setdefault((x, y, r), [])


def _taken(circle: Arc, points: np.ndarray, chords: Ints, is_loose: Flags) -> list[Arc]:
    """Those of the chords that are the circle's, though a stroke's end cut them off from it."""
    spokes = points[np.c_[chords, chords + 1]] - circle.centre
    is_on = (np.abs(np.abs(spokes) - circle.radius) < TOLERANCE_MM).all(axis=1) & is_loose[chords]
    chords, spokes = chords[is_on], spokes[is_on]
    steps = np.angle(spokes[:, 1] / spokes[:, 0])
    is_own = (steps != 0) & (np.abs(steps) < 1.1 * circle.step)
    is_loose[chords[is_own]] = False
    starts = np.angle(spokes[:, 0]) + np.minimum(steps, 0)
    return [
        replace(circle, start=start, sweep=abs(step))
        for start, step in zip(starts[is_own].tolist(), steps[is_own].tolist(), strict=True)
    ]


def _joined(circle: Arc, pieces: list[Arc]) -> list[Arc]:
    slack, spans = 4 * TOLERANCE_MM / circle.radius, list[list[float]]()
    for start, sweep in sorted((piece.start % math.tau, piece.sweep) for piece in pieces):
        if spans and start <= spans[-1][1] + slack:
            spans[-1][1] = max(spans[-1][1], start + sweep)
        else:
            spans.append([start, start + sweep])
    while len(spans) > 1 and spans[0][0] + math.tau <= spans[-1][1] + slack:
        _, stop = spans.pop(0)
        spans[-1][1] = max(spans[-1][1], stop + math.tau)
    return [
        replace(
            circle, start=start, sweep=stop - start if stop - start < math.tau - slack else math.tau
        )
        for start, stop in spans
    ]
