"""DXF is read back as bare group codes and by ezdxf's auditor, and PDF by poppler."""

import re
import subprocess
from collections import Counter
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from PIL import Image

import maskline
from maskline import Drawing, Layer, Layout
from plotter.drawing import Words
from tests.support.folders import ROOT

HOSTILE = "a) Tj ET (\\P %%c ^J \\U+0041 Ω 0\nEOF"


def polygon(x, y, radius, sides=48, first=0, last=360, squash=1):
    turns = np.radians(np.linspace(first, last, sides + 1))
    points = np.c_[x + radius * np.cos(turns), y + squash * radius * np.sin(turns)]
    return points.round(9)


def on_a4(*layers, **fields):
    return Drawing(layers, paper_mm=(297.0, 210.0), **fields)


def entities(drawing, tmp_path):
    maskline.save(drawing, tmp_path / "a.dxf")
    lines = (tmp_path / "a.dxf").read_text("utf-8").split("\n")
    pairs = list(zip(map(int, lines[:-1:2]), lines[1::2], strict=True))
    found = []
    for code, value in pairs[pairs.index((2, "ENTITIES")) + 1 :]:
        if value == "ENDSEC":
            break
        if code == 0:
            found.append({})
        found[-1][code] = value
    return found


def test_circles_and_arcs_are_entities_however_the_pen_walks_them(tmp_path):
    slot = np.r_[polygon(100, 50, 5, 12, -90, 90), polygon(60, 50, 5, 12, 90, 270), [(100, 45)]]
    paths = [polygon(30, 40, 12), slot, [(42, 40), (50, 40)], [(30, 28), (30, 20)]]
    loose = Drawing.from_segments(Drawing.from_paths(paths).segments())
    found = entities(on_a4(*loose.layers, needs_ordering=True), tmp_path)
    rounds = [
        (one[0], *(round(float(one.get(code, 0)), 4) for code in (10, 20, 40, 50, 51)))
        for one in found
        if one[0] != "LINE"
    ]
    assert sorted(rounds) == [
        ("ARC", 60, 50, 5, 90, 270),
        ("ARC", 100, 50, 5, 270, 90),
        ("CIRCLE", 30, 40, 12, 0, 0),
    ]
    assert len(found) == 7


@pytest.mark.parametrize(
    "path",
    [polygon(99, 99, 40, 8), polygon(99, 99, 40, 12), polygon(99, 99, 40, 90, squash=0.58)],
)
def test_polygons_and_ellipses_stay_as_they_are(tmp_path, path):
    assert [one[0] for one in entities(on_a4(Layer("a", [path])), tmp_path)] == ["LWPOLYLINE"]


def test_any_ink_keeps_its_length(tmp_path):
    random = np.random.default_rng(3)
    paths = [
        polygon(*random.uniform(50, 150, 2), random.uniform(1, 40), random.integers(40, 90), *ends)
        for ends in np.sort(random.uniform(-170, 170, (30, 2)))
    ]
    drawing = on_a4(
        Layer("a", [np.r_[path, [path[-1] + 3]][:: (-1) ** len(path)] for path in paths])
    )
    maskline.save(drawing, tmp_path / "a.dxf")
    parts = map(ezdxf.path.make_path, ezdxf.readfile(tmp_path / "a.dxf").modelspace())
    read = Drawing.from_paths([[point.vec2 for point in part.flattening(1e-3)] for part in parts])
    wanted = drawing.strokes().pen_down_length()
    assert read.strokes().pen_down_length() == pytest.approx(wanted, rel=1e-3)


def test_layers_have_their_line_types_and_lawful_names(tmp_path):
    line = [[(10, 10), (90, 10)]]
    layers = [
        Layer("hidden", line, 2, dashed=True),
        Layer("centres", line, colour="red", width_mm=0.18, chain=True),
        Layer("a/b\n0", line),
        Layer("A/B\n0", line),
    ]
    assert Counter(one[0] for one in entities(on_a4(*layers), tmp_path)) == {"LINE": 4}
    document = ezdxf.readfile(tmp_path / "a.dxf")
    assert not document.audit().has_errors and document.units == ezdxf.units.MM
    looks = {
        one.dxf.name: (one.dxf.linetype, one.color, one.dxf.lineweight) for one in document.layers
    }
    assert looks["centres"] == ("CENTER", 1, 18) and looks["hidden"][0] == "HIDDEN"
    assert {"a_b_0", "A_B_0 2"} <= set(looks)


def worded(text):
    return on_a4(words=(Words(text, np.array([(10.0, 10), (200, 10), (10, 15)])),))


def test_text_stays_text_in_dxf(tmp_path):
    (text,) = entities(worded(HOSTILE), tmp_path)
    assert text[1] == "a) Tj ET (\\P %%%%%%c ^ J \\U+005CU+0041 Ω 0\ufffdEOF"


def test_text_stays_text_in_pdf(tmp_path, oracle):
    maskline.save(worded(HOSTILE.replace("\n", " ")), tmp_path / "a.pdf")
    said = subprocess.run([oracle("pdftotext"), tmp_path / "a.pdf", "-"], capture_output=True)
    assert (said.stdout.decode().split(), said.stderr) == (HOSTILE.split(), b"")


def test_a_pdf_is_true_to_size_with_a_page_for_each_sheet(tmp_path, oracle):
    ring = on_a4(Layer("a", [polygon(100, 60, 40)], colour="red"))
    upright = replace(ring, paper_mm=(297.0, 420.0))
    maskline.save([ring, upright], tmp_path / "a.pdf")
    subprocess.run(
        [oracle("pdftoppm"), "-r", "127", tmp_path / "a.pdf", tmp_path / "a"], check=True
    )
    for name, height in [("a-1.ppm", 210), ("a-2.ppm", 420)]:
        pixels = np.asarray(Image.open(tmp_path / name))
        assert pixels.shape[:2] == pytest.approx((5 * height, 5 * 297), abs=1)
        rows, columns = np.nonzero((pixels[..., 1] < 128) & (pixels[..., 0] > 200))
        box = columns.min(), columns.max(), 5 * height - rows.max(), 5 * height - rows.min()
        assert np.divide(box, 5) == pytest.approx((60, 140, 20, 100), abs=0.45)


def test_a_sheet_too_long_for_viewers_has_larger_units(tmp_path):
    maskline.save(
        Drawing.from_paths([[(0, 0), (1, 0)]]), tmp_path / "a.pdf", layout=Layout(paper="12x1m")
    )
    text = (tmp_path / "a.pdf").read_text("latin-1")
    unit, width = (float(re.search(key, text)[1]) for key in (r"UserUnit (\d+)", r"\[0 0 ([\d.]+)"))
    assert width <= 14_400 and unit * width == pytest.approx(12_000 / 25.4 * 72)


def test_several_sheets_go_only_to_a_format_with_pages(tmp_path):
    with pytest.raises(maskline.MasklineError, match=r"a\.svg.*\.pdf"):
        maskline.save([on_a4(), on_a4()], tmp_path / "a.pdf", tmp_path / "a.svg")
    assert not list(tmp_path.iterdir())


def test_templates_are_the_pages_of_one_pdf(run, oracle, tmp_path):
    options = ["--units", "in", "--stations", 48, "--paper", "a3", "-o", "t.pdf", "-o", "t.dxf"]
    assert run("hull", "templates", ROOT / "examples" / "skiff.csv", *options).status == 0
    facts = subprocess.check_output([oracle("pdfinfo"), "t.pdf"], text=True)
    assert int(re.search(r"Pages: +(\d+)", facts)[1]) == len(list(tmp_path.glob("t-r*.dxf"))) > 1
