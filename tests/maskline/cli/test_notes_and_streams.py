import json
import subprocess
import sys
from pathlib import Path

import pytest

import maskline
from plotter.errors import note
from tests.support.folders import EXAMPLES

CUBE = EXAMPLES / "appendix-a.obj"


def test_clean_input_earns_no_note(run):
    outcome = run("draw", CUBE, "--json")
    assert (json.loads(outcome.out)["notes"], outcome.err) == ([], "")


def test_a_note_is_printed_once_and_listed_in_every_run(run, monkeypatch):
    from maskline import loading

    def load(*arguments, real=loading.load, **keywords):
        note("a guess \x1b[2J")
        note("a guess \x1b[2J")
        return real(*arguments, **keywords)

    monkeypatch.setattr(loading, "load", load)
    for _ in range(2):
        outcome = run("draw", CUBE, "--json")
        assert outcome.err == "maskline: a guess \\x1b[2J\n"
        assert json.loads(outcome.out)["notes"] == ["a guess \x1b[2J"]


def test_a_note_points_at_the_callers_own_line():
    with pytest.warns(maskline.MasklineWarning) as caught:
        note("a guess")
    assert caught[0].filename == __file__


def test_a_value_that_a_later_one_replaces_earns_a_note(run):
    outcome = run("draw", CUBE, "--paper", "a5", "--paper=a3", "--json")
    report, alone = map(json.loads, (outcome.out, run("draw", CUBE, "--paper=a3", "--json").out))
    assert report["scale"] == alone["scale"]
    assert [one.split()[0] for one in report["notes"]] == ["--paper"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ('"$1" --json >/dev/full', "No space"),
        ('"$1" --json >&-', "closed"),
        ('"$1" -o - >&-', "closed"),
        ("- <&-", "standard input"),
    ],
)
def test_a_closed_or_full_stream_is_refused_in_one_line(words, cause):
    script = f'"$0" -m maskline draw --order none {words}'
    done = subprocess.run(["bash", "-c", script, sys.executable, CUBE], capture_output=True)
    lines = [line for line in done.stderr.decode().splitlines() if "compiling" not in line]
    assert (done.returncode, len(lines)) == (2, 1)
    assert cause in lines[0]
