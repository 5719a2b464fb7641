"""Hidden-line drawings of 3D models, for pen plotters.

`__all__` is the public surface, with the commands and the documented names of `fixedpoint`.
"""

from typing import TYPE_CHECKING

from maskline.lazy import loader

if TYPE_CHECKING:
    from devices.paper import Layout
    from maskline import shapes
    from maskline.drafting import draw
    from maskline.loading import load, load_drawing
    from maskline.plotting.course import plot
    from maskline.plotting.reports import PlotProgress, PlotReport
    from maskline.robot import first_contact
    from maskline.saving import save
    from maskline.shading import Picture, Stripes, Values, shade
    from maskline.sheets import drawing_sheet
    from plotter.drawing import Drawing, Layer
    from plotter.errors import InputError, MasklineError, MasklineWarning
    from plotter.ink.pen_order import order
    from plotter.light import Light, Material
    from plotter.linework.style import Pen, Plane
    from plotter.model import Model
    from plotter.view import View

# Loaded on first use, so that `maskline --help` does not wait for numpy and numba.
_HOMES = {
    "Drawing": "plotter.drawing",
    "InputError": "plotter.errors",
    "Layer": "plotter.drawing",
    "Layout": "devices.paper",
    "Light": "plotter.light",
    "MasklineError": "plotter.errors",
    "MasklineWarning": "plotter.errors",
    "Material": "plotter.light",
    "Model": "plotter.model",
    "Pen": "plotter.linework.style",
    "Picture": ".shading",
    "Plane": "plotter.linework.style",
    "PlotProgress": ".plotting.reports",
    "PlotReport": ".plotting.reports",
    "Stripes": ".shading",
    "Values": ".shading",
    "View": "plotter.view",
    "aircraft": ".aircraft",
    "draw": ".drafting",
    "drawing_sheet": ".sheets",
    "first_contact": ".robot",
    "hull": ".hull",
    "load": ".loading",
    "load_drawing": ".loading",
    "order": "plotter.ink.pen_order",
    "plot": ".plotting.course",
    "robot": ".robot",
    "save": ".saving",
    "shade": ".shading",
    "shapes": ".shapes",
    "studies": ".studies",
}
__getattr__ = loader(__name__, _HOMES)
__all__ = [
    "Drawing",
    "InputError",
    "Layer",
    "Layout",
    "Light",
    "MasklineError",
    "MasklineWarning",
    "Material",
    "Model",
    "Pen",
    "Picture",
    "Plane",
    "PlotProgress",
    "PlotReport",
    "Stripes",
    "Values",
    "View",
    "draw",
    "drawing_sheet",
    "first_contact",
    "load",
    "load_drawing",
    "order",
    "plot",
    "save",
    "shade",
    "shapes",
]


def __dir__() -> list[str]:
    return __all__
