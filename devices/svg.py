"""SVG in real millimetres, with one Inkscape layer a pen, as vpype and AxiDraw expect."""

import io
import re
from collections.abc import Iterator
from functools import cache

import numpy as np
import svgwrite
from numpy.typing import NDArray
from svgwrite.extensions import Inkscape

from devices.paper import Page
from plotter.base.arrays import Ints
from plotter.drawing import Layer, Strokes

POINTS_IN_A_PATH = 2_000  # few elements are quick to write, and short ones quick to read
MOST_POINTS_IN_A_STROKE = 400_000  # XML parsers refuse an attribute of more than 10 MB
_FRACTIONS = np.array([f".{n:03}".rstrip("0").rstrip(".") for n in range(1000)], "S4")
_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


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
        group = inkscape.layer(label=layer_label(pen, names), id=f"layer{pen}")
        group.update({"fill": "none", "stroke-linecap": "round", "stroke-linejoin": "round"})
        group.update(_ink(own[0]))
        for layer in own:
            differences = {} if _ink(layer) == _ink(own[0]) else _ink(layer)
            if names != layer.name:  # so that the reader can tell the pen's layers apart
                differences["data-layer"] = _NOT_XML.sub("\ufffd", layer.name)
            for data in _path_data(layer.strokes, height):
                group.add(svg.path(d=data, **differences))
        svg.add(group)
    text = io.StringIO()
    svg.write(text)
    return text.getvalue().encode()


def layer_label(pen: int, name: str) -> str:
    """Plotting programs read the number. What XML cannot hold is shown as a lost character."""
    return _NOT_XML.sub("\ufffd", f"{pen} {name}")


def _ink(layer: Layer) -> dict[str, str]:
    return {"stroke": str(layer.colour), "stroke-width": f"{layer.width_mm:g}"}


def _path_data(strokes: Strokes, height_mm: float) -> Iterator[str]:
    for piece in _pieces(strokes):
        microns = np.rint((piece.points * (1, -1) + (0, height_mm)) * 1000).astype(np.int64)
        yield _spelled(microns, piece.offsets[:-1])


def _pieces(strokes: Strokes) -> Iterator[Strokes]:
    """Runs of whole strokes. Only a stroke too long for any attribute is cut."""
    offsets, start = strokes.offsets, 0
    while start < offsets[-1]:
        first, last = np.searchsorted(offsets, [start + 1, start + POINTS_IN_A_PATH])
        last = min(last, len(strokes))
        end = min(offsets[last], max(start, offsets[last - 1]) + MOST_POINTS_IN_A_STROKE)
        yield Strokes(strokes.points[start:end], np.r_[start, offsets[first:last], end] - start)
        start = end if end == offsets[last] else end - 1


def _spelled(microns: Ints, starts: Ints) -> str:
    """Path data for (n, 2) points on the sheet, looked up in tables instead of formatted.

    Each number is a record of fixed width, and the NULs that pad it are taken out at the end.
    """
    wholes, fractions = np.divmod(microns, 1000)
    text = np.empty(microns.shape, [("before", "S1"), ("whole", "S5"), ("fraction", "S4")])
    text["before"] = (b" ", b",")
    text["before"][starts, 0], text["before"][starts + 1, 0] = b"M", b"L"
    text["whole"] = _wholes(int(wholes.max()).bit_length()).take(wholes)
    text["fraction"] = _FRACTIONS.take(fractions)
    return text.tobytes().translate(None, b"\0").decode()


@cache
def _wholes(bits: int) -> NDArray[np.bytes_]:
    return np.arange(1 << bits).astype("S5")
