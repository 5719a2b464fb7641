"""The library does what the commands do, and says what it leaves out."""

import json
import warnings
from pathlib import Path

import pytest

import maskline
from legacy_inputs.aircraft.lawgs import write_lawgs
from legacy_inputs.source import Source
from maskline import MasklineError, MasklineWarning, aircraft
from plotter.surfaces.grids import PointGrid
from tests.support.aircraft import PETREL, half_sphere

HALF = write_lawgs([PointGrid("ball", half_sphere(7, 7))], "Ball")


@pytest.fixture
def ball(run):
    Path("ball.wgs").write_bytes(HALF)
    with warnings.catch_warnings(action="error"):
        return aircraft.load_airframe("ball.wgs", mirror="y", units="cm")


def same_file(run, suffix, *words):
    outcome = run("aircraft", words[0], "ball.wgs", "--mirror", "y", *words[1:], "-o", f"c{suffix}")
    assert outcome.status == 0, outcome.err
    return Path(f"c{suffix}").read_bytes() == Path(f"p{suffix}").read_bytes()


def test_every_public_name_is_in_the_manual():
    page = (PETREL.parents[1] / "docs/aircraft.md").read_text()
    assert all(getattr(aircraft, name) and f"`{name}" in page for name in aircraft.__all__)


def test_panels_areas_and_toolpaths_are_the_commands(run, ball):
    aircraft.panel(ball, aircraft.Density((5, 4))).save("p.wgs")
    assert same_file(run, ".wgs", "panel", "--panels", 5, 4)
    aircraft.measure(ball, 0.01).save("p.csv")
    assert same_file(run, ".csv", "report", "--tolerance", 0.01)
    job = aircraft.machine(ball, 0.5, scallop_mm=0.5, allowance_mm=0.2)
    job.save("p.nc")
    finish = ("--scallop", 0.5, "--allowance", 0.2)
    assert same_file(run, ".nc", "machine", "--units", "cm", "--scale", "1:2", *finish)
    assert len(job.drawing().layer("toolpath").strokes)


def test_pressures_and_isobars_are_the_commands(run, ball):
    Path("cp.csv").write_text("cp\n" + "".join(f"{n / 100 - 0.17}\n" for n in range(36)))
    pressures = aircraft.load_pressures(ball, "cp.csv")
    Path("p.png").write_bytes(pressures.picture(size=(160, 120)).png())
    assert same_file(run, ".png", "pressures", "--values", "cp.csv", "--size", "160x120")
    maskline.save(aircraft.draw_isobars(pressures), "p.svg")
    assert same_file(run, ".svg", "isobars", "--values", "cp.csv")
    with pytest.warns(MasklineWarning, match="there is no isobar"):
        aircraft.draw_isobars(pressures, levels=[3])


@pytest.mark.parametrize(
    ("source", "settings", "message"),
    [
        (PETREL, {"mirror": "y"}, "both sides of y = 0 already"),
        (PETREL, {"corner_degrees": 20}, "--corner-angle has no effect"),
        (Source("a.wgs", HALF + HALF.partition(b"\n")[2].replace(b"ball", b"wake")), {}, "1 wake;"),
        (Source("a.p3d", b"2 2 1\n0 1 0 1\n0 0 1 1\n0 0 0 0\n1 0 1 1\n"), {}, "marks 1 points"),
    ],
)
def test_what_is_left_out_or_idle_earns_a_note(source, settings, message):
    with pytest.warns(MasklineWarning, match=message):
        aircraft.load_airframe(source, **settings)


def test_an_open_skin_is_among_the_notes_of_the_report(run, ball):
    report = json.loads(run("aircraft", "report", "ball.wgs", "--tolerance", 0.01, "--json").out)
    assert "half model, open at y = 0" in report["notes"][0]


def test_a_second_mirror_is_refused(run, ball):
    outcome = run("aircraft", "check", "ball.wgs", "--mirror", "y", "--mirror", "z")
    assert "--mirror is given 2 times" in outcome.refusal()
    with pytest.raises(MasklineError, match="x, y or z"):
        aircraft.load_airframe("ball.wgs", mirror="Y axis")
