import json

import numpy as np
import pytest
import trimesh

import maskline
from maskline import MasklineError, MasklineWarning, View, shapes
from plotter.topology import triangulate
from plotter.topology.nearest import TriangleTree
from tests.support.hpgl import length

SQUARE = np.array([(0, 0), (4, 0), (4, 4), (0, 4)])
POLYGON = 48 * np.sin(2 * np.pi / 96)  # the area of 96 sides round a radius of 1


def as_trimesh(model):
    return trimesh.Trimesh(
        model.vertices, model.faces.indices[triangulate(model)[0]], process=False
    )


SOLIDS = {
    "box": (lambda: shapes.box((1, 2, 3), (0, 0, 0), lines=3), 6, 1e-12),
    "sphere": (lambda: shapes.sphere((3, 0, 0), 2, lines=(12, 6)), 32 / 3 * np.pi, 3e-3),
    "cylinder": (lambda: shapes.cylinder((1, 1, 1), (2, 3, 3), 2), 12 * POLYGON, 1e-12),
    "cone": (lambda: shapes.cone((0, 0, 0), (0, -3, 0), 2, lines=8), 4 * POLYGON, 1e-12),
    "frustum": (lambda: shapes.cone((0, 0, 0), (3, 0, 0), 2, 1), 7 * POLYGON, 1e-12),
    "torus": (lambda: shapes.torus((0, 0, 5), 3, 1, lines=7), 6 * np.pi**2, 3e-3),
    "extrusion": (lambda: shapes.extrusion(SQUARE[::-1], 2, holes=[SQUARE / 4 + 1]), 30, 1e-12),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SOLIDS)
def test_a_solid_is_closed_and_wound_outward_and_has_its_volume(name):
    make, volume, error = SOLIDS[name]
    mesh = as_trimesh(make())
    assert mesh.is_watertight and mesh.is_winding_consistent
    assert mesh.volume == pytest.approx(volume, rel=error)
    assert len(maskline.draw(make()).segments())


def test_ruled_lines_are_drawn_whole():
    ball = shapes.sphere(lines=(8, 0))
    ink = maskline.draw(ball, View.named("top"), lines=()).segments()
    assert length(ink) == pytest.approx(8)
    hill = shapes.height_field(lambda x, y: np.sin(3 * x) * np.cos(2 * y), lines=(5, 4), steps=20)
    assert length(maskline.draw(hill, View.named("top"), lines=()).segments()) == pytest.approx(22)
    striped = shapes.box((0, 0, 0), (2, 2, 2), lines=(0, 0, 4))
    assert length(maskline.draw(striped, View.named("front")).segments()) == pytest.approx(14)


def test_a_table_of_heights_has_its_rows_along_x():
    field = shapes.height_field([[0, 1, 2], [3, 4, 5]], (0, 2), (0, 1))
    assert field.vertices[:, 2] == pytest.approx(field.vertices[:, :2] @ (1, 3))


def test_models_add_move_turn_and_scale():
    box = shapes.box((0, 0, 0), (1, 2, 3))
    assert box.moved(1, 0, -1).bounds.tolist() == [[1, 0, -1], [2, 2, 2]]
    assert box.turned(90).bounds.tolist() == [[-2, 0, 0], [0, 1, 3]]
    assert box.turned(120, (1, 1, 1)).bounds == pytest.approx(np.array([[0, 0, 0], [3, 1, 2]]))
    assert box.scaled((2, 1, 1), about=(1, 0, 0)).bounds.tolist() == [[-1, 0, 0], [1, 2, 3]]
    scene = sum([box, shapes.sphere((3, 0, 0), 1)])
    assert scene.object_names == ("box", "sphere")
    assert scene.only("SPH*").bounds.tolist() == scene.without("box").bounds.tolist()
    assert scene.only("box").bounds.tolist() == box.bounds.tolist()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: shapes.sphere((0, 0), 1), "centre"),
        (lambda: shapes.sphere(radius=-1), "radius"),
        (lambda: shapes.cylinder((1, 1, 1), (1, 1, 1)), "both"),
        (lambda: shapes.torus(lines=2.5), "lines"),
        (lambda: shapes.extrusion(SQUARE[[0, 2, 1, 3]]), "Self-intersection"),
        (lambda: shapes.parametric(lambda u, v: (u, v)), "x, y and z"),
        (lambda: shapes.height_field([[0, np.nan], [0, 0]]), "finite"),
        (lambda: shapes.polylines([[(0, 0), (1, 1)]]), "path"),
        (lambda: shapes.box().scaled(0), "factor"),
        (lambda: shapes.box().turned(10, "w"), "axis"),
        (lambda: shapes.box().only("lid"), "there are 'box'"),
        (lambda: shapes.box().without("box"), "nothing is left"),
    ],
)
def test_a_wrong_argument_is_named(make, cause):
    with pytest.raises(MasklineError, match=cause):
        make()


@pytest.mark.parametrize("seed", range(3))
def test_the_nearest_point_is_that_of_a_brute_force(seed):
    random = np.random.default_rng(seed)
    corners = random.normal(size=(37, 1, 3)) + random.normal(size=(37, 3, 3)) ** 3 / 4
    points = 2 * random.normal(size=(50, 3))
    every = trimesh.triangles.closest_point(np.tile(corners, (50, 1, 1)), np.repeat(points, 37, 0))
    least = np.linalg.norm(every.reshape(50, 37, 3) - points[:, None], axis=2).min(axis=1)
    feet, _ = TriangleTree.of(corners).nearest(points)
    assert np.linalg.norm(feet - points, axis=1) == pytest.approx(least)


@pytest.mark.parametrize("lift", [-0.05, 0, 0.05])
def test_a_line_laid_on_hills_is_seen_from_above_as_one_stroke(lift):
    def heights(x, y):
        return 0.2 * np.sin(4 * x) * np.cos(3 * y)

    hills, turn = shapes.height_field(heights, steps=17), np.linspace(0, 12, 90)
    x, y = 0.07 * turn * np.cos(turn), 0.07 * turn * np.sin(turn)
    path = np.column_stack([x, y, heights(x, y) + lift])
    laid = shapes.polylines([path], on=hills)
    seen, whole = (maskline.draw(one, View.named("top"), ()) for one in (hills + laid, laid))
    assert len(laid.lines) == 1
    assert length(seen.segments()) == pytest.approx(length(whole.segments()))
    assert length(seen.segments()) == pytest.approx(np.hypot(*np.diff([x, y])).sum(), rel=0.03)


def test_a_line_laid_across_a_gap_is_parted_there():
    both = shapes.box((0, 0, 0), (1, 1, 1)) + shapes.box((2, 0, 0), (3, 1, 1))
    laid = shapes.polylines([[(0.2, 0.4, 1.1), (2.8, 0.4, 1.1)]], on=both)
    ends = [laid.vertices[line[[0, -1]], 0] for line in laid.lines]
    assert np.array(ends) == pytest.approx(np.array([[0.2, 1], [2, 2.8]]))


def test_an_assembly_explodes_by_its_objects_or_else_by_its_pieces():
    touching = shapes.box((0, 0, 0), (1, 1, 1)) + shapes.box((1, 0, 0), (2, 1, 1))
    assert touching.exploded(1).bounds[:, 0].tolist() == [-0.5, 2.5]
    apart = (shapes.box() + shapes.box().moved(2, 0, 0)).replace(face_objects=None)
    assert apart.exploded(0.5).bounds[:, 0].tolist() == [-0.5, 3.5]
    with pytest.warns(MasklineWarning, match="one piece"):
        shapes.box().exploded(1)


def test_the_command_takes_several_models_and_chooses_among_them(run):
    maskline.save(shapes.box(), "base.stl")
    maskline.save(shapes.box().moved(0, 0, 3), "lid.stl")

    def heights(*options):
        report = json.loads(run("draw", "base.stl", "lid.stl", *options, "--json").out)
        return [corner[2] for corner in report["bounds"]]

    assert heights() == heights("--memory", "1GB") == [0, 4]
    assert heights("--only", "lid") == heights("--without", "b*") == [3, 4]
    assert heights("--explode", 1) == [-1.5, 5.5]
    assert "'model'" in run("draw", "base.stl", "--only", "lid").refusal()
