import numpy as np
import pytest

from devices.refresh.events import Key, PointerMove, Press, Release, Wheel, WindowClosed
from devices.refresh.tube import SETTLING_SECONDS
from maskline.viewer import Viewer
from maskline.viewer.file_viewers import DisplayFileViewer, DrawingViewer
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from tests.support.vt11 import MANUAL_EXAMPLE, STOP, SYNC_AND_JUMP, assembled


class Editor(Viewer):
    def __init__(self):
        super().__init__("editor", (0, 0, 4, 3))
        self.points, self.held = np.array([(0.0, 0), (4, 3)]), None

    def drawing(self):
        return Drawing.from_paths([self.points])

    def pen_down(self, point):
        self.held = self.nearest(self.points, point)
        return self.held is not None

    def pen_moved(self, point):
        self.points[self.held] = point
        self.changed()


def drag(viewer, start, end, is_pen=True):
    for event in (Press(start, is_pen), PointerMove(end), Release(end)):
        viewer.handle(event)


def test_an_editor_drags_its_point_with_the_pen_and_the_beam_follows():
    editor = Editor()
    before = editor.viewport
    drag(editor, tuple(before.to_screen((4, 3)) + 3), (600.5, 300.5))
    assert editor.viewport == before
    assert editor.trace().segments()[0, 1].tolist() == [600, 300]


def test_a_drag_on_nothing_pans_and_a_reset_undoes_it():
    editor = Editor()
    before = editor.trace().segments()
    drag(editor, (500, 100), (520, 130))
    assert np.allclose(editor.trace().segments() - before, (20, 30), atol=1)
    editor.handle(Key("R"))
    assert np.array_equal(editor.trace().segments(), before)


def test_the_wheel_zooms_about_the_pointer():
    editor = Editor()
    before = editor.viewport
    editor.handle(Wheel((200, 300), 3))
    assert editor.viewport.scale > before.scale
    assert np.allclose(editor.viewport.to_picture((200, 300)), before.to_picture((200, 300)))


def test_a_refusal_becomes_a_message_and_the_window_stays():
    def refuse():
        raise MasklineError("nothing to undo")

    editor = Editor()
    editor.bind("u", "U undo", refuse)
    editor.handle(Key("u"))
    assert (editor.message, editor.is_open) == ("nothing to undo", True)
    editor.handle(WindowClosed())
    assert not editor.is_open


def test_keys_are_listed_on_the_screen_until_the_text_is_hidden():
    def foot(viewer):
        return np.asarray(viewer.photograph())[-80:].astype(int)

    plain, bound = Editor(), Editor()
    bound.bind("u", "U undo", print)
    assert foot(bound).sum() > foot(plain).sum()
    plain.handle(Key("?"))
    assert foot(plain).max() < 40 < foot(bound).max()


def test_a_settled_tube_costs_no_new_frames():
    editor = Editor()
    editor.frame(SETTLING_SECONDS)
    assert editor.frame(0.02) is editor.frame(0.02)


@pytest.mark.parametrize(("keys", "flickers"), [("", True), ("f", False)])
def test_a_slow_file_flickers_unless_it_is_held_steady(keys, flickers):
    viewer = DisplayFileViewer("a", assembled(MANUAL_EXAMPLE + " 170004" * 9 + SYNC_AND_JUMP))
    for key in keys:
        viewer.handle(Key(key))
    viewer.frame(1.0)
    shades = [viewer.frame(0.04).getpixel((250, 767 - 175)) for _ in range(5)]
    assert (max(shades) - min(shades) > 50) == flickers


def test_the_pen_names_the_word_that_drew_a_line():
    viewer = DisplayFileViewer("a", assembled(MANUAL_EXAMPLE.replace("110000", "110140") + STOP))
    viewer.handle(Wheel((0, 0), 5))
    drag(viewer, (250, 178), (251, 178))
    assert viewer.message == "address 000010: from 100 200 to 400 150"


def test_a_file_that_draws_high_gets_the_taller_monitor():
    assert (
        DisplayFileViewer("a", assembled("114000 040001 001700" + STOP)).photograph().height == 1024
    )


@pytest.mark.parametrize("paths", [[], [[(5, 5)]]])
def test_an_empty_drawing_and_a_dot_can_be_shown(paths):
    assert len(DrawingViewer("a", Drawing.from_paths(paths)).trace().strokes) == len(paths)
