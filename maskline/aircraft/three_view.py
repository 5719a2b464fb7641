"""The three-view sheet of an aircraft, whose x runs from nose to tail."""

from typing import Any

import numpy as np

from devices.paper import Layout
from maskline.aircraft.airframe import Airframe
from maskline.sheets import SheetView, sheet_of_views
from plotter.drawing import Drawing
from plotter.model import Model
from plotter.view import View


def three_view_sheet(
    airframe: Airframe,
    title: str | None = None,
    layout: Layout | None = None,
    *,
    model: Model | None = None,
    **settings: Any,
) -> Drawing:
    """Plan, front and left side in third angle, with a pictorial view in the spare corner.

    `model` is drawn in place of the usual mesh: give a `wire_model` for wires. `settings` are
    those of `draw`.
    """

    def seen(caption: str, azimuth: float, elevation: float) -> SheetView:
        return SheetView(View.parallel(azimuth, elevation), caption, aligned=bool(caption))

    rows = [
        [seen("", -150, 25), seen("Plan", -90, 90)],
        [seen("Front", 180, 0), seen("Side", -90, 0)],
    ]
    sizes = map(_length, np.ptp(airframe.surface.bounds, axis=0) * airframe.unit_mm)
    return sheet_of_views(
        airframe.model() if model is None else model,
        rows,
        title or airframe.title,
        layout or Layout(),
        unit_mm=airframe.unit_mm,
        projection="third",
        fields=dict(zip(("Length", "Span", "Height"), sizes, strict=True)),
        settings=settings,
    )


def _length(mm: float) -> str:
    return f"{mm / 1000:.4g} m" if mm >= 1000 else f"{mm:.4g} mm"
