"""Lines that tell shape, and shading that shows form, on surfaces with closed forms."""

import math
import tracemalloc

import numpy as np
import pytest
import shapely
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

import maskline
from maskline import Layout, Light, MasklineWarning, Model, Pen, Plane, View, shapes
from plotter.linework import rulings
from plotter.shapes import box, cylinder, torus
from plotter.topology import mesh_of
from plotter.topology.blurring import Blur
from plotter.topology.curvature import Relief
from plotter.topology.skin import skin_of
from tests.support.coverage import assert_same_ink, length

TOP, FRONT, USUAL = View.named("top"), View.named("front"), View.parallel(30, 25)
FULL_SIZE = Layout(paper="a3", scale=1)


def layer(drawing, name="hatch"):
    return drawing.layer(name).strokes.segments()


def grid(height, count=120, noise=0.0, seed=0):
    """120 mm square, in triangles that are wound any way."""
    random = np.random.default_rng(seed)
    x, y = np.indices((count, count)).reshape(2, -1) * 120 / (count - 1) - 60
    firsts = np.arange(count**2).reshape(count, count)[:-1, :-1].reshape(-1, 1)
    faces = (firsts + np.array([0, 1, count, 1, count + 1, count])).reshape(-1, 3)
    z = height(x, y) + random.normal(0, noise, len(x))
    return Model(np.column_stack([x, y, z]), random.permuted(faces, axis=1))


def waves(x, _):
    return 4 * np.cos(x * math.tau / 50)


def skin(model):
    mesh = mesh_of(model)
    return skin_of(mesh, mesh.wings.creases(30))


def test_a_torus_has_its_principal_curvatures_however_wound():
    ring = torus(150, 60)
    ring = ring.replace(faces=[face[:: 1 if n % 3 else -1] for n, face in enumerate(ring.faces)])
    relief, size = Relief(skin(ring), 0.002, np.eye(3)), mesh_of(ring).size
    found = np.sort(np.abs(relief.principal(relief.bending)[0]) / size)
    radii = np.hypot(*relief.skin.points[:, :2].T) * size
    assert found[:, 1] == pytest.approx(1, abs=0.02)
    assert found[:, 0] == pytest.approx(np.abs(radii - 3) / radii, abs=0.02)


@pytest.mark.parametrize("count", [40, 100, 200])
def test_the_blur_does_not_depend_on_the_facets(count):
    flat = skin(grid(lambda x, y: 0 * x, count))
    ripple = np.cos(flat.points[:, 0] / 0.05)
    inner = np.abs(flat.points).max(axis=1) < 0.3
    left = np.polyfit(ripple[inner], Blur(flat, flat.places(np.eye(3)), 0.04)(ripple)[inner], 1)[0]
    assert left == pytest.approx(math.exp(-((0.04 / 0.05) ** 2) / 2), abs=0.1)


@pytest.mark.parametrize("noise", [0, 0.03])
@pytest.mark.parametrize("from_below", [False, True])
def test_ridges_and_valleys_are_the_crests_and_troughs_in_whole_strokes(noise, from_below):
    view = View.named("bottom") if from_below else TOP
    settings = {"pens_by": "kind", "layout": FULL_SIZE, "detail_mm": 0.3}
    drawing = maskline.order(
        maskline.draw(grid(waves, noise=noise), view, "ridges,valleys", **settings)
    )
    names = ["valleys", "ridges"] if from_below else ["ridges", "valleys"]
    for name, places in zip(names, ([-50, 0, 50], [-25, 25]), strict=True):
        paths = sorted(drawing.layer(name).strokes.paths(), key=lambda path: path[0, 0])
        for path, x in zip(paths, places, strict=True):
            assert path[:, 0] == pytest.approx(x, abs=1.5)
            assert np.ptp(path[:, 1]) > 110


def test_suggestive_contours_are_the_inflections_that_turn_from_the_eye():
    view = View.parallel(0, 50)
    drawing = maskline.draw(grid(waves), view, "suggestive", layout=FULL_SIZE)
    right = view.project(np.array([[-12.5, 0, 0], [37.5, 0, 0]]))[:, 1]
    assert np.abs(drawing.segments()[..., 1, None] - right).min(axis=2).max() < 0.5
    assert length(drawing.segments()) == pytest.approx(240, rel=0.03)


def test_the_feature_size_chooses_between_ripples_and_waves():
    rippled = grid(lambda x, y: waves(x, y) + 0.1 * np.cos(y * math.tau / 8))
    fine, broad = (
        np.abs(
            np.diff(
                maskline.draw(rippled, TOP, "ridges", layout=FULL_SIZE, feature_mm=size).segments(),
                axis=1,
            )
        ).sum(axis=(0, 1))
        for size in (1, 10)
    )
    assert fine[0] > 500
    assert broad == pytest.approx([0, 360], abs=40)


@pytest.mark.parametrize("model", [shapes.sphere((0, 0, 0), 1), cylinder(1, 2, 90), box()])
def test_a_shape_without_such_lines_has_none_and_says_so(model):
    with pytest.warns(MasklineWarning, match="finds none"):
        assert not len(maskline.draw(model, USUAL, "suggestive,ridges,valleys").segments())


@pytest.mark.parametrize("settings", [{"lines": "ridges"}, {"lines": [], "shading": "form"}])
def test_they_are_hidden_and_cut_like_any_line(settings):
    lamp = {"lights": [Light((1, 0, 0.4))]} if "shading" in settings else {}
    settings = settings | lamp | {"layout": FULL_SIZE}
    view, hills = TOP.within((-70, -70, 70, 70)), grid(waves, 60)
    whole = shapely.multilinestrings(maskline.draw(hills, view, **settings).segments())
    left = maskline.draw(hills, view, cut=Plane((0, 1, 0), 10), **settings).segments()
    inside = shapely.multilinestrings(left) & shapely.box(-99, -99, 99, 9)
    assert left[..., 1].max() == pytest.approx(10)
    assert inside.length == pytest.approx((whole & shapely.box(-99, -99, 99, 9)).length, rel=0.01)
    lid = Model([[-20, -20, 9], [20, -20, 9], [20, 20, 9], [-20, 20, 9]], [range(4)])
    lit = {"lights": [Light((0.5, 0, 1))]} if lamp else {}
    covered = maskline.draw(Model.merged([hills, lid]), view, **settings | lit).segments()
    assert (shapely.multilinestrings(covered) & shapely.box(-20, -20, 20, 20)).length < 1e-6


def test_strokes_wrap_round_a_cylinder_evenly_and_cross_where_it_is_darkest():
    lamp = [Light((-1, 0, 0.5))]
    tube = cylinder(40, 100, 120)
    hatch = layer(maskline.draw(tube, FRONT, shading="form", lights=lamp, layout=FULL_SIZE))
    runs = np.abs(hatch[:, 1] - hatch[:, 0])
    assert (runs.min(axis=1) < 0.02 * runs.max(axis=1)).all()
    level = hatch[runs[:, 0] > runs[:, 1]]
    assert hatch[runs[:, 0] < runs[:, 1], :, 0].min() > 0

    def gaps_at(x):
        return np.diff(np.sort(level[np.ptp(np.sign(level[..., 0] - x), axis=1) > 0, 0, 1]))

    assert not len(gaps_at(-35))
    assert np.median(gaps_at(-12)) > 1.9 * np.median(gaps_at(30))
    assert np.median(gaps_at(30)) == pytest.approx(0.75, abs=0.02)
    assert 0.5 < gaps_at(30).min() <= gaps_at(30).max() < 1.5


def test_no_stroke_on_a_ball_is_lost_in_its_own_facets_or_crowds_another():
    ball, lamp = shapes.sphere((0, 0, 0), 40), [Light((0, 0, 1), 0.5)]
    drawing = maskline.draw(
        ball, USUAL, shading="form", lights=lamp, layout=FULL_SIZE, pens_by="tone"
    )
    paths = [
        path
        for name in ("hatch-1", "hatch-2", "hatch-3")
        for path in drawing.layer(name).strokes.paths()
    ]
    lines = np.array(list(map(shapely.LineString, paths)))
    assert np.median(shapely.length(lines)) > 10
    points, owners = shapely.get_coordinates(shapely.segmentize(lines, 0.3), return_index=True)
    inner = np.hypot(*points.T) < 38
    pairs = cKDTree(points[inner]).query_pairs(0.3, output_type="ndarray")
    assert (np.diff(owners[inner][pairs]) != 0).sum() < 0.002 * len(points)


@pytest.mark.parametrize("seed", range(3))
def test_on_flat_faces_strokes_run_to_the_vanishing_points_of_the_edges(seed):
    turn = Rotation.random(random_state=seed).as_matrix()
    block = box((-1, -2, -3), (1, 2, 3))
    block = Model(
        block.vertices @ turn,
        [face[part] for face in block.faces for part in ([0, 1, 2], [0, 2, 3])],
    )
    view = View.perspective((7, 5, 4))
    hatch = layer(maskline.draw(block, view, shading="form", lights=[Light((0, 0, 1), 0.1)]))
    vanishing = view.project(view.eye + turn * np.sign(turn @ -view.axes[2])[:, None])
    runs, aims = hatch[:, 1] - hatch[:, 0], vanishing - hatch[:, None, 0]
    sines = (runs[:, None, 0] * aims[..., 1] - runs[:, None, 1] * aims[..., 0]) / np.hypot(
        *aims.T
    ).T
    assert len(hatch) > 200
    assert np.abs(sines / np.hypot(*runs.T)[:, None]).min(axis=1).max() < 1e-6


def test_strokes_that_converge_end_before_they_blot():
    road = Model([[-1, 0, 0], [1, 0, 0], [1, 40, 0], [-1, 40, 0]], [range(4)])
    view, lamp = View.perspective((0, -2, 1), (0, 3, 0)), [Light((0, 1, 0), 0.35)]
    drawing = maskline.draw(road, view, shading="form", lights=lamp, layout=Layout(scale=30))
    hatch = layer(drawing) * 30
    for y in np.linspace(hatch[..., 1].min(), hatch[..., 1].max(), 12)[1:-1]:
        across = shapely.multilinestrings(hatch) & shapely.LineString([(-999, y), (999, y)])
        assert 0.4 < np.median(np.diff(np.sort(shapely.get_coordinates(across)[:, 0]))) < 1.6


@pytest.mark.parametrize("degrees", [0, 30, -70])
def test_flat_hatching_has_its_angle(degrees):
    runs = np.diff(
        layer(maskline.draw(box(), USUAL, shading="hatch", hatch_degrees=degrees)), axis=1
    )
    assert np.degrees(np.arctan(runs[:, 0, 1] / runs[:, 0, 0])) == pytest.approx(degrees, abs=1e-6)


@pytest.mark.parametrize("shading", ["hatch", "cross", "form"])
def test_tones_may_have_their_own_pens(shading):
    ring, settings = torus(40, 20), {"shading": shading, "hatch_mm": 3}
    toned = maskline.draw(ring, USUAL, pens_by="tone", pens={"hatch-1": Pen(9)}, **settings)
    tones = [one for one in toned.layers if one.name.startswith("hatch-")]
    assert [one.pen for one in tones] == [9, 3, 4, 5, 6][: 3 if shading == "hatch" else 5]
    whole = length(layer(maskline.draw(ring, USUAL, **settings)))
    assert sum(one.strokes.pen_down_length() for one in tones) == pytest.approx(whole, rel=1e-6)


def disc(sides, is_fan):
    rim = np.exp(1j * np.arange(sides) * math.tau / sides)
    points = np.column_stack([rim.real, rim.imag, np.zeros(sides)])
    fan = np.column_stack([np.arange(sides), np.roll(np.arange(sides), 1), np.full(sides, sides)])
    return Model(np.r_[points, [[0, 0, 0]]], fan if is_fan else [range(sides)])


@pytest.mark.parametrize("is_fan", [False, True])
@pytest.mark.parametrize("view", [USUAL, USUAL.within((-0.5, -0.3, 2, 2))])
def test_a_plane_of_slivers_is_hatched_from_rim_to_rim_with_the_same_ink(monkeypatch, is_fan, view):
    settings = {"shading": "cross", "lights": [Light((0, -1, 0))], "hatch_mm": 4}
    by_pieces = layer(maskline.draw(disc(400, is_fan), view, **settings))
    monkeypatch.setattr(rulings, "MANY_PIECES", 0)
    assert_same_ink(layer(maskline.draw(disc(400, is_fan), view, **settings)), by_pieces)


@pytest.mark.parametrize("decimals", [5, 15])
@pytest.mark.parametrize("notch", [1, 0.5])
def test_a_face_of_very_many_corners_hides_just_what_is_under_it(decimals, notch):
    face = disc(3001, False)
    corners = face.vertices.round(decimals)
    corners[1:30] *= notch
    rods = Model(
        [(x, y, -1) for y in (-0.7, 0.02, 0.9) for x in (-2, 2)], lines=[[0, 1], [2, 3], [4, 5]]
    )
    seen = maskline.draw(face.replace(vertices=corners, precision=None) + rods, TOP, []).segments()
    right = shapely.multilinestrings(rods.vertices[:, :2].reshape(3, 2, 2)) - shapely.Polygon(
        corners[:-1]
    )
    assert length(seen) == pytest.approx(right.length, abs=1e-3)


@pytest.mark.parametrize("view", [USUAL, View.perspective((4, 3, 3))])
def test_a_very_fine_curve_is_hatched_in_strips_as_a_coarser_one_is(view):
    coarse, fine = (
        length(layer(maskline.draw(cylinder(1, 1, sides), view, shading="cross", hatch_mm=3)))
        for sides in (500, 8000)
    )
    assert fine == pytest.approx(coarse, rel=2e-3)


@pytest.mark.parametrize("shading", ["cross", "form"])
def test_a_disc_of_many_sides_is_shaded_in_little_memory(shading):
    settings = {"shading": shading, "lights": [Light((0, -1, 0))], "shadows": True}
    maskline.draw(disc(30, True), USUAL, **settings)
    tracemalloc.start()
    maskline.draw(disc(10_000, True), USUAL, **settings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6


@pytest.mark.parametrize("kind", ["suggestive", "ridges"])
def test_faces_of_no_area_have_no_lines_of_shape(kind):
    assert not len(maskline.draw(maskline.Model(np.eye(3), [[0, 1, 1]]), lines=kind).segments())
