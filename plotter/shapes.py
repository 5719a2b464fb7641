"""Simple solids, wound anticlockwise as seen from outside."""

import numpy as np
from numpy.typing import ArrayLike

from plotter.model import Model

_CUBE_CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], dtype=bool)
_CUBE_FACES = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)


def box(low: ArrayLike = (0, 0, 0), high: ArrayLike = (1, 1, 1), name: str = "box") -> Model:
    """One box between two corners; or many, from (n, 3) arrays of corners."""
    lows, highs = np.reshape(low, (-1, 1, 3)), np.reshape(high, (-1, 1, 3))
    corners = np.where(_CUBE_CORNERS, highs, lows)
    faces = _CUBE_FACES + 8 * np.arange(len(corners))[:, None, None]
    return Model(corners.reshape(-1, 3), faces.reshape(-1, 4), object_names=[name])


def lattice(count: int, pitch: float = 2.0) -> Model:
    """The thesis's test object: count³ unit cubes, the first with a corner at the origin."""
    lows = np.indices((count, count, count)).reshape(3, -1).T * pitch
    return box(lows, lows + 1, name="lattice")


def cylinder(radius: float, height: float, sides: int = 32, name: str = "cylinder") -> Model:
    """A prism around the z axis, from z = 0 up."""
    angles = np.arange(sides) * (2 * np.pi / sides)
    ring = np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.zeros(sides)])
    here = np.arange(sides)
    after = np.roll(here, -1)
    walls = np.column_stack([here, after, after + sides, here + sides])
    vertices = np.concatenate([ring, ring + np.array([0, 0, height])])
    return Model(vertices, [*walls, here[::-1], here + sides], object_names=[name])


def torus(around: int, across: int, major: float = 3.0, minor: float = 1.0) -> Model:
    """A ring around the z axis, of around × across plane quadrilaterals."""
    i, j = np.indices((around, across)).reshape(2, -1)
    turn, roll = i * (2 * np.pi / around), j * (2 * np.pi / across)
    reach = major + minor * np.cos(roll)
    vertices = np.column_stack([reach * np.cos(turn), reach * np.sin(turn), minor * np.sin(roll)])
    steps = ((0, 0), (1, 0), (1, 1), (0, 1))
    faces = np.column_stack([(i + di) % around * across + (j + dj) % across for di, dj in steps])
    return Model(vertices, faces, object_names=["torus"])
