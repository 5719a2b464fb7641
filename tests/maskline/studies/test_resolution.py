import numpy as np
import pytest
import shapely

from maskline import Model, View
from maskline.studies.resolution import pictures, report
from maskline.studies.resolution.distortion import TruePicture
from maskline.studies.resolution.sweep import settings_to_try, sweep, views_around
from plotter import shapes
from plotter.ink.nearness import length_of, parted


@pytest.fixture(scope="module")
def trials():
    return sweep(shapes.lattice(2), [View.parallel()], settings_to_try([16]))


@pytest.mark.parametrize("seed", range(20))
def test_far_ink_is_what_shapely_leaves_outside_a_buffer(seed):
    ours, others = np.random.default_rng(seed).integers(0, 6, (2, 12, 2, 2)).astype(float)
    near, far = parted(ours, others, 0.3)
    cover = shapely.union_all(shapely.buffer(shapely.linestrings(others), 0.3, quad_segs=256))
    expected = shapely.length(shapely.difference(shapely.linestrings(ours), cover)).sum()
    assert length_of(far).sum() == pytest.approx(expected, abs=1e-3)
    assert length_of(near).sum() + length_of(far).sum() == pytest.approx(length_of(ours).sum())


def test_all_ink_is_far_from_an_empty_drawing():
    line, nothing = np.array([[[0.0, 0], [1, 1]]]), np.empty((0, 2, 2))
    assert [len(part) for part in parted(line, nothing, 0.1)] == [0, 1]
    assert [len(part) for part in parted(nothing, line, 0.1)] == [0, 0]


def test_a_lifted_corner_of_a_square_gives_its_displacement_and_skew():
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
    picture = TruePicture(Model(np.c_[corners, np.zeros(4)], [range(4)]), View.named("top"))
    corners[2, 1] += 0.1
    assert picture.displacement(corners) == pytest.approx(0.1)
    assert picture.skew_degrees(corners) == pytest.approx(np.degrees(np.arctan(0.1)))


def test_a_triangle_has_no_parallel_lines():
    model = Model(np.eye(3), [range(3)])
    assert TruePicture(model, View.named("top")).skew_degrees(np.eye(3)[:, :2]) is None


def test_each_bit_halves_the_displacement_until_no_ink_is_wrong(trials):
    rows = [trial.row for trial in trials]
    assert [row.bits for row in rows] == list(range(3, 14))
    # A4 leaves 180 mm, and truncation moves a vertex by up to 1.5 steps on each axis.
    assert all(0.4 < row.displacement_mm * 2 ** (row.bits + 1) / 180 < 2.5 for row in rows)
    assert min(rows[0].missing, rows[0].extra) > 0.5
    assert all(row.missing == row.extra == 0 for row in rows if row.bits >= 10)
    assert report.judge(rows)[0].holds


def test_the_contact_sheet_has_red_ink_only_where_a_run_is_wrong(trials):
    for chosen, is_wrong in ((trials[:1], True), (trials[-1:], False)):
        red = [layer for layer in pictures.sheet_of(chosen).layers if layer.colour]
        assert [len(layer.strokes) > 0 for layer in red] == [is_wrong] * 2


def test_one_cube_overflows_within_the_range_that_the_thesis_calls_safe():
    settings = settings_to_try([16, 24], range(6, 12), variant="original")
    rows = [trial.row for trial in sweep(shapes.box(), views_around(View.parallel(), 4), settings)]
    assert [claim.evidence for claim in report.judge(rows)[1:]] == [
        "They overflow at 7 bits.",
        "They overflow at 11 bits.",
    ]


@pytest.mark.parametrize("up", "zy")
def test_further_views_go_round_the_up_axis(up):
    turned = views_around(View.parallel(10, 25, up=up), 2, up)[1]
    assert np.allclose(turned.axes, View.parallel(147.507764, 25, up=up).axes)
