"""A quick share of `python -m benchmarks.fcl_turns`."""

import pytest

from maskline.robot.trials import FAMILIES, trial

fcl_turns = pytest.importorskip("benchmarks.fcl_turns")


@pytest.mark.parametrize("family", FAMILIES)
def test_nothing_is_missed_and_no_alarm_is_false(family):
    cases = (trial(family, seed) for seed in range(50))
    outcomes = [fcl_turns.judge(case, family == "grid ties", step=0.25).outcome for case in cases]
    assert not {"miss", "false alarm"} & set(outcomes)
    assert min(outcomes.count("agreed"), outcomes.count("clear")) >= 5
