"""Small files with the faults that exporters make, each with its right drawing."""

import json
import warnings

import numpy as np
import pytest

import maskline
from maskline import MasklineWarning, Model, Plane, View
from plotter.shapes import box, lattice
from tests.support import folders
from tests.support.coverage import assert_same_ink

CASES = folders.CASES / "solids"


def report(run, command):
    name, *options = command.split()
    outcome = run("draw", CASES / name, *options, "-o", "a.svg", "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize(
    ("command", "pen_down_mm", "note"),
    [
        ("turned-walls.obj --fuse --scale 10:1", 312.89, None),
        ("turned-room.stl --fuse --scale 10:1", 473.90, None),
        ("cracked-cylinder.obj --scale 1:1", 91.13, "cracks up to"),
        ("t-junction.obj --scale 10:1", 145.04, "4 T-junctions in 'p0'"),
        ("bow-tie.obj --view top --scale 1:1", 16, "whose sides cross"),
        ("one-triangle-missing.obj --view top --cut z=10 --scale 1:1", 346.84, None),
        ("two-sided-cube.obj --view top --cut z=10 --scale 1:1", 346.84, "12 doubled or two-sided"),
        ("cracked-cylinder.obj --view top --cut z=6 --scale 5:1", 5415.24, "cracks up to"),
    ],
)
def test_a_faulty_file_has_its_right_length_and_says_what_was_mended(
    run, command, pen_down_mm, note
):
    found = report(run, command)
    assert found["pen_down_mm"] == pytest.approx(pen_down_mm, rel=1e-4)
    assert [note in one for one in found["notes"]] == [True] * (note is not None)


@pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")
@pytest.mark.parametrize(
    ("name", "twin", "settings"),
    [
        ("l-block.glb", "l-block.stl", {"fuse": True}),
        ("l-block-8-decimals.obj", "l-block.stl", {"fuse": True}),
        ("three-boxes.stl", "three-boxes-exact.obj", {"fuse": True}),
        ("L-4-decimals.obj", "L-exact.obj", {"fuse": True}),
        ("L45-6-decimals.obj", "L45-exact.obj", {"fuse": True, "hidden": "dashed"}),
        ("split-top.obj", "split-top-exact.obj", {"cut": Plane((0, 0, 1), 6)}),
        ("patches.stl", "patches-exact.obj", {"cut": Plane((0, 0, 1), -5)}),
        ("overlap-mirrored.obj", "overlap.obj", {"fuse": True, "cut": Plane((0, 0, 1), 5)}),
    ],
)
def test_a_faulty_file_is_drawn_like_its_sound_twin(name, twin, settings):
    drawn, right = (maskline.draw(CASES / one, **settings) for one in (name, twin))
    assert [layer.name for layer in drawn.layers] == [layer.name for layer in right.layers]
    assert ("hatch" in [layer.name for layer in drawn.layers]) == ("cut" in settings)
    for layer in right.layers:
        assert_same_ink(drawn.layer(layer.name).strokes.segments(), layer.strokes.segments(), 1e-3)


def moved(matrix=1.0, shift=0.0):
    affine = np.eye(4)
    affine[:3, :3], affine[:3, 3] = np.eye(3) * matrix, shift
    return affine


@pytest.mark.parametrize(
    "change",
    [
        lambda model: model,
        lambda model: model.transformed(moved(1.001)),
        lambda model: Model(model.vertices * 1.001, model.faces),
        lambda model: Model.merged([model, lattice(8).transformed(moved(shift=1000))]),
        lambda model: Model.merged([box((1e9, 0, 0), (1e9 + 1, 1, 1)), model]),
    ],
)
def test_precision_outlives_scaling_and_company(change):
    model = change(maskline.load(CASES / "l-block.stl"))
    view = View.parallel(window=(-100, -100, 100, 100))
    with warnings.catch_warnings():
        warnings.simplefilter("error", MasklineWarning)
        assert len(maskline.order(maskline.draw(model, view, fuse=True)).paths()) == 6


@pytest.mark.parametrize("scale", [1, 0.1, 0.001])
def test_round_numbers_are_not_taken_for_rounding(scale):
    lid = maskline.load(CASES / "thin-lid.obj")
    lid = Model((lid.vertices * scale).round(3), lid.faces)
    ink = maskline.draw(lid, View.named("top")).strokes().pen_down_length()
    assert ink == pytest.approx(180_000 * scale)


@pytest.mark.parametrize("times", [1, 10, 12.3456789])
@pytest.mark.parametrize(
    "view",
    [View.parallel(window=(-50, -50, 50, 50)), View.perspective((90, 60, 50), (0, 0, 0), fov=40)],
)
def test_a_huge_floor_keeps_its_error_to_itself(times, view):
    huge = maskline.load(CASES / "huge-floor.stl")
    is_far = np.abs(huge.vertices) > 1000
    huge = Model((huge.vertices * np.where(is_far, times, 1)).astype(np.float32), huge.faces)
    right = maskline.draw(CASES / "small-floor.stl", view)
    assert_same_ink(maskline.draw(huge, view).segments(), right.segments(), 1e-3)
