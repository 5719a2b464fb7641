"""The drawing sheet of a model: views at one stated scale, with sections and dimensions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from devices.paper import Layout
from maskline.drafting import draw
from plotter.base.arrays import Floats
from plotter.base.units import unit_of_length
from plotter.drawing import Drawing, merged_layers
from plotter.errors import MasklineError, note
from plotter.linework.idle import without
from plotter.linework.kinds import DEFAULT_LINE_KINDS
from plotter.linework.pens import with_pens
from plotter.linework.style import Plane, StyleKeywords, checked_style
from plotter.model import LARGEST_COORDINATE, Model
from plotter.sheets.annotating import Annotations
from plotter.sheets.arrangement import USUAL_VIEWS, SheetView, arranged_views
from plotter.sheets.composing import NoRoomError, Panel, ScaledPanel, SheetPlan, plan_sheet
from plotter.sheets.marks import CENTRE_LAYER, DIMENSION_LAYER, SHEET_LAYER
from plotter.topology.mending import mended
from plotter.view import NAMED_VIEWS, View

ViewRows = Sequence[Sequence[SheetView | None]]
_OWN_LAYERS = (SHEET_LAYER, DIMENSION_LAYER, CENTRE_LAYER)


def drawing_sheet(
    model: Model,
    title: str,
    layout: Layout | None = None,
    *,
    unit_mm: float = 1.0,
    projection: str = "third",
    pictorial: tuple[float, float] = NAMED_VIEWS["isometric"],
    up: str = "z",
    fields: Mapping[str, str] | None = None,
    views: Iterable[str] | str = USUAL_VIEWS,
    centre_lines: bool = True,
    dimensions: bool = False,
    between: ArrayLike = (),
    lines: Iterable[str] | str | None = None,
    **settings: Unpack[StyleKeywords],
) -> Drawing:
    """In millimetres on the paper of `layout`. `pictorial` is an azimuth and an elevation.

    `dimensions` adds the sizes of the part and its holes, and `between` the distance between each
    pair of points; the fact `dimensions` lists them. `settings` are those of `draw`, but each `cut`
    makes one section. As is the custom, hidden lines are left out of sections and the pictorial
    view, and only that is shaded.
    """
    if not isinstance(model, Model):
        raise MasklineError(f"a sheet is drawn of a Model, not a {type(model).__name__}")
    if not 1e-100 < unit_mm < 1e100:
        raise MasklineError(f"unit_mm must be a length above 0, not {unit_mm}")
    own: dict[str, Any] = {"hidden": "dashed"} if dimensions else {}
    own |= {"lines": (*DEFAULT_LINE_KINDS, "tangents") if lines is None else lines, **settings}
    style, given, layout = checked_style(own), _pairs(between, model), layout or Layout()
    rows = arranged_views(views, projection, pictorial, up, _cuts_through(model, style.cuts))
    if dimensions and all(one.is_pictorial for one in _all(rows)):
        raise MasklineError("dimensions need a view other than the pictorial: add one to --views")
    sound = mended(model, style.weld)
    annotations = Annotations.of_part(sound, _all(rows), centre_lines, dimensions, style.fuse)

    sides = np.ptp(View.named("top", up=up).local(annotations.bounds), axis=0)
    unit, is_dimensioned = unit_of_length(unit_mm), dimensions or len(given) > 0
    if unit in ("in", "ft") or (unit and is_dimensioned):
        facts = {"Size": " × ".join(map(annotations.figures(unit_mm).text, sides)) + f" {unit}"}
    else:
        facts = {"Size": _metric_size(sides * unit_mm)}
    if is_dimensioned:
        facts["Units"] = {"in": "inches", "ft": "feet"}.get(unit or "", unit or f"{unit_mm:g} mm")
    planned = partial(
        _plan,
        annotations,
        rows,
        title,
        layout,
        unit_mm,
        projection,
        facts | dict(fields or {}),
        "round",
    )
    if not is_dimensioned:
        return _drawn(model, planned(), annotations, own)

    annotations.add_dimensions(unit_mm, dimensions, given)
    try:
        plan = planned()
    except NoRoomError:
        if layout.scale is not None:
            raise
        annotations.add_dimensions(unit_mm, dimensions, given, positions=False)
        plan = planned()
        note("the positions of the holes do not fit, and are left out; use larger paper")
    sheet = _drawn(model, plan, annotations, own)
    return replace(
        sheet, facts={**sheet.facts, "dimensions": list(map(asdict, annotations.dimensions))}
    )


def sheet_of_views(
    model: Model,
    rows: ViewRows,
    title: str,
    layout: Layout,
    *,
    unit_mm: float,
    projection: str,
    fields: Mapping[str, str],
    settings: Mapping[str, Any],
) -> Drawing:
    """Any parallel views of one model, from the top row down, with the `settings` of `draw`."""
    checked_style(settings)
    annotations = Annotations(model, _all(rows))
    plan = _plan(annotations, rows, title, layout, unit_mm, projection, fields, "standard")
    return _drawn(model, plan, annotations, settings)


def _plan(
    annotations: Annotations,
    rows: ViewRows,
    title: str,
    layout: Layout,
    unit_mm: float,
    projection: str,
    fields: Mapping[str, str],
    series: str,
) -> SheetPlan:
    """Hatching and detail are in millimetres, so the scale is settled first, on empty frames."""

    def panel(one: SheetView) -> Panel:
        frame, reach = Drawing((), annotations.frame(one)), partial(annotations.reach, one)
        may_shrink = one.is_pictorial and len(annotations.views) > 1
        return Panel(frame, one.caption, aligned=one.aligned, may_shrink=may_shrink, reach=reach)

    return plan_sheet(
        [[panel(one) if one else None for one in row] for row in rows],
        title,
        paper=layout.paper,
        orientation=layout.orientation,
        scale=layout.scale and layout.scale / unit_mm,
        unit_mm=unit_mm,
        fields=fields,
        projection=projection,
        margin_mm=layout.margin_mm,
        series="any" if layout.fit else series,
    )


def _drawn(
    model: Model, plan: SheetPlan, annotations: Annotations, settings: Mapping[str, Any]
) -> Drawing:
    style, views = checked_style(settings), dict(zip(plan.places, annotations.views, strict=True))
    pens = {name: pen for name, pen in style.pens.items() if name not in _OWN_LAYERS}
    paper = "{:g}x{:g}".format(*plan.size_mm)

    def fill(place: ScaledPanel) -> tuple[Drawing, Drawing]:
        one, own = views[place], without({**settings, "pens": pens}, "ground")
        for name in one.without:
            own = without(own, name)
        own |= {"cut": one.cut} if one.cut else {}
        ink = draw(
            model, one.view, layout=Layout(paper=paper, margin_mm=0, scale=place.scale), **own
        )
        ink = replace(ink, frame=annotations.frame(one))
        return ink, annotations.drawing(one, place.scale, place.zoom, ink)

    for name in ("shading", "shadows"):
        is_on = getattr(style, name) not in ("none", False)
        if is_on and all(name in one.without for one in views.values()):
            note(
                f"--{name} has no effect, since only the pictorial view has it; add that to --views"
            )
    if style.ground:
        note("--ground has no effect on a sheet, where its shadow would fall on the other views")
    sheet = plan.drawing(fill)
    layers = with_pens(sheet.layers, style.pens, style.pens_by, model.object_names, _OWN_LAYERS)
    return sheet.with_layers(merged_layers(layers))


def _all(rows: ViewRows) -> list[SheetView]:
    """In the order of a plan's places."""
    return [one for row in reversed(rows) for one in row if one]


def _cuts_through(model: Model, cuts: Sequence[Plane]) -> list[Plane]:
    found = []
    for cut in (plane.placed(model.vertices) for plane in cuts):
        levels = model.vertices @ cut.normal
        if levels.min() <= cut.offset <= levels.max():
            found.append(cut)
        else:
            note(
                f"--cut misses the model, which lies from {levels.min():.6g} to {levels.max():.6g} "
                "along the plane's normal, so that section is left out; try such as z=50%"
            )
    return found


def _pairs(between: ArrayLike, model: Model) -> Floats:
    """(n, 2, 3)."""
    try:
        pairs = np.array(between, np.float64)
    except (TypeError, ValueError):
        pairs = np.zeros(1)
    if pairs.size and (
        pairs.shape[-2:] != (2, 3) or not (np.abs(pairs) < LARGEST_COORDINATE).all()
    ):
        raise MasklineError("a dimension is between two points, each of three finite numbers")
    pairs = pairs.reshape(-1, 2, 3)
    if (pairs[:, 0] == pairs[:, 1]).all(axis=1).any():
        raise MasklineError("a dimension is between two points, but one was given twice")
    low, high = model.bounds
    slack = 0.05 * (high - low).max()
    for point in pairs.reshape(-1, 3):
        if (point < low - slack).any() or (point > high + slack).any():
            point_text, least, most = (
                " ".join(f"{x:.6g}" for x in xyz) for xyz in (point, low, high)
            )
            span = f"which lies from {least} to {most}"
            note(f"the point {point_text} of a dimension is off the model, {span}")
    return pairs


def _metric_size(sides_mm: Floats) -> str:
    unit, unit_mm = ("m", 1000) if sides_mm.max() >= 10_000 else ("mm", 1)
    shown = np.where(sides_mm > 1e-9 * sides_mm.max(), sides_mm / unit_mm, 0)
    return " × ".join(f"{float(f'{side:.4g}'):g}" for side in shown) + f" {unit}"
