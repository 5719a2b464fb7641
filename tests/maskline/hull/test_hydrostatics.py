import numpy as np
import pytest

from plotter.errors import MasklineError
from tests.support.hulls import (
    B,
    L,
    T,
    example,
    hull_of,
    mgf,
    sample,
    table,
    wigley,
    wigley_breadth,
)


def figures(result, expected):
    return {name: getattr(result, name) for name in expected}


def test_the_wigley_hull_has_its_closed_forms():
    expected = {
        "volume": 4 * L * B * T / 9,
        "displacement_tonnes": 1.025 * 4 * L * B * T / 9,
        "block_coefficient": 4 / 9,
        "waterplane_coefficient": 2 / 3,
        "midship_coefficient": 2 / 3,
        "prismatic_coefficient": 2 / 3,
        "kb": 5 * T / 8,
        "bm_transverse": 3 * B**2 / (35 * T),
        "bm_longitudinal": 3 * L**2 / (40 * T),
        "gm_transverse": 5 * T / 8 + 3 * B**2 / (35 * T) - 4,
        "wetted_area": 1487.9063,
        "lcb": 0,
        "lcf": 0,
    }
    assert figures(wigley().hydrostatics(T, kg=4), expected) == pytest.approx(expected, 1e-6, 1e-9)
    assert wigley().hydrostatics(T / 2).volume == pytest.approx(5 / 16 * expected["volume"])


def test_upright_sides_above_the_wigley_hull_change_nothing_below():
    hull = hull_of(table(wigley_breadth, range(-50, 51, 10), np.arange(9) * T / 5))
    found = hull.hydrostatics(T)
    assert (found.volume, found.wetted_area) == pytest.approx((4 * L * B * T / 9, 1487.9063), 1e-5)


def test_a_hull_below_zero_is_measured_from_its_keel():
    text = table(lambda x, z: wigley_breadth(x, z + T), range(-50, 51, 25), np.linspace(-T, 0, 5))
    assert hull_of(text).hydrostatics(T).kb == pytest.approx(5 * T / 8)


@pytest.mark.parametrize("draft", [0.01, 2, 2.7, 4])
@pytest.mark.parametrize("grid", [([0, 40], [0, 4]), ([0, 3, 20, 40], [0, 1, 2, 4])])
def test_a_box_barge_is_exact(grid, draft):
    expected = {
        "volume": 400 * draft,
        "wetted_area": 400 + 100 * draft,
        "block_coefficient": 1,
        "prismatic_coefficient": 1,
        "waterplane_coefficient": 1,
        "lcb": 20,
        "kb": draft / 2,
        "bm_transverse": 100 / 12 / draft,
        "bm_longitudinal": 1600 / 12 / draft,
        "tonnes_per_cm": 4,
    }
    found = hull_of(table(lambda x, z: 5, *grid)).hydrostatics(draft, density=1)
    assert figures(found, expected) == pytest.approx(expected, rel=1e-11)


def test_the_water_may_cut_a_raked_bottom():
    wedge = mgf({x: [(0, x / 10), (5, x / 10), (5, 5)] for x in (0, 13, 40)})
    found = hull_of(wedge, "a.mgf").hydrostatics(2.2)
    expected = {"volume": 242, "lcb": 22 / 3, "waterplane_area": 220, "waterline_length": 22}
    expected["wetted_area"] = 10 * np.hypot(22, 2.2) + 22 * 2.2 + 22
    assert figures(found, expected) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", ["coaster.csv", "skiff.csv"])
def test_the_waterplane_is_the_rate_at_which_volume_grows(name):
    hull = example(name)
    draft = 0.31 * hull.lowest_sheer[1]
    below, at, above = (hull.hydrostatics(draft + step) for step in (-1e-4, 0, 1e-4))
    assert (above.volume - below.volume) / 2e-4 == pytest.approx(at.waterplane_area, rel=1e-6)


def test_the_volume_is_that_of_the_mesh():
    hull = example("coaster.csv").moved((0, 20), (-0.4, 0.1, 0))  # and with a warped transom
    model = hull.model(2e-5)
    a, b, c = model.vertices[model.faces.indices].reshape(-1, 3, 3).swapaxes(0, 1)
    assert np.vecdot(a, np.cross(b, c)).sum() / 6 == pytest.approx(
        hull.hydrostatics(5.5).volume, 5e-4
    )


def test_the_s175_has_its_published_figures(shared_data):
    found = sample(shared_data / "hulls/s175.mgf").hydrostatics(9.5, kg=9.55)
    expected = {
        "displacement_tonnes": 24609.62,
        "block_coefficient": 0.569,
        "waterplane_coefficient": 0.709,
        "prismatic_coefficient": 0.589,
        "midship_coefficient": 0.966,
        "kb": 5.207,
        "km_transverse": 9.55 + 0.996,
    }
    assert figures(found, expected) == pytest.approx(expected, rel=0.004)
    assert 87.5 - found.lcb == pytest.approx(84.953, abs=0.05)
    assert found.gm_longitudinal == pytest.approx(204.436, rel=0.015)


@pytest.mark.parametrize(
    ("number", "midship", "aft_of_amidships"), [(6, 0.977, 1.5), (7, 0.986, -0.5), (8, 0.994, -2.5)]
)
def test_series_60_has_its_published_figures(shared_data, number, midship, aft_of_amidships):
    found = sample(shared_data / f"hulls/series60_cb0p{number}.csv").hydrostatics(1)
    assert found.block_coefficient == pytest.approx(number / 10, rel=0.003)
    assert found.midship_coefficient == pytest.approx(midship, rel=0.003)
    assert 100 * found.lcb / found.length - 50 == pytest.approx(aft_of_amidships, abs=0.1)


@pytest.mark.parametrize(
    ("draft", "message"),
    [
        (21, r"above the sheer, which is 19\.99\d* in high at x = 1[12]"),
        (1, "does not reach the keel, which is at 2"),
        (float("nan"), "does not reach the keel"),
    ],
)
def test_a_draught_off_the_hull_is_refused(draft, message):
    with pytest.raises(MasklineError, match=message):
        example("skiff.csv").hydrostatics(draft)
