import re

import numpy as np
import pytest

import maskline
from devices.machines.catalogue import all_profiles
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError
from plotter.sheets.lettering import letter
from tests.support.hpgl import at_origin, hp2xx_segments, length, mismatch, read_segments

STRICT = re.compile(r"(?:(?:IN|PA|PU|PS\d|SP\d|P[UD]-?\d+,-?\d+(?:,-?\d+,-?\d+)*);)+")
PAPERS = [(name, paper) for name, profile in all_profiles().items() for paper in profile.papers]


def scribble(seed=0):
    return Drawing.from_segments(np.random.default_rng(seed).random((40, 2, 2)) * (3, 2))


def written(drawing, folder, **layout):
    maskline.save(drawing, folder / "a.hpgl", layout=maskline.Layout(**layout))
    return (folder / "a.hpgl").read_bytes()


@pytest.mark.parametrize(("name", "paper"), PAPERS)
def test_output_is_strict_short_and_within_the_plotters_limits(name, paper, tmp_path):
    data = written(scribble(), tmp_path, plotter=name, paper=paper, margin_mm=0)
    profile = all_profiles()[name]
    assert STRICT.fullmatch(data.decode("ascii"))
    assert max(map(len, data.split(b";"))) < min(60, profile.buffer_bytes / 2)
    ink, limits = read_segments(data), profile.paper(paper).limits
    assert (ink >= limits[:2]).all() and (ink <= limits[2:]).all()
    assert data.endswith(b"PU;SP0;")


@pytest.mark.parametrize(("name", "units_per_mm"), [("hp7475a", 40.2), ("hp7550a", 40)])
def test_hp2xx_draws_the_same_at_a_stated_scale(name, units_per_mm, oracle, tmp_path):
    drawing = scribble(1)
    data = written(drawing, tmp_path, plotter=name, scale=50)
    theirs = hp2xx_segments(oracle("hp2xx"), data, tmp_path)
    wanted = drawing.segments() * 50 * units_per_mm
    assert mismatch(at_origin(theirs), at_origin(wanted), 1.5) == 0
    assert length(theirs) == pytest.approx(length(wanted), rel=1e-3)


def test_one_pen_is_finished_before_the_next(tmp_path):
    strokes = [Strokes.from_segments(scribble(seed).segments()) for seed in range(3)]
    layers = tuple(map(Layer, "abc", strokes, (2, 1, 2)))
    data = written(maskline.order(Drawing(layers)), tmp_path)
    assert sorted(re.findall(rb"SP(\d)", data)) == [b"0", b"1", b"2"]


@pytest.mark.parametrize("text", ["A\x03PD0,0;", "A\x1b.K", "LB;SP9;"])
def test_a_name_or_a_label_stays_text(text, tmp_path):
    data = written(Drawing((Layer(text, letter(text, (0, 0), 5)),)), tmp_path)
    assert STRICT.fullmatch(data.decode("ascii"))


def test_what_does_not_fit_at_its_scale_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(MasklineError, match="mm"):
        written(scribble(), tmp_path, scale=200)
    assert not list(tmp_path.iterdir())
