"""Seeded pairs of bodies, each with a turn, on which ways of checking can be compared."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from plotter.base.arrays import Floats
from plotter.base.placing import rotation_about
from plotter.collision.motion import Motion, translation
from plotter.model import Model
from plotter.shapes import box, cylinder

_TETRAHEDRON = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
_GRID_AXES = [*np.eye(3), *np.eye(3), (1, 1, 0), (0, 1, -1), (1, 1, 1)]


@dataclass(frozen=True, eq=False)
class Trial:
    """Each body, and each of its faces, can be seen whole from the mean of its corners."""

    moving: Model
    fixed: Model
    turn: Motion


def trial(family: str, seed: int) -> Trial:
    return FAMILIES[family](np.random.default_rng([seed, *family.encode()]))


def _similar_sizes(random: Generator) -> Trial:
    """What Eichner assumed."""
    return _around_any_axis(random, _solid(random), _solid(random))


def _thin_obstacles(random: Generator) -> Trial:
    """A rod or a plate, from a thousandth to a hundredth as thick as it is long, and another."""
    return _around_any_axis(random, _thin(random), _thin(random))


def _unlike_sizes(random: Generator) -> Trial:
    """A solid against a pebble, or against a wall."""
    half = random.uniform(0.005, 0.05, 3) if random.random() < 0.5 else np.array([6, 6, 0.02])
    return _around_any_axis(random, _solid(random), box(-half, half))


def _grid_ties(random: Generator) -> Trial:
    """Whole numbers only, so that flush faces, parallel edges and mere touches are common."""
    axis = _GRID_AXES[random.integers(len(_GRID_AXES))]
    degrees = random.choice([-1, 1]) * random.choice([45, 90, 180, 270, 360])
    turn = Motion.turn(random.integers(-1, 2, 3), axis, degrees)
    return Trial(_on_grid(random), _on_grid(random), turn)


FAMILIES: dict[str, Callable[[Generator], Trial]] = {
    "similar sizes": _similar_sizes,
    "unlike sizes": _unlike_sizes,
    "thin obstacles": _thin_obstacles,
    "grid ties": _grid_ties,
}


def _around_any_axis(random: Generator, moving: Model, fixed: Model) -> Trial:
    world = translation(random.normal(size=3)) @ _any_rotation(random)

    def placed(model: Model, azimuth: float) -> Model:
        out = translation((random.uniform(1.2, 2.2), 0, random.uniform(-0.4, 0.4)))
        round_axis = rotation_about(np.array([0.0, 0.0, 1.0]), azimuth)
        return model.transformed(world @ round_axis @ out @ _any_rotation(random))

    turn = Motion.turn(world[:3, 3], world[:3, 2], random.uniform(-400, 400))
    return Trial(placed(moving, 0), placed(fixed, random.uniform(30, 330)), turn)


def _any_rotation(random: Generator) -> Floats:
    return Motion.turn((0, 0, 0), random.normal(size=3), random.uniform(0, 360)).matrix()


def _solid(random: Generator) -> Model:
    shape = random.integers(3)
    if shape == 0:
        return Model(random.uniform(-0.7, 0.7, (4, 3)), _TETRAHEDRON)
    if shape == 1:
        half = random.uniform(0.1, 0.5, 3)
        return box(-half, half)
    height = random.uniform(0.1, 0.8)
    star = cylinder(random.uniform(0.3, 0.7), height, 2 * int(random.integers(3, 7)))
    corners = star.vertices - (0, 0, height / 2)
    corners[::2, :2] *= 0.35
    return star.replace(vertices=corners)


def _thin(random: Generator) -> Model:
    half = random.uniform(0.3, 1.0, 3)
    half[: random.integers(1, 3)] *= 10 ** random.uniform(-3, -2)
    return box(-half, half)


def _on_grid(random: Generator) -> Model:
    low = random.integers(-3, 3, 3)
    corners = low + random.integers(0, 4, (4, 3))
    if random.random() < 0.5 and abs(np.linalg.det(corners[1:] - corners[0])) > 0.5:
        return Model(corners, _TETRAHEDRON)
    return box(low, low + random.integers(1, 4, 3))
