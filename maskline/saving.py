"""From a drawing to files: the suffix picks the device."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from os import fspath
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from devices.files import check_writable, write_files
from devices.paper import Layout, Page, Size, lay_out
from legacy_inputs.source import FilePath
from plotter.base import progress
from plotter.drawing import Drawing
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from devices.hpgl import Profile

HPGL_SUFFIXES = (".hpgl", ".hpg", ".hgl", ".hp", ".plt")


@dataclass(frozen=True, eq=False)
class Job:
    """One drawing on its way out. All its paper outputs share one page, and so one scale."""

    drawing: Drawing
    layout: Layout = field(default_factory=Layout)
    for_plotter: bool = False  # keep within the plotter's reach
    show_pen_up: bool = False

    @cached_property
    def profile(self) -> "Profile":
        return resolve_name("devices.hpgl:find_profile")(self.layout.plotter)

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


# A device is imported only when it is asked for.
_WRITERS: dict[str, Callable[[Job], bytes]] = {
    ".svg": lambda job: resolve_name("devices.svg:write_svg")(job.page),
    ".hpgl": lambda job: resolve_name("devices.hpgl:write_hpgl")(job.page, job.profile),
    ".png": lambda job: resolve_name("devices.preview:write_png")(job.page, job.show_pen_up),
    ".json": lambda job: resolve_name("legacy_inputs.drawing_json:write_drawing_json")(job.drawing),
    ".dat": lambda job: resolve_name("legacy_inputs.draw_dat:write_draw_dat")(job.drawing),
    ".vt11": lambda job: resolve_name("devices.refresh:write_vt11")(job.drawing),
    ".tek": lambda job: resolve_name("devices.tektronix:write_tek")(job.drawing),
}


def save(
    drawing: Drawing, *paths: FilePath, layout: Layout | None = None, show_pen_up: bool = False
) -> None:
    """Write .svg, .hpgl, .png, .json, .dat (DRAW.DAT), .vt11 or .tek files: all of them, or none.

    A drawing fresh from the exact engine is put in pen order first. `show_pen_up` adds the moves
    between strokes to a PNG.
    """
    write_outputs(drawing, paths, layout or Layout(), show_pen_up)


def write_outputs(
    drawing: Drawing, paths: Iterable[FilePath], layout: Layout, show_pen_up: bool = False
) -> Job:
    """`save`, for commands, which go on to report."""
    outputs = checked_outputs(paths)
    job = Job(in_pen_order(drawing), layout, ".hpgl" in outputs.values(), show_pen_up)
    with progress.stage("Writing"):
        write_files({path: _WRITERS[suffix](job) for path, suffix in outputs.items()})
    return job


def in_pen_order(drawing: Drawing) -> Drawing:
    if not drawing.needs_ordering:
        return drawing
    from plotter.ink.pen_order import order

    return order(drawing)


def checked_outputs(paths: Iterable[FilePath]) -> dict[FilePath, str]:
    """The format of each file. Standard output is `-` for SVG, or such as `-.hpgl`."""
    outputs = {}
    for path in paths:
        name = fspath(path)
        suffix = ".svg" if name == "-" else Path(name).suffix.lower()
        suffix = ".hpgl" if suffix in HPGL_SUFFIXES else suffix
        if suffix not in _WRITERS:
            raise MasklineError(f"{name}: the suffix must be one of {', '.join(_WRITERS)}")
        target = "-" if is_standard_output(path) else path
        if target == "-" and target in outputs:
            raise MasklineError("only one file can go to standard output")
        check_writable(target)
        outputs[target] = suffix
    return outputs


def is_standard_output(path: FilePath) -> bool:
    return fspath(path) in ("-", "-" + Path(path).suffix)


def svg_preview(drawing: Drawing) -> str:
    """For a notebook: a sheet of the picture's own shape, on white."""
    from devices.svg import write_svg

    left, bottom, right, top = drawing.bounds()
    shape = min(right - left, top - bottom) / (max(right - left, top - bottom) or 1)
    layout = Layout(paper=f"150x{10 + max(1, 140 * shape):.1f}", margin_mm=5, fit=True)
    svg = write_svg(lay_out(drawing, layout), background="white").decode()
    return svg[svg.index("<svg") :]


Drawing.preview = svg_preview
