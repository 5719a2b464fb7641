"""STEP and IGES. The plate is 2 × 1 × ¼ inch, with a ¼ inch hole at (½, ½); the ball is 1 m."""

import re
import sys
from collections import Counter

import numpy as np
import pytest

import maskline
from legacy_inputs.source import Source
from plotter.cad_faces import CYLINDER, OTHER, PLANE
from plotter.errors import InputError, MasklineWarning
from plotter.model import Model
from plotter.shapes import box
from tests.support import folders
from tests.support.mesh_files import volume

pytestmark = pytest.mark.filterwarnings("error::plotter.errors.MasklineWarning")

CASES = folders.CASES / "cad"
STEP = (CASES / "plate-in-inches.step").read_text()


@pytest.fixture(scope="module")
def load():
    pytest.importorskip("cascadio")
    return maskline.load


@pytest.fixture(scope="module")
def plate(load):
    return load(Source("plate.txt", STEP.replace("\n", "\r\n").encode("utf-16")))


def off_their_faces(model):
    """How far the farthest corner is from the plane or cylinder that its face is said to be."""
    cad = model.cad_faces
    face = np.repeat(cad.numbers, model.faces.sizes)
    spokes = model.vertices[model.faces.indices] - cad.origins[face]
    along = (spokes * cad.axes[face]).sum(axis=1)
    around = np.linalg.norm(np.cross(spokes, cad.axes[face]), axis=1) - cad.radii[face]
    return np.abs(np.choose(cad.kinds[face], [0, along, around])).max()


@pytest.mark.parametrize("suffix", ["step", "igs"])
def test_a_part_in_inches_comes_in_millimetres_with_its_planes_and_cylinder(load, plate, suffix):
    model = plate if suffix == "step" else load(CASES / "plate-in-inches.igs")
    assert model.bounds.ravel() == pytest.approx([0, 0, 0, 50.8, 25.4, 6.35], abs=1e-5)
    if suffix == "step":  # the surfaces of IGES have no inside
        assert volume(model) == pytest.approx(6.35 * (50.8 * 25.4 - np.pi * 3.175**2), rel=1e-4)
    cad = model.cad_faces
    assert Counter(cad.kinds.tolist()) == {PLANE: 6, CYLINDER: 1}
    assert cad.radii.max() == pytest.approx(3.175, abs=1e-6)
    assert (off_their_faces(model) < 1e-4, model.unit_mm) == (True, 1)
    top = maskline.draw(model, maskline.View.named("top")).strokes().pen_down_length()
    assert top == pytest.approx(2 * (50.8 + 25.4) + np.pi * 6.35, rel=1e-4)


def test_faces_go_with_the_model(plate):
    turn = np.eye(4)
    turn[:3] = np.c_[2 * np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0], (5, 6, 7)]
    both = Model.merged([plate, box((0, 0, 0), (1, 1, 1)), plate.transformed(turn)])
    assert len(np.unique(both.cad_faces.numbers)) == 15
    known = both.only_faces(both.cad_faces.numbers >= 0)
    assert off_their_faces(known) < 1e-4
    assert sorted(known.cad_faces.radii)[-2:] == pytest.approx([3.175, 6.35])
    assert off_their_faces(known.exploded(2)) < 1e-4
    assert both.unit_mm is None
    assert CYLINDER in plate.transformed(np.diag([1, 1, 3, 1])).cad_faces.kinds
    assert OTHER in plate.transformed(np.diag([1, 3, 1, 1])).cad_faces.kinds


@pytest.mark.parametrize(("tolerance", "share"), [(None, 2e-4), (1e-3, 1e-3)])
def test_facets_keep_within_the_tolerance(load, tolerance, share):
    ball = load(CASES / "ball.step", tolerance=tolerance)
    middles = ball.vertices[ball.faces.indices].reshape(-1, 3, 3).mean(axis=1)
    miss = (500 - np.linalg.norm(middles, axis=1).min()) / (1000 * 3**0.5)
    assert share / 5 < miss < 1.1 * share


def test_a_real_assembly_has_its_parts_named_and_placed(load, shared_data):
    model = load(shared_data / "more/cad/as1-oc-214.stp")
    assert Counter(model.object_names) == {
        "nut": 8,
        "bolt": 6,
        "l-bracket": 2,
        "rod": 1,
        "plate": 1,
    }
    assert np.ptp(model.bounds, axis=0) == pytest.approx([200, 150, 84])
    assert set(model.cad_faces.radii.tolist()) == {0, 5, 7.5}  # all stored as splines
    assert off_their_faces(model) < 2e-3


def test_a_damaged_file_is_refused_or_noted_and_nothing_is_printed(load, capfd):
    with pytest.raises(InputError, match="cut off"):
        load(Source("a.step", STEP[:3000].encode()))
    with pytest.raises(InputError, match="no shape"):
        load(Source("a.step", b"ISO-10303-21;\nnonsense(;\nEND-ISO-10303-21;"))
    with pytest.warns(MasklineWarning, match="faces may be missing"):
        load(Source("a.step", re.sub(r"#\d+ = CYLINDRICAL_SURFACE[^;]*;", "", STEP).encode()))
    assert capfd.readouterr() == ("", "")


def test_parts_in_other_files_are_not_followed():
    text = "ISO-10303-21;DATA;#1=DOCUMENT_FILE('nut.stp','','',#2,'',$);END-ISO-10303-21;"
    with pytest.raises(InputError, match="export the assembly as one file"):
        maskline.load(Source("a.stp", text.encode()))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cascadio", None)
    with pytest.raises(InputError, match=r"is STEP, which .* pip install 'maskline\[cad\]'"):
        maskline.load(CASES / "ball.step")
