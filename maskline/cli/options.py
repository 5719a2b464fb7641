"""Options that several commands share, so that one idea has one name everywhere.

Each decorator adds a group of options, and hands the command one keyword argument for the group.
"""

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from devices.targets import Targets
from devices.writers import DRAWN, Kind, listed_suffixes, writers_by_suffix
from maskline.cli.terminal import duration, note, print_json
from maskline.cli.units import in_told_unit
from plotter.base.units import UNITS_MM
from plotter.linework.options import LARGEST_NUMBER

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.drawing import Drawing
    from plotter.exact.tiles import FaceSource
    from plotter.model import Model
    from plotter.view import View

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

VIEW_NAMES = (
    *("front", "back", "right", "side", "left", "top", "bottom"),
    *("isometric", "cabinet", "cavalier"),
)


def option_group(name: str, build: Callable[..., Any], *options: Decorator) -> Decorator:
    """Add `options`, and pass the command `name=build(**their values)` in their place."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def grouped(*arguments: Any, **values: Any) -> Any:
            own = {key: values.pop(key) for key in keys}
            return command(*arguments, **values, **{name: build(**own)})

        earlier = list(getattr(command, "__click_params__", []))
        parameters: list[click.Parameter] = []
        vars(grouped)["__click_params__"] = parameters
        for option in reversed(options):
            option(grouped)
        keys = [str(parameter.name) for parameter in parameters]
        parameters[:0] = earlier
        return grouped

    return decorate


class _Finite(click.ParamType):
    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number", param, ctx)
        if abs(number) > LARGEST_NUMBER:
            self.fail(f"{value} is too large: the limit is {LARGEST_NUMBER:g}", param, ctx)
        return number


class _Share(_Finite):
    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = super().convert(value, param, ctx)
        if number <= 0:
            self.fail(f"{value} is not a share above 0, such as 0.001", param, ctx)
        return number


class _Scale(click.ParamType):
    name = "scale"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        paper, _, real = str(value).replace("/", ":").partition(":")
        try:
            ratio = float(paper) / float(real or 1)
        except (ValueError, ZeroDivisionError):
            ratio = math.nan
        if not 1 / LARGEST_NUMBER <= ratio <= LARGEST_NUMBER:
            self.fail(f"{value!r} is not a scale such as 1:10 or 2:1", param, ctx)
        return ratio


NUMBER, SCALE = _Finite(), _Scale()
FILE = click.Path(allow_dash=True, readable=False)  # for completion: the library names the faults


def files_option(meaning: str, required: bool = False) -> Decorator:
    return click.option(
        "-o",
        "--output",
        "paths",
        type=FILE,
        multiple=True,
        required=required,
        metavar="FILE",
        help=meaning,
    )


def paths_option(about: str, *kinds: Kind, required: bool = False) -> Decorator:
    """An -o whose help is made from the table of writers."""
    meaning = f"{about}: {listed_suffixes(*kinds)}; repeat for more. Standard output is -"
    suffixes = [
        suffix for suffix, one in writers_by_suffix(*kinds).items() if one.suffixes[0] == suffix
    ]
    which = f" for {suffixes[0]}, or such as -{suffixes[1]}" if suffixes[1:] else ""
    return files_option(f"{meaning}{which}.", required)


def checked_targets(paths: Iterable[str], as_json: bool, *kinds: Kind) -> Targets:
    targets = Targets.checked(paths, *kinds)
    if targets.is_piped and as_json:
        raise click.UsageError("--json needs standard output for itself: write to a file")
    return targets


def light_option(name: str) -> Decorator:
    meaning = "The direction to a lamp, as the viewer sees it; repeat for more."
    return click.option(
        "--light", name, type=NUMBER, nargs=3, multiple=True, metavar="RIGHT UP FRONT", help=meaning
    )


json_option = click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
format_option = click.option(
    "--format", metavar="NAME", help="The input's format, where neither suffix nor content tells."
)
tolerance_option = click.option(
    "--tolerance",
    type=_Share(),
    metavar="SHARE",
    help="How closely facets follow a curved surface, as a share of its diagonal.",
)
up_option = click.option(
    "--up", type=click.Choice(["z", "y"]), default="z", help="The model's up axis.  [default: z]"
)
paper_option = click.option(
    "--paper", metavar="NAME", help="a6 to a0, letter, tabloid, or millimetres such as 500x350."
)
plotter_option = click.option(
    "--plotter", metavar="NAME", help="A plotter profile, or your own file.  [default: hp7475a]"
)
scale_option = click.option(
    "--scale", type=SCALE, metavar="1:N", help="Keep this scale, and refuse what does not fit."
)
units_option = click.option(
    "--units",
    type=click.Choice(list(UNITS_MM)),
    default="mm",
    help="The model's unit of length, for --scale.  [default: mm]",
)
output_option = paths_option("The drawing", *DRAWN)


@dataclass(frozen=True)
class PartsChoice:
    only: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    explode: float | None = None

    def words(self) -> list[str]:
        """As a command takes them."""
        named = [("--only", name) for name in self.only]
        named += [("--without", name) for name in self.without]
        named += [("--explode", str(self.explode))] if self.explode else []
        return [word for pair in named for word in pair]

    def of(self, model: "Model") -> "Model":
        model = model.only(*self.only) if self.only else model
        model = model.without(*self.without) if self.without else model
        return model.exploded(self.explode) if self.explode else model


_PARTS = (
    click.option(
        "--only",
        multiple=True,
        metavar="NAME",
        help="Keep these objects; * and ? match. Repeat it.",
    ),
    click.option("--without", multiple=True, metavar="NAME", help="Leave these objects out."),
    click.option(
        "--explode",
        type=NUMBER,
        metavar="SHARE",
        help="Move the parts out from the middle; 1 doubles their distances.",
    ),
)
parts_options = option_group("parts", PartsChoice, *_PARTS)


@dataclass(frozen=True)
class ModelFile:
    path: str
    format: str | None
    tolerance: float | None
    more: tuple[str, ...] = ()
    parts: PartsChoice = PartsChoice()

    @property
    def is_as_stored(self) -> bool:
        return not self.more and not self.parts.words()

    def load(self) -> "Model":
        """Of several files, each that holds one object gives it the file's name."""
        from maskline.loading import load
        from plotter.model import Model

        paths = self.path, *self.more
        models = [
            in_told_unit(load(path, self.format, self.tolerance), path, self.format)
            for path in paths
        ]
        if not self.more:
            return self.parts.of(models[0])
        named = [
            model.replace(object_names=[Path(path).stem]) if len(model.object_names) == 1 else model
            for path, model in zip(paths, models, strict=True)
        ]
        return self.parts.of(Model.merged(named))


def _model_file(**values: Any) -> ModelFile:
    parts = PartsChoice(*(values.pop(name) for name in ("only", "without", "explode")))
    return ModelFile(**values, parts=parts)


model_options = option_group(
    "model",
    _model_file,
    click.argument("path", metavar="MODEL", type=FILE),
    click.argument("more", metavar="[MODEL]...", type=FILE, nargs=-1),
    format_option,
    tolerance_option,
    *_PARTS,
)


@dataclass(frozen=True)
class ViewChoice:
    view_name: str | None
    azimuth: float | None
    elevation: float | None
    eye: tuple[float, float, float] | None
    target: tuple[float, float, float] | None
    fov: float | None
    window: tuple[float, float, float, float] | None
    up: str
    lens: float | None = None
    roll: float | None = None

    def __post_init__(self) -> None:
        if self.eye and (self.view_name or (self.azimuth, self.elevation) != (None, None)):
            raise click.UsageError("give either --eye, or --view, --azimuth and --elevation")
        if self.lens is not None and (self.eye or self.view_name in ("cabinet", "cavalier")):
            raise click.UsageError("--lens places the eye itself: give --azimuth and --elevation")
        if not self.eye and (self.target or self.fov is not None):
            raise click.UsageError("--target and --fov belong to a perspective view: add --eye")

    @property
    def is_usual(self) -> bool:
        """Whether no option of the view was given."""
        return self == ViewChoice(None, None, None, None, None, None, None, "z")

    def of(self, model: "Model | FaceSource | None") -> "View":
        """The view. Without --target, the eye looks at the middle of the model."""
        from plotter.view import (
            DEFAULT_AZIMUTH,
            DEFAULT_ELEVATION,
            NAMED_VIEWS,
            OBLIQUE_DEPTHS,
            View,
        )

        depth_scale = OBLIQUE_DEPTHS.get(self.view_name or "")
        name = "front" if depth_scale else self.view_name or ""
        usual = NAMED_VIEWS.get(name, (DEFAULT_AZIMUTH, DEFAULT_ELEVATION))
        azimuth = usual[0] if self.azimuth is None else self.azimuth
        elevation = usual[1] if self.elevation is None else self.elevation
        if self.eye:
            middle = (0.0, 0.0, 0.0) if model is None else model.bounds.mean(axis=0)
            view = View.perspective(self.eye, self.target or middle, fov=self.fov, up=self.up)
        elif self.lens is not None and model is not None:
            view = View.through_lens(model, azimuth, elevation, self.lens, up=self.up)
        else:
            view = View.parallel(azimuth, elevation, up=self.up)
        view = view.oblique(depth_scale) if depth_scale else view
        return (view.rolled(self.roll) if self.roll else view).within(self.window)


def _numbers(name: str, metavar: str, meaning: str) -> Decorator:
    count = len(metavar.split())
    return click.option(name, type=NUMBER, nargs=count, metavar=metavar, help=meaning)


view_options = option_group(
    "view",
    ViewChoice,
    click.option("--view", "view_name", type=click.Choice(VIEW_NAMES), help="A named view."),
    _numbers("--azimuth", "DEGREES", "Direction to the eye, from +x towards +y.  [default: -60]"),
    _numbers("--elevation", "DEGREES", "Height of the eye above the horizon.  [default: 25]"),
    _numbers("--lens", "MM", "Draw in perspective, through such as a wide 24 or a normal 50."),
    _numbers("--roll", "DEGREES", "Turn the picture anticlockwise."),
    _numbers("--eye", "X Y Z", "Draw in perspective, from this point."),
    _numbers("--target", "X Y Z", "What the eye looks at.  [default: the model's middle]"),
    _numbers("--fov", "DEGREES", "Show only a square frame of this angle."),
    _numbers("--window", "LEFT BOTTOM RIGHT TOP", "Show only this part, in model units."),
    up_option,
)


def layout_of(scale: float | None, units: str, margin: float, **rest: Any) -> "Layout":
    from devices.paper import Layout

    return Layout(scale=scale and scale * UNITS_MM[units], margin_mm=margin, **rest)


LAYOUT_OPTIONS = (
    paper_option,
    click.option(
        "--margin", type=NUMBER, default=15.0, metavar="MM", help="Blank border.  [default: 15]"
    ),
    click.option(
        "--orientation",
        type=click.Choice(["auto", "landscape", "portrait"]),
        default="auto",
        help="By default, whichever suits the picture.",
    ),
    scale_option,
    units_option,
    click.option("--fit", is_flag=True, help="Fill the paper, even where the true size is known."),
    plotter_option,
)
layout_options = option_group("layout", layout_of, *LAYOUT_OPTIONS)


@dataclass(frozen=True)
class Outputs:
    """Where a drawing goes. A bad suffix or an unwritable file is refused before any work."""

    paths: tuple[str, ...]
    order: str | None = None
    show_pen_up: bool = False
    as_json: bool = False
    targets: Targets = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "targets", checked_targets(self.paths, self.as_json, *DRAWN))
        if self.show_pen_up and "png" not in self.targets.formats:
            note("--show-pen-up has no effect without a PNG; add such as -o preview.png")

    def fitting(self, layout: "Layout") -> "Layout":
        """With the plotter named if one will draw it, since its reach can change the scale."""
        from devices.machines.dialects import usual_plotters

        usual = usual_plotters(self.targets.formats)
        return layout if layout.plotter or len(usual) != 1 else replace(layout, plotter=usual[0])

    def write(self, drawing: "Drawing", layout: "Layout", **facts: Any) -> None:
        """Order the drawing, write the files, and print the report with `facts` added."""
        self.tell(facts | self.save(drawing, layout))

    def save(self, drawing: "Drawing", layout: "Layout") -> dict[str, Any]:
        """`write`, but the report is given back, for commands that have more files to write."""
        from maskline.saving import write_drawing, write_split

        if self.order:
            from plotter.ink.pen_order import order

            drawing = order(drawing, self.order)
        if not any(len(layer.strokes) for layer in drawing.layers):
            note("the drawing is empty: nothing of the kinds asked for is in view")
        if layout.split:
            jobs, files = write_split(drawing, self.targets, layout, self.show_pen_up)
            reports = [job.report() for job in jobs]
            totals = {key: sum(report[key] for report in reports) for key in reports[0]}
            return totals | {"scale": layout.scale or 1.0, "sheets": len(jobs), "files": files}
        return write_drawing(drawing, self.targets, layout, self.show_pen_up).report()

    def tell(self, report: dict[str, Any]) -> None:
        """Print the report on files that have been written."""
        _warn_of_long_display_files(self.paths)
        if self.as_json:
            print_json(report)
            return
        is_piped = self.targets.is_piped
        click.echo(_summary(report), err=is_piped)
        if not is_piped:
            files = report.get("files", self.paths)
            click.echo(f"wrote {', '.join(files)}" if files else "add -o FILE to save it")


def _warn_of_long_display_files(paths: tuple[str, ...]) -> None:
    for path in map(Path, paths):
        if path.suffix.lower() == ".vt11" and path.is_file():
            from devices.refresh.words import memory_warning

            if warning := memory_warning(path.stat().st_size // 2):
                note(f"{path}: {warning}")


def _summary(report: Mapping[str, Any]) -> str:
    faces = f"{report['faces']:,} faces, " if "faces" in report else ""
    summary = (
        f"{faces}{report['strokes']:,} strokes, pen down {report['pen_down_mm']:,.0f} mm, "
        f"pen up {report['pen_up_mm']:,.0f} mm, about {duration(report['plot_seconds'])} to plot"
    )
    if "sheets" in report:
        summary += f", on {report['sheets']} sheet{'s' * (report['sheets'] > 1)}"
    if "bounds" in report:
        spans = zip("xyz", *report["bounds"], strict=True)
        ranges = (f"{axis} {low + 0:.7g} to {high + 0:.7g}" for axis, low, high in spans)
        summary += f"\nthe model spans {', '.join(ranges)}"
    if "words_used" in report:
        summary += f"\n{report['words_used']:,} words of store, "
        summary += f"{report['pdp11_seconds']:,.1f} s on a PDP-11/34"
    return summary


order_option = click.option(
    "--order",
    type=click.Choice(["short", "thesis", "none"]),
    help="Pen order: the least travel, the thesis's, or as found.",
)
output_options = option_group(
    "outputs",
    Outputs,
    output_option,
    order_option,
    click.option("--show-pen-up", is_flag=True, help="Show the moves between strokes in a PNG."),
    json_option,
)
