"""The thesis's test objects and views. It gives neither, so both are inferred from words used."""

import math
from typing import NamedTuple

import numpy as np

from plotter import shapes
from plotter.model import Model
from plotter.view import View

PITCH = 2.0
EYE_RADII = 5.0
CUBES_SEEN_FROM = (15.0, 35.0)  # azimuth and elevation


class Boxes(NamedTuple):
    length: float
    azimuth: float
    elevation: float
    of_60: tuple[int, int, int]  # solids along x, y and z
    of_120: tuple[int, int, int]


BOXES = Boxes(5, 80, 50, (4, 3, 5), (4, 5, 6))  # `python -m benchmarks.long_boxes` finds them
TABLE_VIII_DEGREES = 30  # its first column is table VI's second
TABLE_IX_DEGREES = {1: 48, 2: 24}

INFERRED = (
    f"The cubes are of side 1 at pitch {PITCH:g}, seen from azimuth {CUBES_SEEN_FROM[0]:g}° and "
    f"elevation {CUBES_SEEN_FROM[1]:g}°, with the eye {EYE_RADII:g} radii from their middle.",
    f"Every other solid along a row is a box {BOXES.length:g} long. 60 solids are "
    f"{' × '.join(map(str, BOXES.of_60))} and 120 are {' × '.join(map(str, BOXES.of_120))}, seen "
    f"from azimuth {BOXES.azimuth:g}° and elevation {BOXES.elevation:g}°, so that the boxes "
    "recede, and then turned in the picture. Table IX's two views are turned "
    f"{TABLE_IX_DEGREES[1]}° and {TABLE_IX_DEGREES[2]}°.",
    "All this was chosen to match the words used, and no times. Other choices match about as "
    "well, so the agreement in words shows that the store is plausible, not that the view is his.",
)


def cubes(solids: int) -> tuple[Model, View]:
    model = shapes.lattice(round(solids ** (1 / 3)), PITCH)
    return model, _view_of(model, *CUBES_SEEN_FROM)


def cubes_and_boxes(solids: int, degrees: float, boxes: Boxes = BOXES) -> tuple[Model, View]:
    """The long boxes lie along y, which rises at `degrees` in the picture."""
    counts = {60: boxes.of_60, 120: boxes.of_120}.get(solids, (round(solids ** (1 / 3)),) * 3)
    places = np.indices(counts).reshape(3, -1).T
    lows = places * PITCH
    lows[:, 1] += (boxes.length - 1) * ((places[:, 1] + 1) // 2)
    highs = lows + 1
    highs[places[:, 1] % 2 == 0, 1] += boxes.length - 1
    model = shapes.box(lows, highs, name="lattice")
    view = _view_of(model, boxes.azimuth, boxes.elevation)
    return model, view.rolled(degrees - math.degrees(math.atan2(view.axes[1, 1], view.axes[0, 1])))


def _view_of(model: Model, azimuth: float, elevation: float) -> View:
    middle = model.bounds.mean(axis=0)
    distance = EYE_RADII * np.linalg.norm(model.bounds[1] - middle)
    return View.perspective(middle + distance * View.parallel(azimuth, elevation).axes[2], middle)
