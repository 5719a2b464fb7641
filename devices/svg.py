"""SVG in real millimetres, with one Inkscape layer a pen, as vpype and AxiDraw expect."""

import io
import re

import numpy as np
import svgwrite
from svgwrite.extensions import Inkscape

from devices.paper import Page
from plotter.drawing import Layer, Strokes

POINTS_A_PATH = 20_000  # XML parsers refuse an attribute of more than 10 MB
_NOT_XML = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def write_svg(page: Page, background: str | None = None) -> bytes:
    """A background is for screens only: a plotter would draw its outline."""
    width, height = page.size_mm
    svg = svgwrite.Drawing(size=(f"{width:g}mm", f"{height:g}mm"), debug=False)
    svg["viewBox"] = f"0 0 {width:g} {height:g}"
    if background:
        svg["style"] = f"background:{background}"
    inkscape = Inkscape(svg)
    layers = [layer for layer in page.drawing.layers if len(layer.strokes)]
    for pen in sorted({layer.pen for layer in layers}):
        own = [layer for layer in layers if layer.pen == pen]
        names = ", ".join(dict.fromkeys(layer.name for layer in own))
        group = inkscape.layer(label=_NOT_XML.sub("\ufffd", f"{pen} {names}"), id=f"layer{pen}")
        group.update({"fill": "none", "stroke-linecap": "round", "stroke-linejoin": "round"})
        group.update(_ink(own[0]))
        for layer in own:
            differences = {} if _ink(layer) == _ink(own[0]) else _ink(layer)
            for data in _path_data(layer.strokes, height):
                group.add(svg.path(d=data, **differences))
        svg.add(group)
    text = io.StringIO()
    svg.write(text)
    return text.getvalue().encode()


def _ink(layer: Layer) -> dict[str, str]:
    return {"stroke": str(layer.colour), "stroke-width": f"{layer.width_mm:g}"}


def _path_data(strokes: Strokes, height_mm: float) -> list[str]:
    points = strokes.points * (1, -1) + (0, height_mm)
    cuts = np.searchsorted(strokes.offsets, np.arange(0, len(points), POINTS_A_PATH))
    paths = []
    for chosen in np.split(np.arange(len(strokes)), np.unique(cuts)[1:]):
        if len(chosen):
            own = strokes.offsets[chosen[0] : chosen[-1] + 2]
            pattern = "".join("M%.3f,%.3fL" + _pairs(size - 1) for size in np.diff(own).tolist())
            paths.append(pattern % tuple(points[own[0] : own[-1]].ravel().tolist()))
    return paths


def _pairs(count: int) -> str:
    return "%.3f,%.3f" + " %.3f,%.3f" * (count - 1)
