"""A further language needs nothing of the shared code but its row."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import pytest

from devices.hpgl.dialect import HPGL
from devices.machines.dialects import DIALECTS
from tests.support.folders import BRACKET


def test_a_language_is_a_row_that_a_profile_names(run, monkeypatch):
    module = ModuleType("cutters")
    module.CUTTER = replace(HPGL)
    monkeypatch.setitem(sys.modules, "cutters", module)
    row = replace(DIALECTS["hpgl"], title="CUT", dialect="cutters:CUTTER")
    monkeypatch.setitem(DIALECTS, "cut", row)
    Path("cutter.toml").write_text('version = 1\n[cutter]\nbased_on = "hp7475a"\ndialect = "cut"\n')

    reports = [
        run("plot", BRACKET, "--port", "virtual", "--plotter", plotter, "--json")
        for plotter in ("cutter.toml", "hp7475a")
    ]
    assert [one.status for one in reports] == [0, 0], reports[0].err
    new, old = (json.loads(one.out)["plot_seconds"] for one in reports)
    assert new == pytest.approx(old)
