"""The drawing sheet of a model: front, top and side at one stated scale, and a pictorial view."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np

from devices.paper import Layout
from maskline.drafting import draw
from plotter.base.arrays import Floats, marked
from plotter.drawing import Drawing, box_around, merged_layers
from plotter.errors import MasklineError
from plotter.linework.idle import without
from plotter.linework.pens import with_pens
from plotter.linework.style import StyleKeywords, checked_style
from plotter.model import Model
from plotter.sheets.composing import SHEET_LAYER, Panel, compose_sheet
from plotter.view import NAMED_VIEWS, View

# In third angle a view lies on the side that it is seen from, and in first angle opposite.
_ARRANGEMENTS = {
    "third": (("top", "pictorial"), ("front", "side")),
    "first": (("side", "front"), ("pictorial", "top")),
}
_CAPTIONS = {"front": "FRONT", "top": "TOP", "side": "RIGHT SIDE"}


@dataclass(frozen=True, eq=False)
class SheetView:
    view: View
    caption: str = ""
    aligned: bool = True  # with its neighbours, as a pictorial view is not
    without: str | None = None  # "hidden" or "shading", which custom leaves out of this view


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
    lines: Iterable[str] | str | None = None,
    **settings: Unpack[StyleKeywords],
) -> Drawing:
    """In millimetres on the paper of `layout`. `pictorial` is an azimuth and an elevation.

    `settings` are those of `draw`. As is the custom, hidden lines are left out of the pictorial
    view, and shading out of the other three.
    """
    if projection not in _ARRANGEMENTS:
        raise MasklineError(f"the projection is first or third angle, not {projection!r}")
    views = {
        name: SheetView(View.named(name, up=up), caption, without="shading")
        for name, caption in _CAPTIONS.items()
    }
    caption = "ISOMETRIC" if pictorial == NAMED_VIEWS["isometric"] else "PICTORIAL"
    views["pictorial"] = SheetView(View.parallel(*pictorial, up=up), caption, False, "hidden")
    sides = np.ptp(views["top"].view.local(model.bounds), axis=0)
    return sheet_of_views(
        model,
        [[views[name] for name in row] for row in _ARRANGEMENTS[projection]],
        title,
        layout,
        unit_mm=unit_mm,
        projection=projection,
        fields={"Size": _size(sides * unit_mm), **(fields or {})},
        settings={"lines": lines, **settings},
    )


def sheet_of_views(
    model: Model,
    rows: Sequence[Sequence[SheetView]],
    title: str,
    layout: Layout,
    *,
    unit_mm: float,
    projection: str,
    fields: Mapping[str, str],
    settings: Mapping[str, Any],
) -> Drawing:
    """Parallel views of one model, from the top row down, drawn with the `settings` of `draw`."""
    style = checked_style(settings)
    points = _points_in_use(model)
    frames = {one: box_around(one.view.project(points)) for row in rows for one in row}

    def composed(drawing_of: Callable[[SheetView], Drawing], ratio: float | None) -> Drawing:
        def panel(one: SheetView) -> Panel:
            framed = replace(drawing_of(one), frame=frames[one])
            return Panel(framed, one.caption, aligned=one.aligned)

        return compose_sheet(
            [[panel(one) for one in row] for row in rows],
            title,
            paper=layout.paper,
            orientation=layout.orientation,
            scale=ratio,
            unit_mm=unit_mm,
            fields=fields,
            projection=projection,
            margin_mm=layout.margin_mm,
            any_scale=layout.fit,
        )

    # Hatching and detail are in millimetres, so the scale is settled first, on empty frames.
    asked = layout.scale and layout.scale / unit_mm
    ratio = composed(lambda one: Drawing(()), asked).facts["sheet_scale"]
    at_scale = Layout(paper=layout.paper, margin_mm=0, scale=ratio * unit_mm)
    pens = {name: pen for name, pen in style.pens.items() if name != SHEET_LAYER}

    def drawn(one: SheetView) -> Drawing:
        own = {**settings, "pens": pens}
        return draw(
            model, one.view, layout=at_scale, **without(own, one.without) if one.without else own
        )

    sheet = composed(drawn, asked)
    layers = with_pens(sheet.layers, style.pens, style.pens_by, model.object_names)
    return sheet.with_layers(merged_layers(layers))


def _points_in_use(model: Model) -> Floats:
    return model.vertices[marked(len(model.vertices), model.faces.indices, model.lines.indices)]


def _size(sides_mm: Floats) -> str:
    unit, unit_mm = ("m", 1000) if sides_mm.max() >= 10_000 else ("mm", 1)
    shown = np.where(sides_mm > 1e-9 * sides_mm.max(), sides_mm / unit_mm, 0)
    return " × ".join(f"{float(f'{side:.4g}'):g}" for side in shown) + f" {unit}"
