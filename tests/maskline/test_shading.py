import io

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image

import maskline
from devices.framebuffer.colours import light_of
from maskline.shading import Light, Material, Stripes, Values, shade
from plotter.base.arrays import unit
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.shapes import box, torus
from plotter.view import View

TOP = View.named("top")
UNLIT = Material(diffuse=0, specular=0, ambient=1)
PAPER = Material(diffuse=0.6, specular=0.4, shininess=2, ambient=0)
SQUARE = Model([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [[0, 1, 2, 3]])


def sphere(steps):
    """A torus with no hole covers the sphere twice."""
    model = torus(steps, steps, major=0)
    return model.replace(corner_normals=model.vertices[model.faces.indices])


def colours_at(picture, points):
    columns, rows = picture.locate(points).astype(int).T
    return picture.pixels[rows, columns].astype(int)


def picture_points(picture):
    """(height, width, 2): the middle of each pixel."""
    rows, columns = np.indices(picture.pixels.shape[:2])
    return picture.viewport.to_picture(np.dstack([columns + 0.5, len(rows) - rows - 0.5]))


def energy(model, view, lamp, **keywords):
    picture = shade(
        model,
        view,
        paint="white",
        background="black",
        material=PAPER,
        lights=[Light(lamp)],
        **keywords,
    )
    return light_of(picture.pixels[..., 0]), picture_points(picture)


def formula(normals, lamp, to_eye):
    to_light = unit(np.array(lamp, float))
    cos_i = normals @ to_light
    cos_s = ((2 * cos_i[..., None] * normals - to_light) * to_eye).sum(axis=-1)
    return np.where(cos_i > 0, 0.6 * cos_i + 0.4 * np.maximum(cos_s, 0) ** 2, 0)


@pytest.mark.parametrize("shading", ["faceted", "gouraud", "phong"])
@pytest.mark.parametrize("side", ["top", "bottom"])
def test_a_plane_has_the_papers_worked_brightness_from_either_side(shading, side):
    light, _ = energy(SQUARE, View.named(side), (3**0.5, 0, 1), size=20, shading=shading)
    assert np.allclose(light[2:-2, 2:-2], 0.4, atol=0.004)


@pytest.mark.parametrize(
    ("shading", "error"), [("phong", 0.006), ("gouraud", 0.02), ("faceted", 0.1)]
)
def test_a_sphere_follows_the_closed_form(shading, error):
    light, points = energy(sphere(64), View.parallel(), (-1, 1, 3), size=96, shading=shading)
    inside = (points**2).sum(axis=2) < 0.7
    normals = np.column_stack([points[inside], np.sqrt(1 - (points[inside] ** 2).sum(axis=1))])
    errors = np.abs(light[inside] - formula(normals, (-1, 1, 3), (0, 0, 1)))
    assert error / 6 < errors.max() < error


def test_phong_finds_a_highlight_inside_a_face_and_gouraud_misses_it():
    view = View.perspective((0, 0, 1.5))
    phong, points = energy(SQUARE, view, (0, 0, 1), size=41)
    gouraud, _ = energy(SQUARE, view, (0, 0, 1), size=41, shading="gouraud")
    to_eye = unit(np.dstack([-points, np.full((41, 41), 1.5)]))
    expected = formula(np.array([0.0, 0, 1]), (0, 0, 1), to_eye)
    assert np.allclose(phong[3:-3, 3:-3], expected[3:-3, 3:-3], atol=0.006)
    assert np.allclose(gouraud[3:-3, 3:-3], 0.6 + 0.4 * 2.25 / 4.25, atol=0.006)


def test_anti_aliased_coverage_adds_up_to_the_area():
    picture = shade(SQUARE, View.parallel(20, 40), size=64, paint="black", material=UNLIT)
    area = 4 * np.sin(np.radians(40)) * picture.viewport.scale**2
    assert (1 - light_of(picture.pixels[..., 0])).sum() == pytest.approx(area, rel=2e-3)
    assert len(np.unique(picture.pixels)) > 8


@pytest.mark.parametrize("antialias", [True, False])
def test_no_background_shows_from_inside_a_closed_model(antialias):
    view = View.perspective((3, 0, 0.1), (2, 3, 0), fov=120)
    picture = shade(
        torus(40, 20), view, size=128, paint="black", material=UNLIT, antialias=antialias
    )
    assert picture.pixels.max() == 0


def test_each_object_has_its_colour_and_the_nearest_is_seen():
    model = Model.merged([box((0, 0, 2), (2, 1, 3), "near"), box((1, 0, 0), (3, 1, 1), "far")])
    for paint in (["red", "blue"], {"far": "blue", "near": "red"}):
        picture = shade(model, TOP, size=60, paint=paint, material=UNLIT)
        assert colours_at(picture, [(1.5, 0.5), (2.5, 0.5)]).tolist() == [[255, 0, 0], [0, 0, 255]]


def test_a_model_far_from_the_origin_looks_the_same():
    here = torus(24, 12)
    far = here.replace(vertices=here.vertices + 1e6)
    assert np.abs(shade(here, size=64).pixels - shade(far, size=64).pixels.astype(int)).max() <= 1


def test_vertex_values_are_blended_truly_in_perspective():
    view = View.perspective((2.5, 0.5, 1.5))
    paint = Values(SQUARE.vertices[:, 0], "vertex", colour_map="gray", bar=False)
    picture = shade(SQUARE, view, size=400, paint=paint, material=UNLIT)
    points = np.array([(-0.5, 0.2, 0), (0, 0, 0), (0.5, -0.3, 0)])
    assert np.allclose(colours_at(picture, view.project(points))[:, 0], [64, 128, 191], atol=3)


def test_face_values_are_clamped_to_the_range_and_nan_is_grey():
    cubes = box([(x, 0, 0) for x in range(4)], [(x + 1, 1, 1) for x in range(4)])
    paint = Values(np.repeat([-9, 0.001, 9, np.nan], 6), range=(-1, 1), colour_map="viridis")
    picture = shade(cubes, TOP, size=200, paint=paint, material=UNLIT)
    expected = [*colormaps["viridis"]([0, 128, 255], bytes=True)[:, :3], (160, 160, 160)]
    assert np.array_equal(colours_at(picture, [(x + 0.5, 0.5) for x in range(4)]), expected)


def test_the_colour_bar_runs_from_low_at_the_foot_to_high_at_the_top_and_is_labelled():
    def bar(label):
        picture = shade(SQUARE, TOP, size=300, paint=Values([0, 1, 2, 3], label=label, bands=2))
        return picture.pixels[:, picture.viewport.size[0] :]

    low, high = colormaps["turbo"]([0.25, 0.75], bytes=True)[:, :3]
    assert np.array_equal(bar("Cp")[[200, 100], 5], [low, high])
    assert not np.array_equal(bar("Cp"), bar("Mach"))


def test_a_sphere_mirrors_half_of_the_lamps_twice_over_its_middle():
    """Along its equator the reflected ray makes one whole turn."""
    picture = shade(sphere(64), TOP, size=400, paint=Stripes(6), material=UNLIT, background="black")
    is_lamp = picture.pixels[:, 200, 0] > 128
    assert (np.diff(is_lamp.astype(int)) == 1).sum() in (6, 7)  # one may be cut by the rim


@pytest.mark.parametrize("planes", [1, 3, 8])
def test_period_hardware_has_512_lines_and_a_small_table(planes):
    picture = shade(torus(24, 12), bit_planes=planes)
    assert picture.image.size == (512, 512)
    assert 2 <= len(picture.image.getcolors()) <= 2**planes
    assert (picture.pixels[:20] == 255).all()


def test_dithering_keeps_the_mean_tone():
    def blurred(**keywords):
        picture = shade(sphere(32), size=256, paint="white", background="black", **keywords)
        return np.asarray(picture.image.convert("L").reduce(16)).astype(int)

    assert np.abs(blurred(bit_planes=2) - blurred(antialias=False)).max() <= 6


@pytest.mark.parametrize("view", [View.parallel(), View.perspective((3, -4, 3), (0.5, 0.5, 0.5))])
def test_lines_lie_on_the_shaded_outline_to_a_fraction_of_a_pixel(view):
    keywords = {"size": (151, 120), "paint": "black", "material": UNLIT}
    solid = 1 - light_of(shade(box(), view, **keywords).pixels[..., 0])
    drawing = maskline.draw(box(), view)
    keywords |= {"paint": "white", "lines": drawing}
    ink = (255 - shade(box(), view, **keywords).pixels[..., 0]) / 235
    half_covered = np.abs(solid - 0.5) < 0.1
    assert half_covered.sum() > 30
    assert ink[half_covered].min() > 0.8


def test_true_overlays_the_usual_drawing():
    usual = shade(box(), size=64, lines=maskline.draw(box(), View.parallel()))
    assert np.array_equal(shade(box(), size=64, lines=True).pixels, usual.pixels)


def test_from_inside_the_picture_has_the_drawings_frame():
    view = View.perspective((0.5, 0.4, 0.3), (1, 1, 0))
    frame = maskline.draw(box(), view).frame
    assert np.allclose(shade(box(), view, size=32).viewport.box, frame)


def test_nothing_is_shown_outside_a_window():
    view = TOP.within((-0.25, -0.5, 0.25, 0.5))
    pixels = shade(SQUARE, view, size=40, paint="black", material=UNLIT).pixels[20, :, 0]
    assert pixels.tolist() == [255] * 10 + [0] * 20 + [255] * 10


def test_a_picture_shows_itself_in_jupyter():
    picture = maskline.shade(box(), size=(30, 20))
    assert np.array_equal(Image.open(io.BytesIO(picture._repr_png_())), picture.pixels)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"size": 0}, "from 1 to 16384"),
        ({"size": 1.5}, "whole number"),
        ({"shading": "flat"}, "not 'flat'"),
        ({"paint": "blurple"}, "not a colour"),
        ({"paint": {"lid": "red"}}, "no object is named 'lid'"),
        ({"paint": Values([1, 2])}, "6 faces and 8 vertices"),
        ({"paint": Values([np.nan] * 6)}, "none of the values"),
        ({"paint": Values(range(6), colour_map="mud")}, "no colour map"),
        ({"paint": np.arange(6.0)}, "Values"),
        ({"bit_planes": 9}, "from 1 to 8"),
    ],
)
def test_bad_requests_are_refused_with_their_cause(keywords, cause):
    with pytest.raises(MasklineError, match=cause):
        shade(box(), **keywords)
