"""The drawing sheet of a model: front, top and side at one stated scale, and a pictorial view."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from devices.paper import Layout
from maskline.drafting import draw
from plotter.base.arrays import Floats, marked
from plotter.drawing import Drawing, Layer, box_around
from plotter.errors import MasklineError
from plotter.linework.style import Pen
from plotter.model import Model
from plotter.sheets.composing import SHEET_LAYER, Panel, compose_sheet, merged_layers
from plotter.view import NAMED_VIEWS, View

# In third angle a view lies on the side that it is seen from, and in first angle opposite.
_ARRANGEMENTS = {
    "third": (("top", "pictorial"), ("front", "side")),
    "first": (("side", "front"), ("pictorial", "top")),
}
_CAPTIONS = {"front": "FRONT", "top": "TOP", "side": "RIGHT SIDE"}


def drawing_sheet(
    model: Model,
    title: str,
    layout: Layout,
    *,
    unit_mm: float = 1.0,
    projection: str = "third",
    pictorial: tuple[float, float] = NAMED_VIEWS["isometric"],
    up: str = "z",
    fields: Mapping[str, str] | None = None,
    **settings: Any,
) -> Drawing:
    """In millimetres on the paper of `layout`. `pictorial` is an azimuth and an elevation.

    `settings` are those of `draw`. As is the custom, hidden lines are left out of the pictorial
    view, and shading out of the other three.
    """
    if projection not in _ARRANGEMENTS:
        raise MasklineError(f"the projection is first or third angle, not {projection!r}")
    views = {name: View.named(name, up=up) for name in _CAPTIONS}
    views["pictorial"] = View.parallel(*pictorial, up=up)
    is_isometric = pictorial == NAMED_VIEWS["isometric"]
    captions = _CAPTIONS | {"pictorial": "ISOMETRIC" if is_isometric else "PICTORIAL"}
    points = _points_in_use(model)
    frames = {name: box_around(view.project(points)) for name, view in views.items()}
    facts = {"Size": _size(np.ptp(views["top"].local(points), axis=0) * unit_mm), **(fields or {})}

    def composed(drawing_of: Callable[[str], Drawing]) -> Drawing:
        def panel(name: str) -> Panel:
            framed = replace(drawing_of(name), frame=frames[name])
            return Panel(framed, captions[name], aligned=name != "pictorial")

        return compose_sheet(
            [[panel(name) for name in row] for row in _ARRANGEMENTS[projection]],
            title,
            paper=layout.paper,
            orientation=layout.orientation,
            scale=layout.scale and layout.scale / unit_mm,
            unit_mm=unit_mm,
            fields=facts,
            projection=projection,
            margin_mm=layout.margin_mm,
            any_scale=layout.fit,
        )

    # Hatching and detail are in millimetres, so the scale is settled first, on empty frames.
    ratio = composed(lambda name: Drawing(())).facts["sheet_scale"]
    at_scale = Layout(paper=layout.paper, margin_mm=0, scale=ratio * unit_mm)
    pens = dict(settings.pop("pens", {}))
    of_views = {name: pen for name, pen in pens.items() if name != SHEET_LAYER}

    def drawn(name: str) -> Drawing:
        custom: dict[str, Any] = {"hidden" if name == "pictorial" else "shading": "none"}
        return draw(model, views[name], layout=at_scale, pens=of_views, **settings | custom)

    sheet = composed(drawn)
    is_split = settings.get("pens_by", "none") != "none"
    return sheet.with_layers(merged_layers(_with_pens(sheet.layers, pens, is_split)))


def _points_in_use(model: Model) -> Floats:
    return model.vertices[marked(len(model.vertices), model.faces.indices, model.lines.indices)]


def _size(sides_mm: Floats) -> str:
    unit, unit_mm = ("m", 1000) if sides_mm.max() >= 10_000 else ("mm", 1)
    shown = np.where(sides_mm > 1e-9 * sides_mm.max(), sides_mm / unit_mm, 0)
    return " × ".join(f"{float(f'{side:.4g}'):g}" for side in shown) + f" {unit}"


def _with_pens(layers: tuple[Layer, ...], pens: Mapping[str, Pen], is_split: bool) -> list[Layer]:
    """One pen for one name, where each view has numbered the pens of what it happens to show."""
    names = [layer.name for layer in layers if layer.name not in ("hidden", "hatch", SHEET_LAYER)]
    numbers = {name: n + 1 if is_split else 1 for n, name in enumerate(dict.fromkeys(names))}
    numbers["hidden"] = max(numbers.values(), default=1) + 1
    chosen = [pens.get(layer.name) or Pen(min(numbers.get(layer.name, 1), 255)) for layer in layers]
    return [
        replace(layer, pen=pen.number, colour=pen.colour, width_mm=pen.width_mm)
        for layer, pen in zip(layers, chosen, strict=True)
    ]
