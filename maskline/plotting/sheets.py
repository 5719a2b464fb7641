"""The sheet that a program leaves, as a drawing and as files."""

from collections.abc import Sequence

from devices.files import write_files
from devices.hpgl.program import Program
from devices.paper import Layout
from devices.virtual_plotter.plotter import on_paper
from legacy_inputs.hpgl import read_plot
from legacy_inputs.source import FilePath, Source
from maskline.saving import Job, checked_outputs, write_outputs
from plotter.drawing import Drawing


def drawn_by(program: Program, first: int, paper: str) -> Drawing:
    profile, marks = program.profile, []
    if any(step.pen and not step.text.startswith("PU") for step in program.steps[first:]):
        marks = read_plot(Source("the plot", program.as_file(first)), profile.bed(paper)).page()
    return on_paper(marks, profile, paper)


def save_sheet(
    drawing: Drawing,
    hpgl: bytes,
    paths: Sequence[FilePath],
    layout: Layout | None = None,
    show_pen_up: bool = False,
) -> Job:
    """As `write_outputs`, but an HP-GL file gets these very bytes."""
    targets = checked_outputs(paths)
    pictures = [path for path in paths if ".hpgl" not in checked_outputs([path]).values()]
    job = write_outputs(drawing, pictures, layout or Layout(), show_pen_up)
    write_files({target: hpgl for target, suffix in targets.items() if suffix == ".hpgl"})
    return job
