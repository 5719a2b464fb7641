"""`maskline aircraft`."""

import click

from maskline.cli.aircraft import drawings, machine, panels, reports


@click.group(
    "aircraft",
    commands=[
        drawings.wire,
        drawings.three_view,
        reports.check,
        reports.report,
        panels.panel,
        panels.pressures,
        panels.isobars,
        machine.machine,
    ],
)
def command() -> None:
    """Draw, check, panel and machine lofted surfaces.

    These read loft files, LaWGS, wave-drag decks, PLOT3D, airfoils and Bézier patches, as do draw,
    shade, display, mesh and plot.

    \b
    Example:
      maskline aircraft wire petrel.loft -o wire.svg
      maskline aircraft check petrel.loft
    """
