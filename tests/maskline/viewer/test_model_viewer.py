import random
import shlex
from pathlib import Path

import numpy as np
import pytest

import maskline
from devices.refresh.events import Key, PointerMove, Press, Release, Wheel
from maskline.viewer import ModelViewer, Rendering, ViewerCamera
from maskline.viewer.wire_frame import WireFrame
from plotter.model import Model
from plotter.shapes import box, lattice, torus
from plotter.view import View
from tests.support.folders import BRACKET

NEAR_CORNER, FAR_CORNER = (1, 0, 1), (0, 1, 0)


def press(viewer, keys):
    for key in keys:
        viewer.handle(Key(key))
    return viewer


def click(viewer, point, off=(2, -2)):
    at = tuple(viewer.viewport.to_screen(viewer.camera.view.project(np.array(point))) + off)
    viewer.handle(Press(at))
    viewer.handle(Release(at))
    return viewer.picked and sorted(map(tuple, viewer.picked.points.tolist()))


@pytest.mark.parametrize("up", ["z", "y"])
def test_a_camera_gives_back_the_view_that_it_was_made_from(up):
    views = [View.named("top", up=up), View.parallel(33, -12, up=up)]
    for view in [*views, View.perspective((5, -4, 3), (1, 0, 1), up=up)]:
        again = ViewerCamera.of(view, box(), up).view
        assert np.allclose(again.project(box().vertices), view.project(box().vertices), atol=1e-5)


def test_a_drag_turns_the_model_with_the_hand_about_its_own_middle():
    viewer = ModelViewer("box", box((100, 200, 300), (101, 201, 301)))

    def on_screen(point):
        return viewer.viewport.to_screen(viewer.camera.view.project(np.add(point, (100, 200, 300))))

    middle, near = on_screen((0.5, 0.5, 0.5)), on_screen(NEAR_CORNER)
    for event in (Press((500, 400)), PointerMove((530, 380)), Release((530, 380))):
        viewer.handle(event)
    assert np.allclose(on_screen((0.5, 0.5, 0.5)), middle)
    assert np.sign(on_screen(NEAR_CORNER) - near).tolist() == [1, -1]
    assert viewer.picked is None


def test_keys_switch_between_wire_frame_hidden_lines_and_shading():
    viewer = ModelViewer("box", box())
    assert [len(press(viewer, key).trace().strokes) for key in "whs"] == [12, 9, 0]
    assert viewer.frame(0.02).getpixel((512, 450))[2] > 80


@pytest.mark.parametrize(("key", "lines"), [("h", 9), ("s", 0)])
def test_a_slow_model_is_sketched_only_while_it_is_dragged(key, lines, monkeypatch):
    monkeypatch.setattr("maskline.viewer.model_viewer.SLOW_SECONDS", 0)
    viewer, counts = press(ModelViewer("box", box()), key), []
    for event in (Press((0, 0)), PointerMove((9, 0)), PointerMove((18, 0)), Release((18, 0))):
        viewer.handle(event)
        viewer.frame(0.02)
        counts.append(len(viewer.trace().strokes))
    assert counts == [lines, lines, 12, lines]


def test_fewer_bits_distort_the_picture_more():
    viewer = ModelViewer("torus", torus(12, 6), rendering=Rendering(lines=("edges",)))
    exact = viewer.shown_drawing().segments().reshape(-1, 1, 2)

    def distortion(keys):
        points = press(viewer, keys).shown_drawing().segments().reshape(-1, 2)
        return np.median(np.linalg.norm(exact - points, axis=2).min(axis=0))

    fine, coarse = distortion("e"), distortion("[" * 5)
    assert "pdp11, 5 bits" in viewer.status()[0]
    assert coarse > 8 * fine > 0
    assert press(viewer, "]" * 20).rendering.bits == 13


def test_a_model_too_large_for_the_store_gets_wider_words():
    viewer = press(ModelViewer("lattice", lattice(8)), "e")
    assert len(viewer.trace().strokes) > 100
    assert "24 bits" in viewer.message


@pytest.mark.parametrize("keys", ["h", "s", "e", "hp", "hd"])
def test_the_pen_picks_what_is_seen_and_not_what_is_hidden(keys):
    viewer = press(ModelViewer("box", box()), keys)
    assert click(viewer, NEAR_CORNER) == [NEAR_CORNER]
    assert click(viewer, (1, 0, 0.4)) == [(1, 0, 0), NEAR_CORNER]
    assert viewer.message == "box: edge 5 to 6, length 1"
    assert click(viewer, FAR_CORNER) is None


def test_in_a_wire_frame_the_pen_reaches_the_far_side():
    assert click(press(ModelViewer("box", box()), "w"), FAR_CORNER) == [FAR_CORNER]


def test_of_edges_in_line_the_pen_takes_the_nearest():
    model = Model.merged([box(name="low"), box((0, 0, 2), (1, 1, 3), "high")])
    viewer = press(ModelViewer("two", model, View.named("top")), "w")
    assert click(viewer, (0.5, 0, 0)) == [(0, 0, 3), (1, 0, 3)]
    assert viewer.picked.object_name == "high"


@pytest.mark.parametrize("mode", ["wire", "hidden"])
def test_depth_cueing_dims_a_line_as_it_recedes(mode):
    floor = Model([(0, 0, 0), (1, 0, 0), (1, 3, 0), (0, 3, 0)], [[0, 1, 2, 3]])
    trace = ModelViewer(
        "floor", floor, View.parallel(-90, 40), Rendering(mode=mode, depth_cue=True)
    ).trace()
    levels = trace.strokes["intensity"][np.argsort(trace.segments()[..., 1].sum(axis=1))]
    assert (np.diff(levels) <= 0).all()
    assert (levels[0], levels[-1]) == (6, 0)


def test_a_wire_frame_is_cut_off_at_the_eye():
    line = Model([(-1, 1, 0), (9, 1, 0)], lines=[[0, 1]])
    (start, end), *_ = WireFrame.of(line, View.perspective((4, 0, 0))).segments
    assert np.allclose(start, (0.8, 0))
    assert end[0] > 1000


@pytest.mark.parametrize("keys", ["h", "l", "w", "e[[", "p", "++++++++", "wp++++++++", "z", "pz"])
def test_the_announced_command_repeats_the_saved_view_byte_for_byte(keys, run):
    viewer = ModelViewer(BRACKET.name, maskline.load(BRACKET), arguments=[str(BRACKET)])
    announced = []
    viewer.announce = announced.append
    viewer.orbit(12.3456, -7.891)
    press(viewer, keys + "oo")
    saved = {path: path.read_bytes() for path in Path().glob("bracket-2.*")}
    assert sorted(path.suffix for path in saved) == [".hpgl", ".svg"]
    assert ("--window" in announced[1]) == ("+" in keys)
    for path in saved:
        path.unlink()
    assert run(*shlex.split(announced[1])[1:]).status == 0
    assert {path: path.read_bytes() for path in saved} == saved


@pytest.mark.parametrize(
    ("model", "view"),
    [
        (lattice(2), View.perspective((1.5, 1.5, 1.5), (3, 2, 1))),
        (Model([(0, 0, 0), (1, 2, 3)], lines=[[0, 1]]), View.named("top")),
    ],
)
def test_no_run_of_events_breaks_the_viewer(model, view):
    chance, viewer = random.Random(4), ModelViewer("any", model, view)
    for _ in range(80):
        at = (chance.uniform(-50, 1100), chance.uniform(-50, 800))
        key = Key(chance.choice([*"whsle[]dptzrf?+-é", "left", "up"]))
        mouse = [
            Press(at, chance.random() < 0.7),
            PointerMove(at),
            Release(at),
            Wheel(at, chance.gauss(0, 20)),
        ]
        viewer.handle(chance.choice([key] * 3 + mouse))
        if chance.random() < 0.3:
            assert viewer.frame(0.02).size == (1024, 768)
