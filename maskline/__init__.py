"""Hidden-line drawings of 3D models, for pen plotters."""

from pkgutil import resolve_name
from typing import Any

# Loaded on first use, so that `maskline --help` does not wait for numba.
_HOMES = {
    "Drawing": "plotter.drawing",
    "InputError": "plotter.errors",
    "Layer": "plotter.drawing",
    "Layout": "devices.paper",
    "MasklineError": "plotter.errors",
    "Model": "plotter.model",
    "View": "plotter.view",
    "draw": "maskline.drafting",
    "first_contact": "maskline.robot",
    "load": "maskline.loading",
    "load_drawing": "maskline.loading",
    "order": "plotter.pen_order",
    "save": "maskline.saving",
    "shade": "maskline.shading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'maskline' has no attribute {name!r}")
    return resolve_name(f"{_HOMES[name]}:{name}")
