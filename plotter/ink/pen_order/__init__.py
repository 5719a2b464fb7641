"""The order in which a pen draws. The ink itself does not change."""

from dataclasses import replace

from plotter.base import progress
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Strokes
from plotter.errors import MasklineError
from plotter.ink.pen_order.thesis import IN_LINK_ORDER, serpentine_order

__all__ = ["METHODS", "order"]

METHODS = ("short", "thesis", "none")


def order(drawing: Drawing, method: str = "short") -> Drawing:
    """The same ink, with one pen finished before the next.

    "short" joins segments into the fewest strokes and then cuts the pen-up travel. "thesis" sweeps
    the picture in serpentine rows, as the 1980 program did. "none" keeps the order as it is.
    """
    if method not in METHODS:
        raise MasklineError(f"no pen order is named {method!r}; there are {', '.join(METHODS)}")
    if method == "none" or (method == "thesis" and IN_LINK_ORDER in drawing.facts):
        return replace(drawing, needs_ordering=False)
    layers, pen_at = [], None
    with progress.stage("Ordering strokes"), progress.abandonable():
        for layer in sorted(drawing.layers, key=lambda layer: layer.pen):
            if len(layer.strokes):
                layer = replace(layer, strokes=_ordered(layer.strokes, method, pen_at))
                pen_at = layer.strokes.points[-1]
            layers.append(layer)
    facts = {name: fact for name, fact in drawing.facts.items() if name != IN_LINK_ORDER}
    return replace(drawing, layers=tuple(layers), needs_ordering=False, facts=facts)


def _ordered(strokes: Strokes, method: str, pen_at: Floats | None) -> Strokes:
    if method == "thesis":
        return serpentine_order(strokes)
    from plotter.ink.pen_order.short import short_order  # late, since it loads numba

    return short_order(strokes, pen_at)
