"""The sheet that a plan leaves, as a drawing and as files."""

from collections.abc import Sequence

from devices.files import write_files
from devices.hpgl.plan import PlotPlan
from devices.hpgl.virtual.plotter import on_paper
from devices.paper import Layout
from legacy_inputs.hpgl import read_plot
from legacy_inputs.source import FilePath, Source
from maskline.saving import Job, checked_outputs, write_outputs
from plotter.drawing import Drawing


def drawn_by(plan: PlotPlan, first: int, paper: str) -> Drawing:
    profile, marks = plan.profile, []
    if any(step.pen and not step.text.startswith("PU") for step in plan.steps[first:]):
        marks = read_plot(Source("the plot", plan.as_file(first)), profile.bed(paper)).page()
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
