"""What is to be drawn of a model, and with which pens."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from plotter.errors import MasklineError
from plotter.light import DEFAULT_LIGHTS, Light

LINE_KINDS = ("edges", "silhouettes", "creases", "borders", "intersections")
DEFAULT_LINE_KINDS = LINE_KINDS[1:]
AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}


@dataclass(frozen=True)
class Plane:
    """Where `normal · point = offset`. A cut takes away the side that the normal points to."""

    normal: tuple[float, float, float]
    offset: float = 0.0

    def __post_init__(self) -> None:
        is_direction = len(self.normal) == 3 and 0 < math.hypot(*self.normal) < math.inf
        if not is_direction or not math.isfinite(self.offset):
            raise MasklineError(f"{self} needs a normal of 3 finite numbers, not all 0")


@dataclass(frozen=True)
class Pen:
    number: int
    colour: str | None = None  # "#rrggbb"
    width_mm: float | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.number <= 255:
            raise MasklineError(f"pens are numbered from 1 to 255, not {self.number}")
        if self.colour is not None and not re.fullmatch("#[0-9a-fA-F]{6}", self.colour):
            raise MasklineError(f"a pen's colour is written like #c62828, not {self.colour!r}")
        if self.width_mm is not None:
            _check_positive("a pen's width", self.width_mm)


@dataclass(frozen=True, kw_only=True)
class Style:
    """The keywords of `maskline.draw` for the exact engine."""

    lines: tuple[str, ...] = DEFAULT_LINE_KINDS
    crease_degrees: float = 30.0
    fuse: bool = False
    hidden: str = "none"
    cut: Plane | None = None
    contours: float | None = None  # the step between levels, in model units
    contour_axis: str = "z"
    shading: str = "none"
    lights: tuple[Light, ...] = DEFAULT_LIGHTS
    hatch_mm: float | None = None  # between the closest lines; by default from the pen's width
    detail_mm: float = 0.0  # how far the outline of a smooth surface may be tidied
    pens_by: str = "none"
    pens: Mapping[str, Pen] = field(default_factory=dict)  # by the name of the layer

    def __post_init__(self) -> None:
        for kind in self.lines:
            _check_choice("a line kind", kind, LINE_KINDS)
        _check_choice("hidden", self.hidden, ("none", "dashed"))
        _check_choice("the contours' axis", self.contour_axis, tuple(AXES))
        _check_choice("shading", self.shading, ("none", "hatch", "cross"))
        _check_choice("pens_by", self.pens_by, ("none", "kind", "object"))
        if not 0 <= self.crease_degrees <= 180:
            raise MasklineError(f"the crease angle is 0 to 180 degrees, not {self.crease_degrees}")
        if self.contours is not None:
            _check_positive("the step between contours", self.contours)
        if self.hatch_mm is not None:
            _check_positive("the spacing of hatching", self.hatch_mm)
        if self.detail_mm != 0:
            _check_positive("the size of detail", self.detail_mm)


def _check_choice(what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise MasklineError(f"{what} is one of {', '.join(choices)}, not {value!r}")


def _check_positive(what: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise MasklineError(f"{what} must be above 0, not {value}")
