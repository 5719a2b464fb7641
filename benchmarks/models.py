"""The models that the engine is timed on, beside the lattices and the torus."""

from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from plotter.model import Model
from plotter.shapes import box, cylinder, lattice, torus

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
SAMPLES = EXAMPLES.parents[1] / "shared" / "data"  # other people's files, measured where present


def random_boxes(count: int = 3000) -> Model:
    """At random angles, with sides of 0.2 to 3, and each with a corner within ±4."""
    random = np.random.default_rng(1980)
    upright = box(np.zeros((count, 3)), random.uniform(0.2, 3, (count, 3)))
    turns = Rotation.random(count, random_state=random).as_matrix()
    corners = upright.vertices.reshape(-1, 8, 3) @ turns + random.uniform(-4, 4, (count, 1, 3))
    return upright.replace(vertices=corners.reshape(-1, 3))


def long_boxes(faces: int) -> Model:
    """A square bundle of bars, each as long as the bundle is wide, aslant in the picture."""
    side = round((faces / 6) ** 0.5)
    lows = np.indices((1, side, side)).reshape(3, -1).T * 2.0
    return box(lows, lows + np.array([2 * side, 1, 1]))


def ring(faces: int) -> Model:
    across = round((faces / 2) ** 0.5)
    return torus(2 * across, across)


def on_a_floor(faces: int) -> Model:
    return Model.merged([ring(faces), box((-4000, -4000, -3), (4000, 4000, -2))])


def fan(faces: int) -> Model:
    """A shallow cone of slivers around one vertex."""
    rim, here = cylinder(1, 1, faces).vertices[:faces], np.arange(faces)
    slivers = np.column_stack([here, np.roll(here, -1), np.full(faces, faces)])
    return Model(np.concatenate([rim, [(0, 0, 0.3)]]), slivers)


def one_face(corners: int) -> Model:
    """A wavy disc, above a cube."""
    angles = np.arange(corners) * (2 * np.pi / corners)
    reach = 1 + 0.2 * np.sin(24 * angles)
    rim = np.column_stack([reach * np.cos(angles), reach * np.sin(angles), np.zeros(corners)])
    return Model.merged([Model(rim, [range(corners)]), box((-0.5, -0.5, -1.1), (0.5, 0.5, -0.1))])


def sheets(count: int) -> Model:
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
    corners = square + np.outer(np.arange(count) / count, (0, 0, 1))[:, None]
    return Model(corners.reshape(-1, 3), np.arange(4 * count).reshape(-1, 4))


def voxels(faces: int) -> Model:
    return lattice(round((faces / 6) ** (1 / 3)), pitch=1)


def nested_boxes(count: int) -> Model:
    reaches = np.outer(np.arange(1.0, count + 1), np.ones(3))
    return box(-reaches, reaches)


def disc(sides: int) -> Model:
    return cylinder(1, 0.5, sides)


def cracked_ring(faces: int) -> Model:
    """Each face has corners of its own, a hair's breadth from its neighbours'."""
    whole = ring(faces)
    corners = whole.vertices[whole.faces.indices]
    corners = corners + np.random.default_rng(1980).uniform(-2e-5, 2e-5, corners.shape)
    return Model(corners, np.arange(len(corners)).reshape(-1, 4))
