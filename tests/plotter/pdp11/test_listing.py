"""24 runs of the thesis's own FORTRAN listing, repaired and compiled: we draw what it drew."""

import io
import json

import numpy as np
import pytest

import maskline
from plotter.pdp11 import Settings, run
from tests.support.folders import CASES

LISTING = json.loads((CASES / "listing" / "runs.json").read_text())
each_run = pytest.mark.parametrize(
    "case", LISTING["runs"], ids=lambda case: f"{case['model']}-{case['eye'][0]}-{case['bits']}"
)


@pytest.fixture(autouse=True)
def object_dat(case, tmp_path):
    import plotter.pdp11.kernels  # noqa: F401  # once loaded, they serve small models too

    (tmp_path / "OBJECT.DAT").write_text(LISTING["models"][case["model"]])
    return tmp_path / "OBJECT.DAT"


def check(case, drawing, words_used):
    assert words_used == case["words_used"]
    ours = drawing.segments().reshape(-1, 4)
    np.testing.assert_allclose(ours, case["segments"], rtol=0, atol=case["step"] / 5)


@each_run
def test_the_dialogue_gives_its_segments_order_and_words(case, run, monkeypatch):
    points = (",".join(map(str, case[name])) for name in ("target", "eye"))
    answers = "{}\n{}\n{bits}\n{vertices_per_cell}\n".format(*points, **case)
    monkeypatch.setattr("sys.stdin", io.StringIO(answers))
    assert run("dialogue").status == 0
    drawing = maskline.load_drawing("DRAW.DAT")
    check(case, drawing, drawing.facts["words_used"])


@each_run
def test_so_does_draw_and_the_thesis_order_changes_nothing(case, run):
    options = ["--eye", *case["eye"], "--target", *case["target"], "--bits", case["bits"]]
    options += ["--vertices-per-cell", case["vertices_per_cell"], "-o", "a.json", "--json"]
    options += ["--order", "thesis"] * (case["bits"] == 10)
    report = json.loads(run("draw", "OBJECT.DAT", "--engine", "pdp11", *options).out)
    check(case, maskline.load_drawing("a.json"), report["words_used"])


@each_run
def test_so_does_the_same_solid_wound_the_other_way(case, object_dat):
    model = maskline.load(object_dat)
    turned = maskline.Model(model.vertices, [[face[0], *face[:0:-1]] for face in model.faces])
    settings = Settings(bits=case["bits"], vertices_per_cell=case["vertices_per_cell"])
    done = run(turned, maskline.View.perspective(case["eye"], case["target"]), settings)
    check(case, done.drawing, done.words_used)
