"""`maskline dialogue`: the 1980 program's four questions."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import click

from maskline.cli.layout_options import layout_options
from maskline.cli.options import FILE, format_option
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.pdp11_options import output_is_taken, panel_option, variant_option
from maskline.cli.terminal import say
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.pdp11 import Settings

Answer = TypeVar("Answer")
LONGEST_ANSWER = 1000


@click.command("dialogue")
@click.argument("path", metavar="[MODEL]", type=FILE, default="OBJECT.DAT")
@format_option
@variant_option
@panel_option
@layout_options
@output_options
def command(
    path: str,
    format: str | None,
    variant: str | None,
    panel: bool,
    layout: "Layout",
    outputs: Outputs,
) -> None:
    """Answer the 1980 program's four questions, as Brown did.

    It reads OBJECT.DAT and writes DRAW.DAT, unless MODEL and -o say otherwise. A point is three
    numbers, parted by blanks or commas or in columns of ten. An empty answer gives the origin,
    10 bits, or 4 vertices a cell.

    \b
    Example:
      maskline mesh part.stl -o OBJECT.DAT
      maskline dialogue
      maskline convert DRAW.DAT -o part.svg
    """
    from maskline.loading import load
    from plotter import pdp11
    from plotter.pdp11.angles import browns_angles, view_by_observer

    if path == "-":
        raise click.UsageError("standard input is for the answers: give the model as a file")
    outputs = replace(outputs, paths=outputs.paths or ("DRAW.DAT",))
    model = load(path, format=format)
    observed = _ask("INPUT POINT BEING OBSERVED - F10", _point)
    view = _ask("INPUT POSITION OF OBSERVER - F10", lambda a: view_by_observer(_point(a), observed))
    _say("A1{:10.5f} G1{:10.5f}".format(*browns_angles(view)))
    usual = pdp11.Settings(variant=variant) if variant else pdp11.Settings()
    sized = _ask("INPUT SIZE OF INTEGERS - I2", lambda answer: _with(usual, "bits", answer))
    settings = _ask(
        "INPUT NUMBER OF VERTICES PER CELL - I2",
        lambda answer: _with(sized, "vertices_per_cell", answer),
    )
    run = pdp11.run(model, view, settings)
    outputs.write(
        pdp11.with_panel(run.drawing) if panel else run.drawing,
        layout,
        faces=len(model.faces),
        words_used=run.words_used,
        pdp11_seconds=run.pdp11_seconds,
    )


def _say(line: str) -> None:
    click.echo(f" {line}", err=output_is_taken())


def _ask(question: str, understood: Callable[[str], Answer]) -> Answer:
    """A person is asked again after a mistake. A script is stopped, since its answers are fixed."""
    while True:
        _say(question)
        try:
            answer = sys.stdin.readline(LONGEST_ANSWER)
        except UnicodeDecodeError:
            raise MasklineError(f"{question}: the answer is not plain text") from None
        if not answer:
            raise MasklineError(f"{question}: the input ended with no answer")
        try:
            return understood(answer.lstrip("\ufeff").rstrip())
        except MasklineError as error:
            if not sys.stdin.isatty():
                raise MasklineError(f"{question}: {error}") from None
            say(str(error))


def _point(answer: str) -> list[float]:
    from legacy_inputs.fields import fortran_real, split_numbers
    from legacy_inputs.source import quoted

    columns = [answer[:10], answer[10:20], answer[20:]]
    in_columns = [column if column.strip() else "0" for column in columns]
    for words in (split_numbers(answer), in_columns):
        numbers = [number for word in words if (number := fortran_real(word)) is not None]
        if len(words) == len(numbers) == 3:
            return numbers
    raise MasklineError(f"a point is three numbers, not {quoted(answer)}")


def _with(settings: "Settings", name: str, answer: str) -> "Settings":
    from legacy_inputs.fields import integer
    from legacy_inputs.source import quoted

    if not answer:
        return settings
    if (count := integer(answer)) is None:
        raise MasklineError(f"the answer is a whole number, not {quoted(answer)}")
    return replace(settings, **{name: count})  # type: ignore[arg-type]
