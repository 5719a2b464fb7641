import io

import numpy as np
import pytest
from PIL import Image

from maskline import View
from maskline.robot import Move, Program, draw_move
from maskline.robot.animation import animation_of
from maskline.robot.sweeps import until_refused
from tests.support.robots import AT_POST, CRANE, scene_of

SCENE, TOP = scene_of(CRANE), View.named("top")


def tip_angles(layer):
    """Of the bar's two far corners in each of its poses."""
    points = layer.strokes.points
    x, y = points[np.isclose(np.hypot(*points.T), np.hypot(200, 10))].T
    return np.unique(np.degrees(np.arctan2(y, x)).round(6))


def corners_at(*angles):
    half = np.degrees(np.arctan(0.05))
    return pytest.approx([angle + side for angle in angles for side in (-half, half)], abs=1e-5)


def test_a_refused_move_is_drawn_at_its_contact_with_ghosts_on_the_way():
    drawing = draw_move(SCENE, Move("swing", by=170), TOP, ghosts=2)
    assert [(k.name, k.pen) for k in drawing.layers] == [
        ("visible", 1),
        ("contact", 2),
        ("ghosts", 3),
    ]
    assert tip_angles(drawing.layer("visible")) == corners_at(AT_POST)
    assert tip_angles(drawing.layer("ghosts")) == corners_at(0, AT_POST / 2)
    mark = drawing.layer("contact").strokes.points
    assert (mark.min(axis=0) + mark.max(axis=0)) / 2 == pytest.approx([10, 90])


def test_ghosts_are_hidden_by_the_scene_and_hide_none_of_it():
    def ghost_ink_over_post(lift):
        move, pose = Move("swing", by=20), {"swing": 90, "lift": lift}
        drawing, bare = (draw_move(scene, move, TOP, pose=pose, ghosts=n) for n in (1, 0))
        assert np.array_equal(drawing.layer("visible").strokes.points, bare.strokes().points)
        low, high = np.sort(drawing.layer("ghosts").strokes.segments()[..., 1], axis=1).T
        return ((low < 100) & (high > 100)).any()

    scene = scene_of(
        CRANE.replace("from -10 90 -100 to 10 110 100", "from -30 90 50 to 30 110 100")
    )
    assert ghost_ink_over_post(200)
    assert not ghost_ink_over_post(0)


def test_a_move_past_a_limit_is_drawn_at_the_limit():
    drawing = draw_move(SCENE, Move("swing", by=-170), TOP, ghosts=0)
    assert [layer.name for layer in drawing.layers] == ["visible"]
    assert tip_angles(drawing.layer("visible")) == corners_at(-120)


def test_an_animation_moves_and_ends_on_the_marked_contact():
    program = Program(SCENE, [Move("swing", by=-60)]).followed_by(Move("swing", to=170))
    gif, _ = animation_of(SCENE, until_refused(SCENE, program.steps()), TOP, 5, 200)
    film, reds = Image.open(io.BytesIO(gif)), []
    for frame in range(film.n_frames):
        film.seek(frame)
        pixels = np.array(film.convert("RGB"), int)
        reds.append(bool((pixels[..., 0] - pixels[..., 1] > 50).any()))
    assert (max(film.size), reds) == (200, [False] * 4 + [True])
