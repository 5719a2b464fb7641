import json

import numpy as np
import pytest

import maskline
from maskline import View, shapes
from tests.support.hpgl import length

BOX = shapes.box((0, 0, 0), (2, 4, 3))


@pytest.mark.parametrize(("name", "depth"), [("cabinet", 2), ("cavalier", 4)])
@pytest.mark.parametrize("up", ["z", "y"])
def test_an_oblique_view_keeps_the_front_true_and_shows_top_and_right(name, depth, up):
    box = BOX if up == "z" else BOX.turned(-90, "x")
    drawing = maskline.draw(box, View.named(name, up=up), hidden="dashed")
    assert length(drawing.layer("visible").strokes.segments()) == pytest.approx(15 + 3 * depth)
    assert length(drawing.layer("hidden").strokes.segments()) == pytest.approx(5 + depth)
    assert drawing.bounds() == pytest.approx((0, 0, 2 + depth * 0.5**0.5, 3 + depth * 0.5**0.5))


@pytest.mark.parametrize("lens", [12, 50, 400])
def test_through_a_lens_the_model_just_fills_the_frame(lens):
    view = View.through_lens(BOX.moved(100, 0, 7), 30, 20, lens)
    tangents = np.abs(maskline.draw(BOX.moved(100, 0, 7), view).segments()) / view.distance
    assert tangents.max() == pytest.approx(18 / lens)
    assert view.axes == pytest.approx(View.parallel(30, 20).axes)


def test_roll_turns_the_picture_anticlockwise():
    rolled = maskline.draw(BOX, View.named("front").rolled(90))
    assert rolled.bounds() == (-3, 0, 0, 2)


def test_the_command_has_the_same_views(run):
    maskline.save(BOX, "box.obj")
    for options, view in (
        ("--lens 24 --azimuth 10 --roll 15", View.through_lens(BOX, 10, lens_mm=24).rolled(15)),
        ("--view cabinet", View.named("cabinet")),
    ):
        report = json.loads(
            run("draw", "box.obj", *options.split(), "--detail=0", "--scale=1", "--json").out
        )
        assert report["pen_down_mm"] == pytest.approx(length(maskline.draw(BOX, view).segments()))
    assert "--lens" in run("draw", "box.obj", "--lens", 50, "--eye", 9, 9, 9).refusal()
    assert "roll" in run("display", "box.obj", "--roll", 5, "--json").refusal()
