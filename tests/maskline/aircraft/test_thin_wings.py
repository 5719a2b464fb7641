import json
from pathlib import Path

import pytest


@pytest.mark.parametrize("rise", [0.3, 1, -2])
def test_a_thin_wing_with_dihedral_has_no_volume(run, rise):
    points = f"0 0 0\n4 0 0\n1 1.5 {rise / 2}\n4 1.5 {rise / 2}\n2 3 {rise}\n4 3 {rise}\n"
    Path("a.wgs").write_text(f"'a'\n'WING'\n1 3 2 0 0 0 0 0 0 0 1 1 1 0\n{points}")
    report = json.loads(run("aircraft", "report", "a.wgs", "--json").out)
    assert report["volume"] == pytest.approx(0, abs=1e-9)
