"""What is to be drawn of a model, and with which pens: the one table of drawing options."""

# ruff: noqa: RUF009, since `option` makes a field

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypedDict

from plotter.linework.kinds import DEFAULT_LINE_KINDS, LINE_KINDS, SHADINGS
from plotter.linework.options import (
    Choice,
    Choices,
    Number,
    Numbers,
    Option,
    Switch,
    check_names,
    option,
)
from plotter.linework.values import AXES, Lights, Pen, Pens, Plane, Planes, usual_lights

if TYPE_CHECKING:
    from plotter.light import Light

__all__ = ["AXES", "OPTIONS", "Pen", "Plane", "Style", "StyleKeywords", "checked_style"]

LARGEST_MM = 1000  # of a spacing on the paper


@dataclass(frozen=True, kw_only=True)
class Style:
    """Each field is a keyword of `maskline.draw`, and an option of every command that draws."""

    lines: tuple[str, ...] = option(
        DEFAULT_LINE_KINDS,
        "--lines",
        Choices("line kind", LINE_KINDS),
        f"The kinds of line: any of {', '.join(LINE_KINDS)}.",
    )
    crease_degrees: float = option(
        30.0, "--crease", Number("DEGREES", 0, 180), "A sharper fold is a crease."
    )
    feature_mm: float = option(
        4.0,
        "--feature-size",
        Number("MM", most=LARGEST_MM),
        "The smallest bump that suggestive contours, ridges, valleys and form shading follow.",
    )
    fuse: bool = option(False, "--fuse", Switch(), "Draw touching and overlapping solids as one.")
    weld: float | None = option(
        None,
        "--weld",
        Number("DISTANCE", 0),
        "Points this near, in model units, are one.  [default: from the file's precision]",
    )
    hidden: str = option(
        "none", "--hidden", Choice("none", "dashed"), "Show hidden lines, in a pen of their own."
    )
    cut: Plane | tuple[Plane, ...] | None = option(
        None,
        "--cut",
        Planes(),
        "A section: z=3 takes away what is above, -z=3 what is below, z=50% the upper half, "
        "and A,B,C=D all where Ax+By+Cz is over D; repeat for more.",
    )
    section_hatch: str = option(
        "hatch",
        "--section-hatch",
        Choice("hatch", "apart", "none"),
        "Cut faces are hatched in the layer hatch, apart with a pen of their own, or not at all.",
    )
    contours: float | None = option(
        None, "--contours", Number("STEP"), "Level lines, this far apart in model units."
    )
    contour_axis: str = option("z", "--contour-axis", Choice(*AXES), "The axis of --contours.")
    shading: str = option(
        "none",
        "--shading",
        Choice("none", *SHADINGS),
        "Shade with the pen, by hatching, by cross-hatching, or along the surface's form.",
    )
    lights: "tuple[Light, ...]" = option(
        usual_lights,
        "--light",
        Lights(),
        "The direction to a lamp, as the viewer sees it; repeat for more.",
    )
    sun: tuple[float, float] | None = option(
        None,
        "--sun",
        Numbers("AZIMUTH ELEVATION"),
        "A lamp that is fixed in the model's world, at angles as for the eye.",
    )
    shadows: bool = option(
        False, "--shadows", Switch(), "Cast shadows, from the sun or the first light."
    )
    ground: bool = option(
        False, "--ground", Switch(), "Let shadows fall on a floor under the model, too."
    )
    hatch_degrees: float = option(
        45.0,
        "--hatch-angle",
        Number("DEGREES", -360, 360),
        "The angle of hatch and cross shading. Shadows run at 45 degrees less.",
    )
    hatch_mm: float | None = option(
        None,
        "--hatch-spacing",
        Number("MM", most=LARGEST_MM),
        "Between the closest hatch lines.  [default: 2.5 widths of their pen]",
    )
    detail_mm: float = option(
        0.0,
        "--detail",
        Number("MM", 0, LARGEST_MM),
        "Smooth outlines within this, and drop noise and blots; 0 keeps every line exact.",
        in_commands=0.3,  # the width of a usual pen
    )
    pens_by: str = option(
        "none",
        "--pens-by",
        Choice("none", "kind", "object", "tone"),
        "A layer and a pen for each line kind, each object, or each tone of the shading.",
    )
    pens: Mapping[str, Pen] = option(
        dict, "--pen", Pens(), "A layer's pen, with its colour and width; repeat for more."
    )

    def __post_init__(self) -> None:
        for field in fields(self):
            given = getattr(self, field.name)
            if given is not None or field.default is not None:
                checked = OPTIONS[field.name].value.checked(field.name, given)
                object.__setattr__(self, field.name, checked)

    @property
    def cuts(self) -> tuple[Plane, ...]:
        return (self.cut,) if isinstance(self.cut, Plane) else self.cut or ()


class StyleKeywords(TypedDict, total=False):
    """What callers may give for each field but `lines`, for their type checkers."""

    crease_degrees: float
    feature_mm: float
    fuse: bool
    weld: float | None
    hidden: str
    cut: Plane | Sequence[Plane] | None
    section_hatch: str
    contours: float | None
    contour_axis: str
    shading: str
    lights: "Light | Sequence[Light]"
    sun: tuple[float, float] | None
    shadows: bool
    ground: bool
    hatch_degrees: float
    hatch_mm: float | None
    detail_mm: float
    pens_by: str
    pens: Mapping[str, Pen]


OPTIONS: dict[str, Option] = {field.name: field.metadata["option"] for field in fields(Style)}


def checked_style(settings: Mapping[str, Any]) -> Style:
    """From a user's keywords. One that is misspelt or ill-typed is refused by its name."""
    check_names(settings, OPTIONS)
    return Style(**{k: v for k, v in settings.items() if k != "lines" or v is not None})
