"""Which links may touch: one body, seats, the SRDF, and contacts at the start."""

import shlex
import warnings
from math import asin, atan2, degrees, hypot

import pytest

from maskline import MasklineWarning
from maskline.robot import Move, MoveRefused, Program, load_scene
from tests.support.robots import CASES, scene_of

GUARDED = (CASES / "passes-through-parent.scene").read_text()
AT_GUARD = degrees(atan2(100, 120) - asin(10 / hypot(100, 120)))
HUB = "    cylinder hub radius 20 height 100 at 0 0 -90\n"  # reaches into the foot
GUARD = "    box guard from 100 100 0 to 120 120 200\n"
STACK = """\
<robot name="stack">
  <link name="a"><collision><geometry><box size="1 1 1"/></geometry></collision></link>
  <link name="b"><collision><geometry><box size="0.9 0.9 1.1"/></geometry></collision></link>
  <link name="c"><collision><geometry><box size="0.8 0.8 1.2"/></geometry></collision></link>
  <link name="d"><collision><geometry><box size="0.1 0.1 0.1"/></geometry></collision></link>
  <joint name="ab" type="continuous"><parent link="a"/><child link="b"/></joint>
  <joint name="bc" type="continuous"><parent link="b"/><child link="c"/></joint>
  <joint name="cd" type="continuous"><parent link="c"/><child link="d"/></joint>
</robot>
"""
PAIRS = "".join(f'<disable_collisions link1="{a}" link2="{b}"/>' for a, b in ("ac", "da", "bd"))


def refusal(scene, move, start=None):
    with pytest.raises(MoveRefused) as caught:
        Program(scene, [move], start)
    return caught.value


@pytest.mark.parametrize(
    "text",
    [
        GUARDED,
        GUARDED.replace("    box bar", HUB + "    box bar"),
        GUARDED.replace(GUARD, "  link bolted\n" + GUARD).replace(
            "    box bar", HUB + "    box bar"
        ),
        GUARDED.replace("    box bar", HUB + "  link tool\n    box bar"),
    ],
    ids=["clear", "seated", "guard on a fixed link", "bar on a fixed link"],
)
def test_a_link_may_not_pass_through_a_part_of_its_parent_that_it_starts_clear_of(text):
    scene = scene_of(text)
    assert refusal(scene, Move("swing", by=90)).contact.amount == pytest.approx(AT_GUARD)
    assert refusal(scene, Move("swing", by=1), {"swing": 45}).contact.kind == "overlap"
    assert len(Program(scene, [Move("swing", by=-200)])) == 1


@pytest.mark.parametrize("gap", [-5, 0, 1e-5])
def test_a_link_may_turn_in_its_seat_though_the_faces_were_rounded(gap):
    hub = f"    box hub from -20 -20 {gap - 80} to 20 20 0\n"
    scene = scene_of(GUARDED.replace("axis 0 0 1\n", f"axis 0.001 0 1\n{hub}"))
    assert len(Program(scene, [Move("swing", by=-200)])) == 1


def test_links_on_a_fixed_joint_are_one_body():
    assert len(Program(load_scene(CASES / "fixed-cover.urdf"), [Move("turn", by=360)])) == 1


def test_all_contacts_at_the_start_are_listed_with_options_that_accept_them(run, tmp_path):
    (tmp_path / "a.urdf").write_text(STACK)
    refused = refusal(load_scene("a.urdf"), Move("cd", by=1))
    pairs = {frozenset((c.moving_link, c.fixed_link)) for c in refused.at_start}
    assert pairs == set(map(frozenset, ("ac", "ad", "bd")))
    move = ("robot", "check", "a.urdf", "--joint", "ab", "--by", 9, "--joint", "cd", "--by", 9)
    advice = run(*move).refusal().split(", add ")[1]
    assert run(*move, *shlex.split(advice)).status == 0
    assert "--ignore" in run("robot", "info", "a.urdf").err


@pytest.mark.parametrize(
    ("place", "name", "body"),
    [
        ("urdf/a.srdf", "other", PAIRS),
        ("srdf/b.srdf", "stack", PAIRS),
        ("config/b.srdf", "stack", PAIRS),
        ("urdf/a.srdf", "", "".join(f'<disable_default_collisions link="{k}"/>' for k in "ab")),
    ],
)
def test_the_srdf_beside_a_urdf_is_read(tmp_path, place, name, body):
    for folder in ("urdf", "srdf", "config"):
        (tmp_path / folder).mkdir()
    (urdf := tmp_path / "urdf/a.urdf").write_text(STACK)
    (tmp_path / place).write_text(f'<robot name="{name}">{body}</robot>')
    (cell := tmp_path / "cell.scene").write_text("include urdf/a.urdf as left")
    with warnings.catch_warnings(action="error"):
        Program(load_scene(urdf), [Move("bc", by=5)])
        Program(load_scene(cell), [Move("left.bc", by=5)])
    refusal(load_scene(urdf, srdf=False), Move("bc", by=5))


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("b.srdf", f'<robot name="other">{PAIRS}</robot>', "name it with --srdf"),
        ("a.srdf", f"<robot>{PAIRS}", r"a.srdf:1: bad XML.* is left out"),
        ("a.srdf", '<robot><disable_collisions link1="a" link2="z"/></robot>', "no link z"),
    ],
)
def test_a_doubtful_srdf_earns_a_note_and_excuses_nothing(tmp_path, file, text, cause):
    (tmp_path / "a.urdf").write_text(STACK)
    (tmp_path / file).write_text(text)
    with pytest.warns(MasklineWarning, match=cause):
        assert not load_scene(tmp_path / "a.urdf").ignored


def test_links_that_are_built_nearer_than_the_clearance_are_only_kept_from_touching():
    scene = scene_of(GUARDED + "clearance 75\nbox wall from -500 -400 0 to 500 -375 200")
    assert refusal(scene, Move("swing", by=90)).contact.amount == pytest.approx(AT_GUARD)
    assert refusal(scene, Move("swing", by=-90)).contact.kind == "near"
    with pytest.warns(MasklineWarning, match="only kept from touching: b and a"):
        jaws = load_scene(CASES / "mimic-gripper.urdf", clearance=0.015)
        Program(jaws, [Move("left", to=0.02)])
