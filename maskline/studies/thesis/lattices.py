"""The thesis's test objects and views. It gives neither, so both are inferred from words used."""

import math
from dataclasses import replace

import numpy as np

from plotter import shapes
from plotter.base.arrays import frozen
from plotter.model import Model
from plotter.view import View

PITCH = 2.0
EYE_RADII = 5.0
CUBES_SEEN_FROM = (15.0, 35.0)  # azimuth and elevation

BOX_LENGTH = 4.0
BOXES_SEEN_FROM = (5.0, 10.0)
BOX_LATTICES = {8: (2, 2, 2), 27: (3, 3, 3), 60: (5, 3, 4), 120: (6, 4, 5), 216: (6, 6, 6)}
TABLE_VIII_DEGREES = 30  # its first column is table VI's second
TABLE_IX_DEGREES = {1: 16, 2: 24}

INFERRED = (
    f"The cubes are of side 1 at pitch {PITCH:g}, seen from azimuth {CUBES_SEEN_FROM[0]:g}° and "
    f"elevation {CUBES_SEEN_FROM[1]:g}°, with the eye {EYE_RADII:g} radii from their middle.",
    f"Every other solid along a row is a box {BOX_LENGTH:g} long. 60 solids are 5 × 3 × 4 and 120 "
    f"are 6 × 4 × 5, seen from azimuth {BOXES_SEEN_FROM[0]:g}° and elevation "
    f"{BOXES_SEEN_FROM[1]:g}°, and then turned in the picture. Table IX's two views are turned "
    f"{TABLE_IX_DEGREES[1]}° and {TABLE_IX_DEGREES[2]}°.",
    "All this was chosen to match the words used, and no times. Other choices match about as "
    "well, so the agreement in words shows that the store is plausible, not that the view is his.",
)


def cubes(solids: int) -> tuple[Model, View]:
    model = shapes.lattice(round(solids ** (1 / 3)), PITCH)
    return model, _view_of(model, *CUBES_SEEN_FROM)


def cubes_and_boxes(solids: int, degrees: float) -> tuple[Model, View]:
    """The long boxes lie along y, which rises at `degrees` in the picture."""
    places = np.indices(BOX_LATTICES[solids]).reshape(3, -1).T
    lows = places * PITCH
    lows[:, 1] += (BOX_LENGTH - 1) * ((places[:, 1] + 1) // 2)
    highs = lows + 1
    highs[places[:, 1] % 2 == 0, 1] += BOX_LENGTH - 1
    model = shapes.box(lows, highs, name="lattice")
    view = _view_of(model, *BOXES_SEEN_FROM)
    turn = math.radians(degrees) - math.atan2(view.axes[1, 1], view.axes[0, 1])
    cos, sin = math.cos(turn), math.sin(turn)
    roll = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    return model, replace(view, axes=frozen(roll @ view.axes))


def _view_of(model: Model, azimuth: float, elevation: float) -> View:
    middle = model.bounds.mean(axis=0)
    distance = EYE_RADII * np.linalg.norm(model.bounds[1] - middle)
    return View.perspective(middle + distance * View.parallel(azimuth, elevation).axes[2], middle)
