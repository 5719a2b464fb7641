import io
import json

import numpy as np
import openpyxl
import pytest

from legacy_inputs.hulls import read_offsets
from legacy_inputs.source import Source
from maskline.hull import load_hull
from plotter.errors import InputError
from tests.support.fuzzing import fuzz
from tests.support.hulls import hull_of, mgf
from tests.support.saved_as import SAVED_AS

PLAIN = ",0,1.5,3\n0,0,0.5,1\n10,1.25,2,2.5\n20,1,1.75,2.25\n"
BOAT = """axis,name,stem,1,transom
length,station,0,48,96
heights,sheer,2-6-3,2-0-0,2-1-0+
,coaming,x,2-2-0,2-3-0
,chine,1-0-0,0-6-0,0-7-0-
,keel,0-6-0,0-2-0,0-4-0
widths,chine,0-0-0,1-6-0,1-4-0
,coaming,x,1-6-0,1-4-0
,sheer,0-0-0,2-0-0,1-9-0
"# Stations are 48"" apart",,,,
"""
SERIES = ",0,0.5,1,SAR\n0,0,0,0,0\n10,1,1,1,1\n20,0,0.25,0.5,0.25\nMaxBm,0.8,1,1\n"
MGF = mgf(
    {-5: [(1, 2), (0.8, 1), (0, 0)], 0: [(2, 2), (2, 0), (2, 0), (0, 0)], 5: [(1, 2), (0, 1)]}
)
GHS = """Barge
P:M
\\ a comment
*
tank
2
0,1
0,1
1,1
0,1
*
box
2
-10,5
-3,0
3,0
3,4,0,0,0
-3,4
-3,0
10,5
0,0
3,0
3,4
0,4.2
0,0
0.,0.,0.
**
HULL
1
1.
5.,0.,1.
box
***
HULL
SALT WATER
1
1.025
0.,0.,0.
1
HULL
****
"""
SAMPLES = {"a.csv": PLAIN, "b.csv": BOAT, "c.csv": SERIES, "d.mgf": MGF, "e.gf": GHS}


def read(text, name="a.csv", **settings):
    return read_offsets(
        Source(name, text if isinstance(text, bytes) else text.encode()), **settings
    )


def transposed(text):
    return "\n".join(
        map(",".join, zip(*(line.split(",") for line in text.splitlines()), strict=True))
    )


@pytest.mark.parametrize("saving", SAVED_AS)
@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_reads_the_same_however_it_was_saved_or_named(name, saving):
    clean = read(SAMPLES[name], name).points()
    assert np.array_equal(read(SAVED_AS[saving](SAMPLES[name]), "HULL.DAT;1").points(), clean)


@pytest.mark.parametrize(
    "text",
    [
        transposed(PLAIN),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "  "),
        "My boat\n\nx/z" + PLAIN,
        PLAIN.replace(",0,1.5,3", "Station,WL 0,WL 1.5,WL 3"),
        ",3,1.5,0\n20,2.25,1.75,1\n10,2.5,2,1.25\n0,1,0.5,0\n",
    ],
)
def test_a_plain_table_may_be_laid_out_in_many_ways(text):
    assert np.array_equal(read(text).points(), read(PLAIN).points())


@pytest.mark.parametrize(
    ("heading", "stations", "said"),
    [
        (
            "station,WL-0,WL-1,WL-2",
            "St-0 St-1 St-1½ St-2",
            {"station_spacing": 4, "waterline_spacing": 0.5},
        ),
        ("frame,0,0.5,1", "AP 1 1-1/2 FP", {"station_spacing": 4}),
        ("# Station spacing: 400 cm\nx,W.L. 0,W.L. 0.5,W.L. 1", "0 1 1.5 2", {}),
    ],
)
def test_stations_and_waterlines_may_be_numbered(heading, stations, said):
    rows = "".join(f"{station},0,1,2\n" for station in stations.split())
    offsets = read(f"{heading}\n{rows}", **said)
    assert [section.x for section in offsets.sections] == [0, 4, 6, 8]
    assert offsets.waterlines == (0, 0.5, 1)
    assert len(offsets.notes) == (not said)


def test_a_hyphen_is_a_minus_sign_beside_labels_that_lack_it():
    assert read(PLAIN.replace(",0,1.5,3", "x,WL-1,WL0,WL1")).waterlines == (-1, 0, 1)
    doubtful = read(PLAIN.replace(",0,1.5,3", "x,WL-1,WL-2,WL-3"))
    assert doubtful.waterlines == (1, 2, 3) and "'WL-1' is read as 1" in doubtful.notes[0]


def test_station_numbers_without_a_spacing_earn_a_note():
    text = "station,0,1,2\n" + "".join(f"{n},3,4,5\n" for n in range(11))
    assert "--station-spacing" in read(text).notes[0]


def test_a_workbook_reads_as_its_csv_does():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Offsets in feet"])
    for line in PLAIN.splitlines():
        book.active.append([float(word) if word else None for word in line.split(",")])
    book.save(file)
    offsets = read(file.getvalue(), "a.xlsx")
    assert np.array_equal(offsets.points(), read(PLAIN).points())
    assert (offsets.units, offsets.places()[0][-7:]) == ("ft", "cell B3")


def test_a_table_that_is_nearly_square_needs_to_be_told_its_way_round():
    text = ",0,3\n0,1,1\n2,1,2\n"
    with pytest.raises(InputError, match="--stations-in"):
        read(text)
    assert read(text, stations_in="columns").sections[-1].x == 3


def test_a_boatbuilders_lines_are_paired_by_name_and_put_in_order():
    offsets = read(BOAT)
    assert offsets.sections[0].points.tolist() == [[0, 6], [0, 12], [0, 30.375]]
    assert offsets.sections[2].points.tolist() == [[0, 4], [16, 6.9375], [21, 25.0625]]
    assert (offsets.units, offsets.bow_at_low_x) == ("in", True)
    assert "coaming" in offsets.notes[0]


def test_heights_may_be_measured_downwards():
    text = "length,x,0,9\nheights,sheer,1,1\n,chine,4,5\nwidths,sheer,3,3\n,chine,2,2\n"
    assert read(text).sections[1].points.tolist() == [[2, -5], [3, -1]]


def test_series_60_cells_are_shares_of_their_waterline():
    offsets = read(SERIES, size=(140, 20, 8))
    assert offsets.sections[1].points.tolist() == [[8, 0], [10, 4], [10, 8]]
    assert (offsets.perpendiculars, offsets.design_draft, offsets.notes) == ((0, 140), 8, ())


def test_an_area_that_the_offsets_belie_is_named(shared_data):
    offsets = read_offsets(Source.open(shared_data / "hulls/series60_cb0p8.csv"))
    assert offsets.notes[-1].startswith("line 26, column 10: the area is given as 0.1,")


def test_mgf_points_run_down_and_a_repeated_one_is_a_knuckle():
    section = read(MGF, "a.mgf").sections[1]
    assert section.points.tolist() == [[0, 0], [2, 0], [2, 2]]
    assert section.knuckles.tolist() == [False, True, False]


def test_ghs_outlines_whole_or_half_lose_their_deck_and_are_placed():
    offsets = read(GHS, "a.gf")
    assert [section.x for section in offsets.sections] == [-5, 15]
    assert [s.points.tolist() for s in offsets.sections] == [[[0, 1], [3, 1], [3, 5]]] * 2
    assert (offsets.units, offsets.notes) == (
        "ft",
        ("only the shape 'box' is read, and not 'tank'",),
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.csv", ",2,2.5", ",2", "line 3, column 4: the table is ragged"),
        ("a.csv", ",2,2.5", ",2,2.5,3", "line 3, column 5: the table is ragged"),
        ("a.csv", "1.25", "1.2S", "line 3, column 2: a half-breadth must be a finite number"),
        ("a.csv", "1.25", "nan", "line 3, column 2"),
        ("a.csv", "1.25", "-1", "line 3, column 2: a half-breadth cannot be negative"),
        ("a.csv", "1.25", "1e30", "line 3, column 2: a length is past the limit"),
        ("a.csv", "20,", "10,", "line 4, column 2: a second, different section at 10"),
        ("a.csv", "20,", "5,", "line 4, column 2: station 5 comes after 10"),
        ("a.csv", "1.5,3", "4,3", "line 1, column 4: waterline 3 comes after 4"),
        ("b.csv", "2-6-3", "2-13-3", "line 3, column 3: '2-13-3' cannot be feet"),
        ("b.csv", "2-6-3", "2/6/2003", "line 3, column 3: '2/6/2003' looks like a date"),
        ("b.csv", "2-6-3", "263", "line 3, column 3: '263' is among offsets that are in feet"),
        ("b.csv", "widths,chine", "widths,chin", "line 7, column 2: the line 'chin' has half"),
        ("c.csv", "MaxBm,0.8,1,1", "MaxBm,0.8,1", "line 5, column 4"),
        ("d.mgf", "0.8 1\n", "", "d.mgf:11: a point needs y and z"),
        ("d.mgf", "-5\n3", "-5\n2000000000", "d.mgf:8: the number of points is 2,000,000,000"),
        ("e.gf", "****\n", "", "cut off"),
    ],
)
def test_a_fault_is_named_with_its_place(name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(SAMPLES[name].replace(old, new), name)


def test_a_saved_hull_comes_back_to_the_last_digit():
    hull = hull_of(SERIES, units="ft")
    again = hull_of(hull.file_bytes().decode(), "no-suffix")
    assert np.array_equal(again.surface.net, hull.surface.net)
    assert again.file_bytes() == hull.file_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "from a newer maskline"),
        ({"net": [[1, 2]]}, '"net": must be n × n × 3 numbers'),
        ({"u_knots": [0, 1]}, "vertices need from"),
        ({"units": "furlong"}, '"units": must be one of'),
    ],
)
def test_a_hull_file_that_is_newer_or_damaged_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        hull_of(json.dumps(json.loads(hull_of(PLAIN).file_bytes()) | change), "a.hull")


@pytest.mark.parametrize("name", [*SAMPLES, "f.hull"])
def test_fuzzed_files_are_fitted_or_refused(name):
    def fitted(source):
        hull = load_hull(source)
        return hull.misses, hull.hydrostatics(hull.lowest_sheer[1] - hull.base)

    text = SAMPLES.get(name) or hull_of(PLAIN).file_bytes()
    assert fuzz(fitted, [text], name=name, rounds=80) > 0
