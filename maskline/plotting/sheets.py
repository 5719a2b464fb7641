"""The sheet that a plan leaves, as a drawing."""

from devices.hpgl.plan import PlotPlan
from devices.hpgl.virtual.plotter import on_paper
from legacy_inputs.hpgl import read_plot
from legacy_inputs.source import Source
from plotter.drawing import Drawing


def drawn_by(plan: PlotPlan, first: int, paper: str) -> Drawing:
    profile, marks = plan.profile, []
    if any(step.pen and not step.text.startswith("PU") for step in plan.steps[first:]):
        marks = read_plot(Source("the plot", plan.as_file(first)), profile.bed(paper)).page()
    return on_paper(marks, profile, paper)
