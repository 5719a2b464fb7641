"""What a sheet says of a part's sizes, and in which view. `dimension_lines` draws it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from plotter.base.arrays import Floats
from plotter.errors import note
from plotter.features.extent import FlatLevel
from plotter.features.rounds import Round
from plotter.sheets.centre_lines import SQUARE, is_end_on
from plotter.view import View

MOST_CALLOUTS = 24
_END_ON = 5  # the rank of a view that sees a round as a circle


@dataclass(frozen=True)
class Dimension:
    """One figure on a sheet."""

    kind: str  # length, diameter or radius
    value: float  # in the model's units
    of: str  # overall, position, step, given, hole, boss or fillet
    view: str
    text: str
    count: int = 1


@dataclass(frozen=True)
class LengthFormat:
    """How lengths are written."""

    uncertainty: float  # of a length, in the model's units
    of_a_fit: float  # that of a diameter, which is found from rounded points
    decimals: int  # at most

    def value(self, length: float) -> float:
        """The roundest number that it may be."""
        first = -math.floor(math.log10(self.uncertainty)) - 3
        tried = (round(float(length), digits) for digits in range(first, first + 5))
        return next(value for value in tried if abs(value - length) <= self.uncertainty) + 0.0

    def text(self, length: float) -> str:
        # A half is rounded up, as by hand, whichever way the binary fraction fell.
        return f"{self.value(length) * (1 + 1e-12):.{self.decimals}f}".rstrip("0").rstrip(".")


@dataclass(frozen=True, eq=False)
class Station:
    """A distance from the view's left or bottom, in the model's units."""

    text: str
    points: Floats  # (n, 2): what lies there. The extension line runs through them all
    is_centre: bool = False


@dataclass(frozen=True, eq=False)
class Callout:
    """Words with a leader to any one of some rounds."""

    lines: tuple[str, ...]
    rounds: Sequence[Round]


@dataclass(eq=False)
class ViewDimensions:
    """Those of one view, in its own coordinates."""

    name: str
    view: View
    corners: Floats  # (n, 2): the model's points, as it shows them
    frame: Floats  # (2, 2): the true extent
    cut: Floats | None = None  # (4,): a section leaves out the side where this plane is positive
    stations: tuple[list[Station], list[Station]] = field(default_factory=lambda: ([], []))
    callouts: list[Callout] = field(default_factory=list)
    spans: list[tuple[str, Floats]] = field(default_factory=list)  # text, and its (2, 2) ends
    located: list[Round] = field(default_factory=list)  # those that its figures refer to

    def side_along(self, direction: Floats) -> int | None:
        """0 if the direction runs across the view, and 1 if up it."""
        along = np.abs(self.view.axes[:2] @ direction)
        return int(along.argmax()) if along.max() > 1 - SQUARE**2 else None

    def edge(self, side: int, end: int) -> Floats:
        """(1, 2): of the points at one end of the view, the nearest to the dimensions."""
        levels = self.corners[:, side] * (2 * end - 1)
        there = self.corners[levels >= levels.max() - 1e-5 * np.ptp(self.frame, axis=0).max()]
        point = there[there[:, 0].argmax() if side else there[:, 1].argmin()].copy()
        point[side] = self.frame[end, side]
        return point[None]

    def rank(self, one: Round) -> int:
        """How well it shows a round: from 0, where a section leaves it out."""
        if self.cut is not None:
            heights = one.wall @ self.cut[:3] + self.cut[3]
            if heights.min() >= 0 or heights.max() <= 0:
                return int(heights.min() < 0)
        towards = one.axis @ self.view.axes[2]
        if is_end_on(one, self.view):
            return _END_ON if one.depth is not None and towards < 0 else _END_ON + 1
        return 2 if abs(towards) > SQUARE else 3 if self.cut is None else 4


class Dimensioner:
    """Gives each figure once, in the view that shows it best."""

    def __init__(self, views: Sequence[ViewDimensions], figures: LengthFormat) -> None:
        self.views, self.figures = views, figures
        self.dimensions: list[Dimension] = []
        self._given: set[tuple[int, str]] = set()  # an axis, and a level along it
        self._levels: list[set[float]] = [set(), set(), set()]

    def add_positions(self, rounds: Sequence[Round]) -> None:
        """Of their axes. Holes come first, so that a boss about one shares its figures."""
        stations: dict[tuple[int, str], tuple[ViewDimensions, int, list[Floats]]] = {}
        askew = 0
        for one in sorted(rounds, key=lambda one: -max(view.rank(one) for view in self.views)):
            axes = np.flatnonzero(np.abs(one.axis) < SQUARE).tolist()
            askew += len(axes) < 2 and one.is_hollow
            for axis in axes:
                if not (showing := self._showing(axis)):
                    continue
                view, side = max(showing, key=lambda pair: pair[0].rank(one))
                home = stations.setdefault(self._key(axis, one.ends[0, axis]), (view, side, []))
                if home[0] is view:
                    home[2].append(view.view.project(one.ends))
                    view.located.append(one)
        for key, (view, side, points) in stations.items():
            self._add_station(key, view, side, np.concatenate(points), "position")
        if askew:
            note(
                f"{askew} of the holes lie askew, so their positions are not all given; "
                "add what you need with --dimension"
            )

    def add_steps(self, steps: Sequence[FlatLevel]) -> None:
        for step in steps:
            if showing := self._showing(step.axis):
                view, side = max(showing, key=lambda pair: step.clearness(pair[0].view))
                points = view.view.project(step.corners)
                nearest = points[points[:, 0].argmax() if side else points[:, 1].argmin()]
                key = self._key(step.axis, step.corners[0, step.axis])
                self._add_station(key, view, side, nearest[None], "step")

    def add_overall_sizes(self) -> None:
        for axis in range(3):
            if not (showing := self._showing(axis)):
                note(f"no view shows the size along {'xyz'[axis]}; add one with --views")
                continue
            view, side = max(showing, key=lambda pair: len(pair[0].stations[pair[1]]))
            size = float(np.ptp(view.frame[:, side]))
            if (text := self.figures.text(size)) != "0":
                view.stations[side].append(Station(text, view.edge(side, 1)))
                self._record("length", size, "overall", view, text)

    def add_sizes(self, rounds: Sequence[Round]) -> None:
        """Each size of hole, then of boss and of fillet, with its count."""
        groups: dict[tuple[str, str], list[Round]] = {}
        for one in self._at_round_sizes(rounds):
            of = ("hole" if one.is_hollow else "boss") if one.is_whole else "fillet"
            size = self.figures.text(one.radius * (2 if one.is_whole else 1))
            groups.setdefault((of, size), []).append(one)
        for of, size in list(groups):  # a pin has the size of its hole
            owners = {one.owner for one in groups.get(("hole", size), [])}
            if of == "boss" and owners and owners.isdisjoint(one.owner for one in groups[of, size]):
                del groups[of, size]
        order = sorted(
            groups, key=lambda key: (["hole", "boss", "fillet"].index(key[0]), float(key[1]))
        )
        told = sum(self._add_size(*key, groups[key]) for key in order[:MOST_CALLOUTS])
        if told < len(order):
            why = "there are too many" if len(order) > MOST_CALLOUTS else "no view shows their arcs"
            note(
                f"{len(order) - told} of the {len(order)} diameters and radii are left out, since "
                f"{why}; choose a part with --only, or other --views"
            )

    def add_given(self, ends: Floats, rounds: Sequence[Round]) -> None:
        """The distance between two points of the user's."""
        length = math.dist(*ends)

        def fitness(own: ViewDimensions) -> tuple[float, int]:
            """How true its length is there, and how many of its ends are centres of circles."""
            flat = own.view.project(ends)
            centres = [own.view.project(one.ends[0]) for one in rounds if is_end_on(one, own.view)]
            hits = sum(any(math.dist(end, at) < 1e-3 * length for at in centres) for end in flat)
            return round(math.dist(*flat) / length, 6), hits

        view = max(self.views, key=fitness)
        text, flat = self.figures.text(length), view.view.project(ends)
        if self.figures.text(math.dist(*flat)) != text:
            note(f"no view shows the dimension of {text} at its true length, so it is marked TRUE")
            text += " TRUE"
        view.spans.append((text, flat))
        self._record("length", length, "given", view, text)

    def _at_round_sizes(self, rounds: Sequence[Round]) -> Iterator[Round]:
        """Those that only rounding tells apart get one diameter."""
        rounds = sorted(rounds, key=lambda one: one.radius)
        diameters = np.array([2 * one.radius for one in rounds])
        doubts = np.maximum([one.doubt for one in rounds], self.figures.of_a_fit)
        sizes = np.cumsum(np.diff(diameters, prepend=0) > np.maximum(doubts, np.roll(doubts, 1)))
        for one, size in zip(rounds, sizes, strict=True):
            figures = replace(self.figures, uncertainty=float(doubts[sizes == size].min()))
            yield replace(one, radius=figures.value(float(np.median(diameters[sizes == size]))) / 2)

    def _add_size(self, of: str, size: str, alike: list[Round]) -> bool:
        view = max(self.views, key=lambda view: sorted(map(view.rank, alike), reverse=True))
        best = max(map(view.rank, alike))
        if of == "fillet" and best < _END_ON:
            return False
        count = f"{len(alike)}× " * (len(alike) > 1)
        lines = [count + ("R" if of == "fillet" else "Ø") + size]
        if of == "hole":
            depths = Counter(
                "THRU" if one.depth is None else f"DEEP {self.figures.text(one.depth)}"
                for one in alike
            )
            if len(depths) == 1:
                lines[0] += " " + next(iter(depths))
            else:
                lines += [f"({number}× {depth})" for depth, number in sorted(depths.items())]
            sunk = Counter(self._countersink(*one.countersink) for one in alike if one.countersink)
            lines += [
                f"{number}× " * (number < len(alike)) + text
                for text, number in sorted(sunk.items())
            ]
        view.callouts.append(
            Callout(tuple(lines), [one for one in alike if view.rank(one) == best])
        )
        radius = float(np.median([one.radius for one in alike]))
        kind, value = ("radius", radius) if of == "fillet" else ("diameter", 2 * radius)
        self._record(kind, value, of, view, " ".join(lines), len(alike))
        return True

    def _countersink(self, diameter: float, degrees: float) -> str:
        return f"CSK Ø{self.figures.text(diameter)} × {degrees:.0f}°"

    def _showing(self, axis: int) -> list[tuple[ViewDimensions, int]]:
        sides = [(view, view.side_along(np.eye(3)[axis])) for view in self.views]
        return [(view, side) for view, side in sides if side is not None]

    def _key(self, axis: int, level: float) -> tuple[int, str]:
        view, side = self._showing(axis)[0]
        known = self._levels[axis]  # those that only rounding tells apart are one
        level = next((one for one in known if abs(one - level) < self.figures.of_a_fit), level)
        known.add(level)
        return axis, self.figures.text(level * view.view.axes[side, axis] - view.frame[0, side])

    def _add_station(
        self, key: tuple[int, str], view: ViewDimensions, side: int, points: Floats, of: str
    ) -> None:
        distance = float(points[0, side] - view.frame[0, side])
        text = self.figures.text(distance)
        if key not in self._given and text not in (
            "0",
            self.figures.text(np.ptp(view.frame[:, side])),
        ):
            self._given.add(key)
            view.stations[side].append(Station(text, points, of == "position"))
            self._record("length", distance, of, view, text)

    def _record(
        self, kind: str, length: float, of: str, view: ViewDimensions, text: str, count: int = 1
    ) -> None:
        self.dimensions.append(
            Dimension(kind, self.figures.value(length), of, view.name, text, count)
        )
