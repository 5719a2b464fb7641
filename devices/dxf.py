"""DXF in millimetres on the paper, with layers, line types, and arcs where the ink is one."""

import io
import math
import re

import ezdxf
import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from devices.dashes import CHAIN_MM, DASHES_MM
from devices.paper import Page
from plotter.base.colours import rgb_of
from plotter.drawing import Layer, Words
from plotter.ink.arcs import split_arcs

TEXT_LAYER = "text"  # the lettering's words, to be searched or edited; switched off
_LINE_TYPES = {"HIDDEN": DASHES_MM, "CENTER": CHAIN_MM}  # by the names that CAD programs know
_NOT_IN_A_NAME = re.compile(r'[<>/\\":;?*|=,`^%\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]')
_NOT_IN_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]")
# The numbered colours, by which cutters tell their operations apart. 7 is black on paper.
_COLOUR_NUMBERS = {
    (0, 0, 0): 7, (255, 0, 0): 1, (255, 255, 0): 2, (0, 255, 0): 3, (0, 255, 255): 4,
    (0, 0, 255): 5, (255, 0, 255): 6, (128, 128, 128): 8,
}  # fmt: skip


def write_dxf(page: Page) -> bytes:
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.header["$MEASUREMENT"], document.header["$LWDISPLAY"] = 1, 1
    space = document.modelspace()
    space.dxf.limmin, space.dxf.limmax = (0, 0), page.size_mm
    space.dxf.extmin, space.dxf.extmax = (0, 0, 0), (*page.size_mm, 0)
    document.set_modelspace_vport(1.1 * max(page.size_mm), np.divide(page.size_mm, 2).tolist())
    for name, lengths in _LINE_TYPES.items():
        marks = [length * (-1) ** place for place, length in enumerate(lengths)]
        document.linetypes.add(name, [sum(lengths), *marks], description=name.title())
    for layer in page.whole.layers:
        if len(layer.strokes):
            _add_ink(document, layer)
    if page.whole.words:
        name = _free_name(document, TEXT_LAYER)
        document.layers.add(name).off()
        for words in page.whole.words:
            _add_words(document, words, name)
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def _add_ink(document: Document, layer: Layer) -> None:
    name, rgb = _free_name(document, layer.name), rgb_of(str(layer.colour))
    nearest = min(_COLOUR_NUMBERS, key=lambda known: math.dist(known, rgb))
    entry = document.layers.add(
        name,
        color=_COLOUR_NUMBERS[nearest],
        linetype="CENTER" if layer.chain else "HIDDEN" if layer.dashed else "Continuous",
        lineweight=min(VALID_DXF_LINEWEIGHTS, key=lambda w: abs(w - 100 * (layer.width_mm or 0))),
    )
    if nearest != rgb:
        entry.rgb = (rgb[0], rgb[1], rgb[2])
    space, own = document.modelspace(), {"layer": name}
    arcs, rest = split_arcs(layer.strokes)
    for arc in arcs:
        centre, radius = (
            (round(arc.centre.real, 6), round(arc.centre.imag, 6)),
            round(arc.radius, 6),
        )
        if arc.is_circle:
            space.add_circle(centre, radius, own)
        else:
            start, stop = (
                math.degrees(angle) % 360 for angle in (arc.start, arc.start + arc.sweep)
            )
            space.add_arc(centre, radius, start, stop, dxfattribs=own)
    for path in rest.mapped(lambda points: points.round(6)).paths():
        first, *_, last = points = path.tolist()
        if len(points) > 2:
            is_closed = first == last and len(points) > 3
            line = space.add_lwpolyline([], close=is_closed, dxfattribs=own)
            line.lwpoints.set(np.pad(path[: len(path) - is_closed], ((0, 0), (0, 3))))
            line.set_flag_state(128, layer.dashed or layer.chain)  # dashes run on round corners
        elif first == last:
            space.add_point(first, own)
        else:
            space.add_line(first, last, own)


def _add_words(document: Document, words: Words, layer: str) -> None:
    start, end, top = words.corners.tolist()
    angle = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    text = document.modelspace().add_text(
        _literal(words.text),
        height=math.dist(start, top),
        rotation=angle,
        dxfattribs={"layer": layer},
    )
    text.set_placement(start, end, TextEntityAlignment.FIT)


def _literal(text: str) -> str:
    """With the codes of DXF's text made harmless: %%c, %<field>%, ^J and \\U+00D8."""
    text = _NOT_IN_TEXT.sub("\ufffd", text).replace("^", "^ ")
    text = re.sub(r"%+(?=<)|%{2,}", lambda signs: "%%%" * len(signs[0]), text)
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE)


def _free_name(document: Document, wanted: str) -> str:
    """Layers' names are few in their signs, blind to case, and each used once."""
    name = stem = _NOT_IN_A_NAME.sub("_", wanted).strip()[:200] or "layer"
    number = 1
    while name in document.layers:
        number += 1
        name = f"{stem} {number}"
    return name
