"""What gives the surface its colour, before it is lit."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from devices.framebuffer.colours import Pixels, light_of
from devices.framebuffer.scan import Fragments
from plotter.base.arrays import Floats, Ints, unit
from plotter.base.colours import rgb_of
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.view import View

OBJECT_COLOURS = (
    *("#7fa8d4", "#e8a35c", "#86bd8c", "#d97d78"),
    *("#a992cf", "#e0cb6b", "#6fc0c0", "#b9b4ac"),
)
NO_VALUE_COLOUR = (160, 160, 160)


@dataclass(frozen=True, eq=False)
class Seen:
    """The points of the surface that are being shaded. Vectors are in the view's frame."""

    fragments: Fragments
    faces: Ints  # (n,)
    triangles: Ints  # (n_triangles, 3): the vertices of all the model's triangles
    normals: Floats  # (n, 3): on the side that is seen
    to_eye: Floats  # (n, 3), or (3,) in a parallel view


Painter = Callable[[Seen], Floats]  # gives (n, 3) linear colours


@dataclass(frozen=True)
class Colours:
    """One colour for all, a list that the objects take in turn, or colours by object name."""

    colours: str | Sequence[str] | Mapping[str, str] = OBJECT_COLOURS

    def painter(self, model: Model, view: View) -> Painter:
        palette = light_of([rgb_of(colour) for colour in self._of_objects(model.object_names)])
        return lambda seen: palette.take(model.face_objects.take(seen.faces), axis=0)

    def _of_objects(self, names: Sequence[str]) -> list[str]:
        named = self.colours if isinstance(self.colours, Mapping) else {}
        for name in named:
            if name not in names:
                some = ", ".join(names[:12]) + (", …" if len(names) > 12 else "")
                raise MasklineError(f"no object is named {name!r}; there are {some}")
        cycle = [self.colours] if isinstance(self.colours, str) else list(self.colours)
        cycle = list(OBJECT_COLOURS) if named or not cycle else cycle
        return [named.get(name, cycle[number % len(cycle)]) for number, name in enumerate(names)]


@dataclass(frozen=True, eq=False)
class Values:
    """A number for each face or vertex, painted through a colour map. NaN is grey."""

    values: ArrayLike
    per: Literal["face", "vertex"] | None = None  # by default, their count tells
    _: KW_ONLY
    label: str = ""  # of the colour bar
    colour_map: str = "turbo"  # any of matplotlib's
    range: tuple[float, float] | None = None  # by default, from the least value to the greatest
    bands: int | None = None  # flat steps of colour, whose borders are contours
    bar: bool = True

    def __post_init__(self) -> None:
        if self.per not in ("face", "vertex", None):
            raise MasklineError(f"values are per face or per vertex, not per {self.per!r}")
        if self.range is not None and not 0 < self.range[1] - self.range[0] < math.inf:
            raise MasklineError(f"the range {tuple(self.range)} must rise, and be finite")
        if self.bands is not None and not 2 <= self.bands <= 256:
            raise MasklineError(f"there can be from 2 to 256 bands, not {self.bands}")

    @cached_property
    def numbers(self) -> Floats:
        try:
            numbers = np.array(self.values, dtype=np.float64)
        except (TypeError, ValueError):
            raise MasklineError("the values to paint must be numbers") from None
        if numbers.ndim != 1:
            raise MasklineError(f"the values must be one list, but their shape is {numbers.shape}")
        return numbers

    @cached_property
    def limits(self) -> tuple[float, float]:
        if self.range is not None:
            return self.range
        finite = self.numbers[np.isfinite(self.numbers)]
        if not len(finite):
            raise MasklineError("none of the values to paint is a finite number")
        low, high = float(finite.min()), float(finite.max())
        if not math.isfinite(high - low):
            raise MasklineError(f"the values, from {low:g} to {high:g}, need a narrower range")
        spare = 0.0 if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1.0
        return low - spare, high + spare

    @cached_property
    def table(self) -> Pixels:
        """(n, 3): the colours of equal steps from one limit to the other."""
        from matplotlib import colormaps

        if self.colour_map not in colormaps:
            raise MasklineError(
                f"no colour map is named {self.colour_map!r}; "
                "there are turbo, viridis, coolwarm, gray and the rest of matplotlib's"
            )
        steps = self.bands or 256
        return colormaps[self.colour_map]((np.arange(steps) + 0.5) / steps, bytes=True)[:, :3]

    def painter(self, model: Model, view: View) -> Painter:
        (low, high), steps = self.limits, len(self.table)
        palette = light_of([*self.table, NO_VALUE_COLOUR])
        with np.errstate(over="ignore"):
            places = np.clip((self.numbers - low) / (high - low) * steps, -1e12, 1e12)

        def coloured(places: Floats) -> Floats:
            rows = np.where(np.isnan(places), steps, np.clip(places, 0, steps - 1))
            return palette.take(rows.astype(np.int64), axis=0)

        if self.are_per_face(model):
            return lambda seen: coloured(places[seen.faces])
        column = places.reshape(-1, 1)
        return lambda seen: coloured(seen.fragments.blend(column, seen.triangles)[:, 0])

    def are_per_face(self, model: Model) -> bool:
        count, counts = len(self.numbers), {"face": len(model.faces), "vertex": len(model.vertices)}
        fits = [per for per in counts if counts[per] == count and self.per in (per, None)]
        if not fits:
            raise MasklineError(
                f"{count:,} values are not one for each {self.per or 'face or vertex'}: "
                f"the model has {counts['face']:,} faces and {counts['vertex']:,} vertices"
            )
        if len(fits) > 1:
            raise MasklineError(
                f"the model has {count:,} faces and as many vertices: "
                "say whether the values are per face or per vertex"
            )
        return fits == ["face"]


@dataclass(frozen=True)
class Stripes:
    """The surface as a mirror in a tunnel of lamps, which shows the least unfairness.

    `count` tubes run parallel to `axis`, in the model's coordinates, far away and evenly spaced.
    """

    count: int = 12
    axis: tuple[float, float, float] = (1.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        if not 1 <= self.count <= 1000:
            raise MasklineError(f"there can be from 1 to 1000 stripes, not {self.count}")
        if len(self.axis) != 3 or not 0 < math.hypot(*self.axis) < math.inf:
            raise MasklineError(f"the stripes' axis is 3 numbers, not all 0: {self.axis}")

    def painter(self, model: Model, view: View) -> Painter:
        along = unit(np.array(self.axis, dtype=np.float64))
        across = unit(np.cross(along, np.eye(3)[np.abs(along).argmin()]))
        around = view.square_axes @ np.stack([across, np.cross(along, across)], axis=1)

        def paint(seen: Seen) -> Floats:
            facing = np.einsum("...i,...i", seen.normals, seen.to_eye)[:, None]
            x, y = np.einsum("ni,ij->jn", 2 * facing * seen.normals - seen.to_eye, around)
            # A soft edge, since one reflection is worked out for each pixel.
            lamp = np.clip(0.5 + 2.5 * np.cos(self.count * np.arctan2(y, x)), 0, 1)
            return np.repeat(0.012 + 0.95 * lamp[:, None] ** 2, 3, axis=1)

        return paint


Paint = Colours | Values | Stripes
