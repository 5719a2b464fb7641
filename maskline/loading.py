"""From a file to a model, a surface or a drawing: the suffix and the content pick the reader."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from legacy_inputs import meshes
from legacy_inputs.format import Format
from legacy_inputs.source import FilePath, Source, quoted
from maskline.aircraft import formats as aircraft
from maskline.hull import formats as hull
from plotter.base import progress
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.errors import InputError, MasklineError
from plotter.model import Model

if TYPE_CHECKING:
    from plotter.surfaces import Surface

HPGL_SUFFIXES = (".hpgl", ".hpg", ".hgl", ".hp", ".plt")


def _drawing_format(name: str, suffixes: tuple[str, ...], module: str) -> Format:
    home = f"legacy_inputs.{module}"
    return Format(name, suffixes, f"{home}:read_{module}", f"{home}:is_{module}")


DRAWING_FORMATS = (
    _drawing_format("json", (".json",), "drawing_json"),
    _drawing_format("draw-dat", (".dat",), "draw_dat"),
    _drawing_format("hpgl", HPGL_SUFFIXES, "hpgl"),
)
MODEL_FORMATS = (*meshes.FORMATS, *aircraft.FORMATS, *hull.FORMATS)
FORMATS = (*MODEL_FORMATS, *DRAWING_FORMATS)

# What people bring by mistake, by its first bytes.
_STRANGERS = {
    rb"\x1f\x8b\x08": "is compressed with gzip: unpack it first",
    rb"version https://git-lfs": "is a Git LFS pointer, not the file itself: run git lfs pull",
    rb"(?i)\s*<(!doctype )?html": "is a web page, not the file itself: download it again",
    rb"ISO-10303-21": "is STEP, which is not read: export it as STL, OBJ or 3MF",
}


def load(
    path: FilePath | Source, format: str | None = None, tolerance: float | None = None
) -> Model:
    """The model in any file of polygons or surfaces. `-` is standard input.

    `format` names the format, where neither suffix nor content tells it. A curved surface is cut
    into facets that follow it within `tolerance`, as a share of its bounding box's diagonal.
    Polygons stay polygons, and repeated vertices are made one.
    """
    source = _opened(path)
    chosen = format_of(source, format, MODEL_FORMATS)
    if chosen in DRAWING_FORMATS:
        raise source.error(None, f"is a flat drawing ({chosen.name}), not a 3D model: try convert")
    content = _read(source, chosen)
    del source  # a large file's bytes need not outlive its reading
    assert not isinstance(content, Drawing)
    if not isinstance(content, Model):
        from plotter.surfaces import tessellate

        return tessellate(content, tolerance)
    if not _has_repeats(content.vertices):
        return content
    from plotter.topology import weld

    return weld(content)


def load_drawing(path: FilePath | Source, format: str | None = None) -> Drawing:
    """The drawing in an HP-GL, JSON or DRAW.DAT file. `-` is standard input."""
    source = _opened(path)
    chosen = format_of(source, format, DRAWING_FORMATS)
    if chosen not in DRAWING_FORMATS:
        raise source.error(None, f"is a 3D model ({chosen.name}), not a drawing: draw it first")
    content = _read(source, chosen)
    assert isinstance(content, Drawing)
    return content


def read(path: FilePath | Source, format: str | None = None) -> "Model | Surface | Drawing":
    """Whatever the file holds, as it is stored: neither welded nor cut into facets."""
    source = _opened(path)
    return _read(source, format_of(source, format))


def format_of(
    source: Source, name: str | None = None, expected: Sequence[Format] = FORMATS
) -> Format:
    """The format of that name; or else the one that the content shows, or the suffix suggests."""
    if not re.search(rb"[^\s\0\x1a\xef\xbb\xbf\xff\xfe]", source.data):  # padding, or a mark
        raise source.error(None, "is empty")
    if name is not None:
        return _named(name, expected)
    by_suffix = [one for one in FORMATS if source.suffix in one.suffixes]
    others = [one for one in FORMATS if one not in by_suffix]
    for candidates in (by_suffix, others):
        for one in sorted(candidates, key=lambda one: one not in expected):
            if one.recognises(source):
                return one
    for start, cause in _STRANGERS.items():
        if re.match(start, source.data):
            raise source.error(None, cause)
    # A damaged file's own reader can say best what is wrong with it.
    suggested = [one for one in by_suffix if one in expected] or by_suffix
    if len(suggested) == 1:
        return suggested[0]
    raise _unrecognised(source, suggested, expected)


def _unrecognised(
    source: Source, suggested: list[Format], expected: Sequence[Format]
) -> InputError:
    """Where formats share a suffix, the fault found by the reader that gets farthest."""
    advice = f"give --format ({', '.join(one.name for one in suggested or expected)})"
    line, cause = None, f"the format cannot be told from the content: {advice}"
    for one in suggested:
        try:
            _read(source, one)
        except InputError as error:
            if isinstance(error.place, int) and error.place > (line or 1):
                line, cause = error.place, f"{error.cause}; if it is not {one.name}, {advice}"
        else:
            return source.error(None, f"may be {one.name}, but is unusual: {advice}")
    return source.error(line, cause)


def _opened(path: FilePath | Source) -> Source:
    return path if isinstance(path, Source) else Source.open(path)


def _named(name: str, expected: Sequence[Format]) -> Format:
    """A suffix that only one format has does for its name."""
    key = name.lower().lstrip(".").replace(".", "-").replace("_", "-")
    matches = [one for one in FORMATS if one.name == key]
    matches = matches or [one for one in expected if f".{key}" in one.suffixes]
    if len(matches) != 1:
        names = ", ".join(one.name for one in matches or expected)
        raise MasklineError(f"no format is named {quoted(name)}; choose from {names}")
    return matches[0]


def _read(source: Source, format: Format) -> "Model | Surface | Drawing":
    try:
        with progress.stage("Reading"):
            return format.read(source)
    except InputError:
        raise
    except MasklineError as error:  # from geometry, which knows no file
        raise source.error(None, str(error)) from None


def _has_repeats(vertices: Floats) -> bool:
    """A quick look, which spares most files the loading of the welding kernel."""
    for points in (vertices[:4096], vertices):
        keys = np.sort(points[:, 0] + points[:, 1] * np.e + points[:, 2] * np.pi)
        if (keys[1:] == keys[:-1]).any():
            return True
    return False
