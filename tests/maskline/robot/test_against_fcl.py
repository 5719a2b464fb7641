"""A quick share of `python -m benchmarks.fcl_turns`."""

import pytest

from maskline.robot.contacts import joint_contact
from maskline.robot.trials import FAMILIES, trial
from tests.support.robots import UR5

fcl_turns = pytest.importorskip("benchmarks.fcl_turns")


@pytest.mark.parametrize("family", FAMILIES)
def test_nothing_is_missed_and_no_alarm_is_false(family):
    cases = (trial(family, seed) for seed in range(50))
    outcomes = [fcl_turns.judge(case, family == "grid ties", step=0.25).outcome for case in cases]
    assert not {"miss", "false alarm"} & set(outcomes)
    assert min(outcomes.count("agreed"), outcomes.count("clear")) >= 5


def test_a_ur5_in_its_cell_meets_what_fcl_says_it_does(shared_data):
    from benchmarks.robot_moves import Sampler, random_moves, work_cell

    scene, contacts = work_cell(shared_data / UR5), 0
    for move in random_moves(scene, 12):
        contact = joint_contact(scene, *move)
        ours = None if contact is None else pytest.approx(abs(contact.amount), abs=1e-6)
        assert Sampler(scene, *move).first_contact() == ours
        contacts += contact is not None
    assert 2 <= contacts <= 10


@pytest.mark.parametrize("clearance", [0, 0.05])
@pytest.mark.parametrize("family", FAMILIES)
def test_nothing_is_missed_when_several_joints_move(family, clearance):
    from benchmarks.fcl_moves import judge, random_case

    cases = (random_case(family, seed, clearance) for seed in range(16))
    outcomes = [judge(case, poses=200).outcome for case in cases]
    assert not {"miss", "false alarm"} & set(outcomes)
    assert {"agreed", "clear"} <= set(outcomes)
