import numpy as np
import pytest
import shapely

from maskline import Model, View, studies
from maskline.studies.resolution import report
from maskline.studies.resolution.distortion import TruePicture
from maskline.studies.resolution.sweep import ResolutionSweep, settings_to_try, views_around
from plotter import pdp11, shapes
from plotter.ink.far_ink import parted
from plotter.ink.nearness import length_of


@pytest.fixture(scope="module")
def rows():
    return ResolutionSweep(shapes.lattice(2), [View.parallel()], settings_to_try([16])).rows()


@pytest.mark.parametrize("seed", range(20))
def test_far_ink_is_what_shapely_leaves_outside_a_buffer(seed):
    ours, others = np.random.default_rng(seed).integers(0, 6, (2, 12, 2, 2)).astype(float)
    near, far = parted(ours, others, 0.3)
    cover = shapely.union_all(shapely.buffer(shapely.linestrings(others), 0.3, quad_segs=256))
    expected = shapely.length(shapely.difference(shapely.linestrings(ours), cover)).sum()
    assert length_of(far).sum() == pytest.approx(expected, abs=1e-3)
    assert length_of(near).sum() + length_of(far).sum() == pytest.approx(length_of(ours).sum())


def test_repeated_segments_count_each_time_in_any_number_of_batches():
    ours, others = np.random.default_rng(0).integers(0, 40, (2, 300, 2, 2)).astype(float)
    once = [length_of(parted(one[None], others[:30], 0.3)[1]).sum() for one in ours]
    far = parted(np.r_[ours, ours[:100]], np.tile(others[:30], (2, 1, 1)), 0.3)[1]
    assert length_of(far).sum() == pytest.approx(sum(once) + sum(once[:100]))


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


def test_each_bit_halves_the_displacement_until_no_ink_is_wrong(rows):
    assert [row.bits for row in rows] == list(range(3, 14))
    # A4 leaves 180 mm, and truncation moves a vertex by up to 1.5 steps on each axis.
    assert all(0.4 < row.displacement_mm * 2 ** (row.bits + 1) / 180 < 2.5 for row in rows)
    assert min(rows[0].missing, rows[0].extra) > 0.5
    assert all(row.missing == row.extra == 0 for row in rows if row.bits >= 10)
    assert report.judge(rows)[0].holds


def seen_by_rays(points, towards_eye, lows):
    """Whether no unit cube with one of these corners stands between each point and the eye."""
    walls = (lows[:, None] + np.array([[1e-9], [1 - 1e-9]]) - points[:, None, None]) / towards_eye
    enters, leaves = walls.min(axis=2).max(axis=2), walls.max(axis=2).min(axis=2)
    return ~((enters < leaves) & (leaves > 0)).any(axis=1)


@pytest.mark.parametrize("bits", [4, 6])
def test_wrong_visibility_is_what_rays_from_each_edge_find(bits):
    model, view = shapes.lattice(2), View.parallel(20, 30)
    run = pdp11.run(model, view, pdp11.Settings(bits=bits))
    lows, shares = np.indices((2, 2, 2)).reshape(3, -1).T * 2.0, (np.arange(2000) + 0.5) / 2000
    sides = {frozenset(side) for f in model.faces for side in zip(f, np.roll(f, 1), strict=True)}
    lengths = np.zeros(3)
    for end, start in map(sorted, sides):
        a, b = model.vertices[[start, end]]
        seen = seen_by_rays(a + shares[:, None] * (b - a), view.axes[2], lows)
        low, high = run.segment_shares[(run.segment_edges == (start, end)).all(axis=1)].T
        drawn = ((low < shares[:, None]) & (shares[:, None] < high)).any(axis=1)
        length = np.linalg.norm(view.project(b) - view.project(a))
        lengths += length * np.mean([seen, seen & ~drawn, drawn & ~seen], axis=1)
    (row,) = studies.sweep_resolution(model, view, bits=bits).rows
    assert lengths[1:].min() > 0
    assert [row.wrongly_hidden, row.wrongly_shown] == pytest.approx(
        lengths[1:] / lengths[0], abs=1e-4
    )
    assert row.missing > 10 * row.wrongly_hidden


@pytest.mark.parametrize(
    "view", [View.parallel(), View.perspective((9, 5, 4), window=(-1, -1, 0.3, 1))]
)
def test_a_lone_cube_is_displaced_and_never_wrongly_seen(view):
    (row,) = studies.sweep_resolution(shapes.box(), view, bits=4).rows
    assert row.missing > 0.3
    assert (row.wrongly_hidden, row.wrongly_shown) == pytest.approx((0, 0), abs=1e-6)


def test_an_edge_that_shrinks_to_a_point_is_not_called_hidden():
    path = Model([(0, 0, 0), (9, 9, 0), (9.1, 9.1, 0)], lines=[[0, 1, 2]])
    (row,) = studies.sweep_resolution(path, View.named("top"), bits=3).rows
    assert row.wrongly_hidden == 0


def test_true_rounding_moves_vertices_about_a_third_as_far(rows):
    assert all(0.25 < row.rounded_displacement_mm / row.displacement_mm < 0.5 for row in rows)


def test_the_summary_has_the_mean_and_the_worst_of_the_views():
    report = studies.sweep_resolution(shapes.lattice(2), bits=[5, 7], views=3).report()
    shown = [row["wrongly_shown"] for row in report["rows"] if row["bits"] == 7]
    summary = report["summary"][1]
    assert (summary["bits"], summary["views"]) == (7, 3)
    assert summary["mean"]["wrongly_shown"] == pytest.approx(np.mean(shown))
    assert summary["worst"]["wrongly_shown"] == max(shown)


def test_the_contact_sheet_colours_displacement_and_visibility_apart():
    def coloured(model, bits):
        sheet = studies.sweep_resolution(model, bits=bits).contact_sheet()
        return {layer.name for layer in sheet.layers if layer.colour and len(layer.strokes)}

    assert coloured(shapes.lattice(2), 4) == {"displaced", "wrongly_hidden", "wrongly_shown"}
    assert coloured(shapes.box(), 4) == {"displaced"}
    assert coloured(shapes.box(), 13) == set()


def test_one_cube_overflows_within_the_range_that_the_thesis_calls_safe():
    settings = settings_to_try([16, 24], range(6, 12), variant="original")
    rows = ResolutionSweep(shapes.box(), views_around(View.parallel(), 4), settings).rows()
    assert [claim.evidence for claim in report.judge(rows)[1:]] == [
        "They overflow at 7 bits.",
        "They overflow at 11 bits.",
    ]


@pytest.mark.parametrize("up", "zy")
def test_further_views_go_round_the_up_axis(up):
    turned = views_around(View.parallel(10, 25, up=up), 2)[1]
    assert np.allclose(turned.axes, View.parallel(147.507764, 25, up=up).axes)
