import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import maskline
from fixedpoint import Real
from maskline import MasklineError, Model, View
from plotter import shapes
from plotter.ink.far_ink import parted
from plotter.ink.nearness import length_of
from plotter.pdp11 import VARIANTS, DoesNotFit, Settings, run, view_by_angles, with_panel
from plotter.pdp11.angles import browns_angles, browns_rotation, view_by_observer
from plotter.pdp11.trace import trace_edge

means_to_be_noted = pytest.mark.filterwarnings("ignore:overflows", "ignore:back faces were")

OBLIQUE = View.parallel(20, 30)
FAR = View.perspective((40, 13, 21), (2, 2, 2))
L_SHAPE = [(1, 2), (1, 1), (2, 1), (2, 0), (1, 0), (0, 0), (0, 2)][::-1]


def wrong_share(model, view, **settings):
    """Missing and extra ink together, against the exact engine."""
    ours = run(model, view, Settings(**settings)).drawing.segments()
    exact = maskline.draw(model, view, ["edges"]).segments()
    tolerance = 0.002 * np.ptp(exact.reshape(-1, 2), axis=0).max()
    wrong = np.r_[parted(ours, exact, tolerance)[1], parted(exact, ours, tolerance)[1]]
    return length_of(wrong).sum() / length_of(exact).sum()


def scattered_boxes(seed):
    """Each in a cell of its own, since the method allows no face to pass through another."""
    chance = np.random.default_rng(seed)
    parts = []
    for place in np.ndindex(3, 2, 2):
        matrix = np.eye(4)
        matrix[:3] = np.c_[Rotation.random(random_state=chance).as_matrix(), 2 * np.array(place)]
        half = chance.uniform(0.1, 0.55, 3)
        parts.append(shapes.box(-half, half).transformed(matrix))
    return Model.merged(parts), View.parallel(*chance.uniform(-90, 90, 2))


def prism(outline, first):
    count = len(outline)
    ring = np.roll(np.arange(count), -first)
    walls = [[i, (i + 1) % count, (i + 1) % count + count, i + count] for i in range(count)]
    return Model(
        [(*point, z) for z in (0, 1) for point in outline], [ring[::-1], ring + count, *walls]
    )


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("view", [OBLIQUE, FAR, FAR.rolled(40), View.named("cabinet")])
def test_every_variant_draws_the_exact_engines_lattice(variant, view):
    assert wrong_share(shapes.lattice(3), view, variant=variant) < 0.001


@pytest.mark.parametrize("seed", range(12))
def test_scattered_boxes_come_out_as_in_the_exact_engine(seed):
    assert wrong_share(*scattered_boxes(seed), bits=13, variant=VARIANTS[seed % 4]) < 0.002


@pytest.mark.parametrize(
    "settings",
    [
        Settings(variant="original"),
        Settings(bits=4, vertices_per_cell=1, rounding="nearest"),
        Settings(bits=9, arithmetic="integer"),
        Settings(bits=29, word_size=32, variant="cell-depth"),
    ],
)
@means_to_be_noted
def test_compiling_changes_no_bit_and_no_count(settings):
    plain, compiled = (run(shapes.lattice(2), FAR, settings, compiled=how) for how in (False, True))
    assert np.array_equal(plain.drawing.segments(), compiled.drawing.segments())
    for name in ("words_used", "operations", "steps", "overflows"):
        assert getattr(plain, name) == getattr(compiled, name)
    assert str(plain.first_overflow) == str(compiled.first_overflow)


@pytest.mark.parametrize(("per_cell", "side"), [(4, 9), (16, 5), (1, 15), (9999, 3)])
def test_words_used_are_the_nodes_the_grid_the_lists_and_a_little_work_space(per_cell, side):
    model = shapes.lattice(3)
    places = OBLIQUE.project(model.vertices)
    cells = np.rint((places - places.min(axis=0)) / np.ptp(places, axis=0) * (side - 1))
    entries = (np.ptp(cells[model.faces.indices.reshape(-1, 4)], axis=1) + 1).prod(axis=1).sum()
    structure = 216 * 5 + side**2 + 162 * (3 + 4) + 324 * 5 + 2 * entries
    settings = Settings(bits=21, word_size=24, variant="original", vertices_per_cell=per_cell)
    assert 3 <= run(model, OBLIQUE, settings).words_used - structure < 40


def test_the_pen_sweeps_the_grid_in_serpentine_rows():
    starts = np.indices((3, 3)).reshape(2, -1).T * 10.0
    points = np.c_[np.r_[starts + 0.5, starts], np.zeros(18)]
    drawing = run(Model(points, lines=[[n, n + 9] for n in range(9)]), View.named("top")).drawing
    visited = np.rint(drawing.segments()[:, 0] / 10).tolist()
    assert visited == [[2, 2], [1, 2], [0, 2], [0, 1], [1, 1], [2, 1], [2, 0], [1, 0], [0, 0]]
    assert not drawing.needs_ordering


def test_the_thesis_order_of_any_ink_is_the_engines_for_that_ink_listed_by_x():
    chance = np.random.default_rng(4)
    points = np.c_[np.arange(60) + 0.3, chance.permutation(60) + 0.3, np.zeros(60)]
    lines = [(later - 1 - chance.integers(min(later, 9)), later) for later in range(1, 60)]
    settings = Settings(bits=21, word_size=24)
    drawn = run(Model(points, lines=lines), View.named("top"), settings).drawing
    ink = maskline.Drawing.from_segments(points[chance.permutation(lines), :2])
    assert np.allclose(maskline.order(ink, "thesis").segments(), drawn.segments(), atol=1e-3)


def test_a_drawing_that_was_reordered_is_not_taken_to_be_in_the_engines_order():
    short = maskline.order(run(shapes.lattice(2), OBLIQUE).drawing)
    assert not np.array_equal(maskline.order(short, "thesis").segments(), short.segments())


def test_rounding_moves_a_vertex_by_half_a_step_and_truncation_by_up_to_one_and_a_half():
    model, view = scattered_boxes(1)
    true = view.project(model.vertices)
    step = np.ptp(true, axis=0) / 126
    truncated, rounded = (
        np.abs((run(model, view, Settings(bits=6, rounding=how)).node_places - true) / step).max()
        for how in ("truncate", "nearest")
    )
    assert 0.45 < rounded < 0.501 and 1.4 < truncated < 1.501


@pytest.mark.parametrize(
    "eye", [(9, 0, 0), (0, 9, 3), (0, -9, -3), (-9, 0, 1), (-5, 7, -6), (0, 0, 9), (0, 0, -9)]
)
def test_browns_rotation_is_the_views_to_the_precision_of_a_real(eye):
    expected = view_by_observer(eye, (0, 0, 0)).axes
    assert np.allclose(browns_rotation(*map(Real, eye)), expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("eye", [(1e-37, 100, 30), (1e-30, 1e-30, 30)])
def test_an_eye_a_hair_off_an_axis_gets_its_own_view(eye):
    assert wrong_share(shapes.box((0.3, 0.5, 0), (1, 2, 3)), View.perspective(eye)) < 0.001


@pytest.mark.parametrize("offset", [100, 1e7])
def test_a_model_far_from_the_origin_keeps_its_shape_in_perspective(offset):
    model = shapes.lattice(2)
    view = View.perspective(FAR.eye + offset, FAR.target + offset)
    assert wrong_share(Model(model.vertices * 0.9 + offset, model.faces), view) < 0.001


@means_to_be_noted
def test_griffiths_integers_overflow_where_browns_reals_do_not():
    model = shapes.lattice(2)
    assert run(model, OBLIQUE, Settings(bits=13)).overflows == 0
    with pytest.warns(maskline.MasklineWarning, match="overflows: .*wider words"):
        assert run(model, OBLIQUE, Settings(arithmetic="integer")).overflows > 0
    assert wrong_share(model, OBLIQUE, arithmetic="integer") > 0.05
    assert wrong_share(model, OBLIQUE, arithmetic="integer", word_size=24) < 0.001
    with pytest.raises(MasklineError, match=r"MUL -?\d+, -?\d+ overflows a word of 16 bits"):
        run(model, OBLIQUE, Settings(arithmetic="integer", on_overflow="trap"))


@pytest.mark.parametrize(("word_size", "safe"), [(16, 6), (24, 10), (32, 14)])
@means_to_be_noted
def test_integers_are_safe_for_any_model_up_to_half_the_word_less_two_bits(word_size, safe):
    diagonals = [(-1, -1, 0), (1, 1, 0), (-1, 1, 1), (1, -1, 1), (1, 1, 1)]
    model = Model(diagonals, [[2, 3, 4]], lines=[[0, 1]])
    for bits in (safe, safe + 1):
        settings = Settings(bits=bits, word_size=word_size, arithmetic="integer")
        assert (run(model, View.named("top"), settings).overflows > 0) == (bits > safe)


@pytest.mark.parametrize("first", range(len(L_SHAPE)))
def test_a_face_is_judged_whole_though_its_first_corners_are_concave_or_in_line(first):
    assert wrong_share(prism(L_SHAPE, first), View.parallel(50, 40)) < 0.002


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_edge_that_points_at_the_eye_draws_nothing_and_harms_nothing(variant):
    drawn = run(shapes.box(), View.named("top"), Settings(variant=variant)).drawing.segments()
    assert length_of(drawn).min() > 0.99
    assert wrong_share(shapes.box(), View.named("top"), variant=variant) == 0


def test_an_observer_straight_below_sees_the_underside():
    pyramid = Model(
        [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (0, 0, 1)],
        [[3, 2, 1, 0], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    )
    views = [view_by_observer((0, 0, z), (0, 0, 0)) for z in (9, -9)]
    assert [len(run(pyramid, view).drawing.segments()) for view in views] == [8, 4]
    assert [browns_angles(view) for view in views] == [(0, 0), (0, 180)]


def test_browns_two_angles_are_two_of_griffiths_three():
    view = view_by_observer((5, 7, 4), (0, 0, 0))
    turn, tilt = browns_angles(view)
    assert np.allclose(
        view_by_angles(-tilt, 0, 0).axes @ view_by_angles(0, 0, -turn).axes, view.axes
    )
    expected = Rotation.from_euler("xyz", (10, 20, 30), degrees=True).as_matrix()
    assert np.allclose(view_by_angles(10, 20, 30).axes, expected)


def test_a_parallel_view_is_the_eye_at_infinity():
    near, far = (run(shapes.lattice(2), view_by_angles(20, 30, 0, d)) for d in (1e7, np.inf))
    assert np.allclose(near.drawing.segments(), far.drawing.segments(), atol=0.01)


@pytest.mark.parametrize("size", [1e-30, 1e60])
def test_any_size_of_model_fits_the_reals(size):
    model = shapes.lattice(2)
    scaled = run(Model((model.vertices + 1000) * size, model.faces), OBLIQUE).drawing.segments()
    moved = run(model, OBLIQUE).drawing.segments() + OBLIQUE.project(np.full(3, 1000.0))
    assert np.allclose(scaled / size, moved, atol=0.01, rtol=0)


@pytest.mark.filterwarnings("error")
def test_repeated_and_unused_vertices_and_clockwise_solids_change_nothing():
    model = shapes.lattice(2)
    corners = model.vertices[model.faces.indices]
    soup = Model(np.r_[corners, [[99, 99, 99]]], np.arange(len(corners)).reshape(-1, 4)[:, ::-1])
    assert wrong_share(soup, OBLIQUE) == 0
    assert run(soup, OBLIQUE).steps["edges"] == run(model, OBLIQUE).steps["edges"]


def test_a_window_clips_the_drawing():
    assert wrong_share(shapes.lattice(2), OBLIQUE.within((-1, -0.5, 1.5, 2)), bits=13) < 0.002


@pytest.mark.parametrize("seed", range(25))
@means_to_be_noted
def test_no_soup_of_faces_upsets_it(seed):
    chance = np.random.default_rng(seed)
    points = chance.integers(0, 3, (8, 3)) * chance.integers(0, 2, 3)
    model = Model(points, chance.integers(0, 8, (5, chance.integers(3, 7))))
    view = View.parallel(*chance.integers(0, 8, 2) * 45.0)
    settings = Settings(bits=int(chance.choice([1, 3, 13])), variant=VARIANTS[seed % 4])
    plain, compiled = (run(model, view, settings, compiled=how) for how in (False, True))
    assert np.array_equal(plain.drawing.segments(), compiled.drawing.segments())
    assert np.abs(plain.drawing.segments()).max(initial=0) < 4


@pytest.mark.parametrize("compiled", [False, True])
def test_a_store_of_the_words_used_is_enough_and_one_word_less_is_not(compiled):
    used = run(shapes.lattice(2), OBLIQUE).words_used
    assert run(shapes.lattice(2), OBLIQUE, Settings(store_size=used), compiled=compiled)
    with pytest.raises(DoesNotFit, match=f"it has {used - 1:,}") as caught:
        run(shapes.lattice(2), OBLIQUE, Settings(store_size=used - 1), compiled=compiled)
    advised = int(re.search(r"--store (\d+)", str(caught.value))[1])
    assert run(shapes.lattice(2), OBLIQUE, Settings(store_size=advised))


def test_a_full_store_is_refused_with_ways_out_that_work():
    model = shapes.lattice(6)
    with pytest.raises(DoesNotFit, match=r"about 4\d,\d+ words.*32,767.*both.*--word-size 24"):
        run(model, OBLIQUE, Settings(variant="original"))
    assert run(model, OBLIQUE, Settings(variant="both")).words_used < 32767
    assert run(model, OBLIQUE, Settings(variant="original", word_size=24)).words_used > 32767


def test_an_eye_inside_the_bounding_sphere_is_refused_with_the_figures():
    with pytest.raises(MasklineError, match=r"eye is 1\.5 from.*radius 1\.73205.*exact engine"):
        run(shapes.box(), View.perspective((1.5, 0, 0)))


@pytest.mark.parametrize(
    "keywords",
    [
        {"bits": 14},
        {"bits": 0},
        {"bits": 2.5},
        {"word_size": 12},
        {"variant": "best"},
        {"store_size": 32768},
        {"vertices_per_cell": 0},
        {"arithmetic": "double"},
    ],
)
def test_impossible_settings_are_refused(keywords):
    with pytest.raises(MasklineError):
        Settings(**keywords)


def test_the_traces_of_all_the_edges_add_up_to_the_drawing():
    model, pieces = shapes.lattice(2), 0
    sides = {frozenset(side) for f in model.faces for side in zip(f, np.roll(f, 1), strict=True)}
    for one, other in sides:
        last = trace_edge(model, OBLIQUE, Settings(), (one + 1, other + 1))[-1]
        pieces += last.count(" to ") if last.startswith("Drawn") else 0
    assert pieces == len(run(model, OBLIQUE).drawing.segments())


def test_a_trace_of_no_edge_names_the_edges_that_there_are():
    with pytest.raises(MasklineError, match="1 is joined to 2, 3, 5"):
        trace_edge(shapes.box(), OBLIQUE, Settings(), (1, 8))


def test_the_panel_stands_clear_of_the_picture_and_needs_a_runs_figures():
    drawing = run(shapes.lattice(2), OBLIQUE).drawing
    lettering = np.concatenate(with_panel(drawing).layer("panel").strokes.paths()[2:])
    assert lettering[:, 0].max() < drawing.bounds()[0]
    with pytest.raises(MasklineError, match="pdp11 engine"):
        with_panel(maskline.Drawing.from_segments(drawing.segments()))
