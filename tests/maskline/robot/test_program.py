import pickle

import numpy as np
import pytest

from legacy_inputs.robots.moves import read_program
from maskline import InputError, MasklineError
from maskline.robot import Move, MoveRefused, Program, load_scene
from tests.support.fuzzing import fuzz
from tests.support.robots import AT_POST, CRANE, EXAMPLES, scene_of
from tests.support.saved_as import SAVED_AS

SCENE = scene_of(CRANE)
OVER_THE_POST = [Move("lift", by=150), Move("swing", to=180), Move("lift", to=0)]
LISTING = """\
maskline-program 1
# Révision 2
units mm
start lift 0
start swing -10

# Up and over.
move lift by 150.5
move swing to 180  # clear of the post
# The end.
"""
FOLDING = """\
figure arm
  link base
    box base from -50 -10 -10 to 110 10 10
  link upper at 100 0 0
    box upper from 0 -10 -10 to 10 50 10
    turn shoulder axis 0 0 1
  link lower at 0 50 0
    box lower from -5 0 -5 to 5 100 5
    turn elbow axis 0 0 1
"""


def refusal(edit, *arguments, **keywords):
    with pytest.raises(MoveRefused) as caught:
        edit(*arguments, **keywords)
    return caught.value


def loaded(tmp_path, text, **keywords):
    (tmp_path / "a.moves").write_bytes(text.encode() if isinstance(text, str) else text)
    return Program.load(SCENE, tmp_path / "a.moves", **keywords)


def test_moves_can_be_added_inserted_changed_deleted_and_replayed():
    program = Program(SCENE)
    program.add("swing", by=30)
    program.insert(1, "lift", to=200)
    program.add("swing", by=-10)
    program.change(2, "swing", to=120)
    program.insert(4, "lift", by=5)
    program.delete(3)
    assert str(program) == "  1  lift to 200\n  2  swing to 120\n  3  lift by 5"
    assert [step.after for step in program.replay()] == [
        {"lift": 200, "swing": 0},
        {"lift": 200, "swing": 120},
        {"lift": 205, "swing": 120},
    ]


def test_a_collision_is_refused_with_parts_angle_and_largest_safe_move():
    program = Program(SCENE, [Move("swing", by=10)])
    refused = refusal(program.add, "swing", to=170)
    assert str(pickle.loads(pickle.dumps(refused))) == (
        "move 2 (swing to 170) is refused: bar meets post after 67.32° (at 77.32°); "
        "the largest safe move is 67.31°"
    )
    assert refused.contact.amount == pytest.approx(AT_POST - 10)
    assert len(program) == 1


def test_whichever_of_limit_and_contact_comes_first_is_named():
    program = Program(SCENE)
    assert refusal(program.add, "swing", by=500).contact.fixed_part == "post"
    refused = refusal(program.add, "swing", by=-500)
    assert (refused.contact, refused.safe) == (None, -120)
    assert "its limit of -120°" in str(refused)
    assert "no move that way is safe" in str(refusal(program.add, "lift", by=-1))


def test_a_slide_that_would_just_land_is_refused():
    program = Program(SCENE, [Move("lift", by=150), Move("swing", to=90)])
    refused = refusal(program.add, "lift", by=-40)
    assert (refused.contact.amount, refused.safe) == (pytest.approx(-40), -39.99)


@pytest.mark.parametrize(
    "edit",
    [
        lambda program: program.delete(1),
        lambda program: program.change(1, "lift", by=50),
        lambda program: program.insert(2, "lift", to=0),
    ],
)
def test_an_edit_that_spoils_a_later_move_changes_nothing(edit):
    program = Program(SCENE, OVER_THE_POST)
    before = program.replay()
    assert refusal(edit, program).step.move == Move("swing", to=180)
    assert (program.moves, program.replay()) == (tuple(OVER_THE_POST), before)


def test_the_largest_safe_move_is_safe_and_is_the_largest():
    random, program = np.random.default_rng(0), Program(load_scene(EXAMPLES / "cell.scene"))
    contacts = 0
    for joint in random.choice(list(program.scene.joints), 300).tolist():
        try:
            program.add(joint, by=random.uniform(-200, 200))
        except MoveRefused as refused:
            contacts += refused.contact is not None
            refusal(program.add, joint, by=refused.safe + np.sign(refused.step.amount) * 0.0101)
            program.add(joint, by=refused.safe)
    assert contacts > 10


def test_self_collision_counts_except_for_neighbours_and_listed_pairs():
    program = Program(scene_of(FOLDING))
    program.add("elbow", by=90)  # through its neighbour
    contact = refusal(program.add, "elbow", by=90).contact
    assert (contact.moving_part, contact.fixed_part) == ("lower", "base")
    assert len(Program(scene_of(FOLDING + "ignore base lower"), [Move("elbow", by=180)])) == 1


def test_saving_keeps_every_digit_and_comment(tmp_path):
    loaded(tmp_path, LISTING).save(tmp_path / "b.moves")
    assert (tmp_path / "b.moves").read_text(encoding="utf-8") == LISTING
    scene = scene_of(CRANE.replace("swing", '"a ""b"" #c"'))
    program = Program(scene)
    program.add('a "b" #c', by=1 / 3, note="one\nmove lift by 5")
    program.save(tmp_path / "c.moves")
    assert Program.load(scene, tmp_path / "c.moves").moves == program.moves


@pytest.mark.parametrize("saved", SAVED_AS.values(), ids=SAVED_AS)
def test_a_program_reads_alike_however_it_was_saved(tmp_path, saved):
    assert loaded(tmp_path, saved(LISTING)).pose() == {"lift": 150.5, "swing": 180}


def test_lengths_are_converted_to_the_unit_of_the_scene(tmp_path):
    program = loaded(tmp_path, "units cm\nstart lift 1\nmove lift by 2\nmove swing by 3")
    assert program.pose() == {"lift": 30, "swing": 3}


def test_a_file_that_collides_is_refused_by_line_and_can_be_mended(tmp_path):
    text = "move lift by 1\n\nmove swing by 180"
    assert "a.moves:3: move 2" in str(refusal(loaded, tmp_path, text))
    program = loaded(tmp_path, text, check=False)
    refusal(program.replay)
    refusal(program.add, "lift", by=1)
    program.change(1, "lift", by=200)
    assert len(program.replay()) == 2


def test_the_thesis_test_vouches_for_nothing(tmp_path):
    (tmp_path / "a.moves").write_text("move swing by 170")
    walled = scene_of(CRANE.replace("-10 90 -100 to 10 110", "-500 100 -100 to 500 200"))
    program = Program.load(walled, tmp_path / "a.moves", check=False)
    program.check("thesis")
    assert refusal(program.replay).contact.kind == "vertex-face"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("maskline-program 7", "version 7"),
        ("move swign by 1", ":1: no joint is named 'swign'"),
        ("move swing 90", "JOINT by AMOUNT"),
        ("move swing by nan", "finite number"),
        ("start lift -1", "its limits are 0 mm and 300 mm"),
        ("move lift by 1\nstart lift 1", ":2: .* then its moves"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, text)


def test_an_edit_must_make_sense():
    program = Program(SCENE, OVER_THE_POST)
    for number in (0, -1, 4, 1.5):
        with pytest.raises(MasklineError, match="from 1 to 3"):
            program.delete(number)
    with pytest.raises(MasklineError, match="one of them"):
        program.add("lift", by=1, to=2)


def test_fuzzed_programs_are_read_or_refused():
    assert fuzz(lambda source: read_program(source, SCENE), [LISTING])
