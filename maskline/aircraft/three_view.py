"""The three-view sheet of an aircraft, whose x runs from nose to tail."""

from typing import Any

import numpy as np

from devices.paper import Layout
from maskline.sheets import SheetView, sheet_of_views
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.model import Model
from plotter.view import View


def three_view_sheet(
    model: Model,
    title: str,
    layout: Layout | None = None,
    *,
    unit_mm: float = 1.0,
    bounds: Floats | None = None,
    **settings: Any,
) -> Drawing:
    """Plan, front and left side in third angle, with a pictorial view in the spare corner.

    `bounds` are the true surface's, for the title block. `settings` are those of `draw`.
    """

    def seen(caption: str, azimuth: float, elevation: float) -> SheetView:
        return SheetView(View.parallel(azimuth, elevation), caption, aligned=bool(caption))

    rows = [
        [seen("", -150, 25), seen("Plan", -90, 90)],
        [seen("Front", 180, 0), seen("Side", -90, 0)],
    ]
    sizes = map(_length, np.ptp(model.bounds if bounds is None else bounds, axis=0) * unit_mm)
    return sheet_of_views(
        model,
        rows,
        title,
        layout or Layout(),
        unit_mm=unit_mm,
        projection="third",
        fields=dict(zip(("Length", "Span", "Height"), sizes, strict=True)),
        settings=settings,
    )


def _length(mm: float) -> str:
    return f"{mm / 1000:.4g} m" if mm >= 1000 else f"{mm:.4g} mm"
