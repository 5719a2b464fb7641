"""What `detail_mm` does: no noise, no blots, and every true edge."""

import numpy as np
import pytest
import shapely
import trimesh
from scipy.spatial.transform import Rotation

import maskline
from maskline import Layout, Model, Pen, View, shapes
from plotter.shapes import box, cylinder, torus
from plotter.topology import mesh_of
from plotter.topology.creases import true_creases
from tests.support.coverage import length

USUAL, TOP, FRONT = View.parallel(30, 25), View.named("top"), View.named("front")
FULL_SIZE = {"layout": Layout(paper="a3", scale=1), "detail_mm": 0.3}


def ink(segments):
    return shapely.multilinestrings(shapely.linestrings(segments))


def samples(segments, step=0.2):
    return shapely.points(shapely.get_coordinates(shapely.segmentize(ink(segments), step)))


def farthest(these, those):
    tree = shapely.STRtree(shapely.linestrings(those))
    return tree.query_nearest(samples(these), return_distance=True)[1].max()


def enclosed_area(segments):
    parts = shapely.get_parts(
        shapely.union_all(shapely.buffer(shapely.linestrings(segments), 0.05))
    )
    return max(shapely.Polygon(part.exterior).area for part in parts)


def stroke_lengths(drawing):
    return np.array([shapely.LineString(path).length for path in maskline.order(drawing).paths()])


def scaled(model, size):
    return model.replace(vertices=model.vertices * size / np.ptp(model.bounds, axis=0).max())


def rough_ball(noise, seed=0):
    ball = trimesh.creation.icosphere(5, 90)
    jitter = np.random.default_rng(seed).normal(0, noise, ball.vertices.shape)
    return Model(ball.vertices + jitter, ball.faces)


@pytest.mark.parametrize(("noise", "excess"), [(0.15, 0.05), (0.4, 0.2)])
def test_a_rough_ball_is_one_whole_outline(noise, excess):
    ball = rough_ball(noise)
    exact, clean = maskline.draw(ball, USUAL), maskline.draw(ball, USUAL, **FULL_SIZE)
    assert length(exact.segments()) > 1.5 * 2 * np.pi * 90
    assert length(clean.segments()) == pytest.approx(2 * np.pi * 90, rel=excess)
    assert enclosed_area(clean.segments()) == pytest.approx(np.pi * 90**2, rel=0.015)
    assert (stroke_lengths(clean) < 2).mean() <= 0.1


@pytest.mark.parametrize("azimuth", [-60, 100])
def test_the_bunny_has_few_short_strokes_and_a_whole_outline(shared_data, azimuth):
    bunny = scaled(maskline.load(shared_data / "more/scans/stanford-bunny.obj"), 190)
    view = View.parallel(azimuth, 25, up="y")
    exact, clean = maskline.draw(bunny, view), maskline.draw(bunny, view, **FULL_SIZE)
    assert (stroke_lengths(exact) < 2).mean() > 0.3
    assert (stroke_lengths(clean) < 2).mean() <= 0.1
    assert enclosed_area(clean.segments()) == pytest.approx(enclosed_area(exact.segments()), 2e-3)
    assert farthest(clean.segments(), exact.segments()) < 0.3


def polyhedra():
    yield from (trimesh.creation.icosahedron(), trimesh.creation.cone(1, 0.8, 7))
    profile = [(0.02, 0), (1, 0), (1, 0.9), (0.9, 1), (0.02, 1), (0.02, 0)]  # a chamfer, a pinhole
    yield from (trimesh.creation.revolve(profile, sections=sides) for sides in (6, 13, 64))
    yield trimesh.creation.box().subdivide().subdivide()


@pytest.mark.parametrize("solid", [*polyhedra()])
@pytest.mark.parametrize("decimals", [5, 12])
def test_made_shapes_keep_every_crease_however_turned_and_rounded(solid, decimals):
    turned = Rotation.random(random_state=decimals).apply(np.array(solid.vertices))
    beside_a_curve = Model.merged([Model((turned + 9).round(decimals), solid.faces), torus(30, 20)])
    mesh = mesh_of(beside_a_curve)
    assert mesh.wings.creases(30).any()
    assert np.array_equal(true_creases(mesh, 30), mesh.wings.creases(30))


def test_a_noisy_cube_keeps_its_edges_and_loses_its_noise():
    cube = trimesh.creation.box((100, 100, 100))
    for _ in range(5):
        cube = cube.subdivide()
    noise = np.random.default_rng(1).normal(0, 0.35, cube.vertices.shape)
    mesh = mesh_of(Model(cube.vertices + noise, cube.faces))
    middles = cube.vertices[mesh.wings.ends].mean(axis=1)
    is_edge = (np.abs(middles) == 50).sum(axis=1) == 2
    assert (mesh.wings.creases(30) & ~is_edge).sum() > 100
    assert (true_creases(mesh, 30) != is_edge).sum() < 0.03 * is_edge.sum()


def test_whoever_asks_for_gentle_folds_gets_the_facets():
    mesh = mesh_of(rough_ball(0.15))
    assert np.array_equal(true_creases(mesh, 10), mesh.wings.creases(10))


@pytest.mark.parametrize(("pen_mm", "lines"), [(None, 1), (0.1, 2)])
def test_a_thin_plate_is_one_line_if_the_pen_is_wider(pen_mm, lines):
    pens = {"visible": Pen(1, width_mm=pen_mm)}
    drawing = maskline.draw(box(high=(50, 20, 0.2)), FRONT, pens=pens, **FULL_SIZE)
    assert length(drawing.segments()) == pytest.approx(50 * lines, abs=0.5)


def test_lines_with_room_and_the_tips_where_they_meet_are_untouched():
    model = Model.merged([box(high=(30, 20, 10)), cylinder(8, 25)])
    exact, clean = maskline.draw(model, USUAL), maskline.draw(model, USUAL, **FULL_SIZE)
    assert length(clean.segments()) == pytest.approx(length(exact.segments()), rel=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_what_is_left_out_of_a_crowd_is_under_the_ink_that_stays(seed):
    random = np.random.default_rng(seed)
    ends = np.zeros((60, 2, 3))
    ends[..., 0], ends[..., 1] = (
        random.uniform((0, 25), (15, 40), (60, 2)),
        random.random((60, 2)) * 2,
    )
    crowd = Model(ends.reshape(-1, 3), lines=np.arange(120).reshape(-1, 2))
    exact, clean = (maskline.draw(crowd, TOP, **more).segments() for more in ({}, FULL_SIZE))
    assert farthest(exact, clean) < 0.36
    assert length(clean) < 0.3 * length(exact)


def test_no_hidden_line_runs_inside_a_visible_one(shared_data):
    fandisk = scaled(maskline.load(shared_data / "meshes/fandisk.obj"), 190)

    def share_inside(drawing):
        seen, hidden = (drawing.layer(name).strokes.segments() for name in ("visible", "hidden"))
        inside = shapely.intersection(shapely.linestrings(hidden), ink(seen).buffer(0.25))
        return shapely.length(inside).sum() / length(hidden)

    assert share_inside(maskline.draw(fandisk, FRONT, hidden="dashed")) > 0.5
    assert share_inside(maskline.draw(fandisk, FRONT, hidden="dashed", **FULL_SIZE)) < 0.04


def test_a_line_that_tells_shape_gives_way_to_one_beside_it():
    hills = shapes.height_field(lambda x, _: 4 * np.cos(x / 8), (-30, 30), (-30, 30), steps=(60, 6))
    rod = Model([(2, -40, 9), (2, 0, 9)], lines=[[0, 1]])
    drawing = maskline.draw(hills + rod, TOP, "ridges", pens_by="kind", **FULL_SIZE)
    assert length(drawing.layer("lines").strokes.segments()) == pytest.approx(40)
    assert length(drawing.layer("ridges").strokes.segments()) == pytest.approx(30, abs=4)


def test_a_small_drawing_keeps_its_small_edges():
    block, view = box(high=(2, 4, 3)), View.parallel(3, 25)
    exact, clean = maskline.draw(block, view), maskline.draw(block, view, **FULL_SIZE)
    assert np.array_equal(clean.segments(), exact.segments())


def test_tiles_clean_a_rough_ball_to_within_a_whisker():
    ball = rough_ball(0.15)
    whole, tiled = (maskline.draw(ball, USUAL, memory=m, **FULL_SIZE) for m in (None, 4e6))
    assert farthest(whole.segments(), tiled.segments()) < 1
    assert farthest(tiled.segments(), whole.segments()) < 1


@pytest.mark.parametrize("height", [2, 12])
@pytest.mark.parametrize("hidden", [False, True])
def test_a_boss_that_runs_into_a_fillet_keeps_its_sides(height, hidden):
    turns = np.linspace(0, np.pi / 2, 7)
    fillet = np.column_stack([12 - 2 * np.sin(turns), 2 - 2 * np.cos(turns)])
    profile = [(0, -3), (30, -3), (30, 0), *fillet, (10, 2 + height), (0, 2 + height)]
    boss = Model.from_trimesh(trimesh.creation.revolve(profile, sections=40))
    view = View.parallel(30, -25) if hidden else USUAL
    drawing = maskline.draw(boss, view, hidden="dashed", **FULL_SIZE)
    sides = view.project(np.array([[0, 0, 2.0], [0, 0, 2 + height]])) + np.array(
        [[(-10, 0)], [(10, 0)]]
    )
    assert farthest(sides, drawing.segments()) < 0.5


@pytest.mark.parametrize(
    "other, shift",
    [
        (box((-1e6, -1e6, -11), (1e6, 1e6, -10.5)), 0),
        (box((1e5, 0, 0), (1e5 + 1, 1, 1)), 0),
        (None, 3e3),
        (None, 4e4),
    ],
)
@pytest.mark.parametrize("is_perspective", [False, True])
def test_far_things_and_rounding_take_no_cusp_from_a_ring(other, shift, is_perspective):
    ring = torus(48, 24)
    ring = ring.replace(vertices=ring.vertices * 40 / ring.vertices.max() * (1, 1, 0.8))

    def drawn(model, shift):
        middle = np.full(3, shift)
        view = View.perspective(middle + np.array([90, 60, 50]), middle, fov=45)
        if not is_perspective:
            x, y = USUAL.project(middle)[:2]
            view = View.parallel(30, 25, window=(x - 50, y - 50, x + 50, y + 50))
        rounded = model.replace(vertices=(model.vertices + shift).astype(np.float32))
        return maskline.draw(rounded, view, "silhouettes", detail_mm=0.3).segments()

    found = drawn(ring if other is None else Model.merged([ring, other]), shift)
    assert length(found) == pytest.approx(length(drawn(ring, 0)), rel=0.003)
