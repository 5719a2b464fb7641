"""What is to be plotted. It becomes a plan only once the plotter and its paper are known."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from devices.hpgl.identification import Plotter
from devices.hpgl.plan import PlotPlan, plan_of_marks, plan_of_page, within
from devices.hpgl.profiles import Paper, Profile
from devices.hpgl.writer import FILE_ADVICE, beyond
from devices.link.stalls import note_lacking_pens
from devices.paper import Layout, lay_out
from legacy_inputs.hpgl import read_noting
from legacy_inputs.hpgl.marks import Mark, Path, Style
from legacy_inputs.hpgl.reader import paper_code, strokes_of
from legacy_inputs.source import Source
from maskline.saving import in_pen_order
from plotter.drawing import Drawing, Layer, box_around
from plotter.errors import MasklineError, note
from plotter.ink.pen_order import order
from plotter.view import Box


@dataclass(frozen=True)
class DrawingArtwork:
    """A drawing, or a model that `draw` draws for a layout. It is laid out on the loaded paper."""

    draw: Callable[[Layout], Drawing]
    layout: Layout
    order: str | None = None
    speed_cm_s: float | None = None
    own_paper_mm: tuple[float, float] | None = None
    code = None

    @property
    def paper(self) -> str | None:
        if self.layout.paper is not None or (self.own_paper_mm and not is_resized(self.layout)):
            return self.layout.paper_for(Drawing((), paper_mm=self.own_paper_mm))
        return None

    def plan(self, plotter: Plotter) -> PlotPlan:
        profile, layout = plotter.profile, replace(self.layout, paper=plotter.paper, plotter=None)
        drawing = self.draw(layout)
        drawing = order(drawing, self.order) if self.order else in_pen_order(drawing)
        page = lay_out(drawing, layout, profile.reach_mm(plotter.paper))
        plan = plan_of_page(page, profile, self.speed_cm_s)
        if not plan.steps:
            raise MasklineError("the drawing is empty: there is nothing to plot")
        if beyond(plan.box, plan.paper.limits) > 0:
            raise MasklineError(f"{_excess(plan.box, plotter)}; give --fit")
        return plan


@dataclass(frozen=True)
class HpglArtwork:
    """An HP-GL file. It keeps its coordinates, unless the layout asks for another size."""

    source: Source
    layout: Layout
    order: str | None = None
    speed_cm_s: float | None = None
    page: int | None = None
    clip: bool = False

    @property
    def paper(self) -> str | None:
        return self.layout.paper and self.layout.paper_for(Drawing(()))

    @property
    def code(self) -> int | None:
        return None if is_resized(self.layout) else paper_code(self.source)

    def plan(self, plotter: Plotter) -> PlotPlan:
        profile = plotter.profile
        plot = read_noting(self.source, profile.bed(plotter.paper), self.page)
        if is_resized(self.layout):
            drawing = plot.drawing(self.page or 1)
            resized = DrawingArtwork(lambda _: drawing, self.layout, self.order, self.speed_cm_s)
            return resized.plan(plotter)
        paper = profile.paper(plotter.paper)
        marks = self._within_limits(plot.page(self.page or 1), plotter)
        marks = reordered(marks, self.order)
        return plan_of_marks(marks, profile, paper, self.speed_cm_s, plot.parked)

    def _within_limits(self, marks: list[Mark], plotter: Plotter) -> list[Mark]:
        box, limits = box_of(marks), plotter.profile.paper(plotter.paper).limits
        if beyond(box, limits) < 0.5:
            return marks
        if self.clip and (marks := within(marks, limits)):
            note(f"{_excess(box, plotter)}, and is cut off there")
            return marks
        papers = plotter.profile.papers.items()
        larger = next((f"--paper {n}, " for n, p in papers if beyond(box, p.limits) < 0.5), "")
        ways_out = "--fit" if self.clip else f"{larger}--fit, or --clip to draw what is within it"
        raise self.source.error(None, f"{_excess(box, plotter)}; give {ways_out}")


Artwork = DrawingArtwork | HpglArtwork


def is_resized(layout: Layout) -> bool:
    return layout.fit or layout.scale is not None


def reordered(marks: list[Mark], method: str | None) -> list[Mark]:
    """The same ink in the same styles, as plain strokes in a new order."""
    if method in (None, "none"):
        return marks
    inks: dict[Style, list[Path]] = {}
    for mark in marks:
        inks.setdefault(mark.style, []).extend(mark.paths)
    styles = {repr(style): style for style in inks}
    layers = tuple(Layer(repr(style), strokes_of(inks[style]), style.pen) for style in inks)
    return [
        Mark(styles[layer.name], [(path @ (1, 1j)).tolist() for path in layer.strokes.paths()])
        for layer in order(Drawing(layers), str(method)).layers
    ]


def rewritten(source: Source, marks: list[Mark], profile: Profile) -> PlotPlan:
    """For a file, with no plotter's limits: the marks where they are, and the source's own PS."""
    code, box = paper_code(source), box_of(marks)
    note_lacking_pens((mark.style.pen for mark in marks), profile.pens, profile.title, FILE_ADVICE)
    return plan_of_marks(marks, profile, Paper(box, box, "" if code is None else f"PS{code};"))


def box_of(marks: list[Mark]) -> Box:
    return box_around(strokes_of([path for mark in marks for path in mark.paths]).points)


def _excess(box: Box, plotter: Plotter) -> str:
    profile = plotter.profile
    excess_mm = beyond(box, profile.paper(plotter.paper).limits) / profile.units_per_mm
    return (
        f"the drawing goes {excess_mm:.2f} mm beyond the reach of the {profile.title} "
        f"on {plotter.paper} paper"
    )
