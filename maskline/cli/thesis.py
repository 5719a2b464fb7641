"""`maskline thesis`."""

from pathlib import Path

import click

from maskline.cli.findings import print_sentences
from maskline.cli.options import json_option
from maskline.cli.terminal import print_json, print_table
from plotter.errors import MasklineError


@click.command("thesis")
@click.option(
    "-o",
    "--output",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Also draw figures 13 to 25 into this folder: two charts, and the lattices.",
)
@json_option
def command(folder: Path | None, as_json: bool) -> None:
    """Run Brown's experiments of 1980, and compare them with his tables.

    \b
    Example:
      maskline thesis
      maskline thesis -o figures
    """
    from devices.files import write_files
    from maskline.studies.thesis import report
    from maskline.studies.thesis.experiments import run_experiments

    if folder:
        _make(folder)
    rows = run_experiments()
    if folder:
        from maskline.studies.thesis.figures import figure_files

        write_files({folder / name: content for name, content in figure_files(rows).items()})
    if as_json:
        print_json(report.as_json(rows))
        return
    print_sentences([report.KEY], bullet="")
    click.echo()
    for table in report.tables(rows):
        print_table(table.headings, table.rows, table.title)
    for heading, sentences in report.remarks(rows).items():
        click.echo(heading)
        print_sentences(sentences)
        click.echo()
    click.echo(f"wrote figures 13 to 25 in {folder}" if folder else "add -o FOLDER for the figures")


def _make(folder: Path) -> None:
    from devices.files import check_writable

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MasklineError(f"{folder}: cannot be made: {error.strerror}") from None
    check_writable(folder / "figure-13.png")
