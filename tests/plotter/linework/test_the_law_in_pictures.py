"""Hatching, shadows and lines of shape stay where they are on a model, however people have it."""

import numpy as np
import pytest

import maskline
from maskline import Layout, Model, Plane, View
from plotter.shapes import box, cylinder
from tests.support.coverage import assert_same_ink
from tests.support.folders import BRACKET
from tests.support.variations import STYLES, change_of

pytestmark = pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")


def plain(path):
    model = maskline.load(path)
    return Model(model.vertices, model.faces, precision=model.precision)


@pytest.fixture(scope="module")
def hills():
    """Rough, and dense enough for the blur to gather its points."""
    x, y = np.meshgrid(np.linspace(0, 9, 200), np.linspace(0, 6, 130))
    z = np.sin(x + y * y / 9) * np.cos(y) + np.random.default_rng(0).normal(0, 0.001, x.shape)
    firsts = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1)
    triangles = np.r_[firsts + np.array([0, 1, 201]), firsts + np.array([0, 201, 200])]
    return Model(np.column_stack([x.ravel(), y.ravel(), z.ravel()]), triangles)


@pytest.mark.parametrize("variation", ["turned", "far", "single", "4 decimals"])
@pytest.mark.parametrize("style", ["cut", "shaded", "shape"])
def test_a_bracket_keeps_its_lines(style, variation):
    assert change_of(plain(BRACKET), variation, STYLES[style]) < 1e-3


def test_coarse_rounding_makes_no_lines_of_shape():
    assert change_of(plain(BRACKET), "3 decimals", STYLES["shape"]) < 1e-3


@pytest.mark.parametrize(
    ("variation", "distance"), [("turned", np.inf), ("far", np.inf), ("far", 2)]
)
def test_hills_keep_their_lines_of_shape(hills, variation, distance):
    assert change_of(hills, variation, STYLES["shape"], distance=distance) < 1e-3


@pytest.mark.parametrize("variation", ["spun", "far"])
def test_form_shading_keeps_its_strokes(variation):
    assert change_of(plain(BRACKET), variation, {"shading": "form"}) < 1e-3


@pytest.mark.parametrize("settings", [{"cut": Plane((0, 0, 1), 3)}, {"shading": "cross"}])
@pytest.mark.parametrize("place", [(-130, 7), (11, 90), (100, 100)])
def test_a_neighbour_in_the_picture_shifts_no_hatching(place, settings):
    part, diamond = box((0, 0, 0), (20, 13, 9)), cylinder(17, 5, 4).moved(*place, 0)
    view, layout = View.parallel(-90, 60), Layout(paper="a3", scale=1)
    both, *each = (
        maskline.draw(one, view, layout=layout, **settings).layer("hatch").strokes.segments()
        for one in (Model.merged([diamond, part]), diamond, part)
    )
    assert len(both) > 20
    assert_same_ink(both, np.concatenate(each))


@pytest.mark.parametrize(
    ("name", "style", "variation", "most"),
    [
        ("meshes/cycloidal.ply", "fused", "far", 1e-3),
        ("meshes/regr01.obj", "fused", "turned", 1e-4),
        ("more/cad/engine.glb", "cut", "turned", 1e-4),
        ("more/cad/engine.glb", "fused", "turned", 1e-3),
        ("more/scans/beetle.obj", "tidy", "3 decimals", 0.02),
    ],
)
def test_other_peoples_models_keep_their_lines(shared_data, name, style, variation, most):
    assert change_of(plain(shared_data / name), variation, STYLES[style]) < most
