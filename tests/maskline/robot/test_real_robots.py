"""Published robots go through the poses that they are used in, with no false alarm."""

import warnings

import pytest

from maskline.robot import Move, MoveRefused, Program, load_scene

fcl_moves = pytest.importorskip("benchmarks.fcl_moves")


READY = (0, -45, 0, -135, 0, 90, 45, 0)
# In the order of each robot's joints.
POSES = {
    "UR5": [
        (0, -90, 0, -90, 0, 0),
        (90, -60, 90, -120, -90, 45),
        (-170, -120, -100, -50, 90, 300),
    ],
    "iiwa": [(0, 30, 0, -90, 0, 60, 0), (120, -45, 60, 100, -90, -80, 170)],
    "Panda": [READY, (60, 20, -30, -90, 40, 150, -90, 0.04), READY],
    "A1": [4 * (0, 46, -104), 4 * (10, 70, -150), 4 * (-15, 20, -60)],
    "HyQ": [2 * (0, 43, -86) + 2 * (0, -43, 86), 2 * (-20, 60, -120) + 2 * (-20, -60, 120)],
}


@pytest.mark.parametrize("name", POSES)
def test_a_robot_goes_through_ordinary_poses(shared_data, name):
    with warnings.catch_warnings(action="error"):
        scene = load_scene(shared_data / fcl_moves.ROBOTS[name])
    poses = [dict(zip(scene.driven, pose, strict=True)) for pose in POSES[name]]
    program = Program(scene)
    for pose in poses:
        program.add(Move.together(Move(joint, to=value) for joint, value in pose.items()))
    for joint in scene.driven:
        step = 3 if scene.joints[joint].turning else 0.01
        program.add(joint, by=step)
        program.add(joint, by=-step)
    assert program.pose() == pytest.approx(scene.pose(poses[-1]))


@pytest.mark.parametrize("name", ["UR5", "Panda"])
def test_fcl_agrees_on_where_a_robot_meets_itself(shared_data, name):
    cases = fcl_moves.robot_cases(load_scene(shared_data / fcl_moves.ROBOTS[name]), 6)
    outcomes = {fcl_moves.judge(case, poses=60).outcome for case in cases}
    assert outcomes == {"agreed", "clear"}


def test_without_its_srdf_the_panda_lists_all_that_holds_it(shared_data):
    scene = load_scene(shared_data / fcl_moves.ROBOTS["Panda"], srdf=False)
    with pytest.raises(MoveRefused) as caught:
        Program(scene).add("panda_joint7", by=5)
    pairs = [(contact.moving_link, contact.fixed_link) for contact in caught.value.at_start]
    assert {"panda_leftfinger", "panda_rightfinger"} in map(set, pairs)
    assert len(Program(scene.ignoring(pairs), [Move("panda_joint7", by=5)])) == 1
