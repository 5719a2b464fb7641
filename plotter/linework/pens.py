"""Giving each layer its pen, for a single view and for a sheet of many."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from plotter.drawing import Layer
from plotter.errors import MasklineError
from plotter.linework.kinds import HIDDEN, KINDS, SECTION_HATCH, TONE_LAYERS
from plotter.linework.style import Pen

_APART = tuple(dict.fromkeys(kind.layer for kind in KINDS if kind.is_apart))
_WIDTHS_MM = {kind.layer: kind.width_mm for kind in KINDS if kind.width_mm}


def line_layers(pens_by: str, object_names: Sequence[str]) -> list[str]:
    """The layer of each object, if the pens go by those, or else of each kind in the table."""
    if pens_by == "object":
        return list(object_names)
    return [kind.name if pens_by == "kind" and kind.layer else kind.layer for kind in KINDS]


def with_pens(
    layers: Iterable[Layer],
    pens: Mapping[str, Pen],
    pens_by: str = "none",
    object_names: Sequence[str] = (),
    also: Iterable[str] = (),
) -> list[Layer]:
    """One pen for one name: that of `pens`, or else the usual one.

    Lines that are seen share pen 1, or by kind or object take a pen each, as tones may;
    hidden lines take the next. Any other layer keeps the pen that it has, and those leave it free.
    `pens` may name a layer that this view leaves empty: one of the engine's, or of `also`.
    """
    layers = list(layers)
    seen = dict.fromkeys(line_layers(pens_by, object_names))
    if pens_by != "object":
        seen = {name: None for name in seen if name not in _APART}
    tones = TONE_LAYERS if pens_by == "tone" else ()
    engine = dict.fromkeys([*seen, *tones, HIDDEN, *_APART])
    known = dict.fromkeys(filter(None, [*engine, *(layer.name for layer in layers), *also]))
    for name in pens:
        if name not in known:
            raise MasklineError(f"no layer is named {name!r}; there are {', '.join([*known][:20])}")

    taken = {layer.pen for layer in layers if layer.name not in engine and layer.name not in pens}
    free = (pen for pen in count(2) if pen not in taken)
    numbers: dict[str, int] = {}
    for layer in layers:
        if layer.name in seen and layer.name not in numbers:
            numbers[layer.name] = next(free) if numbers and pens_by in ("kind", "object") else 1
    numbers |= {tone: next(free) for tone in tones if any(one.name == tone for one in layers)}
    hidden_pen = next(free)
    if any(layer.name == SECTION_HATCH for layer in layers):
        numbers[SECTION_HATCH] = (
            next(free) if any(one.name == HIDDEN for one in layers) else hidden_pen
        )

    def inked(layer: Layer) -> Layer:
        layer = replace(layer, width_mm=layer.width_mm or _WIDTHS_MM.get(layer.name))
        if pen := pens.get(layer.name):
            colour, width_mm = pen.colour or layer.colour, pen.width_mm or layer.width_mm
            return replace(layer, pen=pen.number, colour=colour, width_mm=width_mm)
        if layer.name == HIDDEN and layer.dashed:
            return replace(layer, pen=hidden_pen)
        return replace(layer, pen=numbers.get(layer.name, layer.pen))

    return list(map(inked, layers))
