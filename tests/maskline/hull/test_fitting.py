import numpy as np
import pytest

from maskline.hull import offset_table
from plotter.errors import InputError
from tests.support.hulls import (
    B,
    L,
    T,
    example,
    fine_points,
    hull_of,
    is_closed_solid,
    mgf,
    sample,
    table,
    wigley,
    wigley_breadth,
    wigley_table,
)

SAMPLES = ["s175.mgf", "ChesapeakBaySharpie.csv", *(f"series60_cb0p{n}.csv" for n in (6, 7, 8))]


@pytest.mark.parametrize("counts", [(3, 4), (6, 4), (11, 6), (20, 9)])
def test_the_wigley_hull_comes_back_to_rounding(counts):
    x, y, z = fine_points(hull_of(wigley_table(*counts)), 41, 41).reshape(-1, 3).T
    assert y == pytest.approx(np.vectorize(wigley_breadth)(x, z), abs=1e-12)


def test_the_fitted_wigley_hull_has_its_curvature():
    gaussian, mean = wigley().curvatures([0, -L / 2, L / 2], [1, 0, 0])
    assert gaussian == pytest.approx(np.array([4, -16, -16]) * B**2 / (L * T) ** 2)
    assert mean[0] == pytest.approx((4 * B / L**2 + B / T**2) / 2)


@pytest.mark.parametrize("name", [*SAMPLES, "hull_30fr.gf"])
def test_every_sample_fits_within_its_own_breadth(shared_data, name):
    hull = sample(shared_data / "hulls" / name)
    # The GHS sections were cut from a mesh, and their crowded points are thinned.
    assert hull.misses.max() < (1e-12 if name in SAMPLES else 0.011)
    y = fine_points(hull)[..., 1]
    # The sharpie has no flat of side: a parabola through its widest offsets crests at 29.17.
    widest, slack = (29.17, 1 / 8) if "Bay" in name else (hull.offsets[:, 1].max(), 1e-12)
    assert 0 <= y.min() <= y.max() <= widest + slack
    assert bool(hull.outliers) == ("cb0p6" in name)


@pytest.mark.parametrize("name", ["coaster.csv", "skiff.csv"])
def test_a_hull_becomes_a_closed_mesh(name):
    assert is_closed_solid(example(name).model(1e-3))


def test_flats_stay_flat_with_no_ripple_beside_them():
    x, y, z = fine_points(example("coaster.csv")).transpose(2, 0, 1)
    middle = (x >= 24) & (x <= 36)
    assert y[middle & (z >= 1.5)] == pytest.approx(5.5, abs=1e-13)
    assert not z[middle & (y <= 4.1)].any()
    assert (z.min(), y.max()) == pytest.approx((0, 5.5), abs=1e-13)
    assert min(np.diff(y[150]).min(), np.diff(z[150]).min()) > -1e-13


def test_the_corner_on_which_a_plain_spline_rings_stays_square():
    corner = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)]
    _, y, z = fine_points(hull_of(mgf({0: corner, 9: corner}), "a.mgf"), 3).reshape(-1, 3).T
    assert np.minimum(np.abs(z), np.abs(y - 2)) == pytest.approx(0, abs=1e-14)


def test_a_sloping_flat_stays_straight_beside_a_bilge():
    section = [(0, 0), (2, 0.2), (4, 0.4), (4.7, 0.65), (5.2, 1.2), (5.4, 2), (5.4, 3), (5.4, 4)]
    _, y, z = fine_points(hull_of(mgf({0: section, 9: section}), "a.mgf"), 2)[0].T
    assert z[y <= 4] == pytest.approx(y[y <= 4] / 10, abs=1e-12)
    assert (z >= y / 10 - 1e-12).all()


def test_the_bilge_leaves_the_bottom_tangent_line_level():
    hull = example("coaster.csv")
    tangent = offset_table(hull, [27], [0, 1e-4])
    assert tangent.half_breadths[0, 0] == pytest.approx(4.1)
    assert tangent.normals[0, 1] == pytest.approx([0, 0, -1], abs=0.03)
    heights = np.linspace(0, 1.4, 29)
    y = offset_table(hull, [27], heights).half_breadths[0]
    assert np.hypot(y - 4.1, heights - 1.4) == pytest.approx(1.4, abs=0.015)


def test_chines_stay_sharp_between_straight_panels():
    hull = example("skiff.csv")
    (section,) = hull.sections("x", [80])[0]
    steps = np.diff(section[:, 1] + 1j * section[:, 2])
    assert len(np.unique(np.round(np.angle(steps), 1))) == 2


@pytest.mark.parametrize("heights", [[0, 1, 2, 3, 4], [0, 1, 2, 2, 3, 4]])
def test_a_knuckle_is_found_or_marked_by_a_repeated_waterline(heights):
    hull = hull_of(table(lambda x, z: min(z, 2) * (2 + x / 10), [0, 10, 20], heights))
    found = offset_table(hull, [5], [1.9, 2.1]).half_breadths[0]
    assert found == pytest.approx([4.75, 5])


def test_a_section_of_three_points_is_keel_chine_and_sheer():
    hull = hull_of(table(lambda x, z: (0, 4, 5)[z], [0, 10], range(3)))
    assert offset_table(hull, [5], [0.5, 1.5]).half_breadths[0] == pytest.approx([2, 4.5])


def test_a_knuckle_can_be_asked_for():
    text = table(lambda x, z: (1, 3, 4.5, 5.2, 5.4)[z], [0, 10], range(5))
    assert len(hull_of(text, knuckles=[2]).edges) > len(hull_of(text).edges)
    with pytest.raises(InputError, match=r"no offset is at the height 2\.5"):
        hull_of(text, knuckles=[2.5])


def test_a_chine_is_followed_through_sections_of_unequal_length():
    def section(x, below, above):
        chine = np.array([2 + x / 20, 1 + x / 40])
        bottom, side = np.linspace((0, 0), chine, below), np.linspace(chine, (3 + x / 20, 4), above)
        return np.r_[bottom, side[1:]].tolist()

    counts = {0: (3, 6), 10: (6, 3), 20: (4, 4), 30: (3, 3), 40: (5, 7)}
    hull = hull_of(mgf({x: section(x, *own) for x, own in counts.items()}), "a.mgf")
    x, y, z = fine_points(hull, 9).reshape(-1, 3).T
    rise, reach = 1 + x / 40, 2 + x / 20
    assert y == pytest.approx(
        np.minimum(z / rise * reach, reach + (z - rise) / (4 - rise)), abs=0.02
    )
    assert offset_table(hull, [15], [1.375]).half_breadths[0, 0] == pytest.approx(2.75)


def test_a_pointed_barge_keeps_its_shoulder():
    hull = hull_of(table(lambda x, z: min(x / 4, 5), range(0, 61, 10), [0, 2, 4]))
    assert hull.hydrostatics(3).volume == pytest.approx(3 * (40 * 10 + 100))


def test_a_knuckle_that_fades_leaves_no_crease():
    def breadth(x, z):
        return 2 * min(z, 2) if x < 20 else 4 * np.sin(z * np.pi / 8)

    hull = hull_of(table(breadth, range(0, 51, 10), range(5)))
    v = np.unique(hull.surface.v_knots)[2] + np.array([-1e-9, 1e-9])
    sharp, smooth = (np.vecdot(*hull.surface.normals(x, v)) for x in (5, 33))
    assert sharp < 0.6
    assert smooth == pytest.approx(1, abs=1e-12)


def ellipsoid(x, z):
    square = 1 - (x / 20) ** 2 - (1 - z / 3) ** 2
    return 4 * np.sqrt(square) if square >= 0 else None


@pytest.mark.parametrize("nothing", [None, 0.0])
def test_overhangs_given_as_empty_cells_or_zeros_have_no_fins(nothing):
    stations = 20 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 21))
    text = table(
        lambda x, z: ellipsoid(x, z) if ellipsoid(x, z) is not None else nothing,
        stations,
        np.linspace(0, 3, 13),
    )
    hull = hull_of(text)
    assert hull.misses.max() < 1e-9
    assert not hull.outliers
    assert hull.hydrostatics(3).volume == pytest.approx(2 / 3 * np.pi * 20 * 4 * 3, rel=0.01)
    assert hull.sections("x", [19])[0][0][:, 2].min() > 1.6


def test_a_bulb_ahead_of_the_stem_stands_free():
    def breadth(x, z):
        bulb = 1.5 * np.sqrt(max(1 - (z / 2 - 1) ** 2, 0) * min((x + 8) / 8, 1))
        return max(bulb, min(x, 30) / 5 * (0.4 + z / 15))

    hull = hull_of(table(breadth, [-8, -4, 0, 10, 20, 30, 40], range(10)))
    (bulb,) = hull.sections("x", [-2])[0]
    assert (bulb[:, 2].min(), bulb[:, 2].max()) == pytest.approx((0, 4))
    assert hull.hydrostatics(8).waterline_length == pytest.approx(40, abs=1e-6)
    assert not hull.outliers


@pytest.mark.parametrize("seed", range(40))
def test_any_offsets_are_met_and_no_half_breadth_is_negative(seed):
    rng = np.random.default_rng(seed)
    stations, heights = (np.cumsum(rng.uniform(0.2, 2, rng.integers(3, 8))) for _ in range(2))
    choices = [0, 0, 1, 1, 1, 2.5, *rng.random(4) * 3, *[None] * (seed % 2)]
    text = table(lambda x, z: 1 if z == heights[-1] else rng.choice(choices), stations * 9, heights)
    hull = hull_of(text, keep_outliers=True)
    assert hull.misses.max() < 1e-9
    assert fine_points(hull, 50, 50)[..., 1].min() >= 0


def test_a_typing_error_is_named_and_mended():
    lines = [line.split(",") for line in wigley_table().splitlines()]
    right = float(lines[4][3])
    lines[4][3] = str(right * 10)
    text = "\n".join(map(",".join, lines))
    (outlier,) = hull_of(text).outliers
    assert (outlier.place, outlier.expected) == ("line 5, column 4", pytest.approx(right))
    assert hull_of(text).hydrostatics(T).volume == pytest.approx(4 / 9 * L * B * T)
    kept = hull_of(text, keep_outliers=True)
    assert (kept.offsets[:, 1].max(), kept.outliers[0].is_mended) == (right * 10, False)


def test_a_small_slip_is_named_but_kept():
    slipped = table(
        lambda x, z: wigley_breadth(x, z) + 1.0 * (x == 10 and z == 3), range(-50, 51, 10), range(7)
    )
    (outlier,) = hull_of(slipped).outliers
    assert (outlier.x, outlier.z, outlier.is_mended) == (10, 3, False)


def test_the_typing_error_of_series_60_is_found(shared_data):
    (outlier,) = sample(shared_data / "hulls/series60_cb0p6.csv").outliers
    assert (outlier.place, outlier.expected, outlier.is_mended) == ("line 2, column 4", 0, True)
