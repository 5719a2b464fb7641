"""Marks that may go anywhere round a view: each takes the best place that is still clear."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from plotter.base.arrays import Floats, unit
from plotter.features.rounds import Round
from plotter.sheets.centre_lines import is_end_on
from plotter.sheets.dimension_lines import CLEARANCE, FIRST_GAP, OVERSHOOT, dimension_line
from plotter.sheets.dimensions import Callout
from plotter.sheets.lettering import LINE_PITCH, text_width
from plotter.sheets.marks import ViewMarks
from plotter.view import View

_ANGLES = np.radians(np.add.outer([0, 90, 180, 270], [45, 60, 30, 75, 15]).ravel())
_REACHES = np.r_[1.5:12:1.5, 12 * 1.25 ** np.arange(14)]  # past the view, in heights of lettering
_MOST_TRIED = 6  # of the rounds of one size
_TRIED_AT_ONCE = 100
# What a fault costs, in millimetres of leader.
_ON_TEXT, _THROUGH_TEXT, _BY_A_LEADER, _THROUGH_LINE = 1e6, 1e4, 300.0, 12.0
_GROWTH, _STEEPNESS = 2.0, 8.0


def draw_callout(marks: ViewMarks, callout: Callout, view: View, scale: float) -> None:
    size, frame = marks.text_mm, np.reshape(marks.frame, (2, 2))
    tips, ways = map(np.concatenate, zip(*_aims(callout, view, scale, frame), strict=True))
    with np.errstate(divide="ignore"):
        exits = (np.where(ways > 0, frame[1], frame[0]) - tips) / ways
    lengths = (np.maximum(exits.min(axis=1), 0)[:, None] + _REACHES * size).ravel()
    tips, ways = (np.repeat(array, len(_REACHES), axis=0) for array in (tips, ways))
    knees, sides = tips + ways * lengths[:, None], np.sign(ways[:, :1]) * (1, 0)
    width = max(text_width(line, size) for line in callout.lines)
    drop = LINE_PITCH * size * (len(callout.lines) - 1)
    starts = knees + sides * 1.3 * size
    corners = np.stack([starts, starts + sides * width], 1) + np.outer(
        (size / 2, -size / 2 - drop), (0, 1)
    )
    boxes = np.sort(corners, axis=1)
    leaders = np.stack([tips, knees, knees + sides * size], axis=1)
    costs = lengths + _STEEPNESS * np.abs(np.diff(np.abs(ways))[:, 0]) + _growth(marks, boxes)
    padded = boxes + np.array([[-2, -1], [2, 1]]) * CLEARANCE * size
    obstacles, best, least = _Obstacles(marks), 0, math.inf
    for tried in np.array_split(np.argsort(costs), len(costs) // _TRIED_AT_ONCE + 1):
        if costs[tried[0]] >= least:  # a clash only adds to a cost
            break
        texts = shapely.box(*padded[tried].reshape(-1, 4).T)
        totals = costs[tried] + obstacles.costs(texts, shapely.linestrings(leaders[tried]))
        if totals.min() < least:
            best, least = tried[totals.argmin()], totals.min()
    marks.line(*leaders[best])
    marks.leaders.append(leaders[best])
    marks.arrow(tips[best], -ways[best])
    for row, line in enumerate(callout.lines):
        marks.text(line, boxes[best, [0, 1], [0, 1]] - (0, row * LINE_PITCH * size), "left", "top")


def draw_span(marks: ViewMarks, text: str, ends: Floats) -> None:
    """A length between two points, parallel to them, on whichever side is clear."""
    ends = ends[np.lexsort(ends.round(6).T[::-1])]
    normal, size = unit(ends[1] - ends[0])[::-1] * (-1, 1), marks.text_mm
    trials = []
    for offset in np.outer(np.r_[FIRST_GAP:40, 40 * 1.1 ** np.arange(25)] * size, (1, -1)).ravel():
        trial, out = ViewMarks(marks.frame, marks.zoom), normal * np.sign(offset)
        dimension_line(trial, text, *(ends + normal * offset))
        for end in ends:
            trial.line(end + out, end + normal * offset + out * OVERSHOOT * size)
        trials.append((abs(offset), trial))
    _add_best(marks, trials, has_own_line=True)


def draw_letter(marks: ViewMarks, text: str, near: Floats, size: float) -> None:
    """As close to a point as it can be."""
    trials = []
    for distance in _REACHES * marks.text_mm * 0.7:
        for angle in np.arange(8) * math.pi / 4:
            trial = ViewMarks(marks.frame, marks.zoom)
            at = near + distance * np.array([math.cos(angle), math.sin(angle)])
            trial.text(text, at, "centre", "middle", size=size)
            trials.append((10 * distance, trial))
    _add_best(marks, trials)


def _add_best(
    marks: ViewMarks, trials: list[tuple[float, ViewMarks]], has_own_line: bool = False
) -> None:
    """Each has one text, and what it costs by itself."""
    costs = np.array([cost for cost, _ in trials])
    costs += _growth(marks, np.reshape([trial.reach() for _, trial in trials], (-1, 2, 2)))
    texts = shapely.polygons([trial.texts[0][1] for _, trial in trials])
    lines = np.array([shapely.MultiLineString(trial.lines) for _, trial in trials])
    costs += _Obstacles(marks).costs(
        shapely.buffer(texts, 0.9 * CLEARANCE * marks.text_mm, quad_segs=1), lines
    )
    if has_own_line:  # which must not lie on the part, nor along another
        own = shapely.linestrings([trial.lines[0] for _, trial in trials])
        beside = shapely.buffer(shapely.MultiLineString(marks.lines), marks.text_mm, quad_segs=1)
        costs += (
            _THROUGH_LINE * shapely.length(shapely.intersection(own, beside)) / marks.text_mm / 2
        )
        costs += _THROUGH_LINE * shapely.intersects(own, shapely.box(*marks.frame))
    best = trials[costs.argmin()][1]
    marks.lines += best.lines
    marks.texts += best.texts


def _aims(
    callout: Callout, view: View, scale: float, frame: Floats
) -> Iterator[tuple[Floats, Floats]]:
    """(n, 2) places for the arrow's tip, and the directions in which the leader would leave."""

    def depth(one: Round) -> float:
        return float(np.abs(view.project(one.ends[1]) * scale - frame).min())

    for one in sorted(callout.rounds, key=depth)[:_MOST_TRIED]:
        ends, radius, angles = view.project(one.ends) * scale, one.radius * scale, _ANGLES
        if not is_end_on(one, view):  # to the middle of either side
            ways = np.c_[np.cos(angles), np.sin(angles)]
            side = unit(ends[1] - ends[0])[::-1] * (1, -1)
            yield ends.mean(axis=0) + np.outer(np.sign(ways @ side), side) * radius, ways
            continue
        middle = np.arctan2(*(view.axes[:2] @ one.middle)[::-1])
        angles = angles[np.cos(angles - middle) > math.cos(0.49 * one.sweep)]
        angles = angles if len(angles) else middle + one.sweep * np.array([-0.2, 0.2])
        ways = np.c_[np.cos(angles), np.sin(angles)]
        yield ends[0] + ways * radius, ways
        if one.is_hollow and not one.has_centre:  # or from the air, on the side of its centre
            yield ends[0] + ways * radius, -ways


def _growth(marks: ViewMarks, boxes: Floats) -> Floats:
    """What it costs that each (2, 2) box would make the view take more paper."""
    reach = np.reshape(marks.reach(), (2, 2))
    return _GROWTH * np.maximum((boxes - reach) * [[-1], [1]], 0).sum(axis=(1, 2))


class _Obstacles:
    def __init__(self, marks: ViewMarks) -> None:
        def widened(shapes: list[shapely.Geometry], mm: float) -> list[shapely.Geometry]:
            return list(shapely.buffer(np.array(shapes, object), mm, quad_segs=1))

        texts = widened(
            [shapely.polygons(corners) for _, corners in marks.texts], 0.5 * marks.text_mm
        )
        lines = [shapely.linestrings(line) for line in marks.lines + marks.centres]
        leaders = widened([shapely.linestrings(line) for line in marks.leaders], 1.0)
        self._to_text = shapely.STRtree([shapely.box(*marks.frame), *texts, *lines, *leaders])
        self._to_lines = shapely.STRtree([*texts, *lines, *leaders])
        self._prices = np.repeat(
            (_THROUGH_TEXT, _THROUGH_LINE, _BY_A_LEADER), (len(texts), len(lines), len(leaders))
        )

    def costs(self, texts: np.ndarray, lines: np.ndarray) -> Floats:
        """Of each trial's text and lines."""
        covering, _ = self._to_text.query(texts, "intersects")
        crossing, crossed = self._to_lines.query(lines, "intersects")
        crossings = np.bincount(crossing, self._prices[crossed], len(lines))
        return crossings + _ON_TEXT * np.bincount(covering, minlength=len(texts))
