import subprocess
import sys

import click
import numpy as np
import pytest

from tests.support.folders import CASES, EXAMPLES
from tests.support.vpype_peer import import_or_skip

vpype, vpype_cli = import_or_skip("vpype"), import_or_skip("vpype_cli")

MM = 96 / 25.4
BRACKET = (EXAMPLES / "bracket.obj").as_posix()


def pipeline(options="", before="", after=""):
    return vpype_cli.execute(f'{before} maskline {options} "{BRACKET}" {after}')


def test_a_pipeline_gets_what_draw_writes(run):
    options = "--azimuth 20 --hidden dashed --pen hidden=3,#808080,0.2 --paper a3"
    run("draw", BRACKET, *options.split(), "-o", "drawn.svg")
    drawn, piped = vpype.read_multilayer_svg("drawn.svg", 0.1), pipeline(options)
    assert piped.page_size == pytest.approx(drawn.page_size, rel=1e-5)
    assert sorted(piped.layers) == sorted(drawn.layers) == [1, 3]
    for number, lines in piped.layers.items():
        theirs = drawn.layers[number]
        # A corner within a micrometre of the end of its dash is no corner in the SVG.
        ours = [line[np.r_[True, np.abs(np.diff(line)) > 0.004]] for line in lines]
        read = [line[np.r_[True, np.abs(np.diff(line)) > 0.004]] for line in theirs]
        assert np.allclose(np.concatenate(ours), np.concatenate(read), atol=0.01)
        assert all(lines.property(key) == theirs.property(key) for key in ("vp_name", "vp_color"))
        assert lines.property("vp_pen_width") == pytest.approx(
            theirs.property("vp_pen_width"), 1e-4
        )


def test_a_pipeline_may_use_the_1980_engine(run):
    options = "--engine pdp11 --bits 6"
    run("draw", BRACKET, *options.split(), "-o", "drawn.svg")
    drawn = vpype.read_multilayer_svg("drawn.svg", 0.1)
    assert pipeline(options).length() == pytest.approx(drawn.length(), rel=1e-4)
    assert pipeline().length() != pytest.approx(drawn.length(), rel=0.01)


def test_the_drawing_fits_the_page_that_is_there_and_keeps_its_other_ink():
    before = "pagesize 100x200mm line 0 0 1 1"
    document = pipeline("--layer new --view front --margin 10", before)
    left, _, right, _ = np.array(document.layers[2].bounds()) / MM
    assert (left, right) == pytest.approx((10, 90))
    assert np.array(document.page_size) / MM == pytest.approx((100, 200))
    assert len(document.layers[1]) == 1


def test_options_take_vpypes_expressions():
    options = "--layer new --azimuth %_i*90% --elevation 0 --scale 1:1 --lines %kind%"
    document = pipeline(options, "eval \"kind='silhouettes'\" repeat 2", "end")
    assert [document.layers[n].width() / MM for n in (1, 2)] == pytest.approx([70, 120])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--paper a44", "no paper is named"),
        ("--scale 9:1", "has room"),
        ("--azimuth nan", "finite"),
    ],
)
def test_a_users_error_is_a_usage_error(options, cause):
    with pytest.raises(click.UsageError, match=cause):
        pipeline(options)


def test_pipelines_that_do_not_use_it_do_not_wait_for_numba():
    code = "import sys, maskline.vpype_plugin; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_pipeline_keeps_a_true_size_and_refuses_two_views():
    tetra = (CASES / "robots" / "tetra.dae").as_posix()
    usual, told = (
        vpype_cli.execute(f'maskline --scale 1:20 {units} "{tetra}"')
        for units in ("", "--units in")
    )
    assert told.length() == pytest.approx(usual.length())
    with pytest.raises(click.UsageError, match="whole view"):
        pipeline("--engine pdp11 --angles 10 20 30 --roll 5")
