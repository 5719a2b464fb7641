"""Keels, stems, bulbs, steps, rakes and twins: the shape between the offsets."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from maskline import MasklineError, MasklineWarning
from maskline.hull import load_hull, offset_table
from tests.support.hulls import (
    CASES,
    example,
    hull_of,
    is_closed_solid,
    mgf,
    sample,
    table,
    wigley_table,
)

pytestmark = pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")


def breadth(hull, x, z):
    return offset_table(hull, [x], [z]).half_breadths[0, 0]


def points_of(hull, axis, level):
    return np.concatenate(hull.sections(axis, [level])[0])


def mirrored(text):
    """The same table, with x negated and its rows for columns."""
    rows = [line.split(",") for line in text.splitlines() if line[0] in "x0123456789"]
    rows = [rows[0], *([f"St {-float(row[0])}", *row[1:]] for row in rows[1:])]
    return "\n".join(map(",".join, zip(*rows, strict=True)))


def test_a_deck_edge_is_not_paired_with_a_bottom_corner():
    hull = load_hull(CASES / "stern-notch.mgf")
    found = offset_table(hull, [7], [3.5, 4.2, 5]).half_breadths[0]
    assert found == pytest.approx([6, 7.6, 8], abs=0.01)
    assert not hull.notes


def test_a_rising_keel_and_its_buttocks_are_straight():
    hull = load_hull(CASES / "rising-keel.csv")
    for y in (0.001, 1, 2):
        x, _, z = points_of(hull, "y", y).T
        assert z == pytest.approx(2 - x / 10 + 3 * y**2 / 16, abs=0.015)
    assert "profile is inferred" in hull.notes[0]


@pytest.mark.parametrize("nothing", [0.0, None])
@pytest.mark.parametrize(
    "section", [lambda d: 1.2 * d, lambda d: np.sqrt(d * (9 - d))], ids=["vee", "round"]
)
def test_a_rockered_keel_is_found_between_the_waterlines(section, nothing):
    def keel(x):
        return 0.13 + 1.9 * ((x - 11) / 13) ** 2

    def given(x, z):
        return round(section(z - keel(x)), 3) if z > keel(x) else nothing

    hull = hull_of(table(given, np.arange(25.0), np.arange(9) / 2))
    x, _, z = points_of(hull, "y", 1e-4).T
    assert z == pytest.approx(keel(x), abs=0.02)


@pytest.mark.parametrize("way", [1, -1])
def test_no_strut_joins_a_bulb_to_the_flare(way):
    text = (CASES / "bulb-bow.csv").read_text()
    hull = hull_of(text if way > 0 else mirrored(text))
    ahead = offset_table(hull, way * np.array([6.2, 7, 7.5, 8.5]), [3, 4]).half_breadths
    assert np.isnan(ahead).all()
    assert breadth(hull, way * 7.2, 1.5) > 0.3
    assert hull.misses.max() < 1e-9
    assert is_closed_solid(hull.model(2e-3))


def raked(x, z):
    """A wedge whose stem runs from x = 21.5 at the keel to 24.5 at the sheer."""
    return max(min((21.5 + 0.75 * z - x) / 6, 3.5), 0) * min(1, 0.4 + z / 5)


def test_a_stem_between_two_stations_ends_where_its_waterlines_do():
    hull = hull_of(table(raked, [0, 5, 10, 15, 20, 25, 30], range(5)))
    for z in (1, 2, 3):
        assert points_of(hull, "z", z)[:, 0].max() == pytest.approx(21.5 + 0.75 * z, abs=0.1)


def test_a_given_profile_closes_a_hull_beyond_its_last_station(tmp_path):
    (tmp_path / "stem.csv").write_text("x,z\n0,0\n21,0\n22,1\n22,2\n26,4\n")
    hull = hull_of(table(raked, [0, 5, 10, 15, 20], range(5)), profile=tmp_path / "stem.csv")
    for z, x in ((0.5, 21.5), (1.5, 22), (3, 24)):
        assert points_of(hull, "z", z)[:, 0].max() == pytest.approx(x, abs=0.06)
    assert not hull.notes
    assert is_closed_solid(hull.model(2e-3))


def test_a_stepped_deck_is_upright_and_leaves_the_side_alone():
    def given(x, z):
        return None if z > 2 and x < 25 else 3 + z / 2

    hull = hull_of(table(given, range(0, 51, 10), range(5)))
    assert np.isnan(breadth(hull, 24.9, 2.1))
    assert [breadth(hull, *at) for at in ((25.1, 4), (23, 1.5))] == pytest.approx([5, 3.75])
    assert "the deck steps between x = 20 and 30" in hull.notes[-1]
    assert is_closed_solid(hull.model(2e-3))


def test_a_raked_transom_is_plane_and_takes_its_wedge_off_the_volume():
    barge = table(lambda x, z: 2, [0, 5, 10], [0, 1, 2])
    hull = hull_of(barge, bow="high", rake=(0, 45))
    assert hull.hydrostatics(1).volume == pytest.approx(4 * 8.5)
    assert hull.hydrostatics(1).wetted_area == pytest.approx(32 + 17 + 4 + 4 * 2**0.5)
    assert hull.misses.max() < 1e-12
    with pytest.raises(MasklineError, match="cross"):
        hull_of(barge, bow="high", rake=(0, 70))


def test_a_named_line_is_drawn_from_end_to_end(tmp_path):
    load_hull(CASES / "broken-plank-line.csv").save(tmp_path / "a.hull")
    points = np.concatenate(load_hull(tmp_path / "a.hull").edges)
    lap = np.sort(points[np.abs(points[:, 2] - 1) < 1e-9, 0])
    assert (lap[0], lap[-1]) == (0, 8) and np.diff(lap).max() <= 1


TWIN = (CASES / "twin-hull.gf").read_text()
HALF_DEMIHULL = TWIN.replace("4,0\n5,0\n5,2\n4,2\n4,0", "0,0\n.5,0\n.5,2\n0,2\n0,0")
PAIR = "** P -1 1 0,-4.5,0 s1 ** S 1 1 0,4.5,0 s1 *** HULL SEA 1 1 0,0,0 2 P S ****".replace(
    " ", "\n"
)
BRIDGED = [(0, 1.5), (4, 1.5), (4, 0), (5, 0), (5, 2)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gf", TWIN),
        ("a.gf", TWIN.replace("4,0\n5,0\n5,2\n4,2\n4,0", "-5,2\n-5,0\n-4,0\n-4,2\n-5,2")),
        ("a.gf", HALF_DEMIHULL.partition("**\nHULL.C")[0] + PAIR),
        ("a.mgf", mgf({x: [(5, 2), (5, 0), (4, 0), (4, 2)] for x in (0, 10)}, 10)),
        ("a.mgf", mgf(dict.fromkeys((0, 10), BRIDGED), 10)),
    ],
    ids=["case", "port", "shifted", "mgf", "bridged"],
)
def test_twin_hulls_stay_apart(name, text):
    found = hull_of(text, name).hydrostatics(1)
    assert (found.volume, found.wetted_area) == pytest.approx((20, 64))
    assert found.bm_transverse == pytest.approx(4.5**2 + 1 / 12)


def test_twin_hulls_are_two_closed_solids():
    model = hull_of(TWIN, "a.gf").model()
    assert is_closed_solid(model)
    assert np.abs(model.vertices[:, 1]).min() == pytest.approx(4)


def test_a_surface_that_strays_from_its_sections_is_named_with_its_place():
    hull = hull_of(table(lambda x, z: 3 + z / 2, range(0, 41, 10), range(5)))
    assert hull.strays[0].distance < 1e-9
    dented = hull.moved((4, 4), (0, -1, 0)).moved((3, 4), (0, -1, 0))
    assert dented.strays[0].between == (10, 20)
    assert 0.05 < dented.strays[0].distance < 1


def test_a_fit_is_judged_by_the_stations_that_it_was_not_given():
    assert np.nanmax(hull_of(wigley_table()).misses_between) < 1e-9
    hull = hull_of(table(lambda x, z: 5 + 0.1 * (x == 30), range(0, 61, 10), range(3)))
    assert np.nanmax(hull.misses_between) == pytest.approx(0.1)
    assert hull.faired().misses_between is None


def test_clean_tables_earn_no_note():
    with warnings.catch_warnings(action="error"):
        for text in (wigley_table(), wigley_table(4, 4), table(lambda x, z: 5, [0, 40], [0, 4])):
            hull_of(text)
    assert not example("coaster.csv").notes + example("skiff.csv").notes


@pytest.mark.parametrize(
    ("name", "volume", "draft"), [("heights-down.csv", 0.96, 0.2), ("wl-hyphen.csv", 5, 1)]
)
def test_which_way_is_up(name, volume, draft):
    assert load_hull(CASES / name).hydrostatics(draft).volume == pytest.approx(volume)


def test_depths_are_told_from_the_shape_unless_overruled():
    text = table(lambda x, z: 1 - z / 2, [0, 5, 10], range(3))
    with pytest.warns(MasklineWarning, match="measured downwards"):
        assert hull_of(text).hydrostatics(1).volume == pytest.approx(5)
    assert hull_of(text, upward="z").hydrostatics(1).volume == pytest.approx(15)
    unnamed = (
        (CASES / "heights-down.csv").read_text().replace("gunwale", "c").replace("bottom", "a")
    )
    assert hull_of(unnamed.replace("chine", "b")).hydrostatics(0.2).volume == pytest.approx(0.96)


def test_a_research_ship_has_a_free_bulb_and_a_keel_without_steps(shared_data):
    hull = sample(shared_data / "more/hulls/gunnerus.csv")
    assert hull.misses.max() < 1e-9
    assert np.isnan(offset_table(hull, [33.3, 34.5, 35.1], [3.5]).half_breadths).all()
    for y in (0.01, 2.5):
        x, _, z = points_of(hull, "y", y).T
        slopes = np.diff(np.interp(np.arange(2, 14, 0.5), np.sort(x), z[np.argsort(x)])) / 0.5
        assert slopes.min() > -0.4 and slopes.max() < -0.01


def test_a_dorys_transom_has_the_angle_of_its_table(shared_data):
    hull = sample(Path(shared_data, "more/hulls/SportDoryWithAngle.csv"))
    x, _, z = hull.surface.grid([0], np.linspace(0, 1, 9))[0].T
    assert x == pytest.approx(2.931 - z)
    assert hull.misses.max() < 1e-9
    assert is_closed_solid(hull.model(1e-3))


def test_an_empty_cell_within_the_hull_is_faired_across():
    hull = hull_of(table(lambda x, z: None if (x, z) == (10, 1) else 2 + z, [0, 10, 20], range(3)))
    assert breadth(hull, 10, 1) == pytest.approx(3)
    assert "empty cells at x = 10, z = 1" in hull.notes[-1]


def test_a_flat_of_bottom_stays_flat_between_sections_of_their_own():
    def section(flat, count):
        turn = np.linspace(0, np.pi / 2, count)
        return np.c_[flat + 2 * np.sin(turn), 2 - 2 * np.cos(turn)].tolist()

    hull = hull_of(mgf({0: section(4, 6), 10: section(3, 8), 20: section(2, 5)}), "a.mgf")
    assert offset_table(hull, [5, 15], [0]).half_breadths.ravel() == pytest.approx([3.5, 2.5])
