import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import maskline
from maskline.hull import load_hull
from tests.support.folders import EXAMPLES
from tests.support.hulls import B, L, T, wigley_table

COASTER = EXAMPLES / "coaster.csv"


@pytest.fixture
def wigley(run):
    Path("wigley.csv").write_text(wigley_table())
    return "wigley.csv"


def report(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_hydrostatics_has_the_fixed_keys_and_draws_its_curves(run, wigley):
    found = report(run("hull", "hydrostatics", wigley, "--draft", T, "--json"))
    assert [found[key] for key in ("volume", "block_coefficient", "wetted_area")] == pytest.approx(
        [4 * L * B * T / 9, 4 / 9, 1487.9063]
    )
    assert run("hull", "hydrostatics", wigley, "-o", "a.csv", "-o", "a.svg").status == 0
    curves = np.genfromtxt("a.csv", delimiter=",", names=True)
    share = curves["draft"] / T
    assert curves["volume"] == pytest.approx(2 / 3 * L * B * T * (share**2 - share**3 / 3), 1e-5)


def test_a_fitted_hull_is_a_model_for_every_command(run):
    assert report(run("hull", "fit", COASTER, "-o", "a.hull", "--json"))["largest_miss"] < 1e-9
    assert np.array_equal(load_hull("a.hull").surface.net, load_hull(COASTER).surface.net)
    assert report(run("draw", "a.hull", "--json"))["strokes"] > 0
    assert run("mesh", "a.hull", "-o", "a.obj").status == 0
    assert maskline.load("a.obj").bounds == pytest.approx(np.array([(0, -5.5, 0), (60, 5.5, 5.5)]))
    for command in (["shade"], ["display", "--frames", 1]):
        assert run(*command, "a.hull", "-o", "a.png").status == 0
        assert np.ptp(Image.open("a.png").convert("L")) > 100


def test_a_table_read_off_the_surface_fits_the_same_hull(run, wigley):
    levels = ("--stations", "-50:50:12.5", "--waterlines", f"0:{T}:{T / 4}")
    assert run("hull", "offsets", wigley, *levels, "-o", "b.csv").status == 0
    assert load_hull("b.csv").hydrostatics(T).volume == pytest.approx(4 * L * B * T / 9, 1e-4)


def test_fairing_reports_its_move_and_writes_hull_and_sheet(run):
    arguments = ("--within", 0.01, "-o", "b.hull", "-o", "b.svg", "--json")
    found = report(run("hull", "fair", COASTER, *arguments))
    assert found["largest_miss"] <= 0.01 and found["greatest_move"] <= 0.01
    assert found["roughness_after"] < found["roughness_before"]
    assert "<path" in Path("b.svg").read_text()


def test_a_plane_cuts_both_sides(run, wigley):
    assert run("hull", "intersect", wigley, "--plane", 1, 0, 0, 10, "-o", "a.csv").status == 0
    points = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert points["x"] == pytest.approx(10)
    assert (points["y"].min(), points["y"].max()) == pytest.approx((-4.8, 4.8))


def test_every_sample_gets_a_lines_plan(run, shared_data):
    for path in (shared_data / "hulls").iterdir():
        if path.suffix in (".csv", ".mgf", ".gf"):
            assert report(run("hull", "lines", path, "--json"))["pen_down_mm"] > 10_000


@pytest.mark.parametrize(
    ("text", "draft", "cause"),
    [
        (",0,1,2\n0,1,1,1\n5,1,1\n9,1,1,1\n12,1,1,1\n", 1, "line 3, column 4: the table is ragged"),
        (",0,1,2\n0,1,1,1\n5,1,l.5,1\n9,1,1,1\n12,1,1,1\n", 1, "line 3, column 3"),
        (",0,1,2\n0,1,1,1\n5,1,1,1\n9,1,1,1\n12,1,1,1\n", 3, "above the sheer, which is 2 m"),
    ],
)
def test_a_fault_is_named_with_its_place(text, draft, cause, run):
    Path("a.csv").write_text(text)
    assert cause in run("hull", "hydrostatics", "a.csv", "--draft", draft).refusal()


def test_repeated_lists_are_joined_and_a_second_plane_is_refused(run, wigley):
    lists = ("--stations", "0", "--stations", "10,20", "--waterlines", 1, "--waterlines", 2)
    found = report(run("hull", "offsets", wigley, *lists, "--json"))
    assert (found["stations"], found["waterlines"], found["notes"]) == ([0, 10, 20], [1, 2], [])
    planes = ("--plane", 1, 0, 0, 0) * 2
    assert "--plane is given 2 times" in run("hull", "intersect", wigley, *planes).refusal()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fit --sheet one", "--sheet has no effect"),
        ("hydrostatics --draft 1 --paper a3", "--paper has no effect"),
        ("lines --diagonal 50 90", "misses the hull"),
        ("curvature --levels 0,99", "nowhere 99"),
    ],
)
def test_an_option_without_effect_earns_a_note(run, wigley, words, message):
    (note,) = report(run("hull", *words.split(), wigley, "--json"))["notes"]
    assert message in note


@pytest.mark.parametrize("name", ["a.csv", "a.txt"])
def test_draw_and_shade_read_a_table_and_say_what_was_mended(run, name):
    lines = [line.split(",") for line in wigley_table().splitlines()]
    lines[4][3] = "99"
    Path(name).write_text("\n".join(map(",".join, lines)))
    found = report(run("draw", name, "--json"))
    assert found["bounds"][1] == pytest.approx([L / 2, B / 2, T], rel=1e-3)
    assert "99 at x = -20" in found["notes"][0]
    assert run("shade", name, "--size", "80x60", "-o", "a.png").status == 0
