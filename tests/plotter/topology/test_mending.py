"""What is mended, what is left as it is, and how sections close."""

import math
import warnings

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import maskline
from maskline import Layout, Model, Plane, View
from plotter.shapes import box, cylinder, lattice, torus
from plotter.topology.tolerances import Slack
from plotter.topology.winding_numbers import winding_numbers
from tests.support.coverage import assert_same_ink, length

TOP = View.named("top")
FINE = {"layout": Layout(scale=10), "hatch_mm": 0.1}  # lines 0.02 apart
SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)


def drawn(model, view=None, **settings):
    """The drawing, and its notes as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        drawing = maskline.draw(model, view, **settings)
    return drawing, "\n".join(str(one.message) for one in caught)


def ink(drawing, name="visible"):
    return length(drawing.layer(name).strokes.segments())


def hatched_area(model, level, **settings):
    drawing, notes = drawn(model, TOP, cut=Plane((0, 0, 1), level), **FINE, **settings)
    has_hatch = "hatch" in [layer.name for layer in drawing.layers]
    return pytest.approx(0.02 * ink(drawing, "hatch") if has_hatch else 0, rel=0.01), notes


def angles_of(segments):
    x, y = (segments[:, 1] - segments[:, 0]).T
    return set((np.degrees(np.arctan2(y, x)).round() % 180).tolist())


def turned_over(model):
    return model.replace(faces=[face[::-1] for face in model.faces])


def two_sheets(gap):
    return Model(np.r_[SQUARE, SQUARE + np.array([1 + gap, 0, 0])], np.arange(8).reshape(2, 4))


@pytest.mark.parametrize("company", [[], [box((1e5, 0, 0), (1e5 + 1, 1, 1))]])
@pytest.mark.parametrize(
    ("gap", "weld", "right", "note"),
    [
        (2e-5, None, 6, "cracks up to 2e-05 wide"),
        (2e-3, None, 8, ""),
        (2e-3, 5e-3, 6, ""),
        (2e-5, 1e-6, 8, ""),
    ],
)
def test_a_hairline_closes_and_a_gap_stays_unless_weld_says_otherwise(
    gap, weld, right, note, company
):
    view = View.named("top", window=(-3, -3, 3, 3))
    drawing, notes = drawn(Model.merged([two_sheets(gap), *company]), view, weld=weld)
    assert ink(drawing) == pytest.approx(right, rel=1e-3)
    assert note in notes if note else not notes


def test_weld_overrules_the_precision_both_ways():
    near = box([(0, 0, 0), (0.5, 1.001, 0)], [(1, 1, 1), (1.5, 2, 1)])
    assert ink(drawn(near, TOP, fuse=True)[0]) == pytest.approx(8, rel=1e-3)
    assert ink(drawn(near, TOP, fuse=True, weld=0.002)[0]) == pytest.approx(7, rel=1e-3)
    coarse = near.replace(precision=0.001)
    assert ink(drawn(coarse, TOP, fuse=True)[0]) == pytest.approx(7, rel=1e-3)
    assert ink(drawn(coarse, TOP, fuse=True, weld=0)[0]) == pytest.approx(8, rel=1e-3)


@pytest.mark.parametrize("memory", [None, 1])
@pytest.mark.parametrize("seed", range(3))
def test_a_shaken_soup_of_faces_is_drawn_like_its_surface(seed, memory):
    ring = torus(48, 24)
    corners = ring.vertices[ring.faces.indices]
    corners = corners + np.random.default_rng(seed).uniform(-3e-5, 3e-5, corners.shape)
    drawing, notes = drawn(Model(corners, np.arange(len(corners)).reshape(-1, 4)), memory=memory)
    assert ink(drawing) == pytest.approx(ink(drawn(ring)[0]), rel=0.01)
    assert "cracks" in notes


@pytest.mark.parametrize(
    "model",
    [
        lattice(3, pitch=1),
        Model.merged([box(), box((1, 0, 0), (2, 1, 1)), box((0.5, 0.5, 1), (1.5, 1, 2))]),
        Model.merged([box(high=(3, 3, 3)), turned_over(box((1, 1, 0.2), (2, 2, 2)))]),
        box(high=(1, 1e-6, 1)),
        cylinder(1, 1, 500),
    ],
)
def test_sound_solids_earn_no_note(model):
    assert drawn(model, cut=Plane((0, 0, 1), 0.5), fuse=True, hidden="dashed")[1] == ""


def test_sheets_that_touch_at_a_point_are_not_cracked():
    tip = [(1, 0.5, 0), (2, 0, 0), (2, 1, 0)]
    assert drawn(Model([*SQUARE, *tip], [range(4), range(4, 7)]))[1] == ""


@pytest.mark.parametrize("thickness", [1e-3, 1e-7])
def test_a_thin_wall_hides_what_is_just_behind_it(thickness):
    turn = Rotation.from_euler("xz", [0.3, 0.4]).as_matrix()
    both = box([(0, 0, 0), (0.2, 0.2, -1)], [(1, 1, thickness), (0.8, 0.8, 0)])
    x, y, z = turn[:, 2]
    view = View.parallel(math.degrees(math.atan2(y, x)), math.degrees(math.asin(z)))
    assert ink(drawn(Model(both.vertices @ turn.T, both.faces), view)[0]) == pytest.approx(4)


@pytest.mark.parametrize("seed", range(3))
def test_a_crossed_face_is_drawn_and_hides_only_what_it_covers(seed):
    angles = np.arange(5) * 0.8 * np.pi + seed
    star = np.c_[np.cos(angles), np.sin(angles), np.ones(5)].round(6)
    model = Model([*star, (-0.1, 0, 0), (0.1, 0, 0)], [range(5)], lines=[[5, 6]])
    drawing, notes = drawn(model, TOP)
    assert ink(drawing) == pytest.approx(10 * math.sin(0.4 * math.pi) + 0.2, rel=1e-5)
    assert "1 face whose sides cross" in notes


@pytest.mark.parametrize("seed", range(6))
def test_faces_wound_and_doubled_at_random_bound_the_same_solid(seed):
    random = np.random.default_rng(seed)
    pair = Model.merged([box(high=(2, 2, 2)), box((1, 0.5, 0.5), (3, 1.5, 1.5))])
    faces = [*pair.faces, *(pair.faces[one] for one in random.choice(12, 3, replace=False))]
    faces = [faces[one][:: random.choice([1, -1])] for one in random.permutation(len(faces))]
    spoilt = Model(pair.vertices, faces)
    area, notes = hatched_area(spoilt, 1)
    assert area == 5
    assert "3 doubled" in notes
    assert "inside out" in notes
    both = (drawn(one, fuse=True, hidden="dashed")[0] for one in (spoilt, pair))
    assert_same_ink(*(one.layer("hidden").strokes.segments() for one in both))


@pytest.mark.parametrize("change", [lambda model: model, turned_over])
def test_a_hollow_stays_hollow_in_a_mirror_and_a_ball_in_it_is_solid(change):
    hollow = turned_over(box((1, 1, 1), (4, 4, 4)))
    model = Model.merged([box(high=(5, 5, 5)), hollow, box((2, 2, 1), (3, 3, 3))])
    assert hatched_area(change(model), 2.5)[0] == 25 - 9 + 1


@pytest.mark.parametrize("is_mixed", [False, True])
def test_two_sided_solids_that_share_a_wall_are_filled(is_mixed):
    pair = box([(0, 0, 0), (1, 0, 0)], [(1, 1, 1), (2, 1, 1)])
    faces = [[face, face[::-1]] for face in pair.faces]
    faces = np.reshape(faces if is_mixed else np.swapaxes(faces, 0, 1), (-1, 4))
    assert hatched_area(Model(pair.vertices, faces), 0.5)[0] == 2


def test_an_outline_that_does_not_close_is_named_and_the_rest_is_hatched():
    bin_ = box((2, 0, 0), (3, 1, 1), name="bin")
    is_side = np.ptp(bin_.vertices[bin_.faces.indices, 0].reshape(-1, 4), axis=1) == 0
    open_bin = bin_.only_faces(np.arange(6) != is_side.argmax())
    area, notes = hatched_area(Model.merged([box(name="block"), open_bin]), 0.5)
    assert area == 1
    assert "outline of 'bin' does not close, so it is not hatched" in notes


def test_a_small_hole_in_the_plane_is_bridged_and_named():
    can = cylinder(1, 1, 40, name="can")
    area, notes = hatched_area(can.only_faces(np.arange(len(can.faces)) != 3), 0.5)
    assert area == 20 * math.sin(math.pi / 20)
    assert "outline of 'can' does not close, and is hatched as if" in notes


def test_sheets_side_by_side_are_not_taken_for_a_wall():
    upright = SQUARE[:, [0, 2, 1]]
    pair = Model(np.r_[upright, upright + np.array([0, 0.005, 0])], np.arange(8).reshape(2, 4))
    assert hatched_area(pair, 0.5)[0] == 0


@pytest.mark.parametrize("sides", [300, 1001])
def test_a_rounded_disc_of_many_sides_is_tiled_and_hatched(sides):
    disc = cylinder(1, 1, sides)
    assert hatched_area(Model(disc.vertices.round(5), disc.faces), 0.5) == (math.pi, "")


def test_a_two_sided_sheet_is_not_fused_away():
    fin = Model([(1, 0, 1), (2, 0, 1), (2, 1, 1), (1, 1, 1)], [[0, 1, 2, 3], [3, 2, 1, 0]])
    assert ink(drawn(Model.merged([box(), fin]), TOP, fuse=True)[0]) == pytest.approx(6)


def test_a_solid_with_a_fin_is_filled_and_the_fin_outlined():
    fin = Model([(1, 1, 0), (2, 2, 0), (2, 2, 1), (1, 1, 1)], [range(4)])
    assert hatched_area(Model.merged([box(), fin]), 0.5)[0] == 1


@pytest.mark.parametrize("gap", [0, 0.005])
def test_neighbouring_parts_are_hatched_differently_unless_fused(gap):
    block = lattice(3, pitch=1 + gap)
    hatch = (
        drawn(block, TOP, cut=Plane((0, 0, 1), 0.5), **FINE)[0].layer("hatch").strokes.segments()
    )
    cells = (hatch.mean(axis=1) // (1 + gap)).astype(int)
    found = {(i, j): angles_of(hatch[(cells == (i, j)).all(axis=1)]) for i, j in np.ndindex(3, 3)}
    assert all(found[i, j] == {135 if (i + j) % 2 else 45} for i, j in found)
    fused = drawn(block, TOP, cut=Plane((0, 0, 1), 0.5), fuse=True, **FINE)[0]
    assert angles_of(fused.layer("hatch").strokes.segments()) == {45}


def test_three_planes_leave_a_corner_of_a_cube_with_three_hatched_faces():
    cuts = [Plane(tuple(axis), 1) for axis in np.eye(3)]
    view = View.parallel(30, 25)
    drawing, notes = drawn(box(high=(2, 2, 2)), view, cut=cuts, hidden="dashed", **FINE)
    right = drawn(box(), view, hidden="dashed")[0]
    for name in ("visible", "hidden"):
        assert_same_ink(*(one.layer(name).strokes.segments() for one in (drawing, right)))
    assert 0.02 * ink(drawing, "hatch") == pytest.approx(view.axes[2].sum(), rel=0.02)
    assert notes == ""


def test_section_hatch_can_be_left_out_or_kept_apart():
    def layers(choice, **settings):
        drawing = drawn(box(), cut=Plane((0, 0, 1), 0.5), section_hatch=choice, **settings)[0]
        return [(layer.name, layer.pen) for layer in drawing.layers]

    assert layers("none") == [("visible", 1)]
    assert layers("apart") == [("visible", 1), ("section-hatch", 2)]
    assert set(layers("apart", hidden="dashed", shading="cross")) == {
        ("visible", 1), ("hatch", 1), ("hidden", 2), ("section-hatch", 3),
    }  # fmt: skip


def test_a_tour_counts_the_boxes_round_each_point():
    random = np.random.default_rng(0)
    lows = random.uniform(-0.5, 0.2, (60, 3))
    highs, probes = lows + random.uniform(0.05, 0.3, (60, 3)), random.uniform(-0.5, 0.5, (2000, 3))
    boxes = box(lows, highs)
    found = winding_numbers(boxes.vertices, boxes.faces.indices.reshape(-1, 4), Slack(0.0), probes)
    assert (found == ((lows < probes[:, None]) & (probes[:, None] < highs)).all(2).sum(1)).all()


@pytest.mark.parametrize(
    ("name", "cut", "fewest_angles"),
    [
        ("meshes/regr01.obj", Plane((0, 0, 1), 150), 2),
        ("more/cad/engine.glb", Plane((0, -1, 0), 0), 2),
        ("more/scans/stanford-bunny.obj", Plane((0, 1, 0), 0.08), 1),
    ],
)
def test_other_peoples_models_are_hatched(shared_data, name, cut, fewest_angles):
    x, y, z = cut.normal
    view = View.parallel(math.degrees(math.atan2(y, x)), math.degrees(math.asin(z)))
    drawing, notes = drawn(shared_data / name, view, lines=[], cut=cut)
    assert len(angles_of(drawing.layer("hatch").strokes.segments())) >= fewest_angles
    assert "does not close" not in notes
