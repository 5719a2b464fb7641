import csv
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import maskline
from tests.support.aircraft import PETREL, WRINKLED, box_text
from tests.support.folders import EXAMPLES
from tests.support.surfaces import open_edges, volume_of


def report_of(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_a_mesh_is_closed_in_every_format_and_finer_for_a_smaller_tolerance(run):
    files = ["a.obj", "a.STL", "a.dat"]
    outputs = [word for file in files for word in ("-o", file)]
    coarse = report_of(run("mesh", PETREL, "--tolerance", 0.01, *outputs, "--json"))
    fine = report_of(run("mesh", PETREL, "--tolerance", 0.001, "-o", "b.obj", "--json"))
    assert coarse["faces"] < fine["faces"]
    for model in map(maskline.load, files):
        assert len(model.faces) == coarse["faces"]
        assert len(open_edges(model)) == 0
        assert volume_of(model) > 0


def test_mesh_converts_polygons_and_writes_to_standard_output(run):
    text = run("mesh", EXAMPLES / "bracket.obj", "-o", "-").out
    assert text.count("\nf ") == len(maskline.load(EXAMPLES / "bracket.obj").faces)


def test_mesh_takes_a_corner_angle_and_a_mirror(run):
    Path("a.wgs").write_text("t\nroof\n1 2 2 0 0 0 0 0 0 0 1 1 1 0\n0 0 .2 0 1 0\n1 0 .2 1 1 0\n")
    mirrored = ("mesh", "a.wgs", "--mirror", "y", "-o", "a.obj", "--json")
    assert report_of(run(*mirrored, "--corner-angle", 20))["faces"] == 4
    assert report_of(run(*mirrored))["faces"] > 20


def test_seeing_through_a_wire_mesh_takes_more_ink(run):
    wire = ("aircraft", "wire", PETREL, "--only", "fuselage", "--panels", 10, 6, "--json")
    hidden, through = report_of(run(*wire)), report_of(run(*wire, "--see-through"))
    assert 1.4 < through["pen_down_mm"] / hidden["pen_down_mm"] < 2.2


def test_a_three_view_sheet_is_true_to_scale_in_the_files_own_units(run):
    Path("a.loft").write_text("maskline-loft 1\nunits m\n" + box_text("a", (0, 0, 0), (8, 3, 1)))
    assert run("aircraft", "three-view", "a.loft", "--scale", "1:100", "-o", "a.json").status == 0
    segments = maskline.load_drawing("a.json").layer("visible").strokes.segments()
    sizes = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).round(3).tolist()
    assert [sizes.count(size) for size in (80, 30, 10)] == [4, 4, 4]


def test_check_names_the_wrinkle_and_strict_makes_it_a_failure(run):
    assert run("aircraft", "check", PETREL, "--strict").out == "no flaws found\n"
    outcome = run("aircraft", "check", WRINKLED, "--strict")
    assert outcome.status == 1
    assert outcome.out.startswith("fuselage, section 6, point 3: ")
    assert report_of(run("aircraft", "check", WRINKLED, "--json"))["flaws"][0]["section"] == 6


def test_the_report_and_its_table_agree(run):
    Path("a.loft").write_text("maskline-loft 1\n" + box_text("$a$", (0, 0, 0), (8, 3, 1)))
    report = report_of(run("aircraft", "report", "a.loft", "-o", "a.csv", "--json"))
    assert (report["wetted_area"], report["volume"]) == pytest.approx((70, 24))
    assert np.allclose(np.loadtxt("a.csv", delimiter=",", skiprows=1), report["area_distribution"])
    assert "wetted area 70, volume 24" in run("aircraft", "report", "a.loft", "-o", "a.svg").out


def test_panels_go_to_a_solver_and_come_back_as_paint_and_isobars(run):
    outputs = [word for kind in ("wgs", "p3d", "obj", "stl", "csv") for word in ("-o", f"a.{kind}")]
    panels = report_of(run("aircraft", "panel", PETREL, "--panels", 10, 8, *outputs, "--json"))
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert len(rows) == panels["panels"]
    Path("cp.csv").write_text(
        "x,y,z,cp\n" + "".join("{x},{y},{z},{nx}\n".format(**row) for row in rows)
    )
    for geometry in (["a.wgs"], ["a.p3d"], [PETREL, "--panels", 10, 8]):
        given = (*geometry, "--values", "cp.csv", "--json")
        painted = report_of(
            run("aircraft", "pressures", *given, "--size", "400x200", "-o", "a.png")
        )
        assert (painted["values"], painted["greatest"]) == (len(rows), pytest.approx(1))
    assert Image.open("a.png").size == (400, 200)
    assert len(report_of(run("aircraft", "isobars", *given, "--step", 0.1))["levels"]) == 5


def test_machining_writes_g_code_to_scale_and_a_preview(run):
    given = ("--only", "fuselage", "--scale", "1:500", "--scallop", 0.3, "--preview", "a.png")
    report = report_of(run("aircraft", "machine", PETREL, *given, "-o", "a.nc", "--json"))
    assert report["size_mm"][0] == pytest.approx(22)
    assert Path("a.nc").read_text().count("\nG0 X") == report["cuts"]
    assert Image.open("a.png").width > 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mesh", PETREL, "-o", "a.svg"], "the suffix must be one of .obj"),
        (["mesh", PETREL, "-o", "a.obj", "--tolerance", 0], "is not a share above 0"),
        (["aircraft", "wire", EXAMPLES / "bracket.obj"], "holds no curved surface"),
        (["aircraft", "wire", PETREL, "--only", "rudder"], "no component is named 'rudder'"),
        (["aircraft", "wire", PETREL, "--without", "*"], "no component is left"),
        (["aircraft", "panel", PETREL, "-o", "a.wgs", "--spacing", "log"], "even, cosine"),
        (["aircraft", "pressures", PETREL, "-o", "a.png"], "--values"),
        (["aircraft", "isobars", PETREL, "--range", 1, 0], "must rise"),
        (["aircraft", "isobars", PETREL, "--step", 0], "from 1 to 100 isobars"),
        (["aircraft", "machine", PETREL, "-o", "a.nc"], "smaller --scale"),
        (["aircraft", "machine", PETREL, "-o", "a.nc", "--scallop", 0], "the scallop must be"),
    ],
)
def test_a_mistake_is_one_line_and_leaves_no_file(run, arguments, message):
    assert message in run(*arguments).refusal()
    assert not list(Path().iterdir())
