"""From a drawing or a model to files: the suffix picks the writer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from devices.paper import Layout, Page, Size, lay_out
from devices.targets import Targets
from devices.writers import DRAWN
from legacy_inputs.source import FilePath
from plotter.base import progress
from plotter.drawing import Drawing
from plotter.errors import MasklineError, note
from plotter.model import Model

if TYPE_CHECKING:
    from devices.hpgl import Profile


@dataclass(frozen=True, eq=False)
class Job:
    """One drawing on its way out. All its paper outputs share one page, and so one scale."""

    drawing: Drawing
    layout: Layout = field(default_factory=Layout)
    for_plotter: bool = False  # keep within the plotter's reach
    show_pen_up: bool = False

    @cached_property
    def profile(self) -> "Profile":
        from devices.hpgl import find_profile

        return find_profile(self.layout.plotter)

    @property
    def reach_mm(self) -> Size | None:
        if not self.for_plotter and self.layout.plotter is None:
            return None
        return self.profile.reach_mm(self.layout.paper_for(self.drawing))

    @cached_property
    def page(self) -> Page:
        return lay_out(self.drawing, self.layout, self.reach_mm)

    def report(self) -> dict[str, float]:
        from devices.hpgl import plot_seconds

        return {
            "strokes": len(self.page.drawing.strokes()),
            "pen_down_mm": self.page.pen_down_mm(),
            "pen_up_mm": self.page.pen_up_mm(),
            "plot_seconds": plot_seconds(self.page, self.profile),
            "scale": self.page.scale,
        }


def save(
    drawing: Drawing | Model | list[Drawing],
    *paths: FilePath,
    layout: Layout | None = None,
    show_pen_up: bool = False,
) -> None:
    """Write a drawing or a model in the formats that the suffixes name: all the files, or none.

    A drawing fresh from the exact engine is put in pen order first. `show_pen_up` adds the moves
    between strokes to a PNG. A model goes to .obj, .stl or .dat (OBJECT.DAT), and a list of
    drawings to the pages of a .pdf.
    """
    if isinstance(drawing, Drawing):
        write_drawing(drawing, Targets.checked(paths, *DRAWN), layout, show_pen_up)
    elif isinstance(drawing, list) and {type(one) for one in drawing} == {Drawing}:
        jobs = (Job(in_pen_order(one), layout or Layout()) for one in drawing)
        Targets.checked(paths, "pages").write(pages=[job.page for job in jobs])
    elif not isinstance(drawing, Model):
        raise MasklineError(f"save takes a Drawing or a Model, not a {type(drawing).__name__}")
    elif layout is not None or show_pen_up:
        raise MasklineError("layout and show_pen_up are for a drawing: draw the model first")
    else:
        Targets.checked(paths, "model").write(model=drawing)


def write_drawing(
    drawing: Drawing,
    targets: Targets,
    layout: Layout | None = None,
    show_pen_up: bool = False,
    ready: Mapping[str, bytes] | None = None,
) -> Job:
    """`save`, to those of the targets that take a page or a drawing. The job gives the report.

    `ready` has, by the name of a format, bytes that take the place of its writer's.
    """
    targets = targets.taking(*DRAWN)
    encoded = (one for one in targets.writers.values() if one.name not in (ready or ()))
    for_plotter = any(writer.is_for_plotter for writer in encoded)
    job = Job(in_pen_order(drawing), layout or Layout(), for_plotter, show_pen_up)
    if job.layout.orientation != "auto" and targets and not targets.taking("page"):
        note(f"--orientation has no effect on {', '.join(targets.writers)}: it turns only paper")
    with progress.stage("Writing"):
        targets.write(job, ready, page=lambda: job.page, drawing=job.drawing)
    return job


def in_pen_order(drawing: Drawing) -> Drawing:
    if not drawing.needs_ordering:
        return drawing
    from plotter.ink.pen_order import order

    return order(drawing)
