import numpy as np
import pytest

from devices.refresh.events import Key, Press, Release
from maskline import MasklineError, View
from maskline.robot import Move, Program
from maskline.robot.pendant import Pendant
from maskline.robot.session import MENU, EditingSession
from tests.support.fuzzing import fuzz
from tests.support.robots import CRANE, scene_of

SCENE = scene_of(CRANE)


@pytest.fixture
def session(tmp_path):
    return EditingSession(Program(SCENE), str(tmp_path / "a.moves"), lambda: SCENE)


def obey(session, lines):
    return [session.obey(line) for line in lines.split(";")][-1]


def press(pendant, keys):
    for name in keys.split():
        pendant.handle(Key(name))


def test_typed_commands_edit_list_undo_and_save(session):
    obey(session, "add swing by 10;INSERT 1 lift to 200;add swing to 9;change 3 swing to 180")
    assert obey(session, "delete 2;list") == "  1  lift to 200\n  2  swing to 180"
    assert obey(session, "undo;show 2") == "lift 200 mm, swing 10°"
    assert obey(session, "save;replay") == "all 3 moves are clear"
    assert Program.load(SCENE, session.path).moves == session.program.moves
    assert session.obey("help") == MENU


def test_the_safe_part_of_a_refused_move_can_be_kept(session):
    with pytest.raises(MasklineError, match=r"^move 1 .* bar meets post"):
        session.obey("add swing by 170")
    assert (len(session.program), session.refused.contact.fixed_part) == (0, "post")
    assert session.obey("safe") == "  1  swing by 77.31"
    with pytest.raises(MasklineError, match="no refused move"):
        session.obey("safe")


def test_an_edited_scene_is_checked_again(tmp_path):
    taller = scene_of(CRANE.replace("10 110 100", "10 110 400"))
    program = Program(SCENE, [Move("lift", by=200), Move("swing", by=170)])
    assert "move 2 (swing by 170) is refused" in EditingSession(program, "a", lambda: taller).obey(
        "reload"
    )


def test_unsaved_work_is_not_dropped_unasked(session, tmp_path):
    assert "not saved" in obey(session, "add lift by 1;quit")
    session.rescue()
    assert len(Program.load(SCENE, tmp_path / "a-unsaved-1.moves")) == 1
    obey(session, "add lift by 1;quit;quit")
    assert not session.is_open


def test_fuzzed_commands_are_obeyed_or_refused():
    def type_in(source):
        session = EditingSession(Program(SCENE), "unused", lambda: SCENE)
        for line in source.lines:
            if "save" not in line.lower():
                session.obey(line)

    lines = "add lift by 200\ninsert 2 swing to 90\nchange 1 lift to 150\nshow 1\ndelete 2\nundo"
    assert fuzz(type_in, [lines], rounds=100)


def test_the_light_pen_picks_a_joint_and_jogs_stop_short_of_contact(session):
    pendant = Pendant(session, View.named("top"))
    at = tuple(pendant.viewport.to_screen(np.array([150.0, 10.0])))
    pendant.handle(Press(at))
    pendant.handle(Release(at))
    assert pendant.message == "bar is moved by swing"
    press(pendant, ". " * 16)
    assert "bar meets post" in pendant.message
    assert pendant.highlights() == pytest.approx(np.array([[[10, 90], [10, 90]]]))
    press(pendant, "return j . > return b x")
    assert session.program.moves == (Move("lift", by=5.5),)
    press(pendant, "u o q")
    assert Program.load(SCENE, session.path).moves == (
        Move("swing", by=77.31),
        Move("lift", by=5.5),
    )
    assert not pendant.is_open


def test_the_display_follows_what_is_typed_and_replays_it(session):
    pendant, said, heights = Pendant(session, View.named("front")), [], []
    pendant.announce = said.append
    for line in ("add lift by 300", "nonsense", "replay"):
        pendant.typed.put(line)
    for _ in range(40):
        pendant.tick(0.2)
        heights.append(pendant.model.vertices[0, 2])
    assert heights == sorted(heights)
    assert heights[0] < 50 < heights[-1] == 290
    assert said[0] == "  1  lift by 300"
    assert said[1].startswith("no command is named 'nonsense'")
    assert np.array(pendant.photograph()).any()
