"""Dealing the ink into layers, and giving each its pen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.drawing import Layer, Strokes
from plotter.errors import MasklineError
from plotter.exact.scene import Kind
from plotter.linework.style import Style


def visible_layers(
    segments: Floats,
    kinds: Ints,
    objects: Ints,
    object_names: Sequence[str],
    style: Style,
    detail: float,
) -> list[Layer]:
    """`detail` is how far smooth outlines may be tidied, in the units of the segments."""
    if style.pens_by == "none" and style.contours is None and not detail:
        return [Layer("visible", Strokes(segments.reshape(-1, 2), _pairs(len(segments))))]
    if style.pens_by == "object":
        names, owners = list(object_names), objects
    elif style.pens_by == "kind":
        names, owners = [kind.label for kind in Kind], kinds
    else:
        names, owners = ["visible", "contours"], (kinds == Kind.CONTOURS).astype(np.int8)
    distinct = {name: number for number, name in enumerate(dict.fromkeys(names))}
    owners = np.array([distinct[name] for name in names])[owners]

    is_smooth = (kinds == Kind.SMOOTH_SILHOUETTES) & (detail > 0)
    layers: list[Layer] = []
    for name, number in distinct.items():
        own = owners == number
        if own.any():
            strokes = _strokes(segments[own & ~is_smooth], segments[own & is_smooth], detail)
            layers.append(Layer(name, strokes, 1 if style.pens_by == "none" else len(layers) + 1))
    return layers or [Layer("visible", Strokes.from_segments([]))]


def _strokes(exact: Floats, smooth: Floats, detail: float) -> Strokes:
    if not len(smooth):
        return Strokes.from_segments(exact)
    from plotter.ink.tidying import clean_outlines

    return Strokes.joined([Strokes.from_segments(exact), clean_outlines(smooth, exact, detail)])


def _pairs(count: int) -> Ints:
    return np.arange(0, 2 * count + 1, 2)


def with_pens(layers: list[Layer], style: Style, object_names: Sequence[str]) -> list[Layer]:
    """With the pens that the style asks for. A layer may be named that this view leaves empty."""
    by_choice = {
        "none": ["visible", "contours"],
        "kind": [kind.label for kind in Kind],
        "object": list(object_names),
    }
    known = list(dict.fromkeys([*by_choice[style.pens_by], "hidden", "hatch"]))
    for name in style.pens:
        if name not in known:
            raise MasklineError(f"no layer is named {name!r}; there are {', '.join(known[:20])}")
    return [
        replace(layer, pen=pen.number, colour=pen.colour, width_mm=pen.width_mm)
        if (pen := style.pens.get(layer.name))
        else layer
        for layer in layers
    ]
