"""Meshes of no sense at all are still mended, fused and cut, with no error."""

import numpy as np
import pytest

import maskline
from maskline import Model, Plane

pytestmark = pytest.mark.filterwarnings("error", "ignore::maskline.MasklineWarning")


def draw_a_jumble(seed):
    """Faces on a coarse grid coincide, cross, fold back and have no area all the time."""
    random = np.random.default_rng(seed)
    count = random.integers(1, 14)
    points = random.integers(0, 3, (count, 3)) * random.choice([1, 1, 0], 3) * 1.0
    points += random.normal(size=points.shape) * random.choice([0, 0, 1e-9, 1e-5])
    faces = [random.integers(0, count, random.integers(3, 7)) for _ in range(random.integers(12))]
    faces += faces[: random.integers(4)]
    model = Model(points, faces, lines=[random.integers(0, count, 2)])
    cuts = [Plane(tuple(axis), random.integers(5) / 2) for axis in np.eye(3)[: random.integers(3)]]
    weld = random.choice([None, None, None, 0.0, 0.3, 1e100])
    fuse = bool(random.integers(2))
    return maskline.draw(model, fuse=fuse, hidden="dashed", cut=cuts or None, weld=weld)


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_a_jumble_gives_finite_ink(first):
    for seed in range(first, first + 50):
        assert np.isfinite(draw_a_jumble(seed).segments()).all(), seed
