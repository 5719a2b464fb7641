"""`maskline thesis`."""

from pathlib import Path

import click

from maskline.cli.findings import print_remarks, print_sentences
from maskline.cli.options import json_option
from maskline.cli.terminal import print_json, print_table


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
    """Run Brown's experiments of 1980, beside his tables.

    \b
    Example:
      maskline thesis
      maskline thesis -o figures
    """
    from maskline.studies.thesis.report import KEY
    from maskline.studies.thesis.study import make_folder, run_thesis

    if folder:
        make_folder(folder)
    study = run_thesis()
    if folder:
        study.save(folder)
    if as_json:
        print_json(study.report())
        return
    print_sentences([KEY], bullet="")
    click.echo()
    for table in study.tables():
        print_table(table.headings, table.rows, table.title)
    print_remarks(study.remarks())
    click.echo(f"wrote figures 13 to 25 in {folder}" if folder else "add -o FOLDER for the figures")
