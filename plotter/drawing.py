"""A drawing: layers of pen strokes in the plane, with y up."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints, frozen, link_starts, offsets_of
from plotter.base.colours import hex_colour
from plotter.errors import MasklineError
from plotter.notebook import notebook_svg
from plotter.view import Box

PEN_WIDTH_MM = 0.3  # of a layer that names no width


@dataclass(frozen=True, eq=False)
class Strokes:
    """Pen-down polylines packed end to end, in drawing order. Owns its arrays.

    Every stroke has two points or more: a dot is the same point twice.
    """

    points: Floats  # (n_points, 2)
    offsets: Ints  # (n_strokes + 1,): stroke i is points[offsets[i]:offsets[i + 1]]

    def __post_init__(self) -> None:
        frozen(self.points)
        frozen(self.offsets)

    @classmethod
    def from_segments(cls, segments: ArrayLike) -> "Strokes":
        array = np.array(segments, dtype=np.float64, order="C")
        if array.size and array.shape[1:] != (2, 2):
            raise MasklineError(f"segments must have the shape (n, 2, 2), not {array.shape}")
        return cls(_finite(array.reshape(-1, 2)), np.arange(0, array.size // 2 + 1, 2))

    @classmethod
    def from_paths(cls, paths: Iterable[ArrayLike]) -> "Strokes":
        try:
            arrays = [np.asarray(path, dtype=np.float64) for path in paths]
        except (TypeError, ValueError):
            raise MasklineError("each path must be a list of points, each two numbers") from None
        if any(path.size and path.shape[1:] != (2,) for path in arrays):
            raise MasklineError("each path must have the shape (n, 2)")
        arrays = [path if len(path) > 1 else path[[0, 0]] for path in arrays if path.size]
        points = np.concatenate([np.empty((0, 2)), *arrays])
        return cls(_finite(points), offsets_of([len(path) for path in arrays]))

    @classmethod
    def joined(cls, parts: Iterable["Strokes"]) -> "Strokes":
        parts = list(parts)
        sizes = np.concatenate([np.empty(0, np.int64), *(np.diff(p.offsets) for p in parts)])
        return cls(
            np.concatenate([np.empty((0, 2)), *(p.points for p in parts)]), offsets_of(sizes)
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def paths(self) -> list[Floats]:
        return [self.points[start:end] for start, end in pairwise(self.offsets.tolist())]

    def segments(self) -> Floats:
        if len(self.points) == 2 * len(self):
            return self.points.reshape(-1, 2, 2)
        starts = link_starts(self.offsets)
        return np.stack([self.points[starts], self.points[starts + 1]], axis=1)

    def mapped(self, move: Callable[[Floats], Floats]) -> "Strokes":
        """With `move` applied to the (n, 2) array of points."""
        return Strokes(np.ascontiguousarray(move(self.points), dtype=np.float64), self.offsets)

    def pen_down_length(self) -> float:
        segments = self.segments()
        return float(np.hypot(*(segments[:, 1] - segments[:, 0]).T).sum())

    def pen_up_length(self) -> float:
        """From the end of each stroke to the start of the next."""
        starts = self.offsets[1:-1]
        return float(np.hypot(*(self.points[starts] - self.points[starts - 1]).T).sum())


@dataclass(frozen=True, eq=False, init=False)
class Layer:
    """Strokes of one meaning, for one pen. Several layers may share a pen.

    `strokes` may be given as (n, 2) arrays of points, and `colour` by name.
    """

    name: str
    strokes: Strokes
    pen: int
    colour: str | None  # "#rrggbb"; by default the pen's own
    width_mm: float | None
    dashed: bool  # the strokes are whole: a device cuts the dashes
    chain: bool  # they are long and short by turns, as on a centre line

    def __init__(
        self,
        name: str,
        strokes: Strokes | Iterable[ArrayLike],
        pen: int = 1,
        colour: str | None = None,
        width_mm: float | None = None,
        dashed: bool = False,
        chain: bool = False,
    ) -> None:
        if not isinstance(pen, Integral) or pen < 0:
            raise MasklineError(f"layer {name!r}: a pen is a whole number, not {pen!r}")
        vars(self).update(
            name=str(name),
            strokes=strokes if isinstance(strokes, Strokes) else Strokes.from_paths(strokes),
            pen=int(pen),
            colour=None if colour is None else hex_colour(colour),
            width_mm=width_mm,
            dashed=dashed or chain,
            chain=chain,
        )


@dataclass(frozen=True, eq=False)
class Words:
    """What a line of lettering says, for the outputs that can hold text beside its strokes."""

    text: str
    corners: Floats  # (3, 2): the baseline's start and end, and a capital's height above the start


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """Layers of strokes, in model units unless `paper_mm` or `in_mm` says otherwise."""

    layers: tuple[Layer, ...]
    frame: Box | None = None  # what a device fits to its paper; by default, the ink
    in_mm: bool = False  # true size is known, as for HP-GL: a device keeps it where it fits
    paper_mm: tuple[float, float] | None = None  # already laid out, in mm, on a sheet this size
    needs_ordering: bool = False  # loose segments, which are put in pen order before they are saved
    facts: Mapping[str, Any] = field(default_factory=dict)  # figures of the run that drew it
    words: tuple[Words, ...] = ()

    def __post_init__(self) -> None:
        vars(self)["layers"] = tuple(self.layers)
        if not all(isinstance(layer, Layer) for layer in self.layers):
            raise MasklineError("a drawing is made of layers; for points, use Drawing.from_paths")

    @classmethod
    def from_segments(cls, segments: ArrayLike) -> "Drawing":
        """One layer, from an (n, 2, 2) array."""
        return cls((Layer("visible", Strokes.from_segments(segments)),))

    @classmethod
    def from_paths(cls, paths: Iterable[ArrayLike]) -> "Drawing":
        """One layer, from (n, 2) arrays of points."""
        return cls((Layer("visible", Strokes.from_paths(paths)),))

    def strokes(self) -> Strokes:
        """Those of all the layers, in drawing order."""
        if len(self.layers) == 1:
            return self.layers[0].strokes
        return Strokes.joined(layer.strokes for layer in self.layers)

    def segments(self) -> Floats:
        """All the ink, as an (n, 2, 2) array."""
        return self.strokes().segments()

    def paths(self) -> list[Floats]:
        """All the strokes as (n, 2) arrays, in the order that the pen draws them."""
        return self.strokes().paths()

    def layer(self, name: str) -> Layer:
        """The first of this name."""
        for layer in self.layers:
            if layer.name == name:
                return layer
        names = ", ".join(layer.name for layer in self.layers)
        raise MasklineError(f"no layer is named {name!r}; there are {names}")

    def bounds(self) -> Box:
        """The frame if there is one, or else the box around the ink."""
        return self.frame or box_around(self.strokes().points)

    def with_layers(self, layers: Sequence[Layer]) -> "Drawing":
        return replace(self, layers=tuple(layers))

    def mapped(self, move: Callable[[Floats], Floats]) -> "Drawing":
        """With `move` applied to the points of every layer, and to the frame."""
        layers = tuple(replace(layer, strokes=layer.strokes.mapped(move)) for layer in self.layers)
        frame = self.frame and box_around(move(outline_of(self.frame)))
        words = tuple(Words(one.text, move(one.corners)) for one in self.words)
        return replace(self, layers=layers, frame=frame, words=words)

    def moved(self, x: float, y: float) -> "Drawing":
        """To the right and up, in the drawing's own units."""
        return self._placed(np.eye(2), _numbers("a move", x, y))

    def scaled(self, factor: float, about: tuple[float, float] = (0.0, 0.0)) -> "Drawing":
        """Larger or smaller. Pens and dashes keep their sizes."""
        if not _numbers("a factor", factor)[0] > 0:
            raise MasklineError(f"a drawing is scaled by a factor above 0, not {factor}")
        return replace(self._placed(np.eye(2) * factor, np.zeros(2), about), facts={})

    def turned(self, degrees: float, about: tuple[float, float] = (0.0, 0.0)) -> "Drawing":
        """Anticlockwise."""
        angle = math.radians(_numbers("an angle", degrees)[0])
        cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
        return self._placed(np.array([[cos, sin], [-sin, cos]]), np.zeros(2), about)

    def __add__(self, other: "Drawing") -> "Drawing":
        """Both, where they lie. Layers of one name merge, unless their pens or colours differ."""
        if not isinstance(other, Drawing):
            return NotImplemented
        parts = [part for part in (self, other) if part.frame or len(part.strokes())]
        corners = np.reshape([part.bounds() for part in parts], (-1, 2))
        sheets = {part.paper_mm for part in (self, other) if part.paper_mm}
        return Drawing(
            merged_layers(self.layers + other.layers),
            frame=box_around(corners) if self.frame or other.frame else None,
            in_mm=self.in_mm or other.in_mm or len(sheets) > 1,
            paper_mm=sheets.pop() if len(sheets) == 1 else None,
            needs_ordering=self.needs_ordering or other.needs_ordering,
            words=self.words + other.words,
        )._within_its_sheet()

    def __radd__(self, zero: int) -> "Drawing":
        """So that `sum` adds drawings."""
        return self if zero == 0 else NotImplemented

    def __repr__(self) -> str:
        layers = ", ".join(f"{layer.name}: {len(layer.strokes)} strokes" for layer in self.layers)
        return f"<Drawing {layers}>"

    preview = _repr_svg_ = notebook_svg

    def _placed(self, matrix: Floats, shift: Floats, about: Sequence[float] = (0, 0)) -> "Drawing":
        if np.shape(about) != (2,):
            raise MasklineError(f"a point is two numbers, not {about!r}")
        pivot = _numbers("a point", *about)
        with np.errstate(all="ignore"):
            placed = self.mapped(lambda points: _finite((points - pivot) @ matrix + pivot + shift))
        return placed._within_its_sheet()

    def _within_its_sheet(self) -> "Drawing":
        """Ink that has left its sheet keeps its true size, and is given other paper."""
        if self.paper_mm is None:
            return self
        left, bottom, right, top = self.bounds()
        if min(left, bottom, self.paper_mm[0] - right, self.paper_mm[1] - top) >= 0:
            return self
        return replace(self, paper_mm=None, in_mm=True)


def merged_layers(layers: Iterable[Layer]) -> tuple[Layer, ...]:
    """One layer for those that have one name and are drawn alike."""
    alike: dict[tuple[object, ...], list[Layer]] = {}
    for layer in layers:
        look = tuple(value for name, value in vars(layer).items() if name != "strokes")
        alike.setdefault(look, []).append(layer)
    return tuple(
        replace(group[0], strokes=Strokes.joined(layer.strokes for layer in group))
        for group in alike.values()
    )


def box_around(points: Floats) -> Box:
    if not len(points):
        return (0.0, 0.0, 0.0, 0.0)
    x, y = points[:, 0], points[:, 1]
    return (float(x.min()), float(y.min()), float(x.max()), float(y.max()))


def outline_of(box: Box) -> Floats:
    """(5, 2): a closed path round the box."""
    left, bottom, right, top = box
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])


def _numbers(what: str, *values: float) -> Floats:
    if not all(isinstance(value, Real) and math.isfinite(value) for value in values):
        raise MasklineError(f"{what} takes finite numbers, not {', '.join(map(repr, values))}")
    return np.array(values, dtype=np.float64)


def _finite(points: Floats) -> Floats:
    if not np.isfinite(points).all():
        raise MasklineError("a drawing's coordinates must be finite")
    return points
