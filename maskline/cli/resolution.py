"""`maskline resolution`."""

import re
from typing import Any

import click

from maskline.cli.findings import print_remarks
from maskline.cli.model_options import ModelFile, model_options
from maskline.cli.options import FILE, NUMBER, json_option, paper_option
from maskline.cli.pdp11_options import (
    VARIANT,
    arithmetic_option,
    store_option,
    vertices_per_cell_option,
)
from maskline.cli.terminal import print_json, print_table
from maskline.cli.view_options import ViewChoice, view_options


class _Counts(click.ParamType):
    name = "list"

    def convert(self, value: Any, param: Any, ctx: Any) -> list[int]:
        counts: set[int] = set()
        for part in str(value).split(","):
            match = re.fullmatch(r"([0-9]{1,2})(?:-([0-9]{1,2}))?", part.strip())
            if not match or int(match[1]) > int(match[2] or match[1]):
                self.fail(f"{value!r} is not a list such as 8 or 6,8,10 or 3-13", param, ctx)
            counts.update(range(int(match[1]), int(match[2] or match[1]) + 1))
        return sorted(counts)


def _file_option(name: str, meaning: str) -> Any:
    return click.option(name, type=FILE, multiple=True, metavar="FILE", help=meaning)


def _counts_option(name: str, meaning: str) -> Any:
    def joined(context: click.Context, option: click.Parameter, lists: Any) -> list[int] | None:
        return [count for counts in lists for count in counts] or None

    return click.option(name, type=_Counts(), multiple=True, callback=joined, help=meaning)


@click.command("resolution")
@model_options
@view_options
@_counts_option("--bits", "Such as 6,8,10 or 3-13.  [default: 3 to the most]")
@_counts_option("--word-size", "Any of 16,24,32.  [default: 16]")
@click.option(
    "--views",
    type=click.IntRange(1, 100),
    default=1,
    metavar="N",
    help="Sweep this many views, each 137.5° farther round the model.",
)
@click.option(
    "--variant",
    type=VARIANT,
    help="As for draw.  [default: both; cell-depth if the model is no solid]",
)
@vertices_per_cell_option
@store_option
@arithmetic_option
@click.option(
    "--ink-tolerance",
    type=NUMBER,
    default=0.002,
    metavar="SHARE",
    help="Ink is wrong beyond this share of the picture's longer side.  [default: 0.002]",
)
@paper_option
@_file_option("--csv", "Write the table as CSV; - is standard output.")
@_file_option("--chart", "Write a chart: .png, .svg or .pdf.")
@_file_option("--contact-sheet", "Draw every run, with its wrong ink in colour: .png, .svg, .hpgl.")
@json_option
def command(
    model: ModelFile,
    view: ViewChoice,
    csv: tuple[str, ...],
    chart: tuple[str, ...],
    contact_sheet: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Measure what the 1980 engine's resolution does.

    Each run is compared with the exact engine. Millimetres are on the paper, A4 unless told.

    \b
    Example:
      maskline resolution part.stl --chart chart.png --contact-sheet runs.png
      maskline resolution part.stl --word-size 16,24 --views 4 --csv runs.csv
    """
    from maskline.studies.resolution.study import checked_files, sweep_resolution

    if as_json and "-" in csv:
        raise click.UsageError("--json needs standard output for itself: write to a file")
    loaded = model.load()
    checked_files(csv, chart, contact_sheet)
    given = {name: value for name, value in options.items() if value is not None}
    study = sweep_resolution(loaded, view.of(loaded), **given)
    study.save(csv=csv, chart=chart, contact_sheet=contact_sheet)
    if as_json:
        print_json(study.report())
    elif "-" not in csv:
        for table in study.tables():
            print_table(table.headings, table.rows, table.title)
        print_remarks(study.remarks())
        if paths := csv + chart + contact_sheet:
            click.echo(f"wrote {', '.join(paths)}")
