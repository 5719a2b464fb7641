"""`maskline convert`."""

from typing import TYPE_CHECKING

import click

from maskline.cli.link_options import page_option
from maskline.cli.options import FILE, format_option
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.pdp11_options import panel_option
from maskline.cli.placing_options import placed_layout_options
from maskline.cli.units import note_idle_unit

if TYPE_CHECKING:
    from devices.paper import Layout
    from legacy_inputs.source import Source


@click.command("convert")
@click.argument("path", metavar="DRAWING", type=FILE)
@output_options
@placed_layout_options
@page_option
@panel_option
@format_option
def command(
    path: str,
    outputs: Outputs,
    layout: "Layout",
    page: int | None,
    panel: bool,
    format: str | None,
) -> None:
    """Turn a drawing into any output.

    DRAWING is an SVG, HP-GL, DRAW.DAT or JSON file.
    From HP-GL to HP-GL the coordinates stay as they are, unless a paper, a plotter, a size or a
    place is given. What is skipped is named, with its place in the file.

    \b
    Example:
      maskline convert screen.plt -o screen.svg
      maskline convert slow.hpgl --order short -o quick.hpgl
      maskline convert DRAW.DAT --panel -o figure.png
    """
    from legacy_inputs.formats import DRAWING_FORMATS, format_of
    from legacy_inputs.source import Source
    from maskline import loading

    source = Source.open(path)
    note_idle_unit(path, format)
    if format_of(source, format, DRAWING_FORMATS).name == "hpgl":
        if panel:
            raise click.UsageError("--panel is for a DRAW.DAT, which holds the figures of its run")
        _convert_hpgl(source, outputs, layout, page)
        return
    if page:
        raise click.UsageError("--page is for HP-GL files")
    drawing = loading.load_drawing(source, format)
    if panel:
        from plotter.pdp11 import with_panel

        drawing = with_panel(drawing)
    outputs.write(drawing, layout)


def _convert_hpgl(source: "Source", outputs: Outputs, layout: "Layout", page: int | None) -> None:
    from dataclasses import asdict, replace

    from devices.machines import find_profile
    from devices.paper import Layout
    from legacy_inputs.hpgl import read_noting
    from maskline.plotting.artwork import placed, reordered, rewritten
    from maskline.saving import write_drawing

    profile = find_profile(layout.plotter)
    bed = profile.bed(layout.paper or profile.usual_paper) if layout.plotter else None
    plot = read_noting(source, bed, page)
    facts = {"pages": len(plot.pages), "skipped": list(map(asdict, plot.skipped))}
    if (
        layout.is_rearranged
        or layout.unplaced() != Layout()
        or "hpgl" not in outputs.targets.formats
    ):
        outputs.write(plot.drawing(page or 1), layout, **facts)
        return
    marks = reordered(plot.page(page or 1), outputs.order)
    hpgl = rewritten(source, placed(marks, layout, plot.units_per_mm), profile).as_file()
    drawing = replace(plot, pages=[marks]).drawing()
    job = write_drawing(drawing, outputs.targets, layout, outputs.show_pen_up, {"hpgl": hpgl})
    outputs.tell(facts | job.report())
