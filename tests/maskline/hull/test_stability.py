"""Heel, trim and weight, on shapes that have closed forms; as offsets and as meshes."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import trimesh
from scipy.optimize import brentq

from legacy_inputs.source import Source
from maskline import MasklineError, MasklineWarning, save
from maskline.hull import lines_plan, load_hull, offset_table
from tests.support.hulls import B, L, T, example, hull_of, mgf, table, wigley

BARGE = table(lambda x, z: 5, [0, 15, 40], [0, 3, 8])


def hull_of_mesh(mesh, **settings):
    return load_hull(Source("a.stl", mesh.export(file_type="stl")), **settings)


def box():
    return trimesh.creation.box(bounds=[(0, -5, 0), (40, 5, 8)])


@cache
def barge(kind):
    return hull_of(BARGE, bow="high") if kind == "offsets" else hull_of_mesh(box(), bow="high")


@cache
def wigley_mesh():
    model = wigley().model(3e-4)
    return trimesh.Trimesh(model.vertices, model.faces.indices.reshape(-1, 3))


both_kinds = pytest.mark.parametrize("kind", ["offsets", "mesh"])


@both_kinds
def test_a_wall_sided_barge_has_the_arms_of_the_formula(kind):
    degrees = [-20, 0, 5, 20, 35]
    heel, bm = np.radians(degrees), 100 / 12 / 4
    expected = np.sin(heel) * (2 + bm - 3 + bm * np.tan(heel) ** 2 / 2)
    arms = barge(kind).righting_arms(4, degrees, kg=3)
    assert [arm.gz for arm in arms] == pytest.approx(expected, abs=1e-8)
    assert [arm.kn for arm in arms] == pytest.approx(expected + 3 * np.sin(heel), abs=1e-8)


def test_a_barge_on_its_side_and_upside_down():
    with pytest.warns(MasklineWarning, match="at a heel of 90° the sheer is under water"):
        arms = barge("offsets").righting_arms(4, [90, 180], kg=3)
    assert [arm.gz for arm in arms] == pytest.approx([1, 0], abs=1e-8)


@pytest.mark.parametrize("draft", [0.7, 3.1])
def test_a_cylinder_is_righted_about_its_axis(draft):
    turn = np.linspace(0, np.pi, 25)
    ring = np.c_[2 * np.sin(turn).round(12), 2 - 2 * np.cos(turn)].tolist()
    arms = hull_of(mgf({0: ring, 30: ring}, 30), "a.mgf").righting_arms(
        draft, [10, 70, 130], kg=1.5
    )
    assert [arm.gz for arm in arms] == pytest.approx(
        0.5 * np.sin(np.radians([10, 70, 130])), abs=1e-4
    )


@both_kinds
def test_trim_moves_a_barges_centre_as_a_wedge_does_and_a_weight_there_gives_it_back(kind):
    found = barge(kind).hydrostatics(4, trim=2, density=1)
    lcb, kb = 20 - 40 * 2 / 12 / 4, 2 + 2**2 / 24 / 4
    assert (found.volume, found.lcb, found.kb) == pytest.approx((1600, lcb, kb))
    again = barge(kind).floating(1600, density=1, kg=3, lcg=lcb + (3 - kb) * 2 / 40)
    assert (again.draft, again.trim) == pytest.approx((4, 2))


def test_the_draught_for_a_weight():
    share = 0.6
    tonnes = 1.025 * 2 / 3 * L * B * T * (share**2 - share**3 / 3)
    assert wigley().floating(tonnes).draft == pytest.approx(share * T)
    with pytest.raises(MasklineError, match=r"floats up to 2847\.2\d t, and so not 3000 t"):
        wigley().floating(3000)
    with pytest.raises(MasklineError, match="with a trim of 3 is above the sheer"):
        wigley().hydrostatics(5, trim=3)


@pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")
def test_a_ship_that_trims_as_it_heels_agrees_with_a_cut_mesh():
    hull = example("coaster.csv")
    (arm,), upright = hull.righting_arms(3, [50], kg=4), hull.hydrostatics(3)
    model = hull.model(1e-4)
    mesh = trimesh.Trimesh(model.vertices - (upright.lcb, 0, 4), model.faces.indices.reshape(-1, 3))
    turn = trimesh.transformations.euler_matrix(
        *np.radians([-50, -hull.forward * arm.trim_degrees, 0])
    )
    mesh.apply_transform(turn)

    def wetted(level):  # open at the water, so a cone to a point on that has the same volume
        under = trimesh.intersections.slice_mesh_plane(mesh, (0, 0, -1), (0, 0, level))
        corners = under.triangles - (0, 0, level)
        volumes = np.linalg.det(corners) / 6
        return volumes.sum(), volumes @ corners.sum(axis=1) / 4 / volumes.sum()

    centre = wetted(brentq(lambda z: wetted(z)[0] - upright.volume, -3, 2, xtol=1e-5))[1]
    assert abs(arm.trim_degrees) > 0.1
    assert centre[:2] == pytest.approx([0, arm.gz], abs=0.005)


def test_the_command_reports_the_arm_and_draws_its_curve(run):
    Path("a.csv").write_text(BARGE)
    words = ("hull", "hydrostatics", "a.csv", "--kg", 3, "--json")
    report = json.loads(run(*words, "--draft", 4, "--heel", 30).out)
    assert (report["volume"], report["gz"]) == pytest.approx((1600, 0.5 * (13 / 12 + 25 / 72)))
    assert report["notes"] == []
    curve = run(*words, "--weight", 1640, "--heel", "0:30:15", "-o", "gz.svg", "-o", "gz.csv")
    assert json.loads(curve.out)["rows"][-1]["gz"] == pytest.approx(report["gz"])
    assert np.genfromtxt("gz.csv", delimiter=",", names=True)["heel"].tolist() == [0, 15, 30]


def without(mesh, unwanted):
    return trimesh.Trimesh(mesh.vertices, mesh.faces[~unwanted])


def turned(mesh, axes):
    return trimesh.Trimesh(mesh.vertices @ np.array(axes), mesh.faces)


def scrambled(mesh):
    faces = mesh.faces.copy()
    faces[::3] = faces[::3, ::-1]
    return trimesh.Trimesh(mesh.vertices, faces)


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda mesh: mesh, None),
        (scrambled, None),
        (lambda mesh: without(mesh, mesh.face_normals[:, 2] > 0.99), None),
        (lambda mesh: without(mesh, mesh.triangles_center[:, 1] > 0), "one side of a hull"),
        (lambda mesh: turned(mesh, np.diag([1, 1, -1])), "along x with -z up"),
        (lambda mesh: turned(mesh, [(0, 0, 1), (1, 0, 0), (0, 1, 0)]), "along z with y up"),
        (lambda mesh: turned(mesh, [(1, 0, 0), (0, 0, 1), (0, -1, 0)]), "along x with -y up"),
        (lambda mesh: mesh.copy().apply_translation((0, 7, 0)), "centre plane, which is at 7"),
    ],
)
def test_a_mesh_floats_as_its_hull_does_however_it_was_saved(change, note):
    hull = hull_of_mesh(change(wigley_mesh()))
    found = hull.hydrostatics(T / 2)
    assert found.volume == pytest.approx(5 / 36 * L * B * T, rel=0.015)
    assert found.volume == pytest.approx(
        hull_of_mesh(wigley_mesh()).hydrostatics(T / 2).volume, 1e-3
    )
    assert [note in one for one in hull.notes] == ([True] if note else [])


def test_a_mesh_gives_offsets_a_lines_plan_and_a_fitted_surface(tmp_path):
    hull = hull_of_mesh(wigley_mesh())
    ours, exact = (offset_table(one, [-30, 12], [2, 5]) for one in (hull, wigley()))
    assert ours.half_breadths == pytest.approx(exact.half_breadths, abs=0.05)
    assert ours.normals == pytest.approx(exact.normals, abs=0.1)
    save(lines_plan(hull), tmp_path / "a.svg")
    with pytest.warns(MasklineWarning, match="fitted to 41 sections"):
        hull.save(tmp_path / "a.hull")
    volume = load_hull(tmp_path / "a.hull").hydrostatics(5).volume
    assert volume == pytest.approx(hull.hydrostatics(5).volume, rel=0.005)


def test_a_mesh_of_twin_hulls():
    pair = sum(trimesh.creation.box(bounds=[(0, y, 0), (20, y + 1, 2)]) for y in (-5, 4))
    hull = hull_of_mesh(pair)
    assert (hull.hydrostatics(1).volume, hull.notes) == (pytest.approx(40), ())
    assert offset_table(hull, [0, 7], [0, 1]).half_breadths == pytest.approx(5)
