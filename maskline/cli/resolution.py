"""`maskline resolution`."""

import re
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.findings import print_sentences
from maskline.cli.options import (
    FILE,
    NUMBER,
    ModelFile,
    ViewChoice,
    json_option,
    model_options,
    option_group,
    paper_option,
    view_options,
)
from maskline.cli.pdp11_options import (
    VARIANT,
    arithmetic_option,
    store_option,
    vertices_per_cell_option,
    warn_of_winding,
)
from maskline.cli.terminal import print_json, print_table

if TYPE_CHECKING:
    from maskline.studies.resolution.sweep import Trial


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


@dataclass(frozen=True)
class _Files:
    """A bad suffix or an unwritable file is refused before any work."""

    csv: str | None
    chart: str | None
    contact_sheet: str | None

    def __post_init__(self) -> None:
        from devices.files import check_writable
        from maskline.saving import checked_outputs
        from maskline.studies.charts import chart_format

        if self.chart:
            chart_format(self.chart)
        if len(set(self.paths)) < len(self.paths):
            raise click.UsageError("--csv, --chart and --contact-sheet each need their own file")
        if "-" in checked_outputs([self.contact_sheet] if self.contact_sheet else []):
            raise click.UsageError("--contact-sheet needs a file, not standard output")
        for path in self.paths:
            check_writable(path)

    @property
    def paths(self) -> list[str]:
        return [path for path in (self.csv, self.chart, self.contact_sheet) if path]

    def write(self, trials: list["Trial"], paper: str | None) -> None:
        from devices.files import write_file
        from devices.paper import Layout
        from maskline.saving import save
        from maskline.studies.charts import chart_format
        from maskline.studies.resolution import pictures, report

        rows = [trial.row for trial in trials]
        if self.contact_sheet:
            save(pictures.contact_sheet(trials), self.contact_sheet, layout=Layout(paper=paper))
        if self.chart:
            write_file(self.chart, pictures.chart(rows, chart_format(self.chart)))
        if self.csv:
            write_file(self.csv, report.as_csv(rows))


def _file_option(name: str, meaning: str) -> Any:
    return click.option(name, type=FILE, metavar="FILE", help=meaning)


@click.command("resolution")
@model_options
@view_options
@click.option("--bits", type=_Counts(), help="Such as 6,8,10 or 3-13.  [default: 3 to the most]")
@click.option("--word-size", type=_Counts(), default="16", help="Any of 16,24,32.  [default: 16]")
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
@option_group(
    "files",
    _Files,
    _file_option("--csv", "Write the table as CSV; - is standard output."),
    _file_option("--chart", "Write a chart: .png, .svg or .pdf."),
    _file_option("--contact-sheet", "Draw every run, with wrong ink in red: .png, .svg or .hpgl."),
)
@json_option
def command(
    model: ModelFile,
    view: ViewChoice,
    bits: list[int] | None,
    word_size: list[int],
    views: int,
    ink_tolerance: float,
    paper: str | None,
    files: _Files,
    as_json: bool,
    **options: Any,
) -> None:
    """Measure what the 1980 engine's resolution does to a drawing.

    Each run is compared with the exact engine. Millimetres are on the paper, A4 unless told.

    \b
    Example:
      maskline resolution part.stl --chart chart.png --contact-sheet runs.png
      maskline resolution part.stl --word-size 16,24 --views 4 --csv runs.csv
    """
    from maskline.studies.resolution import report, sweep
    from plotter.pdp11.scene import prepare

    if as_json and files.csv == "-":
        raise click.UsageError("--json needs standard output for itself: write to a file")
    loaded = model.load()
    first = view.of(loaded)
    is_solid = prepare(loaded, first)[0].is_solid
    keywords = {"variant": "both" if is_solid else "cell-depth"}
    keywords |= {name: value for name, value in options.items() if value is not None}
    tried = sweep.settings_to_try(word_size, bits, **keywords)
    trials = sweep.sweep(
        loaded, sweep.views_around(first, views, view.up), tried, ink_tolerance, paper
    )
    if tried[0].program.removes_back_faces and not is_solid:
        warn_of_winding()
    files.write(trials, paper)
    rows, variant = [trial.row for trial in trials], tried[0].variant
    if as_json:
        claims = [asdict(claim) for claim in report.judge(rows)]
        print_json({"variant": variant, "rows": [asdict(row) for row in rows], "claims": claims})
    elif files.csv != "-":
        title = f"Variant {variant}, {tried[0].arithmetic} arithmetic, {paper or 'a4'} paper"
        table = report.table(rows, title)
        print_table(table.headings, table.rows, table.title)
        print_sentences(map(str, report.judge(rows)))
        if files.paths:
            click.echo(f"wrote {', '.join(files.paths)}")
