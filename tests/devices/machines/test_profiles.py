import pytest

from devices.machines import catalogue, find_profile
from legacy_inputs.source import Source
from plotter.errors import MasklineError
from tests.support.fuzzing import fuzz
from tests.support.saved_as import SAVED_AS

OWN = """version = 1
[mine]
title = "Café plotter"
based_on = "hp7470a"
units_per_mm = 40.2
preamble = "VS10;"
line_end = "\\r\\n"
papers.a3 = { limits = [-10, 0, 16000, 11000] }
"""


def read(source):
    return catalogue.read_profiles(source, catalogue.all_profiles())


@pytest.mark.parametrize("name", ["hp7475a", "HP 7475A", "7475a", "HP-7475A"])
def test_a_plotter_is_found_by_any_of_its_names(name):
    assert find_profile(name).paper("a4").limits == (0, 0, 11040, 7721)


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_users_file_adds_to_its_base(way, tmp_path):
    (tmp_path / "mine.toml").write_bytes(SAVED_AS[way](OWN))
    profile = find_profile(str(tmp_path / "mine.toml"))
    assert (profile.title, profile.pens, profile.line_end) == ("Café plotter", 2, "\r\n")
    assert list(profile.papers) == ["a4", "letter", "a3"]


def test_the_users_folder_is_read(tmp_path, monkeypatch):
    (tmp_path / "plotters.toml").write_text(OWN, "utf-8")
    monkeypatch.setattr(catalogue, "users_file", lambda: tmp_path / "plotters.toml")
    assert find_profile("mine").preamble == "VS10;"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2", "must begin with `version = 1`, not 2"),
        ("units_per_mm", "unit_per_mm", r"\[mine\].* is it units_per_mm"),
        ("40.2", "0", "units_per_mm must be a number from 1"),
        ("16000", "-20", r"papers\.a3\.limits must be"),
        ("[mine]", "[mine", "is not TOML.*line 2"),
    ],
)
def test_a_fault_in_a_profile_is_named(old, new, cause):
    with pytest.raises(MasklineError, match=rf"mine\.toml.*{cause}"):
        read(Source("mine.toml", OWN.replace(old, new).encode()))


def test_an_endless_name_is_quoted_by_its_ends():
    with pytest.raises(MasklineError, match=r"9\.\.\.9") as refusal:
        read(Source("mine.toml", OWN.replace("a3", "a" + "9" * 5000).encode()))
    assert len(str(refusal.value)) < 300


def test_a_paper_too_large_names_a_plotter_that_takes_it():
    with pytest.raises(MasklineError, match="not a1; for a1, try --plotter hp7580"):
        find_profile().paper("a1")


def test_fuzzed_profiles_are_read_or_refused():
    assert fuzz(read, [OWN], name="mine.toml") > 5
