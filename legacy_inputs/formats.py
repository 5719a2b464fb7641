"""The one table of input formats, and how a file is told to be one of them."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal

from legacy_inputs import strangers
from legacy_inputs.inputs import remember_format
from legacy_inputs.source import Source, quoted
from plotter.errors import InputError, MasklineError

Holds = Literal[
    "model",  # a Model
    "solids",  # a Model, whose reader takes the tolerance of its facets
    "definition",  # a Definition of curved surfaces, which lofts itself
    "hull",  # Offsets, or the fields of a fitted hull
    "drawing",  # a Drawing
]


@dataclass(frozen=True)
class Format:
    """Its module has `read_KEY(source)`, and `is_KEY(source)`, which looks only at the first part
    of a file and never raises. The module is imported only when a file calls for it.
    """

    name: str  # as --format takes it
    suffixes: tuple[str, ...]
    holds: Holds
    module: str  # within legacy_inputs
    key: str = ""  # by default, the last part of the module's name

    def read(self, source: Source, **settings: Any) -> Any:
        with source.blamed():
            return self._function("read")(source, **settings)

    def recognises(self, source: Source) -> bool:
        return bool(self._function("is")(source))

    def _function(self, verb: str) -> Any:
        key = self.key or self.module.rpartition(".")[2]
        return resolve_name(f"legacy_inputs.{self.module}:{verb}_{key}")


# Those that are surest of their content come first.
FORMATS = (
    Format("ply", (".ply",), "model", "meshes.ply"),
    Format("stl", (".stl", ".stla", ".stlb"), "model", "meshes.stl"),
    Format("gltf", (".gltf", ".glb"), "model", "meshes.gltf"),
    Format("3mf", (".3mf",), "model", "meshes.three_mf"),
    Format("collada", (".dae",), "model", "meshes.collada"),
    Format("step", (".step", ".stp", ".p21"), "solids", "cad.step"),
    Format("iges", (".iges", ".igs"), "solids", "cad.iges"),
    Format("obj", (".obj",), "model", "meshes.obj"),
    Format("off", (".off", ".coff", ".noff"), "model", "meshes.off"),
    Format("byu", (".byu", ".g"), "model", "meshes.byu"),
    Format("object-dat", (".dat",), "model", "meshes.object_dat"),
    Format("loft", (".loft",), "definition", "aircraft.loft_file", "loft"),
    Format("lawgs", (".wgs", ".lawgs"), "definition", "aircraft.lawgs"),
    Format("agps", (".agps",), "definition", "aircraft.agps"),
    Format("wave-drag", (".inp",), "definition", "aircraft.wave_drag"),
    Format("newell", (), "definition", "aircraft.patch_files", "newell"),
    Format("bpt", (".bpt",), "definition", "aircraft.patch_files", "bpt"),
    Format("plot3d", (".p3d", ".xyz", ".x", ".fmt"), "definition", "aircraft.plot3d"),
    Format("airfoil", (".dat",), "definition", "aircraft.airfoils", "airfoil"),
    Format("hull", (".hull",), "hull", "hulls.hull_file"),
    Format("mgf", (".mgf",), "hull", "hulls.veres"),
    Format("ghs", (".gf", ".gf1"), "hull", "hulls.ghs"),
    Format("svg", (".svg",), "drawing", "svg"),
    Format("json", (".json",), "drawing", "drawing_json"),
    Format("draw-dat", (".dat",), "drawing", "draw_dat"),
    Format("hpgl", (".hpgl", ".hpg", ".hgl", ".hp", ".plt"), "drawing", "hpgl"),
    Format("offsets", (".csv", ".tsv", ".xlsx"), "hull", "hulls.any_table", "offsets"),
    Format("boat", (), "hull", "hulls.any_table", "boat"),
    Format("series60", (), "hull", "hulls.any_table", "series60"),
)
MODEL_FORMATS = tuple(one for one in FORMATS if one.holds != "drawing")
SURFACE_FORMATS = tuple(one for one in FORMATS if one.holds == "definition")
DRAWING_FORMATS = tuple(one for one in FORMATS if one.holds == "drawing")


def suffixes_of(name: str) -> tuple[str, ...]:
    return next(one.suffixes for one in FORMATS if one.name == name)


def format_of(
    source: Source, name: str | None = None, expected: Sequence[Format] = FORMATS
) -> Format:
    """The format of that name; or else the one that the content shows, or the suffix suggests."""
    if not re.search(rb"[^\s\0\x1a\xef\xbb\xbf\xff\xfe]", source.data):  # padding, or a mark
        raise source.error(None, "is empty")
    chosen = _told(source, expected) if name is None else _named(name, expected)
    remember_format(source.name, chosen.name)
    return chosen


def _told(source: Source, expected: Sequence[Format]) -> Format:
    by_suffix = [one for one in FORMATS if source.suffix in one.suffixes]
    others = [one for one in FORMATS if one not in by_suffix]
    for candidates in (by_suffix, others):
        for one in sorted(candidates, key=lambda one: one not in expected):
            if one.recognises(source):
                return one
        tell = strangers.by_content if candidates is by_suffix else strangers.by_guess
        if what := tell(source):
            raise source.error(None, f"is {what}")
    # A damaged file's own reader can say best what is wrong with it.
    suggested = [one for one in by_suffix if one in expected] or by_suffix
    if len(suggested) == 1:
        return suggested[0]
    raise _unrecognised(source, suggested, expected)


def _unrecognised(
    source: Source, suggested: list[Format], expected: Sequence[Format]
) -> InputError:
    """Where formats share a suffix, the fault found by the reader that gets farthest."""
    if not suggested and re.search("[\0-\x08]", source.head[:1024]):
        usual = "SVG or HP-GL" if expected == DRAWING_FORMATS else "STL, OBJ, glTF or STEP"
        return source.error(None, f"is in no format that is read: export it as {usual}")
    advice = f"give --format ({', '.join(one.name for one in suggested or expected)})"
    line, cause = None, f"the format cannot be told from the content: {advice}"
    for one in suggested:
        try:
            with warnings.catch_warnings(action="ignore"):  # it is only a trial
                one.read(source)
        except InputError as error:
            if isinstance(error.place, int) and error.place > (line or 1):
                line, cause = error.place, f"{error.cause}; if it is not {one.name}, {advice}"
        else:
            return source.error(None, f"may be {one.name}, but is unusual: {advice}")
    return source.error(line, cause)


def _named(name: str, expected: Sequence[Format]) -> Format:
    """A suffix that only one format has does for its name."""
    key = name.lower().lstrip(".").replace(".", "-").replace("_", "-")
    matches = [one for one in FORMATS if one.name == key]
    matches = matches or [one for one in expected if f".{key}" in one.suffixes]
    if len(matches) != 1:
        names = ", ".join(one.name for one in matches or expected)
        raise MasklineError(f"no format is named {quoted(name)}; choose from {names}")
    return matches[0]
