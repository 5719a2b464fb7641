"""Hidden-line drawings of 3D models, for pen plotters.

`__all__` is the public surface, with the commands and the documented names of `fixedpoint`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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
_MODULES = {
    "devices.paper": ("Layout",),
    "maskline.drafting": ("draw",),
    "maskline.loading": ("load", "load_drawing"),
    "maskline.plotting.course": ("plot",),
    "maskline.plotting.reports": ("PlotProgress", "PlotReport"),
    "maskline.robot": ("first_contact",),
    "maskline.saving": ("save",),
    "maskline.shading": ("Picture", "Stripes", "Values", "shade"),
    "maskline.sheets": ("drawing_sheet",),
    "plotter.drawing": ("Drawing", "Layer"),
    "plotter.errors": ("InputError", "MasklineError", "MasklineWarning"),
    "plotter.linework.style": ("Pen", "Plane"),
    "plotter.light": ("Light", "Material"),
    "plotter.model": ("Model",),
    "plotter.ink.pen_order": ("order",),
    "plotter.view": ("View",),
}
_PACKAGES = ("aircraft", "hull", "robot", "shapes", "studies")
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


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"maskline.{name}")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'maskline' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
