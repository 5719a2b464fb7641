"""Cast shadows, against closed forms and against rays."""

import math

import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

import maskline
from maskline import Layout, MasklineWarning, Model, Plane, View, shapes
from plotter.shapes import box
from plotter.topology import triangulate
from tests.support.coverage import doubled, length

TOP = View.named("top")
FINE = {"layout": Layout(paper="a0", scale=20), "hatch_mm": 0.2, "shadows": True}
SPACING = 0.01


def shadows(drawing):
    return drawing.layer("shadows").strokes.segments()


def direction(azimuth, elevation):
    a, e = np.radians([azimuth, elevation])
    return np.array([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)])


@pytest.mark.parametrize("up", "zy")
@pytest.mark.parametrize("sun", [(0, 45), (30, 20), (-135, 60), (90, 45)])
def test_a_boxs_shadow_on_the_ground_has_its_exact_edges(sun, up):
    block = box((0, 0, 0), (1, 2, 3)) if up == "z" else box((0, 0, -2), (1, 3, 0))
    found = shadows(maskline.draw(block, View.named("top", up=up), sun=sun, ground=True, **FINE))
    foot = shapely.box(0, 0, 1, 2)
    tip = np.array(foot.exterior.coords) - 3 * direction(*sun)[:2] / direction(*sun)[2]
    right = shapely.MultiPoint([*foot.exterior.coords, *tip]).convex_hull - foot
    assert length(found) * SPACING == pytest.approx(right.area, rel=0.01)
    assert shapely.distance(shapely.points(found.reshape(-1, 2)), right.boundary).max() < 1e-9


@pytest.mark.parametrize("detail_mm", [0, 0.3])
def test_a_ball_casts_an_ellipse_and_is_half_dark(detail_mm):
    ball = Model.merged([shapes.sphere((0, 0, 4), 1), box((-9, -2, -1), (2, 2, 0))])
    found = shadows(maskline.draw(ball, TOP, sun=(0, 30), detail_mm=detail_mm, **FINE))
    on_ball = found[:, 0, 0] > -2
    assert length(found[~on_ball]) * SPACING == pytest.approx(2 * math.pi, rel=0.015)
    assert length(found[on_ball]) * SPACING == pytest.approx(math.pi / 4, rel=0.03)


def first_hits(corners, origins, ways):
    """The distance along each ray to the nearest triangle (Möller and Trumbore)."""
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    offsets, turned = origins[:, None] - corners[:, 0], np.cross(ways[:, None], other)
    with np.errstate(all="ignore"):
        scale, spun = 1 / (turned * one).sum(axis=2), np.cross(offsets, one)
        u, v = (offsets * turned).sum(axis=2) * scale, (spun * ways[:, None]).sum(axis=2) * scale
        reach = (spun * other).sum(axis=2) * scale
        return np.where((u >= 0) & (v >= 0) & (u + v <= 1) & (reach > 1e-9), reach, np.inf).min(1)


def are_dark(model, view, sun, places):
    """By rays: whether the eye sees, at each place, a point of the model that the sun does not."""
    corners = model.vertices[model.faces.indices[triangulate(model)[0]]]
    points = view.target + places @ np.linalg.inv(view.axes)[:, :2].T
    starts = view.eye + 0 * points if view.is_perspective else points + 99 * view.axes[2]
    reach = first_hits(corners, starts, points - starts)
    seen = starts + np.where(reach < np.inf, reach - 1e-7, 0)[:, None] * (points - starts)
    return (reach < np.inf) & (first_hits(corners, seen, direction(*sun) + 0 * seen) < np.inf)


def heap(seed):
    random = np.random.default_rng(seed)
    turns = Rotation.random(5, random_state=random).as_matrix()
    parts = [box(high=random.uniform(0.3, 2, 3)) for _ in turns]
    parts = [
        part.replace(vertices=part.vertices @ turn + random.uniform(-1.5, 1.5, 3))
        for part, turn in zip(parts, turns, strict=True)
    ]
    sheet = Model(random.uniform(-3, 3, (3, 3)), [[0, 1, 2]])
    return Model.merged([*parts, sheet, box((-4, -4, -4), (4, 4, -3))]), random.uniform(
        20, (360, 70)
    )


VIEWS = [View.parallel(), View.perspective((9, -7, 6)), View.named("cabinet")]
VIEWS.append(View.perspective((3, -3, 2), fov=70))


@pytest.mark.parametrize(("seed", "view"), [*enumerate(VIEWS * 2)])
def test_shadows_are_where_rays_say(seed, view):
    model, sun = heap(seed)
    drawing = maskline.draw(model, view, [], sun=tuple(sun), shadows=True, hatch_mm=4)
    found = shadows(drawing)
    left, _, right, _ = drawing.frame or (-7, 0, 7, 0)
    xs, ys = np.meshgrid(
        np.linspace(left, right, 90)[1:-1] + 1e-4, np.unique(found[:, 0, 1].round(9))
    )
    places = np.column_stack([xs.ravel(), ys.ravel()])
    is_inked = shapely.dwithin(shapely.points(places), shapely.multilinestrings(found), 1e-7)
    assert is_inked.sum() > 50
    assert not places[is_inked != are_dark(model, view, sun, places)].tolist()


@pytest.mark.parametrize(("seed", "view"), [*enumerate(VIEWS)])
@pytest.mark.parametrize("shading", ["phong", "gouraud"])
def test_a_shaded_picture_has_the_same_shadows(seed, view, shading):
    model, sun = heap(seed)
    look = {"size": 64, "sun": tuple(sun), "antialias": False, "shading": shading}
    cast = maskline.shade(model, view, shadows=True, **look)
    lit = np.array(maskline.shade(model, view, **look).image, int).sum(axis=2).ravel()
    is_darker = np.array(cast.image, int).sum(axis=2).ravel() < lit
    pixels = (np.indices((64, 64)).reshape(2, -1).T[:, ::-1] - 31.5) * (1, -1)
    places = pixels / cast.viewport.scale + cast.viewport.centre
    is_dark = are_dark(model, view, sun, places)
    assert is_darker.sum() > 20
    assert not (is_darker & ~is_dark).any()
    # What is dark and no darker faces away from the sun, so that it was dark already.
    fill = maskline.shade(model, view, **look | {"sun": None}, lights=FILL)
    unlit = np.array(fill.image, int).sum(axis=2).ravel()
    assert np.abs(np.array(cast.image, int).sum(axis=2).ravel() - unlit)[is_dark].max() <= 3


FILL = maskline.shade.__kwdefaults__["lights"][1:]


def test_the_ground_of_a_shaded_picture_has_the_shadows_area():
    picture = maskline.shade(box(), TOP, size=200, sun=(180, 30), shadows=True, ground=True)
    grey = np.array(picture.image)[..., 0]
    is_shadow = grey == grey[100, 150]
    assert grey[100, 150] < 200
    assert is_shadow.sum() / picture.viewport.scale**2 == pytest.approx(math.sqrt(3), rel=0.04)


def test_a_floor_in_the_ground_takes_each_shadow_once():
    floors = Model.merged(
        [box(), Model([[-3, -1, 0], [2, -1, 0], [2, 2, 0], [-3, 2, 0]], [range(4)])]
    )
    settings = FINE | {"hatch_mm": 2}
    found = shadows(maskline.draw(floors, TOP, sun=(0, 45), ground=True, **settings))
    assert length(found) == pytest.approx(10)
    assert doubled(found) < 1e-9


def test_what_is_cut_away_casts_no_shadow_and_a_cut_face_takes_one():
    steps = Model.merged([box((0, 0, 0), (1, 1, 9)), box((-4, 0, 0), (0, 1, 1))])
    cut = {"cut": Plane((-1, 0, 1), 3), "section_hatch": "none"}
    found = shadows(maskline.draw(steps, TOP, sun=(0, 30), **FINE, **cut))
    assert length(found) * SPACING == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize("shading", ["hatch", "cross", "form"])
def test_a_shadow_darkens_any_shading(shading):
    scene = Model.merged([box((0, 0, 1), (1, 1, 2)), box((-4, -1, -1), (2, 2, 0))])
    plain, cast = (
        maskline.draw(scene, TOP, sun=(0, 30), shading=shading, shadows=on) for on in (0, 1)
    )
    inside = shapely.box(-3, 0.1, -1, 0.9)
    before, after = (shapely.multilinestrings(d.segments()) & inside for d in (plain, cast))
    assert after.length > 1.5 * before.length > 0


def test_the_sun_stays_where_it_is_as_the_eye_moves():
    def hatch_on_top(azimuth):
        view = View.parallel(azimuth, 90)
        drawing = maskline.draw(box(), view, shading="cross", sun=(0, 12), layout=Layout(scale=99))
        return length(drawing.layer("hatch").strokes.segments())

    assert hatch_on_top(0) == pytest.approx(hatch_on_top(130), rel=0.02)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sun": (0, 40)}, "--sun has no effect here; add --shading or --shadows"),
        ({"ground": True}, "--ground has no effect"),
        ({"sun": (0, -10), "shadows": True, "ground": True}, "not above it"),
    ],
)
def test_a_shadow_that_cannot_fall_earns_a_note(settings, words):
    with pytest.warns(MasklineWarning, match=words):
        maskline.draw(box(), **settings)
