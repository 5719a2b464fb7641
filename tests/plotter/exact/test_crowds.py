"""What makes the engine split its cells, against closed forms and against one undivided cell."""

import numpy as np
import pytest

import maskline
from benchmarks import models
from plotter.exact import grid, visibility
from plotter.exact.cells import ENDLESS
from plotter.model import Model
from plotter.shapes import box
from tests.support import rational
from tests.support.hpgl import length, mismatch

VIEW = maskline.View.parallel(30, 25)


def edges(model, view=VIEW):
    return maskline.draw(model, view, "edges").segments()


def test_every_spoke_of_a_fan_is_seen_from_above():
    fan = models.fan(20_000)
    radius = np.hypot(*fan.vertices[0, :2])
    right = 20_000 * radius * (1 + 2 * np.sin(np.pi / 20_000))
    assert length(edges(fan, maskline.View.named("top"))) == pytest.approx(right, rel=1e-9)


def test_each_stacked_sheet_shows_two_sides_and_two_stubs():
    x, y, z = VIEW.project(np.eye(3))
    shares = np.abs(np.linalg.solve(np.c_[x, y], z / 1000))
    sides = np.linalg.norm([x, y], axis=1)
    right = 1001 * sides.sum() + 999 * sides @ shares
    assert length(edges(models.sheets(1000))) == pytest.approx(right, rel=1e-9)


def crowd(seed):
    """Long, thin and full of ties."""
    random = np.random.default_rng(seed)
    lows = random.integers(-8, 8, (150, 3))
    bars = box(lows, lows + 1 + np.eye(3)[random.integers(0, 3, 150)] * 12)
    spokes = random.integers(-12, 13, (200, 3))
    fan = np.c_[np.full(199, 199), np.arange(199), np.arange(1, 200)]
    return Model.merged([bars, Model(spokes, fan)][: 1 + seed % 2])


@pytest.mark.parametrize("eye", [(1, 0, 0, 0), (1, 1, 1, 0), (7, -3, 5, 0), (40, 30, 20, 1)])
@pytest.mark.parametrize("seed", range(4))
def test_grid_and_walls_change_no_ink(seed, eye, monkeypatch):
    model, view = crowd(seed), rational.view_from(eye)
    divided = edges(model, view)
    monkeypatch.setattr(visibility, "grid_for", lambda *_: grid.CellGrid(0.0, 0.0, 1.0, 1, 1, 1))
    monkeypatch.setattr(grid, "FIRST_BATCH", ENDLESS)
    whole = edges(model, view)
    assert length(divided) == pytest.approx(length(whole), rel=1e-8)
    assert mismatch(divided, whole, 1e-5) < 1e-8
