"""A drawing: layers of pen strokes in the plane, with y up."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints, frozen, link_starts, offsets_of
from plotter.errors import MasklineError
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
        arrays = [np.asarray(path, dtype=np.float64) for path in paths]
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


@dataclass(frozen=True, eq=False)
class Layer:
    """Strokes of one meaning, for one pen. Several layers may share a pen."""

    name: str
    strokes: Strokes
    pen: int = 1
    colour: str | None = None  # "#rrggbb"; by default the pen's own
    width_mm: float | None = None
    dashed: bool = False  # the strokes are whole: a device cuts the dashes


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """Layers of strokes, in model units unless `paper_mm` or `in_mm` says otherwise."""

    layers: tuple[Layer, ...]
    frame: Box | None = None  # what a device fits to its paper; by default, the ink
    in_mm: bool = False  # true size is known, as for HP-GL: a device keeps it where it fits
    paper_mm: tuple[float, float] | None = None  # already laid out, in mm, on a sheet this size
    needs_ordering: bool = False  # loose segments, which are put in pen order before they are saved
    facts: Mapping[str, float] = field(default_factory=dict)  # figures of the run that drew it

    # Set by the front door, since geometry knows no devices: Jupyter shows what it returns.
    preview: ClassVar[Callable[["Drawing"], str] | None] = None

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
        return replace(self, layers=layers, frame=frame)

    def __repr__(self) -> str:
        layers = ", ".join(f"{layer.name}: {len(layer.strokes)} strokes" for layer in self.layers)
        return f"<Drawing {layers}>"

    def _repr_svg_(self) -> str | None:
        preview = Drawing.preview
        return None if preview is None else preview(self)


def box_around(points: Floats) -> Box:
    if not len(points):
        return (0.0, 0.0, 0.0, 0.0)
    x, y = points[:, 0], points[:, 1]
    return (float(x.min()), float(y.min()), float(x.max()), float(y.max()))


def outline_of(box: Box) -> Floats:
    """(5, 2): a closed path round the box."""
    left, bottom, right, top = box
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])


def _finite(points: Floats) -> Floats:
    if not np.isfinite(points).all():
        raise MasklineError("a drawing's coordinates must be finite")
    return points
