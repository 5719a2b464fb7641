from collections import Counter

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import maskline
from plotter.features.extent import true_bounds
from plotter.features.rounds import rounds_of
from tests.support.folders import CASES, EXAMPLES
from tests.support.parts import arc, plate, rectangle, turned

PLATE = plate(rectangle(80, 50, 6), 8, [arc(15, 15, 3), arc(65, 15, 3), arc(40, 30, 8, steps=20)])
FILLETED = CASES / "solids" / "filleted-block.obj"


def sizes(model, digits=2, **settings):
    return Counter(
        (round(2 * one.radius, digits), one.is_hollow, round(np.degrees(one.sweep) / 10) * 10)
        for one in rounds_of(model, **settings)
    )


@pytest.mark.parametrize("seed", range(12))
def test_rounds_are_the_same_however_the_part_is_turned_wound_and_saved(seed, tmp_path):
    random = np.random.default_rng(seed)
    points = Rotation.random(random_state=seed).apply(PLATE.vertices.copy()) * (1, (-1) ** seed, 1)
    points += random.uniform(-200, 200, 3)
    faces = [face[:: random.choice([1, -1])] for face in random.permutation(list(PLATE.faces))]
    path = tmp_path / ("a.stl" if seed % 3 == 0 else "a.obj")
    maskline.save(maskline.Model(points.round([9, 4, 6][seed % 3]), faces), path)
    wanted = {(6, True, 360): 2, (16, True, 360): 1, (12, False, 90): 4}
    assert sizes(maskline.load(path)) == wanted


@pytest.mark.parametrize(
    "model",
    [
        plate(rectangle(40, 40), 5, [arc(20, 20, 10, steps=6)]),
        plate(rectangle(40, 40), 5, [arc(20, 20, 10, steps=8)]),
        plate(rectangle(40, 40), 5, [arc(0, 0, 10, steps=64) * (1, 0.9) + 20]),
        plate(rectangle(40, 40), 5, [arc(0, 0, 10, steps=64) * (1, 0.99) + 20]),
        turned([(0, 0), (10, 0), (9.9, 20), (0, 20)]),
        plate(arc(0, 0, 10, steps=200) * (1, 0.5), 5),
        turned([(0, 0), (10, 0), (9.5, 20), (0, 20)]),
        turned(arc(20, 0, 5, steps=24), 90),
        maskline.shapes.sphere((0, 0, 0), 5),
    ],
    ids=[
        "hexagon",
        "octagon",
        "oval",
        "slight oval",
        "slight taper",
        "ellipse",
        "taper",
        "torus",
        "sphere",
    ],
)
def test_what_is_not_round_is_not_found(model):
    assert not sizes(model)


def test_a_hole_has_a_depth_from_its_mouth_only_if_it_has_a_floor():
    bores = [(0, 0), (20, 0), (20, 30), (9, 30), (8, 29), (8, 20), (4, 20), (4, 8), (0, 6)]
    depths = {round(one.radius): one.depth for one in rounds_of(turned(bores))}
    assert depths == {20: None, 8: pytest.approx(10), 4: pytest.approx(12)}
    (hole,) = (
        one for one in rounds_of(turned([(3, 0), (9, 0), (9, 5), (5, 5), (3, 3)])) if one.is_hollow
    )
    assert hole.depth is None and hole.countersink == pytest.approx((10, 90))


def test_a_hole_with_a_rounded_mouth_is_found():
    profile = [(5, 0), (20, 0), (20, 20), *arc(7, 18, 2, 90, 180, 6)]
    assert sizes(turned(profile)) == {(40, False, 360): 1, (10, True, 360): 1}


def test_the_true_size_of_a_round_part_is_more_than_its_facets():
    disc = turned([(0, 0), (20, 0), (20, 3), (0, 3)], 18, phase=7)
    assert np.ptp(disc.bounds, axis=0)[1] < 39.99
    assert np.ptp(true_bounds(disc, rounds_of(disc)), axis=0) == pytest.approx((40, 40, 3))


def test_fusing_leaves_out_the_hole_that_the_boss_fills():
    bracket = maskline.load(EXAMPLES / "bracket.obj")
    assert set(sizes(bracket)) - set(sizes(bracket, fuse=True)) >= {(34, True, 360)}


def length_of_tangents(model, view=None, **settings):
    layers = maskline.draw(model, view, **settings).layers
    return sum(one.strokes.pen_down_length() for one in layers if one.name == "tangents")


def test_tangents_lie_where_the_fillets_begin():
    view = maskline.View.named("front")
    assert length_of_tangents(PLATE, view, lines="silhouettes,tangents") == pytest.approx(2 * 8)
    assert not length_of_tangents(PLATE, view)


def test_a_filleted_block_is_no_bare_outline_unless_that_is_asked_for():
    block, top = maskline.load(FILLETED), maskline.View.named("top")
    width, depth, _ = np.ptp(block.bounds, axis=0)
    # Round the flat top, and across each fillet at both ends.
    assert length_of_tangents(block, top) == pytest.approx(2 * (width + depth), rel=1e-6)
    assert not length_of_tangents(block, top, lines="silhouettes,creases,borders,intersections")
    assert maskline.draw(block, top).layer("tangents").width_mm < 0.3


def test_cad_faces_and_their_bare_mesh_give_the_same_rounds_and_tangents():
    pytest.importorskip("cascadio")
    part = maskline.load(EXAMPLES / "housing.step")
    bare = maskline.Model(part.vertices, part.faces)
    assert sizes(part) == sizes(bare)
    top = maskline.View.named("top")
    for model in (part, bare):  # the fillet round the boss meets the plate 21 from its axis
        ring = length_of_tangents(model, top, lines="silhouettes,creases,tangents")
        assert ring == pytest.approx(2 * np.pi * 21, rel=2e-3)


def test_vertices_on_the_chords_do_not_shrink_a_hole():
    ring = arc(20, 20, 5, steps=36)
    split = np.insert(ring, np.arange(1, 36, 3), (ring[:-1:3] + ring[1::3]) / 2, axis=0)
    assert sizes(plate(rectangle(40, 40), 5, [split]), digits=5) == {(10, True, 360): 1}


def test_a_real_stl_files_holes_are_all_found(shared_data):
    block = maskline.load(shared_data / "meshes" / "angle_block.STL")
    holes = sorted(size for size, _, sweep in sizes(block, digits=3) if sweep == 360)
    assert holes == [0.156, 0.266, 0.5]  # 5/32, 17/64 and 1/2 inch


def test_a_cad_ball_is_measured_to_its_surface():
    pytest.importorskip("cascadio")
    ball = maskline.load(CASES / "cad" / "ball.step")
    assert np.ptp(true_bounds(ball, []), axis=0) == pytest.approx([1000] * 3, abs=0.005)


@pytest.mark.parametrize("sides", [12, 24, 48])
def test_holes_are_found_in_a_file_of_two_decimals(sides):
    part = plate(
        rectangle(80, 50), 8, [arc(15.5, 15, 3.3, steps=sides), arc(40, 30, 1.25, steps=sides)]
    )
    rounded = maskline.Model((part.vertices + 0.1234).round(2), part.faces)
    assert sizes(rounded, digits=1) == {(6.6, True, 360): 1, (2.5, True, 360): 1}
