"""Turning, moving, scaling or saving a model, or adding a distant object, changes no drawing."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import maskline
from legacy_inputs.meshes.obj import write_obj
from legacy_inputs.meshes.stl import write_stl
from legacy_inputs.source import Source
from maskline import Layout, MasklineError, Model, Plane, View
from plotter.base.rounding import storage_of
from plotter.shapes import box, cylinder, lattice
from plotter.topology import triangulate
from tests.support import voxels
from tests.support.coverage import doubled, length, uncovered

pytestmark = pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")

# Scenes that a longer run once found drawn wrongly.
HARD = (50, 116, 151, 222, 437, 624, 1299, 1516)


@pytest.mark.parametrize("seed", [*range(32), *HARD])
def test_a_saved_heap_is_drawn_as_its_cells_are(seed):
    assert voxels.faults_of(seed) == []


# With their troubles: inside out, out of order, cracked, far from a companion, or tidied.
TROUBLED = (27, 113, 188, 235, 258, 306, 332, 408, 436, 523, 539, 576, 601, 1379, 2151, 2339)
TROUBLED += (3995, 5945, 6536, 6563, 6609, 13437, 13728, 22135, 24258, 24806, 33440, 40651)


@pytest.mark.parametrize("seed", [*range(100, 112), *TROUBLED])
def test_a_carelessly_saved_heap_is_drawn_as_its_cells_are(seed):
    assert voxels.faults_of(seed, voxels.troubles_of(seed)) == []


def assert_alike(drawn, right, apart):
    assert [one.name for one in drawn.layers] == [one.name for one in right.layers]
    for layer in right.layers:
        ours, theirs = drawn.layer(layer.name).strokes.segments(), layer.strokes.segments()
        faults = uncovered(ours, theirs, apart), uncovered(theirs, ours, apart)
        assert max(*faults, doubled(ours, apart / 10)) < 40 * apart, layer.name


def shaft_and_flange():
    """Curved solids that touch, with faces of many corners."""
    flange, shaft = cylinder(3, 1, 24), cylinder(1, 4, 12).moved(0.5, 0, 1)
    return Model.merged([flange, shaft, box((1.5, -0.5, 1), (2.5, 0.5, 2))])


SETTINGS = [{}, {"hidden": "dashed"}, {"fuse": True, "hidden": "dashed"}, {"cut": True}]


@pytest.mark.parametrize("seed", range(24))
def test_rounding_and_a_distant_object_change_nothing(seed):
    random = np.random.default_rng(seed)
    heap = voxels.heap_of(random, 4)
    model = shaft_and_flange() if seed % 3 == 0 else Model(heap.vertices, heap.triangles)
    turn = Rotation.random(random_state=seed).as_matrix()
    exact = Model(model.vertices @ turn.T * 5, model.faces)
    far = box().vertices @ turn * 3 + 10 ** random.uniform(3, 7)
    both = Model.merged([exact, Model(far, box().faces)])
    stored = both.vertices.astype(np.float32) if seed % 2 else both.vertices.round(4 + seed % 5)

    view = View.parallel(*random.uniform(0, 80, 2), window=(-70, -70, 70, 70))
    settings = SETTINGS[seed // 6]
    if "cut" in settings:
        plane = Plane(tuple(view.axes[2]), exact.vertices.mean(axis=0) @ view.axes[2])
        settings = {"cut": plane, "hatch_mm": 0.1, "layout": Layout(scale=1)}
    drawn = maskline.draw(Model(stored, both.faces), view, **settings)
    assert_alike(drawn, maskline.draw(exact, view, **settings), 2e-3)


@pytest.mark.parametrize("seed", [3, 5, 7])
@pytest.mark.parametrize("fuse", [False, True])
def test_the_slivers_of_a_rounded_disc_draw_no_lines(seed, fuse):
    disc, random = cylinder(5, 3, 400), np.random.default_rng(seed)
    faces = disc.faces if fuse else disc.faces.indices[triangulate(disc)[0]]
    points = disc.vertices @ Rotation.random(random_state=seed).as_matrix()
    view = View.parallel(*random.uniform(0, 80, 2))
    drawn, right = (
        maskline.draw(Model(one, faces), view, fuse=fuse, hidden="dashed")
        for one in (points.round(4), points)
    )
    for one, other in ((drawn, right), (right, drawn)):
        assert uncovered(one.segments(), other.segments(), 1e-3) < 0.05


@pytest.mark.parametrize(("name", "write"), [("a.obj", write_obj), ("a.stl", write_stl)])
@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_model_can_be_turned_and_saved_again(name, write, seed):
    heap = voxels.heap_of(np.random.default_rng(seed), 5)
    turn = Rotation.random(random_state=seed).as_matrix()
    exact = Model(heap.vertices @ turn.T * 8, heap.triangles)
    again = np.eye(4)
    again[:3, :3] = 3 * turn
    rounded = voxels.saved(exact.vertices, heap.triangles, "obj5").transformed(again)
    drawn = maskline.draw(maskline.load(Source(name, write(rounded))), fuse=True)
    assert_alike(drawn, maskline.draw(exact.transformed(again), fuse=True), 1e-3)


@pytest.mark.parametrize("count", [10, 5000])
@pytest.mark.parametrize(
    ("store", "right"),
    [
        (lambda numbers: numbers, 0),
        (lambda numbers: numbers.round(), 0),
        (lambda numbers: (numbers * 16).round() / 16, 0),
        (lambda numbers: numbers.round(4), 1e-4),
        (lambda numbers: numbers.round(10), 1e-10),
        (lambda numbers: numbers.round(3).astype(np.float32), 1e-3),
        (lambda numbers: numbers.astype(np.float32), 2.0**-17),
        (lambda numbers: numbers.astype(np.float32).astype(float).round(8), 2.0**-17),
        (lambda numbers: np.char.mod("%g", numbers).astype(float), 1e-4),
    ],
)
def test_numbers_show_how_they_were_stored(store, right, count):
    rows = store(np.random.default_rng(0).uniform(-99, 99, (count, 3))).astype(float)
    assert storage_of(rows).steps(rows).max() == pytest.approx(right)
    crowd = np.concatenate([lattice(12).vertices, rows, lattice(12).vertices])
    assert storage_of(crowd).steps(crowd).max() == pytest.approx(right)


@pytest.mark.parametrize("scale", [1e-90, 1e-30, 1e-9, 1e9, 1e35, 1e90])
def test_a_model_of_any_size_is_drawn(scale):
    ink = maskline.draw(Model(lattice(3).vertices * scale, lattice(3).faces)).segments()
    assert length(ink / scale) == pytest.approx(length(maskline.draw(lattice(3)).segments()))


def test_a_declared_precision_is_carried_and_checked():
    coarse = Model(box().vertices, box().faces, precision=0.001)
    both = Model.merged([coarse.transformed(np.diag([2, 3, 1, 1])), box()])
    assert both.precision.tolist() == pytest.approx([0.003] * 8 + [0] * 8)
    for wrong in (-1, np.nan, [1, 2], "fine"):
        with pytest.raises(MasklineError, match="precision"):
            Model(box().vertices, box().faces, precision=wrong)
