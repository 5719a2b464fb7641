"""The test sheet: scale, origin and each pen, to be checked with a ruler."""

import math
from importlib.metadata import version

import numpy as np

from devices.link.dialect import Plotter
from plotter.drawing import Drawing, Layer, Strokes, outline_of
from plotter.errors import MasklineError
from plotter.sheets.lettering import letter
from plotter.sheets.paper_sizes import paper_size_mm

INSET_MM, TEXT_MM = 25, 3.0
MOST_PENS = 8
_SMALLEST_MM = (140, 100)


def trial_sheet(plotter: Plotter) -> Drawing:
    profile, size = plotter.profile, paper_size_mm(plotter.paper)
    if size[0] < _SMALLEST_MM[0] or size[1] < _SMALLEST_MM[1]:
        raise MasklineError(f"the test sheet needs a6 paper or larger, not {plotter.paper}")
    sheet, area = profile.sheet_box(plotter.paper), profile.area(plotter.paper)
    out_of_reach = max(area[0] - sheet[0], area[1] - sheet[1]) / profile.units_per_mm
    inset = max(INSET_MM, 5 * math.ceil(out_of_reach / 5))
    length = 100 if size[1] >= 200 else 50
    pitch = length / 10
    height = min(TEXT_MM, pitch / 2.5)
    side = 0.4 * length
    turns = np.exp(2j * np.pi * np.arange(73) / 72)
    circle = np.column_stack([turns.real, turns.imag]) * side / 2 + 2 * pitch + side / 2
    parts = [
        _ruler(length),
        _ruler(length).mapped(lambda points: points[:, ::-1]),
        letter(f"X {length} mm", (length + 2, 0), height),
        letter(f"Y {length} mm", (5, length), height, vertical="top"),
        letter(f"{inset} mm from both edges", (4, 4), height),
        Strokes.from_paths([outline_of((0, 0, side, side)) + 2 * pitch, circle]),
        letter(
            f"{profile.title[:26]}\n{plotter.paper} paper\nmaskline {version('maskline')}",
            (2 * pitch, 8.2 * pitch),
            height,
        ),
    ]
    layers = [Layer("scale", Strokes.joined(parts))]
    for pen in range(1, min(profile.pens, MOST_PENS) + 1):
        x, y = length + pitch, length - pen * pitch
        lines = [
            [(x + 5 * height, y + rise), (x + 5 * height + 2 * pitch, y + rise)]
            for rise in (0, height / 2, height)
        ]
        swatch = [letter(f"pen {pen}", (x, y), height), Strokes.from_paths(lines)]
        layers.append(Layer(f"pen {pen}", Strokes.joined(swatch), pen))
    return Drawing(tuple(layers), paper_mm=size).mapped(lambda points: points + inset)


def _ruler(length: int) -> Strokes:
    ticks = [[(x, 0), (x, 3 if x % 50 == 0 else 1.5)] for x in range(10, length + 1, 10)]
    return Strokes.from_paths([[(0, 0), (length, 0)], *ticks[::-1]])
