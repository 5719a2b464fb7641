"""`maskline shade`: a shaded picture of a model."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.files import Files, file_options
from maskline.cli.line_options import style_flags
from maskline.cli.model_options import ModelFile, model_options
from maskline.cli.options import FILE, NUMBER, light_option, option_group
from maskline.cli.terminal import note
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from maskline.shading import Stripes, Values
    from plotter.light import Light
    from plotter.model import Model

AXES = ("x", "y", "z")


@dataclass(frozen=True)
class _PaintChoice:
    colours: tuple[str, ...]
    stripes: int | None
    values: str | None
    column: str | None
    scale: dict[str, Any]  # keywords for Values: only those that were given

    @classmethod
    def of(cls, **given: Any) -> "_PaintChoice":
        own = [given.pop(name) for name in ("colours", "stripes", "values", "column")]
        colours, stripes, values, column = own
        scale = {name: value for name, value in given.items() if value is not None}
        if bool(colours) + (stripes is not None) + (values is not None) > 1:
            raise click.UsageError("give only one of --colour, --stripes and --values")
        if values is None and (scale or column):
            stray = next(iter(scale), "column").replace("_", "-")
            raise click.UsageError(f"--{stray} belongs to painted values: add --values")
        if len({"=" in colour for colour in colours}) > 1:
            raise click.UsageError("give every --colour an object's name, or none of them")
        return cls(colours, stripes, values, column, scale)

    def load(self, file: ModelFile) -> "Model":
        """Values from a file go by the model file's own numbering, which welding would change."""
        from maskline.loading import read
        from plotter.model import Model

        if self.values is not None and self.values not in AXES:
            if not file.is_as_stored:
                raise click.UsageError(
                    "--values FILE goes by the numbering of one whole model file: give one, "
                    "without --only, --without or --explode"
                )
            content = read(file.path, file.format)
            if isinstance(content, Model):
                if file.tolerance:
                    note(f"{file.path}: --tolerance has no effect beside --values FILE: omit it")
                return content
        return file.load()

    def paint(self, model: "Model") -> "Values | Stripes | dict[str, str] | list[str] | None":
        from maskline.shading import Stripes

        if self.stripes is not None:
            extent = model.bounds[1] - model.bounds[0]
            x, y, z = (float(axis == extent.argmax()) for axis in range(3))
            return Stripes(self.stripes, (x, y, z))
        if self.values is not None:
            return self._values(self.values, model)
        if self.colours and "=" in self.colours[0]:
            return {name: tint for name, _, tint in (c.rpartition("=") for c in self.colours)}
        return list(self.colours) or None

    def _values(self, name: str, model: "Model") -> "Values":
        from legacy_inputs.source import Source
        from legacy_inputs.values import read_values
        from maskline.shading import Values
        from plotter.errors import MasklineError

        if name in AXES:
            heights = model.vertices[:, AXES.index(name)]
            return replace(replace(Values(heights, label=name), **self.scale), per="vertex")
        source = Source.open(name)
        numbers, heading = read_values(source, self.column)
        values = replace(Values(numbers, label=heading), **self.scale)
        try:
            values.are_per_face(model)
        except MasklineError as error:
            raise source.error(None, str(error)) from None
        return values


_paint_options = option_group(
    "paint",
    _PaintChoice.of,
    click.option(
        "--colour",
        "--color",
        "colours",
        multiple=True,
        metavar="[OBJECT=]COLOUR",
        help="Such as teal or #c0ffee. Repeat it: objects take the colours in turn, or by name.",
    ),
    click.option(
        "--stripes",
        type=int,
        metavar="N",
        help="Show the surface as a mirror of N long lamps, to reveal wrinkles.",
    ),
    click.option(
        "--values",
        type=FILE,
        metavar="FILE|x|y|z",
        help="Paint a table with a row for each face or vertex, or a coordinate.",
    ),
    click.option("--column", metavar="NAME", help="The table's column: a heading, or a number."),
    click.option(
        "--per",
        type=click.Choice(["face", "vertex"]),
        help="What a row of values is for, if the count cannot tell.",
    ),
    click.option("--label", metavar="TEXT", help="For the colour bar.  [default: the heading]"),
    click.option(
        "--range", type=NUMBER, nargs=2, metavar="LOW HIGH", help="The ends of the colour bar."
    ),
    click.option("--colour-map", metavar="NAME", help="Any of matplotlib's.  [default: turbo]"),
    click.option("--bands", type=int, metavar="N", help="Paint in N flat steps of colour."),
)


def _lights(
    directions: tuple[tuple[float, float, float], ...], intensities: tuple[float, ...]
) -> "Sequence[Light]":
    from plotter.light import DEFAULT_LIGHTS, Light

    if intensities and len(intensities) != len(directions):
        raise click.UsageError("give one --intensity for each --light, or none at all")
    return list(map(Light, directions, intensities or repeat(1.0))) or DEFAULT_LIGHTS


_light_options = option_group(
    "lights",
    _lights,
    light_option("directions"),
    click.option(
        "--intensity",
        "intensities",
        type=NUMBER,
        multiple=True,
        metavar="IP",
        help="Of each --light in turn.  [default: 1]",
    ),
)

_material_options = option_group(
    "constants",
    lambda **given: {name: value for name, value in given.items() if value is not None},
    click.option(
        "--diffuse", type=NUMBER, metavar="RP", help="The matt reflection.  [default: 0.8]"
    ),
    click.option(
        "--specular", type=NUMBER, metavar="W", help="The highlight's strength.  [default: 0.25]"
    ),
    click.option(
        "--shininess", type=NUMBER, metavar="N", help="The highlight's tightness.  [default: 40]"
    ),
    click.option(
        "--ambient", type=NUMBER, metavar="SHARE", help="Light from all round.  [default: 0.08]"
    ),
)


def _size(context: Any, parameter: Any, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"([0-9]{1,9})(?:[xX×]([0-9]{1,9}))?", text)):
        raise click.BadParameter(f"{text!r} is not a size such as 800 or 1920x1080")
    return int(match[1]), int(match[2] or match[1])


size_option = click.option(
    "--size", callback=_size, metavar="W[xH]", help="In pixels.  [default: 1024]"
)


@click.command()
@model_options
@file_options("The picture", "picture", required=True)
@view_options
@size_option
@click.option(
    "--shading",
    type=click.Choice(["phong", "gouraud", "faceted"]),
    default="phong",
    help="Blend the normals, blend the light, or neither.  [default: phong]",
)
@click.option("--overlay", is_flag=True, help="Lay the hidden-line drawing over the picture.")
@click.option("--lines", metavar="KIND,…", help="Overlay these kinds of line, as draw does.")
@click.option(
    "--crease",
    "crease_degrees",
    type=NUMBER,
    default=30.0,
    metavar="DEGREES",
    help="A fold of more than this stays sharp.  [default: 30]",
)
@_paint_options
@click.option("--background", default="white", metavar="COLOUR", help="[default: white]")
@_light_options
@style_flags("sun", "shadows", "ground")
@_material_options
@click.option("--antialias/--no-antialias", default=True, help="Smooth the edges.  [default: on]")
@click.option(
    "--bit-planes",
    type=int,
    metavar="1..8",
    help="Period hardware: 512 pixels square, dithered through a look-up table.",
)
def command(
    model: ModelFile,
    files: Files,
    view: ViewChoice,
    overlay: bool,
    lines: str | None,
    crease_degrees: float,
    paint: _PaintChoice,
    constants: dict[str, float],
    **keywords: Any,
) -> None:
    """Make a shaded picture of a model.

    \b
    Example:
      maskline shade part.stl -o part.png
      maskline shade part.stl --overlay --colour teal --size 1920x1080 -o part.png
      maskline shade wing.obj --values cp.csv --range -0.2 0.2 -o wing.png
    """
    from maskline.drafting import draw
    from maskline.shading import material_for, shade

    solid = paint.load(model)
    seen, coat = view.of(solid), paint.paint(solid)
    drawing = draw(solid, seen, lines, crease_degrees=crease_degrees) if lines else None
    picture = shade(
        solid,
        seen,
        paint=coat,
        material=replace(material_for(coat), **constants),
        lines=drawing or overlay,
        crease_degrees=crease_degrees,
        **keywords,
    )
    files.targets.write(picture=picture.image)
    report = {
        "faces": len(solid.faces),
        "width": picture.image.width,
        "height": picture.image.height,
    }
    summary = "{faces:,} faces, {width} × {height} pixels".format(**report)
    files.tell(report, [] if files.targets.is_piped else [summary])
