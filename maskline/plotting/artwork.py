"""What is to be plotted. It becomes a plan only once the plotter and its paper are known."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from devices.hpgl.plan import plan_of_marks, within
from devices.hpgl.writer import FILE_ADVICE
from devices.link.dialect import Plotter
from devices.link.plan import PlotPlan, Speeds
from devices.link.stalls import note_lacking_pens
from devices.machines.dialects import dialect_of
from devices.machines.placing import beyond, excess_in_words, lay_out_for, sheets_for
from devices.machines.profile import Paper, Profile
from devices.paper import Layout
from legacy_inputs.hpgl import read_noting
from legacy_inputs.hpgl.marks import Mark, MarkStyle, Path
from legacy_inputs.hpgl.pen import FARTHEST
from legacy_inputs.hpgl.reader import paper_code, strokes_of
from legacy_inputs.source import Source
from maskline.saving import in_pen_order
from plotter.drawing import Drawing, Layer, box_around
from plotter.errors import MasklineError, note
from plotter.ink.pen_order import order
from plotter.sheets.paper_sizes import paper_size_mm
from plotter.view import Box


@dataclass(frozen=True)
class DrawingArtwork:
    """A drawing, or a model that `draw` draws for a layout. It is laid out on the loaded paper."""

    draw: Callable[[Layout, Plotter], Drawing]
    layout: Layout
    order: str | None = None
    speeds: Speeds = field(default_factory=Speeds)
    own_paper_mm: tuple[float, float] | None = None
    sheet: int | None = None  # of a drawing that is split
    code = None

    @property
    def paper(self) -> str | None:
        if self.layout.paper is not None or (
            self.own_paper_mm and not is_resized(self.layout) and not self.layout.split
        ):
            return self.layout.paper_for(Drawing((), paper_mm=self.own_paper_mm))
        return None

    def plan(self, plotter: Plotter) -> PlotPlan:
        profile, layout = plotter.profile, replace(self.layout, paper=plotter.paper, plotter=None)
        drawing = self.draw(layout, plotter)
        if layout.split:
            drawing = self._one_of(sheets_for(profile, drawing, layout))
            layout = layout.of_one_sheet()
        drawing = order(drawing, self.order) if self.order else in_pen_order(drawing)
        plan = dialect_of(profile).plan(lay_out_for(profile, drawing, layout), profile, self.speeds)
        if not plan.steps:
            raise MasklineError("the drawing is empty: there is nothing to plot")
        return plan

    def _one_of(self, sheets: dict[str, Drawing]) -> Drawing:
        names = list(sheets)
        if not 1 <= (self.sheet or 1) <= len(names):
            raise MasklineError(f"there is no page {self.sheet}: it is split into {len(names)}")
        if self.sheet is None and len(names) > 1:
            note(f"this is page 1 of {len(names)}, marked {names[0]}; --page takes another")
        return sheets[names[(self.sheet or 1) - 1]]


@dataclass(frozen=True)
class HpglArtwork:
    """An HP-GL file. It keeps its coordinates, unless the layout asks for another size."""

    source: Source
    layout: Layout
    order: str | None = None
    speeds: Speeds = field(default_factory=Speeds)
    page: int | None = None
    clip: bool = False
    narrowly: bool = False  # as `read_plot` has it

    @property
    def paper(self) -> str | None:
        return self.layout.paper and self.layout.paper_for(Drawing(()))

    @property
    def code(self) -> int | None:
        return None if is_resized(self.layout) or self.layout.split else paper_code(self.source)

    def plan(self, plotter: Plotter) -> PlotPlan:
        profile, layout = plotter.profile, self.layout
        page = None if layout.split else self.page
        plot = read_noting(self.source, profile.bed(plotter.paper), page, self.narrowly)
        if is_resized(layout) or layout.is_rearranged:
            return self._plan_of(plot.drawing(page or 1), layout, plotter)
        _note_idle_settings(layout, self.source)
        marks = placed(plot.page(page or 1), layout, plot.units_per_mm)
        marks = self._within_reach(marks, plotter, plot.units_per_mm)
        if profile.dialect != "hpgl":
            drawing = replace(plot, pages=[marks]).drawing()
            sheet = replace(drawing, paper_mm=paper_size_mm(plotter.paper))
            return self._plan_of(sheet, layout.unplaced(), plotter)
        paper = profile.paper(plotter.paper)
        return plan_of_marks(reordered(marks, self.order), profile, paper, self.speeds, plot.parked)

    def _plan_of(self, drawing: Drawing, layout: Layout, plotter: Plotter) -> PlotPlan:
        artwork = DrawingArtwork(
            lambda *_: drawing, layout, self.order, self.speeds, None, self.page
        )
        return artwork.plan(plotter)

    def _within_reach(self, marks: list[Mark], plotter: Plotter, units_per_mm: float) -> list[Mark]:
        profile = plotter.profile
        if not profile.papers:  # it takes the file's origin for the sheet's corner
            profile = replace(profile, units_per_mm=units_per_mm, centres_sheets=True)
        box, area = box_of(marks), profile.area(plotter.paper)
        if beyond(box, area) < 0.5:
            return marks
        excess = excess_in_words(box, profile, plotter.paper)
        if self.clip and (marks := within(marks, area)):
            note(f"{excess}, and is cut off there")
            return marks
        names = profile.papers or filter(profile.takes, ("a3", "a2", "a1", "a0"))
        larger = next((f"--paper {n}, " for n in names if beyond(box, profile.area(n)) < 0.5), "")
        ways_out = "--fit" if self.clip else f"{larger}--fit, or --clip to draw what is within it"
        raise self.source.error(None, f"{excess}; give {ways_out}")


Artwork = DrawingArtwork | HpglArtwork


def is_resized(layout: Layout) -> bool:
    return layout.fit or layout.scale is not None


def _note_idle_settings(layout: Layout, source: Source) -> None:
    usual = Layout()
    for flag, name in (("--margin", "margin_mm"), ("--orientation", "orientation")):
        if getattr(layout, name) != getattr(usual, name):
            source.note(None, f"keeps its own coordinates, so {flag} has no effect; add --fit")


def placed(marks: list[Mark], layout: Layout, units_per_mm: float) -> list[Mark]:
    """With the layout's offset and pens. Circles, arcs and labels stay what they are."""
    pens, shift = (
        layout.new_pens(mark.style.pen for mark in marks),
        complex(*layout.offset_mm) * units_per_mm,
    )

    def moved(mark: Mark) -> Mark:
        figure = mark.figure
        if figure:
            places = {
                name: getattr(figure, name)
                for name in ("start", "centre")
                if name in figure._fields
            }
            figure = figure._replace(**{name: at + shift for name, at in places.items()})
        paths = [[point + shift for point in path] for path in mark.paths] if shift else mark.paths
        return Mark(mark.style._replace(pen=pens[mark.style.pen]), paths, figure)

    return [moved(mark) for mark in marks if mark.style.pen in pens]


def reordered(marks: list[Mark], method: str | None) -> list[Mark]:
    """The same ink in the same styles, as plain strokes in a new order."""
    if method in (None, "none"):
        return marks
    inks: dict[MarkStyle, list[Path]] = {}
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
    if max(map(abs, box)) >= 2 * FARTHEST:
        raise source.error(None, "would be drawn over 50 km from the origin: give a smaller offset")
    note_lacking_pens((mark.style.pen for mark in marks), profile.pens, profile.title, FILE_ADVICE)
    return plan_of_marks(marks, profile, Paper(box, box, "" if code is None else f"PS{code};"))


def box_of(marks: list[Mark]) -> Box:
    return box_around(strokes_of([path for mark in marks for path in mark.paths]).points)
