"""From a drawing or a model to files: the suffix picks the writer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from devices.files import check_not_an_input, written_together
from devices.machines import Profile, find_profile
from devices.machines.dialects import plot_seconds, usual_plotters
from devices.machines.placing import lay_out_for, sheets_for
from devices.paper import Layout, Page, lay_out
from devices.targets import Targets
from devices.writers import DRAWN, writers_by_suffix
from legacy_inputs.source import FilePath
from plotter.base import progress
from plotter.drawing import Drawing
from plotter.errors import MasklineError, note
from plotter.model import Model


@dataclass(frozen=True, eq=False)
class Job:
    """One drawing on its way out. All its paper outputs share one page, and so one scale."""

    drawing: Drawing
    layout: Layout = field(default_factory=Layout)
    usual_plotter: str | None = None  # whose reach to keep within, if the layout names none
    show_pen_up: bool = False

    @property
    def plotter(self) -> str | None:
        return self.layout.plotter

    @cached_property
    def profile(self) -> Profile:
        return find_profile(self.plotter or self.usual_plotter)

    @cached_property
    def page(self) -> Page:
        if self.plotter or self.usual_plotter:
            return lay_out_for(self.profile, self.drawing, self.layout)
        return lay_out(self.drawing, self.layout)

    def report(self) -> dict[str, float]:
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
    drawings to the pages of a .pdf. A layout that splits gives files such as a-r1c2.svg.
    """
    if isinstance(drawing, Drawing) and layout and layout.split:
        write_split(drawing, Targets.checked(paths, *DRAWN), layout, show_pen_up)
    elif isinstance(drawing, Drawing):
        write_drawing(drawing, Targets.checked(paths, *DRAWN), layout, show_pen_up)
    elif isinstance(drawing, list) and {type(one) for one in drawing} == {Drawing}:
        if layout and layout.split:
            profile = find_profile(layout.plotter) if layout.plotter else None
            drawing = [
                one for each in drawing for one in sheets_for(profile, each, layout).values()
            ]
            layout = layout.of_one_sheet()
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
    usual = usual_plotters(targets.formats - set(ready or ()))
    job = Job(in_pen_order(drawing), layout or Layout(), next(iter(usual), None), show_pen_up)
    is_moved = job.layout.is_rearranged or any(job.layout.offset_mm)
    if is_moved and (paperless := targets.taking("drawing")):
        note(f"{', '.join(paperless.writers)}: has no paper, so the drawing is not placed in it")
    with progress.stage("Writing"):
        targets.write(
            job,
            ready,
            page=lambda: job.page,
            drawing=lambda: job.layout.with_chosen_pens(job.drawing),
        )
    return job


def write_split(
    drawing: Drawing, targets: Targets, layout: Layout, show_pen_up: bool = False
) -> tuple[list[Job], list[str]]:
    plotter = layout.plotter or next(iter(usual_plotters(targets.formats)), None)
    sheets = sheets_for(find_profile(plotter) if plotter else None, drawing, layout)
    return write_sheets(sheets, targets, layout.of_one_sheet(), show_pen_up)


def write_sheets(
    sheets: Mapping[str, Drawing], targets: Targets, layout: Layout, show_pen_up: bool = False
) -> tuple[list[Job], list[str]]:
    """The pages of a PDF, or else a file for each, named after it. Gives the files' names too."""
    if targets.is_piped:
        raise MasklineError("pages cannot go to standard output: give a file's name")
    books = [
        path for path in targets.writers if Path(path).suffix.lower() in writers_by_suffix("pages")
    ]
    leaves = [Path(path) for path in targets.writers if path not in books]
    jobs, files = [], books.copy()
    with written_together():
        for name, sheet in sheets.items():
            if layout.only_pens and not any(
                len(layer.strokes) for layer in sheet.layers if layer.pen in layout.only_pens
            ):
                continue
            paths = [str(path.with_stem(f"{path.stem}-{name}")) for path in leaves]
            for path in paths:  # nobody asked for these names, so no format excuses them
                check_not_an_input(path)
            jobs.append(write_drawing(sheet, Targets.checked(paths, *DRAWN), layout, show_pen_up))
            files += paths
        Targets.checked(books, "pages").write(pages=[job.page for job in jobs])
    return jobs, files


def in_pen_order(drawing: Drawing) -> Drawing:
    if not drawing.needs_ordering:
        return drawing
    from plotter.ink.pen_order import order

    return order(drawing)
