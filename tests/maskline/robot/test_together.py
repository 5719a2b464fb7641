"""Several joints at once, followers, and the clearance: each against a closed form."""

from math import asin, atan2, cos, degrees, hypot, radians, sin

import numpy as np
import pytest
from scipy.optimize import brentq

from maskline import InputError, MasklineError
from maskline.robot import Move, MoveRefused, Program, load_scene
from plotter.base.arrays import unit
from plotter.collision import advancing
from plotter.collision.chains import Chain
from plotter.collision.motion import Motion
from tests.support.robots import AT_POST, CASES, CRANE, scene_of

# Two links of 100 in a plane, of which only the wire of the second has a shape.
PLANAR = """\
object wire
  point a 0 0 0
  point b 100 0 0
  line 1 a b
figure arm
  link upper
    turn shoulder axis 0 0 1
  link lower at 100 0 0
    turn elbow axis 0 0 1
    part wire
scene
  place arm
"""
RESTING = """\
figure arm
  link mast
    slide lift axis 0 0 1
  link jib
    turn swing axis 0 0 1
  link hand
    turn tilt axis 0 1 0
    box block from 50 -20 {gap} to 250 20 30
scene
  place arm
  box table from -100 -100 -10 to 100 100 0
"""
JAWS = """\
figure gripper
  link palm
  link one
    slide close axis 0 -1 0 limits -10 40
    box one from 0 30 0 to 10 40 10
  link two on palm
    slide other axis 0 1 0 limits -4 90 follows close times 2
    box two from 0 -40 0 to 10 -30 10
"""


def refusal(scene, move, start=None):
    with pytest.raises(MoveRefused) as caught:
        Program(scene, [move], start)
    return caught.value


def test_a_second_joint_does_not_hide_the_first_ones_collision():
    scene = load_scene(CASES / "two-joints.scene")
    refused = refusal(scene, Move("swing", by=170) & Move("lift", by=1))
    at_wall = degrees(asin(100 / hypot(200, 10)) - atan2(10, 200))
    assert refused.contact.amount == pytest.approx(at_wall, abs=1e-6)
    assert refused.share == pytest.approx(at_wall / 170)
    assert refused.safe_move == Move("swing", by=27.09) & Move("lift", by=0.15)


def test_joints_move_in_proportion_and_not_in_turn():
    scene, needed = scene_of(CRANE), 110 * 180 / AT_POST  # to be over the post on reaching it
    Program(scene, [Move("lift", by=needed + 0.001) & Move("swing", by=180)])
    refused = refusal(scene, Move("lift", by=needed - 0.001) & Move("swing", by=180))
    assert refused.share == pytest.approx(AT_POST / 180)


@pytest.mark.parametrize("clearance", [0, 7.5])
def test_a_two_link_arm_reaches_a_wall_where_its_tip_does(clearance):
    wall = f"box wall from -500 150 -50 to 500 160 50\nclearance {clearance}"
    refused = refusal(scene_of(PLANAR + wall), Move("shoulder", by=80) & Move("elbow", by=35))
    share = brentq(
        lambda t: 100 * (sin(radians(80 * t)) + sin(radians(115 * t))) - 150 + clearance, 0, 0.8
    )
    x = 100 * (cos(radians(80 * share)) + cos(radians(115 * share)))
    assert share - 1e-8 < refused.share <= share
    assert refused.contact.point == pytest.approx((x, 150, 0), abs=1e-5)
    assert refused.contact.kind == ("near" if clearance else "vertex-face")


def test_a_wire_cannot_slip_past_a_wire_between_two_samples():
    hair = "object hair\npoint a 0 0 -1\npoint b 0 0 1\nline 1 a b\nscene\nplace hair at 0 150 0"
    refused = refusal(scene_of(PLANAR + hair), Move("shoulder", by=3000) & Move("elbow", by=1))
    assert 0 < refused.share < 90 / 3000
    assert refused.contact.point == pytest.approx((0, 150, 0), abs=1e-6)


def test_the_contact_is_placed_where_both_bodies_have_got_to():
    ram = "figure ram\nslide push axis 0 -1 0\nbox ram from -500 150 -5 to 500 160 5"
    ram += "\nscene\nplace ram"
    refused = refusal(scene_of(PLANAR + ram), Move("push", by=100) & Move("shoulder", by=90))
    share = brentq(lambda t: 200 * sin(radians(90 * t)) - 150 + 100 * t, 0, 1)
    tip = 200 * np.array([cos(radians(90 * share)), sin(radians(90 * share)), 0])
    assert refused.contact.point == pytest.approx(tip, abs=1e-5)


@pytest.mark.parametrize("spread", [1e3, 0.05, 0], ids=["any axes", "nearly upright", "upright"])
def test_no_point_accelerates_by_more_than_the_bound(spread):
    random, step = np.random.default_rng(1), 1e-4

    def motion(turning):
        axis = unit((0, 0, 1) + random.normal(size=3) * (spread if turning else 9))
        return Motion(
            turning, random.normal(size=3), axis, random.normal() * (100 if turning else 3)
        )

    for _ in range(60):
        chain = Chain(tuple(map(motion, random.random(random.integers(1, 5)) < 0.7)))
        hub, fixed, per_length = chain.swerve(random.normal(size=3))
        upright, lean = chain.upright()
        points = np.c_[random.normal(size=(20, 3)), np.ones(20)]
        bound = fixed + per_length * np.linalg.norm(points[:, :3] - hub, axis=1)
        for time in random.random(5):
            before, now, after = (chain.matrix(time + n * step) for n in (-1, 0, 1))
            found = (points @ (before - 2 * now + after).T)[:, :3] / step**2
            assert (np.linalg.norm(found, axis=1) <= bound + 1e-4).all()
            assert (np.abs(found @ upright) <= lean * bound + 1e-4).all()


@pytest.mark.parametrize(
    ("amounts", "is_clear"),
    [
        ({"lift": 5, "swing": 90}, True),
        ({"lift": 12, "tilt": 5}, True),  # its far end sinks, but beyond the table
        ({"lift": 5, "tilt": 5}, False),
        ({"lift": -5, "swing": 90}, False),
        ({"tilt": 1e-3, "swing": 90}, False),
    ],
)
def test_a_body_may_leave_a_touch_but_not_press_on_it(amounts, is_clear):
    scene = scene_of(RESTING.format(gap=0))
    move = Move.together(Move(joint, by=amount) for joint, amount in amounts.items())
    if is_clear:
        assert len(Program(scene, [move])) == 1
    else:
        assert (refusal(scene, move).contact.kind, refusal(scene, move).share) == ("touch", 0)


def test_a_body_may_skim_a_table_and_what_is_not_proved_is_refused(monkeypatch):
    scene = scene_of(RESTING.format(gap=1e-3))
    move = Move("swing", by=360) & Move("tilt", by=1e-4)
    Program(scene, [move, Move("swing", by=1e9) & Move("lift", by=1)])
    monkeypatch.setattr(advancing, "VISITS_AT_A_TIME", 10)
    monkeypatch.setattr(advancing, "MOST_ROUNDS", 3)
    refused = refusal(scene, move)
    assert (refused.contact.kind, refused.contact.fixed_part) == ("unproved", "table")


def test_a_body_inside_another_is_refused():
    cage = scene_of(PLANAR + "box cage size 900 900 900")
    assert refusal(cage, Move("shoulder", by=5) & Move("elbow", by=5)).contact.kind == "inside"


def test_the_first_limit_that_any_joint_reaches_stops_them_all():
    refused = refusal(scene_of(CRANE), Move("swing", by=-150) & Move("lift", by=600))
    assert "lift would pass its limit of 300 mm" in str(refused)
    assert refused.safe_move == Move("swing", by=-75) & Move("lift", by=300)


def test_every_safe_move_is_clear_though_it_is_rounded():
    random, program, contacts = np.random.default_rng(3), Program(scene_of(CRANE)), 0
    for _ in range(60):
        lift, swing = random.uniform((0, -120), (160, 200)).tolist()
        try:
            program.add(Move("lift", to=lift) & Move("swing", to=swing))
        except MoveRefused as refused:
            contacts += 1
            if refused.safe_move:
                program.add(refused.safe_move)
    assert contacts > 10


def test_a_follower_collides_and_has_limits_of_its_own():
    scene = scene_of(JAWS)
    assert refusal(scene, Move("close", to=30)).contact.amount == pytest.approx(20)
    assert Program(scene, [Move("close", to=19)]).pose() == {"close": 19, "other": 38}
    refused = refusal(scene, Move("close", to=-5))
    assert "other, which follows close, would pass its limit" in str(refused)
    assert refused.safe == -2
    with pytest.raises(MasklineError, match="other follows close"):
        Program(scene, start={"other": 3})


def test_the_clearance_holds_for_one_joint_and_is_refused_at_the_start():
    scene = scene_of(CRANE + "clearance 5")
    refused = refusal(scene, Move("swing", by=170))
    at_five = degrees(atan2(90, 10) - asin(15 / hypot(90, 10)))
    assert refused.contact.amount == pytest.approx(at_five, abs=1e-6)
    Program(scene, [refused.safe_move, Move("swing", to=0)])
    assert "already within the clearance" in str(refusal(scene, Move("lift", by=1), {"swing": 76}))
    with pytest.raises(MasklineError, match="one joint at a time and no clearance"):
        Program(scene).followed_by(Move("swing", by=1)).check("thesis")


def test_a_program_is_of_version_2_only_if_it_must_be(tmp_path):
    scene, path = scene_of(CRANE), tmp_path / "a.moves"
    program = Program(scene, [Move("lift", by=1)])
    program.save(path)
    assert path.read_text().startswith("maskline-program 1\n")
    program.add(Move("lift", to=250) & Move("swing", by=1 / 3), note="both")
    program.save(path)
    assert path.read_text().startswith("maskline-program 2\n")
    assert Program.load(scene, path).moves == program.moves
    path.write_text("units cm\nmove lift by 2 swing to 3")
    assert Program.load(scene, path).pose() == {"lift": 20, "swing": 3}
    for text, cause in [("lift by 1 and", "with `and`"), ("lift by 1 and lift by 2", "twice")]:
        path.write_text(f"move {text}")
        with pytest.raises(InputError, match=f":1: .*{cause}"):
            Program.load(scene, path)


def test_a_released_program_may_give_a_followers_start(tmp_path):
    scene, path = load_scene(CASES / "mimic-gripper.urdf"), tmp_path / "a.moves"
    path.write_text("maskline-program 1\nunits m\nstart left 0\nstart right 0\nmove left to 0.02")
    assert Program.load(scene, path).pose() == {"left": 0.02, "right": 0.02}
    path.write_text("start left 0.01\nstart right 0.03")
    with pytest.raises(InputError, match=":2: right follows left"):
        Program.load(scene, path)
