import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import maskline
from maskline.shading import Light, Material, Values
from tests.support.folders import BRACKET

# Two triangles that repeat the vertices of their common side.
SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 0 0\nv 1 1 0\nv 0 1 0\no lid\nf 1 2 3\nf 4 5 6\n"


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"))


def test_the_command_makes_the_librarys_picture(run):
    options = "--size 90x60 --azimuth 30 --shading gouraud --colour teal --background black"
    lamps = "--light 1 1 1 --intensity 0.7 --diffuse 0.5 --shininess 3 --crease 50 --overlay"
    outcome = run("shade", BRACKET, *options.split(), *lamps.split(), "-o", "a.png", "--json")
    model = maskline.load(BRACKET)
    expected = maskline.shade(
        model,
        maskline.View.parallel(30),
        size=(90, 60),
        shading="gouraud",
        paint="teal",
        background="black",
        lights=[Light((1, 1, 1), 0.7)],
        material=Material(diffuse=0.5, shininess=3),
        crease_degrees=50,
        lines=True,
    )
    assert np.array_equal(pixels("a.png"), expected.pixels)
    assert json.loads(outcome.out) == {
        "faces": len(model.faces),
        "width": 90,
        "height": 60,
        "notes": [],
    }


def test_values_follow_the_files_own_vertices_and_take_their_heading(run):
    Path("a.obj").write_text(SQUARE)
    Path("t.csv").write_text("n,Heat\n1,0\n2,1\n3,2\n4,0\n5,2\n6,1\n")
    run("shade", "a.obj", "--values", "t.csv", "--column", "Heat", "--size", 200, "-o", "a.png")
    model = maskline.load("a.obj")
    paint = Values(model.vertices[:, :2].sum(axis=1), label="Heat")
    expected = maskline.shade(model, size=200, paint=paint)
    assert np.abs(pixels("a.png") - expected.pixels.astype(int)).max() <= 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o b.jpg", "must be .png"),
        ("--size big", "1920x1080"),
        ("--size 99999", "16384"),
        ("--colour box=red", "there are lid"),
        ("--colour red --stripes 5", "only one"),
        ("--range 0 1", "add --values"),
        ("--values z --range 1 0", "must rise"),
        ("--values t.csv", "t.csv: 3 values are not one for each"),
        ("--light 0 0 0", "direction"),
        ("--intensity 2", "for each --light"),
        ("--diffuse -1", "diffuse"),
    ],
)
def test_bad_options_are_refused_in_one_line(run, options, cause):
    Path("a.obj").write_text(SQUARE)
    Path("t.csv").write_text("1\n2\n3\n")
    assert cause in run("shade", "a.obj", "-o", "a.png", *options.split()).refusal()
    assert not Path("a.png").exists()


def test_shadows_reach_the_picture_and_values_need_the_file_as_stored(run):
    maskline.save(maskline.shapes.box(), "box.obj")
    for name, more in (("lit", ()), ("cast", ("--shadows", "--ground"))):
        words = ("--view", "top", "--sun", 180, 45, "--size", 40, "--window", -1, -1, 3, 3, *more)
        assert run("shade", "box.obj", *words, "-o", f"{name}.png").status == 0
    lit, cast = (Image.open(f"{name}.png").getpixel((25, 25)) for name in ("lit", "cast"))
    assert lit == (255, 255, 255)
    assert max(cast) < 200
    words = ("box.obj", "box.obj", "--values", "v.csv", "-o", "a.png")
    assert "one whole model file" in run("shade", *words).refusal()
