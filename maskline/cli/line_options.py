"""The drawing options, as flags. They are made from the fields of `Style`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import NUMBER, Decorator, option_group
from maskline.cli.pdp11_options import PDP11_FLAGS, Pdp11Choice
from plotter.linework.options import Choice, Option, Switch
from plotter.linework.style import OPTIONS, Style

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.drawing import Drawing
    from plotter.model import Model
    from plotter.view import View


@dataclass(frozen=True)
class LineChoice:
    given: Mapping[str, Any]  # keywords of `maskline.draw`
    words: Mapping[str, list[str]] = field(default_factory=dict)  # how each was typed

    def draw(self, model: "Model", view: "View", layout: "Layout | None" = None) -> "Drawing":
        from maskline.drafting import draw

        return draw(model, view, layout=layout, **self.settings())

    def settings(self) -> dict[str, Any]:
        """With the commands' own defaults."""
        usual = {name: o.in_commands for name, o in OPTIONS.items() if o.in_commands is not None}
        return {**usual, **self.given}

    def check_fit_for_pdp11(self) -> None:
        others = [name for name, value in self.given.items() if (name, value) != _ALL_EDGES]
        if others:
            flags = " and ".join(OPTIONS[name].flag for name in others)
            raise click.UsageError(
                f"the pdp11 engine draws all edges in one pen: leave out {flags}"
            )


_ALL_EDGES = ("lines", ("edges",))


def _flag(name: str, option: Option) -> Decorator:
    value = option.value
    if isinstance(value, Switch):
        return click.option(option.flag, name, is_flag=True, help=option.help)
    kind: click.ParamType = NUMBER if value.numbers else click.STRING
    return click.option(
        option.flag,
        name,
        type=click.Choice(value.choices) if isinstance(value, Choice) else kind,
        nargs=value.numbers or 1,
        multiple=value.repeats,
        metavar=value.metavar,
        help=option.help + _default_in_help(name, option),
    )


def style_flags(*names: str) -> Decorator:
    """Some of the drawing options by themselves, as keywords of the same names."""
    return lambda command: reduce(
        lambda on, name: _flag(name, OPTIONS[name])(on), names[::-1], command
    )


def _default_in_help(name: str, option: Option) -> str:
    default = getattr(Style, name, None) if option.in_commands is None else option.in_commands
    if default in (None, "none", ()):
        return ""
    return f"  [default: {', '.join(_words(default))}]"


def _words(typed: Any) -> list[str]:
    parts = typed if isinstance(typed, tuple) else [typed]
    return [repr(one).removesuffix(".0") if isinstance(one, float) else str(one) for one in parts]


def _choice(**flags: Any) -> LineChoice:
    given, words = {}, {}
    for name, typed in flags.items():
        if typed is None or typed is False or typed == ():
            continue
        flag, value = OPTIONS[name].flag, OPTIONS[name].value
        given[name] = value.checked(flag, value.parsed(flag, typed))
        uses = [()] if typed is True else typed if value.repeats else [typed]
        words[name] = [word for use in uses for word in (flag, *_words(use))]
    return LineChoice(given, words)


def _with_engine(engine: str, **flags: Any) -> LineChoice | Pdp11Choice:
    lines = _choice(**{name: flags.pop(name) for name in OPTIONS})
    pdp11 = Pdp11Choice.of(**flags)
    if engine == "pdp11":
        lines.check_fit_for_pdp11()
        return pdp11
    if any(typed is not None and typed is not False for typed in flags.values()):
        raise click.UsageError("--bits, --variant and their kind need --engine pdp11")
    return lines


_FLAGS = [_flag(name, option) for name, option in OPTIONS.items()]
_engine_option = click.option(
    "--engine",
    type=click.Choice(["exact", "pdp11"]),
    default="exact",
    help="pdp11 is the 1980 program, with its limits and distortions.  [default: exact]",
)

line_options = option_group("lines", _choice, *_FLAGS)
# The same, with a choice of engines. Either kind of choice has `given` and `draw`.
drawing_options = option_group("lines", _with_engine, *_FLAGS, _engine_option, *PDP11_FLAGS)
