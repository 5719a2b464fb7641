import json
import os

import pytest

from devices.link.journal import Journal, JournalEntry, PenPlace, journal_path, read_journal
from legacy_inputs.source import Source
from plotter.errors import MasklineError
from tests.support.fuzzing import fuzz

ENTRY = JournalEntry("ab" * 32, "a4", 5000, 0, True)


def stopped_at(path, step):
    with pytest.raises(KeyboardInterrupt), Journal(path, ENTRY) as journal:
        journal.record(4321, PenPlace())
        journal.record(step, PenPlace((1.5, 2, 3), (0, 0)))
        assert read_journal(Source.open(path)).next_step == step  # as a killed process leaves it
        raise KeyboardInterrupt
    return path


def test_a_journal_outlives_an_interruption_but_not_the_plot(tmp_path):
    path = stopped_at(tmp_path / "new" / "journal", 7)
    assert read_journal(Source.open(path)).next_step == 7
    with Journal(path, ENTRY):
        pass
    assert not path.exists()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "version 2, and this maskline reads 1"),
        ({"format": "other"}, "not the journal of a plot"),
        ({"next_step": 5001}, "damaged"),
        ({"next_step": "7"}, "damaged"),
        ({"pen": [1, "2"]}, "pen is not a point"),
    ],
)
def test_a_newer_or_damaged_journal_is_refused(change, cause, tmp_path):
    content = json.loads(stopped_at(tmp_path / "journal", 7).read_text()) | change
    with pytest.raises(MasklineError, match=cause):
        read_journal(Source("journal", json.dumps(content).encode()))


def test_a_file_that_is_no_journal_is_not_written_over(tmp_path):
    (tmp_path / "part.hpgl").write_text("IN;")
    with pytest.raises(MasklineError, match="is not a journal"):
        Journal(tmp_path / "part.hpgl", ENTRY)
    assert (tmp_path / "part.hpgl").read_text() == "IN;"


def test_each_port_has_its_own_journal_and_a_renamed_port_finds_the_latest(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_state_path", lambda *_, **__: tmp_path)
    old, new = (stopped_at(journal_path("a.hpgl", port), 1) for port in ("COM1", "COM2"))
    os.utime(old, (1, 1))
    assert journal_path("a.hpgl", "COM1", resuming=True) == old != new
    assert journal_path("a.hpgl", "COM3", resuming=True) == new
    assert not journal_path("b.hpgl", "COM1", resuming=True).exists()


def test_fuzzed_journals_are_read_or_refused(tmp_path):
    assert fuzz(read_journal, [stopped_at(tmp_path / "journal", 7).read_bytes().strip()])
