"""`maskline.studies` does what the two commands do."""

import json
from pathlib import Path

import pytest

from maskline import MasklineError, MasklineWarning, studies
from tests.support.folders import EXAMPLES

APPENDIX = EXAMPLES / "appendix-a.obj"


def test_every_public_name_loads():
    assert all(callable(getattr(studies, name)) for name in studies.__all__)


def test_a_sweep_reports_and_writes_what_the_command_does(run):
    study = studies.sweep_resolution(APPENDIX, bits=[9, 5], views=2, paper="a3")
    study.save(csv="ours.csv", contact_sheet="ours.svg")
    options = ("--bits", "5,9", "--views", 2, "--paper", "a3", "--json")
    told = run("resolution", APPENDIX, *options, "--csv", "its.csv", "--contact-sheet", "its.svg")
    assert json.loads(told.out) == study.report() | {"notes": []}
    for suffix in ("csv", "svg"):
        assert Path(f"ours.{suffix}").read_bytes() == Path(f"its.{suffix}").read_bytes()


def test_removing_an_open_models_back_faces_is_noted():
    with pytest.warns(MasklineWarning, match="cell-depth"):
        studies.sweep_resolution(APPENDIX, bits=8, variant="both")


@pytest.mark.parametrize("wrong", [{"bits": "8"}, {"word_size": []}, {"views": 0}])
def test_a_bad_keyword_is_refused_by_name(wrong):
    with pytest.raises(MasklineError, match=next(iter(wrong))):
        studies.sweep_resolution(APPENDIX, **wrong)
