"""`maskline hull`: from a table of offsets to a faired surface and a lines plan."""

import click

from maskline.cli.hull import drawings, figures, floating, shaping


@click.group()
def command() -> None:
    """Fit, draw, fair and measure a ship's hull.

    HULL is a table of offsets (CSV or .xlsx), a .mgf or GHS file, a fitted .hull file, or a mesh.

    \b
    Example:
      maskline hull lines offsets.csv -o lines.svg
      maskline hull hydrostatics offsets.csv --draft 3.5
    """


for _subcommand in (
    *shaping.COMMANDS,
    *drawings.COMMANDS,
    floating.hydrostatics,
    *figures.COMMANDS,
):
    command.add_command(_subcommand)
