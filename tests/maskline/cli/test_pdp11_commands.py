import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import maskline
from plotter import shapes
from tests.support.folders import EXAMPLES

LATTICE, APPENDIX = EXAMPLES / "lattice.obj", EXAMPLES / "appendix-a.obj"
PDP11 = ("draw", LATTICE, "--engine", "pdp11")


@pytest.fixture
def dialogue(run, monkeypatch):
    assert run("mesh", LATTICE, "-o", "OBJECT.DAT").status == 0

    def answer(text, *options, is_terminal=False):
        stdin = io.StringIO(text)
        stdin.isatty = lambda: is_terminal
        monkeypatch.setattr("sys.stdin", stdin)
        return run("dialogue", *options)

    return answer


def test_draw_reports_the_run_and_keeps_its_order_unless_told(run):
    report = json.loads(run(*PDP11, "--bits", 8, "-o", "a.json", "-o", "a.dat", "--json").out)
    own = maskline.draw(maskline.load(LATTICE), engine="pdp11", bits=8)
    assert np.array_equal(maskline.load_drawing("a.json").segments(), own.segments())
    trailer = maskline.load_drawing("a.dat").facts
    assert (trailer["words_used"], trailer["resolution"]) == (report["words_used"], 1023)
    assert trailer["pdp11_seconds"] == pytest.approx(report["pdp11_seconds"])
    reordered = json.loads(run(*PDP11, "--bits", 8, "--order", "short", "--json").out)
    assert reordered["pen_up_mm"] < report["pen_up_mm"]


def test_draw_can_round_truly(run):
    assert run(*PDP11, "--bits", 5, "--rounding", "nearest", "-o", "a.json").status == 0
    rounded = maskline.draw(LATTICE, engine="pdp11", bits=5, rounding="nearest")
    assert np.array_equal(maskline.load_drawing("a.json").segments(), rounded.segments())
    assert rounded.bounds()[0] < maskline.draw(LATTICE, engine="pdp11", bits=5).bounds()[0]


def test_a_trace_leaves_standard_output_to_the_report(run):
    outcome = run(*PDP11, "--trace", 1, 2, "--angles", 20, 30, 0, "--panel", "--json")
    assert "words_used" in json.loads(outcome.out)
    assert outcome.err.startswith("Edge V2 to V1")


def test_removing_the_back_faces_of_an_open_model_is_warned_of(run):
    assert "--variant cell-depth" in run("draw", APPENDIX, "--engine", "pdp11").err
    assert not run("draw", APPENDIX, "--engine", "pdp11", "--variant", "cell-depth").err


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--bits", 14), "from 1 to 13"),
        (("--store", 1000), "the store is full"),
        (("--eye", 1, 1, 1), "too close"),
        (("--angles", 1, 2, 3, "--azimuth", 0), "--angles"),
        (("--angles", 1, 2, 3, "--roll", 9), "--angles"),
        (("--distance", 50), "--angles"),
        (("--trace", 1, 9999), "no vertex 9999"),
    ],
)
def test_draw_refuses_in_one_line_and_writes_nothing(run, options, said):
    assert said in run(*PDP11, *options, "-o", "a.svg").refusal()
    assert not Path("a.svg").exists()


@pytest.mark.parametrize(
    "answers",
    [
        "0 0 0\n30 -20 10\n10\n4\n",
        "\r\n30.,-20.,1D1\r\n\r\n\r\n",
        "0.,0.,0.\n30.0000000-20.00000010.0000000\n10\n 4",
    ],
)
def test_the_dialogue_draws_what_draw_draws(run, dialogue, answers):
    assert "A1  56.30993 G1  74.49864" in dialogue(answers).out
    run(*PDP11, "--eye", 30, -20, 10, "--target", 0, 0, 0, "-o", "expected.dat")
    ours, expected = (maskline.load_drawing(name) for name in ("DRAW.DAT", "expected.dat"))
    assert ours.facts["words_used"] == expected.facts["words_used"]
    assert np.allclose(ours.segments(), expected.segments())


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        ("1 2\n", "three numbers"),
        ("\n\n", "the eye is on its target"),
        ("\n50 0 0\n14\n", "from 1 to 13"),
        ("\n50 0 0\n10\n", "no answer"),
        ("\n1 1 1\n\n\n", "too close"),
    ],
)
def test_a_scripts_bad_answer_stops_the_dialogue(dialogue, answers, said):
    assert said in dialogue(answers).refusal()
    assert not Path("DRAW.DAT").exists()


def test_a_person_is_asked_again(dialogue):
    outcome = dialogue("\n50 9 9\nten\n10\n4\n", is_terminal=True)
    assert (outcome.status, outcome.out.count("SIZE OF INTEGERS")) == (0, 2)


def test_thesis_prints_every_table_and_draws_every_figure(run):
    out = run("thesis", "-o", "figures").out
    assert all(f"Table {number}:" in out for number in ("V", "VI", "VII", "VIII", "IX"))
    names = {path.name for path in Path("figures").glob("*.png")}
    assert names == {f"figure-{number}.png" for number in range(13, 26)}


def test_thesis_rows_have_null_for_what_is_not_given_or_does_not_fit(run):
    rows = json.loads(run("thesis", "--json").out)["rows"]
    row = next(row for row in rows if row["solids"] == 343)
    nulls = ("thesis_seconds", "pdp11_seconds", "thesis_words", "words_used")
    assert [row[key] for key in nulls] == [None] * 4
    assert sum(row["fitted"] for row in rows) == 5


def test_resolution_gives_the_same_rows_as_json_and_csv_with_both_pictures(run):
    files = ("--csv", "a.csv", "--chart", "chart.png", "--contact-sheet", "sheet.png")
    options = ("--bits", "5,13-14", "--word-size", "16,24", "--views", 2)
    rows = json.loads(run("resolution", APPENDIX, *options, *files, "--json").out)["rows"]
    assert [(row["word_size"], row["bits"]) for row in rows] == 2 * [
        (16, 5),
        (16, 13),
        (24, 5),
        (24, 13),
        (24, 14),
    ]
    table = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert [float(line["missing"]) for line in table] == [row["missing"] for row in rows]
    red, green, _ = np.array(Image.open("sheet.png").convert("RGB"), int).T
    assert (red - green > 150).any()
    assert Image.open("chart.png").width > 500


@pytest.mark.parametrize(
    "options",
    [
        ("--bits", "9-3"),
        ("--bits", 14),
        ("--word-size", 4),
        ("--chart", "a.txt"),
        ("--ink-tolerance", 0),
        ("--paper", "a99"),
        ("--csv", "-", "--json"),
        ("--window", 90, 90, 99, 99),
    ],
)
def test_resolution_refuses_in_one_line(run, options):
    assert run("resolution", APPENDIX, *options).refusal()


def test_mesh_refuses_what_object_dat_cannot_count(run):
    from legacy_inputs.meshes.obj import write_obj

    Path("large.obj").write_bytes(write_obj(shapes.lattice(11)))
    assert "9,999" in run("mesh", "large.obj", "-o", "OBJECT.DAT").refusal()
