"""A drawing made in tiles against the same made whole."""

import json
import re
import tracemalloc
from pathlib import Path

import pytest

import maskline
from legacy_inputs.meshes.stl import write_stl
from maskline import Model, View
from plotter.shapes import box, lattice, torus
from tests.support.hpgl import length, mismatch

SMALL = 200_000  # bytes, which make tiles of a thousand faces
VIEWS = {
    "oblique": View.parallel(30, 25),
    "front": View.named("front"),
    "isometric": View.named("isometric"),
    "perspective": View.perspective((30, -21, 17), (2, 2, 0)),
    "inside": View.perspective((1.5, 1.4, 1.6), (9, 7, 3)),
    "window": View.parallel(30, 25, window=(-2, -2, 3, 1)),
    "empty": View.parallel(30, 25, window=(90, 90, 91, 91)),
}


def pierced_torus():
    wire = Model([(-9, -1, 0.2), (9, 2, -0.3), (0, 0, 5)], lines=[[0, 1, 2]])
    return Model.merged([torus(90, 40), box((-5, -0.4, -0.3), (5, 0.5, 0.4)), wire])


def assert_same(tiled, whole):
    inked = [layer for layer in whole.layers if len(layer.strokes)]
    assert [one.name for one in tiled.layers if len(one.strokes)] == [one.name for one in inked]
    for layer in inked:
        ours, wanted = tiled.layer(layer.name).strokes.segments(), layer.strokes.segments()
        assert length(ours) == pytest.approx(length(wanted), rel=1e-6)
        assert mismatch(ours, wanted, 1e-4) < 1e-6


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("make", [lambda: lattice(9), pierced_torus], ids=["lattice", "torus"])
@pytest.mark.parametrize(
    "settings", [{"lines": "edges"}, {"hidden": "dashed", "contours": 0.37, "pens_by": "kind"}]
)
def test_tiles_give_the_same_ink(make, view, settings):
    tiled = maskline.draw(make(), VIEWS[view], memory=SMALL, **settings)
    assert_same(tiled, maskline.draw(make(), VIEWS[view], **settings))


@pytest.mark.parametrize("lines", ["edges", None])
def test_no_line_is_left_in_two_at_a_seam(lines, tmp_path):
    (tmp_path / "a.stl").write_bytes(write_stl(pierced_torus()))
    view = View.parallel(31, 23)
    tiled, whole = (maskline.draw(tmp_path / "a.stl", view, lines, memory=m) for m in (SMALL, None))
    assert len(tiled.segments()) == len(whole.segments())
    assert_same(tiled, whole)


def test_outlines_are_tidied_alike():
    model, view = torus(200, 100), View.parallel(31, 23)
    tiled, whole = (maskline.draw(model, view, detail_mm=0.3, memory=m) for m in (SMALL, None))
    assert tiled.segments() == pytest.approx(whole.segments(), abs=1e-9)


def test_a_file_is_never_in_memory_as_a_whole(tmp_path):
    path = tmp_path / "a.stl"
    path.write_bytes(write_stl(torus(400, 200)))
    maskline.draw(path, memory=4_000_000)  # which loads the kernels
    tracemalloc.start()
    try:
        maskline.draw(path, memory=4_000_000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4_000_000 < path.stat().st_size


def test_faces_that_no_wall_parts_are_refused_with_a_size_that_serves():
    pile = Model.merged([box()] * 400)
    with pytest.raises(maskline.MasklineError, match="faces crowd one part") as refusal:
        maskline.draw(pile, memory=SMALL)
    advised = int(re.search(r"--memory (\d+)MB", str(refusal.value))[1])
    assert len(maskline.draw(pile, memory=advised * 10**6).segments()) == 9


def test_the_command_reports_the_same_and_names_what_it_cannot_do(run):
    Path("a.stl").write_bytes(write_stl(lattice(8)))
    draw = ("draw", "a.stl", "--eye", 50, -30, 40, "--json")
    whole, tiled = (json.loads(run(*draw, *more).out) for more in ((), ("--memory", "0.2MB")))
    for key in ("faces", "strokes", "pen_down_mm"):
        assert tiled[key] == pytest.approx(whole[key], rel=1e-6)
    assert "need the whole model" in run(*draw, "--memory", "1GiB", "--fuse").refusal()
    assert "not a size" in run(*draw, "--memory", "500").refusal()
    Path("a.stl").write_bytes(Path("a.stl").read_bytes()[:-70])
    assert "the file ends after" in run(*draw, "--memory", "1G").refusal()
