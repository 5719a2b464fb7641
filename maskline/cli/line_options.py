"""The options that say which lines the exact engine draws, and with which pens."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import NUMBER, light_option, option_group
from maskline.cli.terminal import note

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.drawing import Drawing
    from plotter.linework.style import Pen, Plane
    from plotter.model import Model
    from plotter.view import View

DETAIL_MM = 0.3  # the width of a usual pen


@dataclass(frozen=True)
class LineChoice:
    given: Mapping[str, Any]  # keywords of `maskline.draw`

    def draw(self, model: "Model", view: "View", layout: "Layout | None" = None) -> "Drawing":
        from maskline.drafting import draw

        return draw(model, view, layout=layout, **self.settings())

    def settings(self) -> dict[str, Any]:
        return {"detail_mm": DETAIL_MM, **self.given}

    def note_a_missed_cut(self, model: "Model") -> None:
        if (plane := self.given.get("cut")) is None:
            return
        levels = model.vertices @ plane.normal
        low, high = levels.min(), levels.max()
        if not low <= plane.offset <= high:
            span = f"{low:.6g} to {high:.6g}"
            note(f"--cut misses the model, which lies from {span} along the plane's normal")


def _choice(**values: Any) -> LineChoice:
    given = {name: value for name, value in values.items() if value not in (None, ())}
    if not given.get("fuse"):
        given.pop("fuse", None)
    if "lines" in given:
        kinds = (kind.strip().lower() for kind in given["lines"].split(","))
        given["lines"] = tuple(kind for kind in kinds if kind not in ("", "none"))
    if "cut" in given:
        given["cut"] = _plane(given["cut"])
    if "pens" in given:
        given["pens"] = dict(map(_pen, given["pens"]))
    if "lights" in given:
        from plotter.light import Light

        given["lights"] = tuple(map(Light, given["lights"]))
    return LineChoice(given)


def _plane(text: str) -> "Plane":
    from plotter.linework.style import AXES, Plane

    left, _, right = text.lower().replace(" ", "").partition("=")
    try:
        if left.lstrip("+-") in AXES:
            sign = -1 if left.startswith("-") else 1
            x, y, z = (sign * part for part in AXES[left.lstrip("+-")])
            return Plane((x, y, z), sign * float(right))
        x, y, z = map(float, left.split(","))
        return Plane((x, y, z), float(right))
    except ValueError:
        raise click.UsageError(f"--cut takes such as z=3, -y=0 or 1,1,0=2, not {text!r}") from None


def _pen(text: str) -> "tuple[str, Pen]":
    from plotter.linework.style import Pen

    layer, _, description = text.rpartition("=")
    number, *rest = (part.strip() for part in description.split(","))
    colours = [part for part in rest if part.startswith("#")]
    try:
        widths = [float(part) for part in rest if part not in colours]
        parts = int(number), next(iter(colours), None), next(iter(widths), None)
    except ValueError:
        layer = ""
    if not layer:
        raise click.UsageError(f"--pen takes such as hidden=2,#808080,0.25, not {text!r}")
    return layer, Pen(*parts)


line_options = option_group(
    "lines",
    _choice,
    click.option(
        "--lines",
        metavar="KIND,…",
        help="Of edges, silhouettes, creases, borders, intersections.  [default: all but edges]",
    ),
    click.option(
        "--crease",
        "crease_degrees",
        type=NUMBER,
        metavar="DEGREES",
        help="A sharper fold is a crease.  [default: 30]",
    ),
    click.option("--fuse", is_flag=True, help="Draw touching and overlapping solids as one."),
    click.option(
        "--hidden", type=click.Choice(["none", "dashed"]), help="Show hidden lines, in pen 2."
    ),
    click.option(
        "--cut",
        metavar="PLANE",
        help="A section: z=3 takes away what is above, -z=3 what is below, "
        "and A,B,C=D all where Ax+By+Cz is over D.",
    ),
    click.option("--contours", type=NUMBER, metavar="STEP", help="Level lines, this far apart."),
    click.option(
        "--contour-axis", type=click.Choice(["x", "y", "z"]), help="Of the levels.  [default: z]"
    ),
    click.option(
        "--shading",
        type=click.Choice(["none", "hatch", "cross"]),
        help="Shade with the pen, by hatching or cross-hatching.",
    ),
    light_option("lights"),
    click.option(
        "--hatch-spacing",
        "hatch_mm",
        type=NUMBER,
        metavar="MM",
        help="Between the closest hatch lines.  [default: 2.5 widths of their pen]",
    ),
    click.option(
        "--detail",
        "detail_mm",
        type=NUMBER,
        metavar="MM",
        help=f"Tidy smooth outlines within this; 0 keeps them exact.  [default: {DETAIL_MM}]",
    ),
    click.option(
        "--pens-by",
        type=click.Choice(["none", "kind", "object"]),
        help="A layer and a pen for each line kind, or for each object.",
    ),
    click.option(
        "--pen",
        "pens",
        multiple=True,
        metavar="LAYER=N[,#RRGGBB][,MM]",
        help="A layer's pen, with its colour and width; repeat for more.",
    ),
)
