"""From a file to a model, a surface or a drawing: the suffix and the content pick the reader."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

import numpy as np

from legacy_inputs.formats import DRAWING_FORMATS, MODEL_FORMATS, Format, format_of
from legacy_inputs.source import FilePath, Source
from plotter.base import progress
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.model import Model

if TYPE_CHECKING:
    from plotter.surfaces import Surface

_HULL_FITTER = "maskline.hull.loading:surface_of"  # loaded only for a file that holds a hull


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
    if tolerance is not None and chosen.holds == "model":
        source.note(None, "holds polygons already, so the tolerance has no effect")
    content = _read(source, chosen, tolerance)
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
    """The drawing in an SVG, HP-GL, JSON or DRAW.DAT file. `-` is standard input."""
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


def _opened(path: FilePath | Source) -> Source:
    return path if isinstance(path, Source) else Source.open(path)


def _read(
    source: Source, format: Format, tolerance: float | None = None
) -> "Model | Surface | Drawing":
    with progress.stage("Reading"):
        if format.holds == "solids":
            return format.read(source, tolerance=tolerance)
        content = format.read(source)
        with source.blamed():
            if format.holds == "hull":
                return resolve_name(_HULL_FITTER)(source, content)
            return content.surface() if format.holds == "definition" else content


def _has_repeats(vertices: Floats) -> bool:
    """A quick look, which spares most files the loading of the welding kernel."""
    for points in (vertices[:4096], vertices):
        keys = np.sort(points[:, 0] + points[:, 1] * np.e + points[:, 2] * np.pi)
        if (keys[1:] == keys[:-1]).any():
            return True
    return False
