"""Each instruction against a closed form, or against hp2xx."""

import math

import pytest

from legacy_inputs.hpgl import read_plot
from legacy_inputs.hpgl.reader import read_hpgl
from legacy_inputs.source import Source
from plotter.errors import InputError
from tests.support.fuzzing import fuzz
from tests.support.hpgl import at_origin, hp2xx_segments, length, mismatch, read_segments
from tests.support.saved_as import SAVED_AS

START = b"IN;SP1;IP0,0,8000,6000;"
CORNER = [[[100, 200], [300, 200]], [[300, 200], [300, 500]]]
SAMPLES = {
    "scaling": b"SC0,100,0,50;PU10,10;PD90,10,90,40;IP1000,1000,3000,2000;SC0,1,0,1;PD1,1;",
    "window": b"IW1000,1000,3000,2500;PU0,0;PD4000,3000,4000,1500,0,1500;",
    "rotation": b"RO90;PU1000,1000;PD3000,1000,3000,1500;",
    "circles": b"PU3000,3000;CI1000;CI500,45;PR;PD100,0;",
    "arcs": b"PU3000,3000;PD;AA2000,3000,135;AR500,0,-200,10;",
    "rectangles": b"PU1000,1000;EA3000,2000;ER-500,700;PD1100,1500;",
    "wedge": b"PU3000,3000;EW1000,30,120;",
    "polygon": b"PU1000,1000;PM0;PD3000,1000,2000,3000,1000,1000;PM2;EP;",
    "relative": b"PU1000,1000;PR;PD500,0,0,500;PU100,100;PD-300,200;PA;PD0,0;",
}


def drawn(text):
    return read_segments(START + text)


def box(text):
    return drawn(text).min(axis=(0, 1)).tolist() + drawn(text).max(axis=(0, 1)).tolist()


@pytest.mark.parametrize("name", SAMPLES)
def test_drawing_instructions_match_hp2xx(name, oracle, tmp_path):
    theirs = hp2xx_segments(oracle("hp2xx"), START + SAMPLES[name], tmp_path)
    assert mismatch(at_origin(drawn(SAMPLES[name])), at_origin(theirs), 2) == 0


@pytest.mark.parametrize(
    "text",
    [
        b"PU100,200;PD300,200,300,500;",
        b"pu 100 200 pd 300 200 300 500",
        b"PU+100+200PD,300,,200 , 300,500,;",
        b"PA100,200;PD;PR200,0;PA300,500;",
        b"PU100,200\nPD300,200\r\nPD300,500\r\n",
        b"PU100,200;ZZ9;PD300,200;SP99999999999;PD300,500;",
        b"PU100,200;\x1b.I81;;17:\x1b.N;19:PD300,\x1b.B200;OA;PD300,500;",
    ],
)
def test_every_spelling_draws_the_same(text):
    assert drawn(text).tolist() == CORNER


def test_wrappers_for_printers_are_passed_over():
    head = b"\x1b%-12345X@PJL JOB\r\n@PJL ENTER LANGUAGE=PCL\r\n\x1bE\x1b&l1O\x1b%1B"
    data = head + b"IN;SP1;PU100,200;PD300,200,300,500;\x1b%0APD text\x1bE\x1b%-12345X"
    assert read_segments(data).tolist() == CORNER


@pytest.mark.parametrize(
    "pairs", [bytes([191, 191, 79, 222, 194]), b"7" + bytes([95, 95, 79, 93, 96, 98])]
)
def test_encoded_numbers_are_the_manuals(pairs):
    flags = b"7<=" if pairs.startswith(b"7") else b"<="
    assert drawn(b"PE" + flags + pairs.removeprefix(b"7") + b";").tolist() == [[[0, 0], [1000, -1]]]


def test_scaling_follows_a_later_move_of_p1():
    assert box(b"SC0,100,0,50;IP1000,500;PU0,0;PD100,50;") == [1000, 500, 9000, 6500]


def test_a_circle_is_the_regular_polygon_of_its_chord_angle():
    assert length(drawn(b"PU3000,3000;CI1000;")) == pytest.approx(144_000 * math.sin(math.pi / 72))


@pytest.mark.parametrize(("kind", "share"), [(2, 0.5), (3, 0.7), (4, 0.8), (5, 0.8), (6, 0.7)])
def test_a_line_type_inks_its_share_of_the_line(kind, share):
    assert length(drawn(b"LT%d,5;PU0,0;PD5000,0;" % kind)) == pytest.approx(5000 * share)


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (b"RA4000,3000;", 6e6),
        (b"RR3000,2000;", 6e6),
        (b"WG2000,0,90;", math.pi * 1e6),
        (b"PM0;PD4000,1000,1000,4000;PM1;PU1500,1500;PD2500,1500,1500,2500;PM2;FP;", 4e6),
    ],
)
@pytest.mark.parametrize(("fill", "gap"), [(b"FT3,20,30;", 20), (b"FT4,20,45;", 10), (b"PT.1;", 4)])
def test_a_fill_lays_its_area_over_its_gap(shape, area, fill, gap):
    assert length(drawn(fill + b"PU1000,1000;" + shape)) == pytest.approx(area / gap, rel=0.03)


def test_a_label_advances_by_one_and_a_half_widths_and_two_heights():
    size = b"SI0.5,1;PU1000,3000;"
    assert box(size + b"LBHH\x03") == pytest.approx([1000, 3000, 1500, 3400], abs=25)
    assert box(size + b"LBH\r\nH\x03") == pytest.approx([1000, 2200, 1200, 3400], abs=25)
    assert box(size + b"DI0,1;LBHH\x03") == pytest.approx([600, 3000, 1000, 3500], abs=25)
    assert box(size + b"CP2,1;LBH\x03") == pytest.approx([1600, 3800, 1800, 4200], abs=25)


def test_a_label_runs_to_its_terminator_whatever_it_holds():
    assert box(b"PU1000,1000;LB;PD9000,9000;\x03")[3] < 1200
    assert box(b"DT*;PU1000,1000;LBA*PD9000,9000;")[3] == 9000


def test_pages_and_pens_are_kept_apart():
    plot = read_plot(Source("a.plt", START + b"PD9,9;SP2;PD40,9;PG;SP3;PU0,0;PD40,0;"))
    assert [layer.pen for layer in plot.drawing(1).layers] == [1, 2]
    assert plot.drawing(2).segments().tolist() == [[[0, 0], [1, 0]]]


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_from_an_editor_reads_like_a_clean_one(way):
    text = "IN;SP1;\nPU100,200;\nPD300,200,300,500;\n"
    assert read_segments(SAVED_AS[way](text)).tolist() == CORNER


def test_a_chord_angle_of_zero_is_the_finest_that_a_plotter_has():
    assert len(drawn(b"PU3000,3000;CI1000,0;")) == 720


@pytest.mark.parametrize(
    "text",
    [b"LT2,0.0000001;PD30000,30000;", b"FT3,0.00001;RA30000,30000;", b"CI900,0.5;" * 5000],
    ids=["dashes", "hatch", "circles"],
)
def test_what_would_never_end_is_refused_or_made_finite(text):
    try:
        assert len(drawn(text)) < 3_000_000
    except InputError as error:
        assert "at byte" in str(error) and "past the limit" in str(error)


def test_a_file_without_ink_is_refused():
    with pytest.raises(InputError, match=r"a\.hpgl: holds no HP-GL that draws anything"):
        drawn(b"PU100,100;")


def test_fuzzed_files_are_read_or_refused():
    extra = [
        b"LT4,2;PD900,900;FT4,50,10;WG500,0,90;SI.2,.3;DI1,1;SL.3;LBA\rb\x03SM*;PA5,5;XT;UC99,1,1;",
        b"\x1b%1BBP;PS9000,7000;PW.3;PC1,9,9,9;SC0,9,0,9,1;PE<=\xbf\xbf\xc9\xc9;LO5;LBx\x03PG;",
    ]
    samples = [START + text for text in (*SAMPLES.values(), *extra)]
    assert fuzz(read_hpgl, samples, name="a.hpgl", rounds=600) > 100
