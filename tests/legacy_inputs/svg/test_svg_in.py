"""SVG against closed forms, against vpype, and against our own writer."""

import json
import math
import warnings

import numpy as np
import pytest

import maskline
from legacy_inputs.source import Source
from plotter.errors import InputError, MasklineWarning
from plotter.shapes import lattice
from tests.support.fuzzing import fuzz
from tests.support.saved_as import SAVED_AS

pytestmark = pytest.mark.filterwarnings("error::plotter.errors.MasklineWarning")

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
LINE = '<path d="M10 10 h20"/>'


def svg(body, page=PAGE):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'xmlns:i="http://www.inkscape.org/namespaces/inkscape" {page} fill="none" stroke="black">'
        f"\n{body}</svg>"
    )


def read(body, page=PAGE):
    return maskline.load_drawing(Source("a.svg", svg(body, page).encode()))


def length(drawing):
    return drawing.strokes().pen_down_length()


def layer(label, body=LINE, more=""):
    return f'<g i:groupmode="layer" i:label="{label}" {more}>{body}</g>'


SHAPES = {
    '<rect x="1" y="2" width="30" height="20"/>': 100,
    '<rect width="30" height="20" rx="5"/>': 60 + 10 * math.pi,
    '<rect width="50%" height="2cm" ry="0"/>': 100 + 2 * 2 * 96 / 2.54,
    '<circle cx="50" cy="50" r="20"/>': 40 * math.pi,
    '<ellipse cx="50" cy="50" rx="20" ry="10"/>': 96.8845,
    '<line x2="3" y2="4"/>': 5,
    '<polyline points="0,0 3,4 3,10"/>': 11,
    '<polygon points="0 0 3 0 3 4"/>': 12,
    '<path d="M1,1L4,5 4,6M9,9 L9,10"/>': 7,
    '<path d="m1 1 3 0v4zl0 2M9 9H1e1"/>': 15,
    '<path d="M10 50a20 20 0 1 0 20-20"/>': 30 * math.pi,
    '<path d="M10 50a1 1 0 0140 0"/>': 20 * math.pi,
    '<path d="M10 50A0 5 0 0 1 20 50"/>': 10,
    '<path d="M10 50c0-10 10-10 10 0s10 10 10 0"/>': 40,
    '<path d="M10 50q5 0 10 0t10 0"/>': 20,
    '<path d="M0 9h95" stroke-dasharray="6 4"/>': 59,
    '<path d="M5 9h20" transform="rotate(30 50 50) scale(2,3) skewX(10)"/>': 40,
    f'<defs><g id="a">{LINE}</g></defs><use xlink:href="#a"/><use href="#a" y="9"/>': 40,
    f'<symbol id="s" viewBox="0 0 50 50">{LINE}</symbol><use href="#s" width="10" height="10"/>': 4,
    f'<svg x="5" width="50" height="50" viewBox="0 0 100 100">{LINE}</svg>{LINE}': 30,
    f'<marker>{LINE}</marker><mask>{LINE}</mask><g display="none">{LINE}</g>{LINE}': 20,
    f'<g visibility="hidden">{LINE}<path d="M0 1h5" style="visibility:visible"/></g>': 5,
    f'<switch><g requiredExtensions="x">{LINE}</g><line x2="5"/>{LINE}</switch>': 5,
    f'{LINE}<g class="b">{LINE}</g><style>/* x */ g.b > path, #z {{display: none}}</style>': 20,
}


@pytest.mark.parametrize("body", SHAPES)
def test_lengths_match_closed_forms(body):
    assert length(read(body)) == pytest.approx(SHAPES[body], rel=2e-4)


def test_curves_keep_within_a_hundredth_of_a_millimetre_however_they_are_scaled():
    circle = '<circle r="0.04" transform="translate(500 500) scale(1e4)"/>'
    segments = read(circle, 'width="1000mm" height="100cm" viewBox="0 0 1000 1000"').segments()
    radii = np.linalg.norm(np.vstack([segments[:, 0], segments.mean(axis=1)]) - 500, axis=1)
    assert np.abs(radii - 400).max() <= 0.01


@pytest.mark.parametrize(
    ("page", "ends"),
    [
        (PAGE, [10, 90, 30, 90]),
        ('width="1in" height="72pt"', np.array([10, 86, 30, 86]) * 25.4 / 96),
        ('width="20cm" height="10cm" viewBox="0 0 100 100"', [60, 90, 80, 90]),
        ('width="200mm" viewBox="10 0 100 50"', [0, 80, 40, 80]),
        (PAGE.replace("100mm", "200mm", 1) + ' preserveAspectRatio="none"', [20, 90, 60, 90]),
        (PAGE.replace("100mm", "200mm", 1) + ' preserveAspectRatio="xMaxYMin"', [110, 90, 130, 90]),
    ],
)
def test_ink_keeps_its_size_and_place_with_y_up(page, ends):
    assert read(LINE, page).segments().ravel() == pytest.approx(ends)


def test_a_pen_for_each_layer_or_else_for_each_colour():
    red = '<path d="M0 1h5" stroke="red"/>'
    layers = read(layer("sky") + layer("1 sea", LINE + red) + layer("x", layer("7")) + red).layers
    found = [(one.pen, one.name) for one in layers]
    assert found == [(1, "sea"), (1, "sea"), (2, "sky"), (3, "x"), (4, "pen 4")]
    layers = read(LINE + red + '<g color="#F00"><line x2="1" stroke="currentColor"/></g>').layers
    assert [(one.pen, one.colour) for one in layers] == [(1, "#000000"), (2, "#ff0000")]


@pytest.mark.parametrize(
    ("body", "said", "extra_mm"),
    [
        ("<text>a</text><text>b</text>", r"a\.svg:2: text \(and 1 more\) is not drawn", 0),
        ('<image href="a.png"/>', "image is not drawn", 0),
        (
            '<rect width="1" height="1" fill="red" stroke="none"/>',
            "fill is drawn as its outline",
            4,
        ),
        ('<rect width="100%" height="100%" fill="#fff" stroke="none"/>', "background", 0),
        ('<rect width="9" height="9" stroke="none"/>', "no ink", 0),
        ('<line x2="1" clip-path="url(#c)"/>', "clip is not applied", 1),
        ('<line x2="1" style="marker-end:url(#m)"/>', "marker", 1),
        ('<line x2="1" stroke="url(#g)"/>', "unknown colour", 1),
        ('<use href="other.svg#a"/>', "another file is not followed", 0),
        (layer("old", more='style="display:none"'), "hidden layer", 0),
        ('<path d="M90 5h30"/>', "20.0 mm of line is off its page", 10),
    ],
)
def test_what_is_not_drawn_earns_a_note(body, said, extra_mm):
    with pytest.warns(MasklineWarning, match=said):
        assert length(read(body + LINE)) == pytest.approx(20 + extra_mm)


def uses(levels):
    groups = (f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 10 + "</g>" for n in range(levels))
    return '<line id="a0" x2="1"/>' + "".join(groups)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (svg('<g id="a"><use href="#a"/></g>'), "holds itself"),
        (svg("".join(f'<use id="a{n + 1}" href="#a{n}"/>' for n in range(900))), "too deeply"),
        (svg(uses(12)), "past the limit"),
        ('<!DOCTYPE svg [<!ENTITY a "b">]>' + svg("<text>&a;</text>"), "never expanded"),
        ('<!DOCTYPE svg [<!ENTITY a SYSTEM "a.txt">]>' + svg("&a;"), "never expanded"),
        (svg('<path d="M0 0 L5 x"/>'), r"a\.svg:2: in <path>, 'x' is not path data"),
        (svg('<path d="M0 0 C1 2 3"/>'), "path data"),
        (svg('<g transform="spin(3)"/>'), "is not a transform"),
        (svg('<circle r="wide"/>'), "is not a length"),
        (svg(LINE)[:-3], "bad XML"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        maskline.load_drawing(Source("a.svg", text.encode()))


def test_illustrators_entities_for_namespaces_do_no_harm():
    text = '<!DOCTYPE svg [\n<!ENTITY ns_ai "x">\n]>' + svg(LINE, PAGE + ' xmlns:a="&ns_ai;"')
    assert length(maskline.load_drawing(Source("a", text.encode()))) == pytest.approx(20)


@pytest.mark.parametrize("saving", SAVED_AS)
def test_any_way_of_saving_reads_the_same(saving):
    text = '<?xml version="1.0" encoding="UTF-8"?>\n' + svg(layer("café")) + "\n"
    assert length(maskline.load_drawing(Source("a.svg", SAVED_AS[saving](text)))) == pytest.approx(
        20
    )


@pytest.mark.parametrize("paper", ["a4", "123x77"])
def test_our_own_svg_comes_back_as_the_same_drawing(tmp_path, paper):
    drawing = maskline.draw(lattice(2), maskline.View.named("isometric"), hidden="dashed")
    dots = maskline.Layer("a <dot>, too", [[(0, 0)], [(1, 0), (1, 1)]], colour="teal", width_mm=0.7)
    drawing = drawing.with_layers([*drawing.layers, dots])
    maskline.save(drawing, tmp_path / "a.svg", layout=maskline.Layout(paper=paper))
    back = maskline.load_drawing(tmp_path / "a.svg")
    assert {(a.name, a.pen) for a in back.layers} == {(a.name, a.pen) for a in drawing.layers}
    maskline.save(back, tmp_path / "b.svg")
    assert (tmp_path / "b.svg").read_bytes() == (tmp_path / "a.svg").read_bytes()


def test_the_commands_take_it_at_its_true_size(run, tmp_path):
    (tmp_path / "a.svg").write_text(svg(LINE))
    assert run("convert", "a.svg", "-o", "a.hpgl").status == 0
    assert run("plot", "a.svg", "--dry-run", "-o", "b.hpgl").status == 0
    for name in ("a.hpgl", "b.hpgl"):
        report = json.loads(run("convert", name, "--plotter", "hp7475a", "--json").out)
        assert report["pen_down_mm"] == pytest.approx(20, abs=0.03)
    assert run("display", "a.svg", "-o", "a.png").status == 0


def test_real_files_have_vpypes_length(shared_data):
    vpype = pytest.importorskip("vpype")
    paths = sorted((shared_data / "more" / "svg").glob("*.svg"))
    assert len(paths) == 10
    for path in paths:
        with warnings.catch_warnings(action="ignore"):
            # Its own cropping loses, by rounding, an edge that lies on the edge of one page.
            lines, width, height = vpype.read_svg(str(path), 0.5, crop=False)
            lines.crop(-1e-6, -1e-6, width + 1e-6, height + 1e-6)
            theirs = lines.length() * 25.4 / 96
            assert length(maskline.load_drawing(path)) == pytest.approx(theirs, rel=1e-3), path.name


def test_fuzzed_files_are_read_or_refused():
    bodies = list(SHAPES)
    samples = [svg(layer("1 a", "\n".join(bodies[at::4]))) for at in range(4)]
    assert fuzz(maskline.load_drawing, samples, name="a.svg", rounds=200)
