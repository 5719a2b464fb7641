"""The release read these files less fully. The journals are its own, set to their second step."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
JOURNALS = json.loads((HERE / "hpgl-journals.json").read_text())


@pytest.mark.parametrize("words", JOURNALS)
def test_a_plot_is_finished_as_it_was_begun(run, words):
    name, option = words.split()
    Path("job.journal").write_text(json.dumps(JOURNALS[words]))
    resuming = ("--port", "virtual", "--journal", "job.journal", "--resume", "--json")
    report = json.loads(run("plot", HERE.parent / "cases" / "hpgl" / name, option, *resuming).out)
    assert (report["first_step"], report["steps"]) == (2, JOURNALS[words]["steps"])
    assert report["finished"]
    assert "finished as it was begun" in report["notes"][-1]
