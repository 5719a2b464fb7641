"""What later plotters added, and files that real programs write."""

import json
import subprocess
import warnings

import numpy as np
import pytest

from legacy_inputs.hpgl import read_hpgl, read_plot
from legacy_inputs.hpgl.character_sets import translation
from legacy_inputs.source import Source
from tests.support import folders
from tests.support.fuzzing import fuzz
from tests.support.hpgl import at_origin, hp2xx_segments, mismatch, read_segments

CASES = folders.CASES / "hpgl"


def drawn(text):
    return read_segments(b"IN;SP1;" + text)


@pytest.mark.parametrize(
    ("name", "pen_down_mm"),
    [
        ("coloured-pen-0.hpgl", 30),
        ("bezier.hpgl", 30),
        ("buffered-label.hpgl", 40.57),
        ("wide-page.hpgl", 100),
        ("pe-saved-as-utf8.plt", 40),
    ],
)
@pytest.mark.parametrize("output", ["a.svg", "a.hpgl"])
def test_cases(run, name, pen_down_mm, output):
    report = json.loads(run("convert", CASES / name, "-o", output, "--json").out)
    assert report["pen_down_mm"] == pytest.approx(pen_down_mm, abs=0.02)
    again = json.loads(run("convert", output, "--json").out)
    assert again["pen_down_mm"] == pytest.approx(pen_down_mm, rel=0.01)


def test_beziers_match_hp2xx_and_each_is_relative_to_its_own_start(oracle, tmp_path):
    absolute = b"PU1000,1000;PD;BZ1000,3000,3000,3000,3000,1000,4000,0,5000,0,5000,2000;PD6000,0;"
    relative = b"PU1000,1000;PD;BR0,2000,2000,2000,2000,0,1000,-1000,2000,-1000,2000,1000;PD6000,0;"
    assert np.allclose(drawn(absolute), drawn(relative))
    theirs = hp2xx_segments(oracle("hp2xx"), b"IN;SP1;" + absolute, tmp_path)
    assert mismatch(at_origin(drawn(absolute)), at_origin(theirs), 8) == 0


def test_a_bezier_with_the_pen_up_only_moves():
    assert drawn(b"PU0,0;BZ0,9,9,9,400,0;PD800,0;").tolist() == [[[400, 0], [800, 0]]]


def test_a_buffered_label_is_drawn_where_and_as_often_as_it_is_asked_for():
    twice = drawn(b"BLAB\x03PU0,0;PB;PU0,900;PB;")
    assert np.allclose(twice, drawn(b"PU0,0;LBAB\x03PU0,900;LBAB\x03"))


@pytest.mark.parametrize(
    ("setting", "next_letter", "next_line"),
    [
        (b"DV0", (300, 0), (0, -400)),
        (b"DV1", (0, -400), (-300, 0)),
        (b"DV2", (-300, 0), (0, 400)),
        (b"DV3", (0, 400), (300, 0)),
        (b"DV1,1", (0, -400), (300, 0)),
        (b"DV1;DF;SI0.5,0.5", (300, 0), (0, -400)),
    ],
)
def test_upright_letters_follow_the_text_path(setting, next_letter, next_line):
    first, second, third = np.split(drawn(b"SI0.5,0.5;%b;PU0,0;LBHH\r\nH\x03" % setting), 3)
    assert np.allclose(first, drawn(b"SI0.5,0.5;PU0,0;LBH\x03"))
    assert np.allclose(second - first, next_letter)
    assert np.allclose(third - first, next_line)


@pytest.mark.parametrize("text", [b"CS33;SS;LB[\x03", b"CA33;LB\x0e[\x03", b"CA43;SA;LB[\x03"])
def test_a_national_set_has_its_own_letters(text):
    assert np.allclose(drawn(text), drawn("LBÄ\x03".encode()))
    assert len(drawn(text)) > len(drawn(b"LBA\x03"))


def test_an_accent_goes_over_the_letter_before_it():
    assert np.allclose(drawn(b"CS2;LBe'te'\x03"), drawn("LBété\x03".encode()))


def test_national_sets_match_iconv(oracle):
    signs = "".join(map(chr, range(33, 127)))
    names = {6: "JP", 30: "SE", 31: "SE2", 32: "NO", 33: "DE", 34: "FR", 35: "GB", 36: "IT"}
    for number, name in (names | {37: "ES", 38: "PT", 39: "NO2"}).items():
        command = [oracle("iconv"), "-f", f"ISO646-{name}", "-t", "UTF-8"]
        theirs = subprocess.run(command, input=signs.encode(), capture_output=True, check=True)
        assert signs.translate(translation(number)) == theirs.stdout.decode()


def test_an_unknown_set_is_named():
    (skipped,) = read_plot(Source("a", b"IN;SP1;CS8;LBA\x03")).skipped
    assert "character set 8" in skipped.why


def test_pen_0_draws_only_in_a_colour_and_then_from_a_stall():
    text = b"IN;CR0,1,0,1,0,1;PC0,%b;SP0;PD400,0;SP1;PD400,400;"
    layers = read_hpgl(Source("a", text % b"1,0,0")).layers
    assert [(one.pen, one.colour) for one in layers] == [(2, "#ff0000"), (1, None)]
    with pytest.warns(match="pen 0"):
        assert len(read_hpgl(Source("a", text % b"1,1,1")).layers) == 1


def test_a_tall_page_is_taken_the_way_round_that_holds_the_ink():
    with warnings.catch_warnings(action="error"):
        for ink in (b"PD6500,4000;", b"PD4000,6500;"):
            read_hpgl(Source("a", b"IN;PS5000,7000;SP1;" + ink))


def test_raw_pe_that_happens_to_be_utf8_is_left_alone():
    assert drawn(b"PE\xc3\xbf;").tolist() == [[[0, 0], [2, 0]]]


def test_fuzzed_cases_are_read_or_refused():
    assert fuzz(read_plot, [path.read_bytes() for path in sorted(CASES.iterdir())])
