"""The three-view sheet of an aircraft, whose x runs from nose to tail."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from devices.paper import Layout
from plotter.drawing import Drawing
from plotter.sheets.composing import Panel, compose_sheet
from plotter.surfaces import Surface
from plotter.view import View


def three_view_sheet(
    surface: Surface, draw: Callable[[View], Drawing], title: str, layout: Layout, unit_mm: float
) -> Drawing:
    """Plan, front and left side in third angle, with a pictorial view in the spare corner."""

    def seen(caption: str, azimuth: float, elevation: float) -> Panel:
        drawing = replace(draw(View.parallel(azimuth, elevation)), frame=None)
        return Panel(drawing, caption, aligned=bool(caption))

    rows = [
        [seen("", -150, 25), seen("Plan", -90, 90)],
        [seen("Front", 180, 0), seen("Side", -90, 0)],
    ]
    sizes = map(_length, np.ptp(surface.bounds, axis=0) * unit_mm)
    return compose_sheet(
        rows,
        title,
        paper=layout.paper,
        orientation=layout.orientation,
        scale=layout.scale and layout.scale / unit_mm,
        unit_mm=unit_mm,
        fields=dict(zip(("Length", "Span", "Height"), sizes, strict=True)),
        projection="third",
        margin_mm=layout.margin_mm,
    )


def _length(mm: float) -> str:
    return f"{mm / 1000:.4g} m" if mm >= 1000 else f"{mm:.4g} mm"
