"""The one table of outputs. It imports nothing heavy, since the commands' help is made from it."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal

from legacy_inputs.formats import suffixes_of

Kind = Literal[
    "page",  # a Page: a drawing laid on paper
    "pages",  # a list of them, for one file
    "drawing",  # a Drawing, in its own units
    "model",  # a Model
    "grids",  # Grids of points
    "picture",  # an Image
    "chart",  # a Figure of matplotlib's
    "table",  # a Table
    "film",  # these three are encoded by the application that makes them, and come as bytes
    "hull",
    "toolpath",
]
DRAWN: tuple[Kind, ...] = ("page", "drawing")  # all that a drawing can be saved as


@dataclass(frozen=True)
class Writer:
    """The function is named as "module:function", so that only the one in use is imported."""

    name: str  # the reader's, if the format has one: such a file may be written over itself
    suffixes: tuple[str, ...]  # the help shows the first
    takes: Kind
    function: str | None = None  # from what it takes, to bytes
    needs: tuple[str, ...] = ()  # the settings that are passed after that

    def encode(self, subject: Any, settings: object = None) -> bytes:
        """`settings` has an attribute for each thing that the function needs."""
        if self.function is None:
            return bytes(subject)
        extras = (getattr(settings, name) for name in self.needs)
        return resolve_name(self.function)(subject, *extras)


WRITERS = (
    Writer("svg", (".svg",), "page", "devices.svg:write_svg"),
    Writer("hpgl", suffixes_of("hpgl"), "page", "devices.hpgl.writer:write_hpgl", ("plotter",)),
    Writer("gcode", (".gcode", ".nc"), "page", "devices.gcode.plan:write_gcode", ("plotter",)),
    Writer("png", (".png",), "page", "devices.preview:write_png", ("show_pen_up",)),
    Writer("pdf", (".pdf",), "page", "devices.pdf:write_pdf"),
    Writer("pdf", (".pdf",), "pages", "devices.pdf:write_pdf_pages"),
    Writer("dxf", (".dxf",), "page", "devices.dxf:write_dxf"),
    Writer("json", (".json",), "drawing", "legacy_inputs.drawing_json:write_drawing_json"),
    Writer("draw-dat", (".dat",), "drawing", "legacy_inputs.draw_dat:write_draw_dat"),
    Writer("vt11", (".vt11",), "drawing", "devices.refresh:write_vt11"),
    Writer("tek", (".tek",), "drawing", "devices.tektronix:write_tek"),
    Writer("obj", (".obj",), "model", "legacy_inputs.meshes.obj:write_obj"),
    Writer("stl", (".stl",), "model", "legacy_inputs.meshes.stl:write_stl"),
    Writer("object-dat", (".dat",), "model", "legacy_inputs.meshes.object_dat:write_object_dat"),
    Writer("lawgs", (".wgs",), "grids", "legacy_inputs.aircraft.lawgs:write_lawgs", ("title",)),
    Writer("plot3d", suffixes_of("plot3d"), "grids", "legacy_inputs.aircraft.plot3d:write_plot3d"),
    Writer("png", (".png",), "picture", "devices.framebuffer.picture:png_of"),
    Writer("png-chart", (".png",), "chart", "devices.charts:write_png"),
    Writer("svg-chart", (".svg",), "chart", "devices.charts:write_svg"),
    Writer("pdf-chart", (".pdf",), "chart", "devices.charts:write_pdf"),
    Writer("csv", (".csv",), "table", "devices.tables:write_csv"),
    Writer("gif", (".gif",), "film"),
    Writer("hull", (".hull",), "hull"),
    Writer("toolpath", (".nc", ".ngc", ".gcode", ".tap", ".cnc"), "toolpath"),
)


def writers_by_suffix(*kinds: Kind) -> dict[str, Writer]:
    """Those that take any of these. Where two share a suffix, the earlier kind has it."""
    found: dict[str, Writer] = {}
    for kind in kinds:
        for writer in WRITERS:
            for suffix in writer.suffixes if writer.takes == kind else ():
                found.setdefault(suffix, writer)
    return found


def listed_suffixes(*kinds: Kind) -> str:
    """Such as ".obj, .stl or .dat", for help and for refusals."""
    usual = [key for key, one in writers_by_suffix(*kinds).items() if key == one.suffixes[0]]
    return f"{', '.join(usual[:-1])} or {usual[-1]}" if usual[1:] else usual[0]
