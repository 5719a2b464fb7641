"""Planes, pens and lights, as options hold them and as the command line spells them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

from plotter.base.colours import hex_colour
from plotter.errors import MasklineError
from plotter.linework.options import Number, Value, are_numbers, each_of, wrong

if TYPE_CHECKING:
    from plotter.base.arrays import Floats
    from plotter.light import Light

AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}


@dataclass(frozen=True)
class Plane:
    """Where `normal · point = offset`. A cut takes away the side that the normal points to.

    With `share`, the plane lies so far through the model, along the normal: 0.5 is halfway.
    """

    normal: tuple[float, float, float]
    offset: float = 0.0
    share: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not are_numbers(self.normal, 3) or not math.hypot(*self.normal):
            raise wrong("a plane's normal", "3 finite numbers, not all 0", self.normal)
        if not are_numbers([self.offset, self.share or 0], 2):
            raise wrong("a plane's place", "a finite number", self.share or self.offset)
        if self.offset and self.share is not None:
            raise MasklineError("a plane has an offset or a share, but not both")

    def placed(self, points: "Floats") -> "Plane":
        """With the offset that its share comes to, for a model of (n, 3) points."""
        if self.share is None:
            return self
        levels = points @ self.normal
        return Plane(self.normal, (1 - self.share) * levels.min() + self.share * levels.max())


@dataclass(frozen=True)
class Pen:
    number: int
    colour: str | None = None  # a name, such as "red", becomes "#rrggbb"
    width_mm: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.number, Real) or self.number not in range(1, 256):
            raise MasklineError(f"pens are numbered from 1 to 255, not {self.number!r}")
        if not isinstance(self.colour, str | None):
            raise wrong("a pen's colour", "such as 'red' or '#c62828'", self.colour)
        if self.colour is not None and not re.fullmatch("#[0-9a-fA-F]{6}", self.colour):
            object.__setattr__(self, "colour", hex_colour(self.colour))
        if self.width_mm is not None:
            Number("MM").checked("a pen's width", self.width_mm)


class Planes(Value):
    metavar, repeats = "PLANE", True

    def parsed(self, name: str, typed: Sequence[str]) -> list[Plane]:
        return [self._plane(name, text) for text in typed]

    def checked(self, name: str, given: Any) -> Plane | tuple[Plane, ...] | None:
        planes = each_of(name, given, Plane)
        return planes if len(planes) > 1 else next(iter(planes), None)

    @staticmethod
    def _plane(name: str, text: str) -> Plane:
        left, _, right = text.lower().replace(" ", "").partition("=")
        axis = AXES.get(left.lstrip("+-"))
        sign = -1 if axis and left.startswith("-") else 1
        try:
            x, y, z = (sign * float(part) for part in axis or left.split(","))
            if not right.endswith("%"):
                return Plane((x, y, z), sign * float(right))
            share = float(right[:-1]) / 100  # z=25% and -z=25% are one plane, as with a length
            return Plane((x, y, z), share=share if sign > 0 else 1 - share)
        except ValueError:
            examples = "z=3, -y=0, z=50% or 1,1,0=2"
            raise MasklineError(f"{name} takes such as {examples}, not {text!r}") from None


class Pens(Value):
    metavar, repeats = "LAYER=N[,COLOUR][,MM]", True

    def parsed(self, name: str, typed: Sequence[str]) -> dict[str, Pen]:
        pens: dict[str, Pen] = {}
        for layer, pen in (self._pen(name, text) for text in typed):
            if pens.setdefault(layer, pen) != pen:
                raise MasklineError(f"{name} gives the layer {layer!r} two pens: leave one out")
        return pens

    def checked(self, name: str, given: Any) -> dict[str, Pen]:
        if not isinstance(given, Mapping) or not all(
            isinstance(layer, str) and isinstance(pen, Pen) for layer, pen in given.items()
        ):
            raise wrong(name, "such as {'hidden': maskline.Pen(2)}", given)
        return dict(given)

    @staticmethod
    def _pen(name: str, text: str) -> tuple[str, Pen]:
        layer, _, description = text.rpartition("=")
        number, *rest = (part.strip() for part in description.split(","))
        colours, widths = [], []
        for part in rest:
            try:
                widths.append(float(part.removesuffix("mm")))
            except ValueError:
                colours.append(part)
        if not layer or not re.fullmatch("[0-9]{1,9}", number) or colours[1:] or widths[1:]:
            examples = "visible=1,red or hidden=2,#808080,0.25"
            raise MasklineError(f"{name} takes such as {examples}, not {text!r}")
        return layer, Pen(int(number), next(iter(colours), None), next(iter(widths), None))


class Lights(Value):
    metavar, numbers, repeats = "RIGHT UP FRONT", 3, True

    def parsed(self, name: str, typed: Sequence[tuple[float, float, float]]) -> "list[Light]":
        from plotter.light import Light

        return list(map(Light, typed))

    def checked(self, name: str, given: Any) -> "tuple[Light, ...]":
        from plotter.light import Light

        lights = each_of(name, given, Light)
        for light in lights:
            if not are_numbers([*light.direction, light.intensity], 4):
                raise wrong(f"each of {name}", "of an ordinary size", light)
        return lights


def usual_lights() -> "tuple[Light, ...]":
    from plotter.light import DEFAULT_LIGHTS

    return DEFAULT_LIGHTS
