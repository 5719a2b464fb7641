"""The lines plan, templates, offsets and curvature contours, against the Wigley hull's formula."""

import numpy as np
import pytest

from maskline.hull import curvature_sheet, lines_plan, offset_table, templates
from maskline.hull.full_size import pages
from maskline.hull.sampling import SampledHull
from maskline.hull.tabulation import in_eighths
from tests.support.hpgl import length
from tests.support.hulls import B, L, T, example, wigley, wigley_breadth

FINE = np.linspace(0, 1, 4001)
breadths = np.vectorize(wigley_breadth)


def arc(x, y):
    return np.hypot(np.diff(x), np.diff(y)).sum()


def ink(drawing, name):
    return np.concatenate([one.strokes.segments() for one in drawing.layers if one.name == name])


@pytest.mark.parametrize(("axis", "level"), [("x", 13.7), ("y", 2.2), ("z", 4.1)])
def test_stations_buttocks_and_waterlines_lie_on_the_hull_and_the_plane(axis, level):
    (curve,) = wigley().sections(axis, [level])[0]
    assert curve[:, "xyz".index(axis)] == pytest.approx(level, abs=1e-9)
    assert curve[:, 1] == pytest.approx(breadths(curve[:, 0], curve[:, 2]), abs=1e-9)


def test_the_lines_plan_keeps_its_stated_scale():
    sheet = lines_plan(wigley(), waterlines=[3], buttocks=[2], paper="a1", scale=1 / 200)
    x = (FINE - 0.5) * L
    in_both_views = L + arc(x, breadths(x, 3))
    assert length(ink(sheet, "waterlines")) == pytest.approx(5 * in_both_views, rel=1e-4)
    reach = L * np.sqrt(1 - 2 / (B / 2))
    assert np.ptp(ink(sheet, "buttocks")[..., 0]) == pytest.approx(5 * reach, rel=1e-4)
    assert len(ink(sheet, "diagonals"))
    assert min(sheet.bounds()) > 0 and sheet.bounds()[2] < 841


def test_a_template_is_the_station_at_full_size_on_one_sheet_or_on_pages():
    sheet = templates(wigley(), stations=[20])
    girth_mm = 2000 * arc(breadths(20, FINE * T), FINE * T)
    assert length(ink(sheet, "stations")) == pytest.approx(girth_mm, rel=1e-5)
    parts = pages(sheet, "a0").values()
    assert sum(length(ink(page, "stations")) for page in parts) == pytest.approx(girth_mm, rel=1e-5)


def test_offsets_and_normals_are_read_between_the_given_ones():
    x, z = 17.3, 2.9
    table = offset_table(wigley(), [x], [z])
    slopes = [
        (wigley_breadth(x + dx, z + dz) - wigley_breadth(x - dx, z - dz)) / 2e-4
        for dx, dz in ((1e-4, 0), (0, 1e-4))
    ]
    normal = np.array([-slopes[0], 1, -slopes[1]])
    assert table.half_breadths[0, 0] == pytest.approx(wigley_breadth(x, z), abs=1e-5)
    assert table.normals[0, 0] == pytest.approx(normal / np.linalg.norm(normal), abs=1e-5)


def test_eighths_are_written_as_a_boatbuilder_does():
    assert [in_eighths(n) for n in (30.4375, 11.99, 0.125)] == ["2-6-3+", "1-0-0", "0-0-1"]


def test_the_contour_of_no_gaussian_curvature_is_where_the_formula_puts_it():
    grid = SampledHull.of(wigley().surface)
    points = grid.contours(grid.curvature("gaussian"), np.zeros(1))[0].reshape(-1, 3)
    a, b = (2 * points[:, 0] / L) ** 2, (points[:, 2] / T - 1) ** 2
    assert len(points) > 100
    assert (1 - a) * (1 - b) == pytest.approx(4 * a * b, abs=2e-3)


@pytest.mark.parametrize("kind", ["gaussian", "mean"])
def test_fairing_leaves_fewer_contours_and_one_sheet_shows_both(kind):
    def contours_mm(sheet):
        layers = [one for one in sheet.layers if one.name.startswith("curvature")]
        return sum(length(one.strokes.segments()) for one in layers)

    hull, levels = example("coaster.csv"), [-1e-3, 1e-3] if kind == "gaussian" else [-0.03, 0.03]
    same = curvature_sheet(hull, kind, after=hull, levels=levels)
    both = curvature_sheet(hull, kind, after=hull.faired(), levels=levels)
    assert contours_mm(both) < 0.95 * contours_mm(same)
