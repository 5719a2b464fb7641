"""From whatever `plot` is given to artwork: a file is read, and a model waits for its paper."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import fspath
from pathlib import Path
from typing import Any

from devices.link.dialect import Plotter
from devices.link.plan import Speeds
from devices.paper import Layout
from legacy_inputs.formats import DRAWING_FORMATS, format_of
from legacy_inputs.hpgl import read_plot
from legacy_inputs.source import FilePath, Source
from maskline import drafting, loading
from maskline.plotting.artwork import Artwork, DrawingArtwork, HpglArtwork, is_resized
from maskline.plotting.trial_sheet import trial_sheet
from plotter.drawing import Drawing
from plotter.errors import MasklineError, note
from plotter.linework.style import OPTIONS
from plotter.model import Model
from plotter.view import View


@dataclass(frozen=True)
class IfAModel:
    """A `draw` that was not asked for, and so is no fault if the file proves to be a drawing."""

    draw: Callable[[Model, Layout], Drawing]

    def __call__(self, model: Model, layout: Layout) -> Drawing:
        return self.draw(model, layout)


@dataclass(frozen=True)
class Intake:
    """The keywords of `plot` that say what is drawn."""

    layout: Layout
    order: str | None
    speeds: Speeds
    page: int | None
    clip: bool
    format: str | None
    tolerance: float | None
    view: View | None
    draw: Callable[[Model, Layout], Drawing] | None
    settings: Mapping[str, Any]

    def artwork_of(self, given: Drawing | Model | FilePath | None) -> Artwork:
        """None stands for the test sheet."""
        if given is None:
            self._refuse_a_view("the test sheet")
            if is_resized(self.layout):
                raise MasklineError("the test sheet has its true size: leave out --scale and --fit")
            return self._artwork(lambda _, plotter: trial_sheet(plotter), None)
        if isinstance(given, Model):
            return self._of_model(given)
        if isinstance(given, Drawing):
            self._refuse_a_view("the drawing")
            return self._of_drawing(given)
        source = Source.open(given)
        chosen = format_of(source, self.format)
        if chosen not in DRAWING_FORMATS:
            return self._of_model(loading.load(source, chosen.name, self.tolerance))
        self._refuse_a_view(source.name)
        if chosen.name != "hpgl":
            return self._of_drawing(loading.load_drawing(source, chosen.name))
        read_plot(source).page(1 if self.layout.split else self.page or 1)
        return HpglArtwork(source, self.layout, self.order, self.speeds, self.page, self.clip)

    def _of_model(self, model: Model) -> Artwork:
        if self.draw and (self.view or self.settings):
            raise MasklineError("give either draw, or a view and its settings")
        settings = dict(self.settings)
        if settings.get("engine", "exact") == "exact":  # as the commands do, since it is for paper
            usual = {name: o.in_commands for name, o in OPTIONS.items() if o.in_commands}
            settings = usual | settings

        def drawn(layout: Layout, plotter: Plotter) -> Drawing:
            if self.draw:
                return self.draw(model, layout)
            return drafting.draw(model, self.view, layout=layout, **settings)

        return self._artwork(drawn, None)

    def _of_drawing(self, drawing: Drawing) -> Artwork:
        return self._artwork(lambda *_: drawing, drawing.paper_mm)

    def _artwork(
        self, drawn: Callable[[Layout, Plotter], Drawing], paper_mm: tuple[float, float] | None
    ) -> Artwork:
        if (self.page and not self.layout.split) or self.clip:
            raise MasklineError("--page and --clip are for HP-GL files, and --page for --split too")
        return DrawingArtwork(drawn, self.layout, self.order, self.speeds, paper_mm, self.page)

    def _refuse_a_view(self, name: str) -> None:
        for keyword in self.settings:
            if keyword not in OPTIONS and keyword != "engine":
                raise MasklineError(f"plot has no keyword {keyword!r} for a drawing")
        if self.view or self.settings or not isinstance(self.draw, IfAModel | None):
            raise MasklineError(f"{name} is already drawn: a view and lines are for models")
        if self.tolerance is not None:
            note(f"{name} is already drawn, so the tolerance has no effect: leave it out")


def identity_of(given: Drawing | Model | FilePath | None) -> tuple[str, str]:
    """Its name in messages, and what its journal is found by in any later process."""
    if given is None:
        return "the test sheet", "the test sheet"
    if isinstance(given, Model):
        return "the model", hashlib.sha256(given.vertices.tobytes()).hexdigest()
    if isinstance(given, Drawing):
        return "the drawing", hashlib.sha256(given.strokes().points.tobytes()).hexdigest()
    return fspath(given), str(Path(given).resolve())
