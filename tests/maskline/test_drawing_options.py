"""One definition of each drawing option serves Python and every command."""

import json
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import click
import numpy as np
import pytest

import maskline
from legacy_inputs.meshes.obj import write_obj
from maskline import Light, MasklineError, Pen, Plane, View
from maskline.cli import maskline as commands
from maskline.drafting import Pdp11Keywords
from plotter.linework.style import OPTIONS, Style, StyleKeywords
from plotter.pdp11 import Settings
from plotter.shapes import box, torus


@pytest.fixture
def block(run):
    Path("block.obj").write_bytes(write_obj(box((0, -1, 2), (4, 1, 10))))
    return "block.obj"


def drawn(run, *arguments):
    outcome = run(*arguments, "-o", "a.json")
    assert outcome.status == 0, outcome.err
    return Path("a.json").read_text()


def test_the_typed_keywords_are_the_engines_settings():
    assert {*StyleKeywords.__annotations__, "lines"} == set(OPTIONS)
    assert set(Pdp11Keywords.__annotations__) == {field.name for field in fields(Settings)}


@pytest.mark.parametrize(
    "name", ["draw", "plot", "sheet", "display", "robot draw", "aircraft wire"]
)
def test_every_command_that_draws_has_every_option(name):
    command = commands
    for word in name.split():
        command = command.get_command(click.Context(command), word)
    flags = {flag for parameter in command.params for flag in parameter.opts}
    assert flags >= {option.flag for option in OPTIONS.values()}


def test_the_options_load_no_numpy():
    code = "import sys, maskline.cli.draw, maskline.cli.display; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"fuze": True}, "'fuze'; did you mean fuse"),
        ({"crease": 10}, "'crease'; did you mean crease_degrees"),
        ({"engine": "pdp11", "bitz": 7}, "'bitz'; did you mean bits"),
        ({"engine": "pdp11", "fuse": True}, "fuse is a setting of engine='exact'"),
        ({"bits": 7}, "bits is a setting of engine='pdp11'"),
        ({"engine": "pdp11", "bits": "7"}, "bits must be a whole number"),
        ({"engine": "pdp11", "word_size": 17}, "word_size=17"),
        ({"engine": "fast"}, "engine must be exact or pdp11"),
        ({"fuse": "no"}, "fuse must be True or False"),
        ({"hidden": True}, "hidden must be one of none, dashed"),
        ({"cut": "z=3"}, "cut must be a maskline.Plane"),
        ({"lights": [(1, 0, 0)]}, "lights must be a maskline.Light"),
        ({"lights": Light((1e308, 0, 0))}, "lights"),
        ({"pens": {"visible": 2}}, "pens must be"),
        ({"detail_mm": 1e308}, "detail_mm must be from 0 to"),
        ({"lines": 3}, "lines must be"),
        ({"view": "front"}, "view must be a maskline.View"),
        ({"layout": "a3"}, "layout must be a maskline.Layout"),
        ({"memory": "1GB"}, "memory must be a number"),
    ],
)
def test_a_misspelt_or_ill_typed_keyword_is_named(keywords, cause):
    with pytest.raises(MasklineError, match=cause):
        maskline.draw(box(), **keywords)


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize("junk", [object(), [object()], {1: 2}, np.ones((2, 2)), float("nan")])
def test_no_option_takes_junk(name, junk):
    with pytest.raises(MasklineError, match=name):
        Style(**{name: junk})


def test_numpys_numbers_and_lists_serve_as_pythons():
    plane = Plane((0, 0, 1), np.float32(2))
    style = Style(fuse=np.True_, contours=np.int64(2), cut=[plane], lines="Edges, creases")
    assert style == Style(fuse=True, contours=2.0, cut=plane, lines=("edges", "creases"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("--view right", "--view side"),
        ("--cut z=25%", "--cut z=4"),
        ("--cut -z=25%", "--cut -z=4"),
        ("--cut 1,0,1=50%", "--cut 1,0,1=8"),
        ("--lines borders --lines creases", "--lines borders,creases"),
        ("--pen visible=2,0.5mm,red", "--pen visible=2,#ff0000,0.5"),
    ],
)
def test_two_spellings_give_one_drawing(run, block, one, other):
    assert drawn(run, "draw", block, *one.split()) == drawn(run, "draw", block, *other.split())


@pytest.mark.parametrize(
    "options",
    [
        "--eye 1e308 0 0",
        "--eye 9 9 9 --target 1e308 0 0",
        "--detail 1e308",
        "--scale 1e308",
        "--light 1e308 1e308 0",
        "--cut 1e308,1e308,0=1",
        "--cut z=1e308%",
        "--tolerance -1",
        "--pen visible=1 --pen visible=2",
        "--pen visible=1,0.2,0.3",
        "--engine pdp11 --fuse",
    ],
)
def test_an_impossible_value_is_refused_by_its_flag(run, block, options):
    flag = [word for word in options.split() if word.startswith("--")][-1]
    assert flag in run("draw", block, *options.split()).refusal()


def test_python_refuses_what_is_too_large_too():
    for make in (
        lambda: View.perspective((1e308, 0, 0)),
        lambda: View.perspective((1, 2, 3), (0, -1e308, 0)),
        lambda: Plane((1e308, 1e308, 0)),
        lambda: Pen("2"),
    ):
        with pytest.raises(MasklineError):
            make()


def test_the_report_gives_the_models_bounds(run, block):
    assert json.loads(run("draw", block, "--json").out)["bounds"] == [[0, -1, 2], [4, 1, 10]]
    assert "x 0 to 4, y -1 to 1, z 2 to 10" in run("draw", block).out


@pytest.mark.parametrize(
    "options", [(), ("--fuse", "--cut", "x=50%", "--shading", "hatch", "--lines", "edges, creases")]
)
def test_the_display_saves_what_draw_does(run, options):
    Path("ring.obj").write_bytes(write_obj(torus(24, 12)))
    for command in ("draw", "display"):
        assert run(command, "ring.obj", *options, "-o", f"{command}.hpgl").status == 0
    assert Path("display.hpgl").read_bytes() == Path("draw.hpgl").read_bytes()
