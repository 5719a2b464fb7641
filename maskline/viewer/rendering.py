"""How a model is shown, and the drawing that this gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from devices.machines import find_profile
from devices.paper import Layout
from maskline.drafting import draw
from maskline.viewer.wire_frame import WireFrame
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.linework.style import OPTIONS
from plotter.model import Model
from plotter.pdp11 import Settings, run
from plotter.view import View

MODES = {"wire": "wire frame", "hidden": "hidden lines", "shaded": "shaded"}
ENGINES = ("exact", "pdp11")


@dataclass(frozen=True, kw_only=True)
class Rendering:
    mode: str = "hidden"
    engine: str = "exact"
    lines: tuple[str, ...] | None = None  # kinds, for the exact engine; by default the usual ones
    settings: Mapping[str, Any] = field(default_factory=dict)  # its other keywords
    words: tuple[str, ...] = ()  # those keywords, as a command takes them
    bits: int = 10
    word_size: int = 16
    depth_cue: bool = False

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise MasklineError(f"the mode is one of {', '.join(MODES)}, not {self.mode!r}")
        if self.engine not in ENGINES:
            raise MasklineError(f"the engine is one of {', '.join(ENGINES)}, not {self.engine!r}")
        Settings(bits=self.bits, word_size=self.word_size)

    def draw(self, model: Model, view: View, for_paper: bool = False) -> Drawing:
        """The lines. Those of a shaded picture are its hidden-line drawing.

        Outlines are tidied only for paper, as `maskline draw` would: the beam has no pen to lift.
        """
        if self.mode == "wire":
            return WireFrame.of(model, view).drawing(view.window)
        if self.engine == "pdp11":
            return run(model, view, Settings(bits=self.bits, word_size=self.word_size)).drawing
        if not for_paper:
            return draw(model, view, self.lines, **self.settings)
        settings = {"detail_mm": OPTIONS["detail_mm"].in_commands, **self.settings}
        return draw(
            model, view, self.lines, layout=Layout(plotter=find_profile(None).name), **settings
        )

    def command(self, model: list[str]) -> list[str]:
        """The words that make the drawing for paper, given those that name the model."""
        if self.mode == "wire":
            return ["maskline", "display", *model, "--mode", "wire"]
        words = ["maskline", "draw", *model]
        if self.engine == "pdp11":
            words += ["--engine", "pdp11", "--bits", str(self.bits)]
            return words + (["--word-size", str(self.word_size)] if self.word_size != 16 else [])
        words += [] if self.lines is None else ["--lines", ",".join(self.lines) or "none"]
        return [*words, *self.words]

    def __str__(self) -> str:
        if self.mode != "hidden":
            return MODES[self.mode]
        if self.engine == "exact":
            return "hidden lines, exact"
        wide = f" in {self.word_size}" if self.word_size != 16 else ""
        return f"hidden lines, pdp11, {self.bits} bit{'s' * (self.bits > 1)}{wide}"
