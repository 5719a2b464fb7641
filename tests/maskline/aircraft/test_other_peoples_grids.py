import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks.mesh_error import samples_of
from legacy_inputs.aircraft.airfoils import read_outline
from legacy_inputs.aircraft.lawgs import write_lawgs
from legacy_inputs.source import Source
from maskline import InputError, MasklineWarning
from maskline.aircraft import Density, find_gaps, load_airframe, measure, panel
from plotter.surfaces.grids import PointGrid
from tests.support import folders
from tests.support.aircraft import joins, revolved

CASES = folders.CASES / "aircraft"
pytestmark = pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")
WAYS = [(swap, u, w) for swap in (False, True) for u in (1, -1) for w in (1, -1)]


def airframe(*grids, **keywords):
    named = [PointGrid(f"G{number}", np.array(one, float)) for number, one in enumerate(grids)]
    return load_airframe(Source("a.wgs", write_lawgs(named, "t")), **keywords)


def listed(points, swap, u, w):
    return (points.swapaxes(0, 1) if swap else points)[::u, ::w]


def flat_wing(spans, leading, trailing=10):
    x = np.stack(np.broadcast_arrays(leading, trailing), axis=1)
    return np.stack(np.broadcast_arrays(x, np.array(spans)[:, None], 0.0), axis=-1)


def plate(xs, ys):
    x, y = np.meshgrid(xs, ys, indexing="ij")
    return np.stack([x, y, 0 * x], axis=-1).astype(float)


def test_the_cranked_wing_has_its_area():
    assert measure(load_airframe(CASES / "cranked-wing.wgs")).wetted_area == pytest.approx(12)


@pytest.mark.parametrize("seed", range(8))
def test_straight_edges_and_cranks_are_kept_however_a_wing_is_listed(seed):
    random = np.random.default_rng(seed)
    spans = np.r_[0, np.cumsum(random.uniform(0.2, 1, 7))]
    kinks = spans[[0, 1 + seed % 2, 4, 7]]
    leading = np.interp(spans, kinks, np.r_[0, np.cumsum(np.diff(kinks) * [2, 0.8, 0.5])])
    turn = Rotation.random(random_state=seed).as_matrix()
    wing = airframe((listed(flat_wing(spans, leading), *WAYS[seed]) @ turn.T).round(4))
    x, y, _ = (samples_of(wing.surface, 9) @ turn).T
    assert (x - np.interp(y, spans, leading)).min() > -1e-3
    assert measure(wing).wetted_area == pytest.approx(np.trapezoid(10 - leading, spans), rel=1e-4)


def test_a_cylinder_behind_an_ogive_stays_straight_and_joins_it_smoothly():
    x = np.r_[0.5:4.1:0.5, 6, 9, 14]
    surface = airframe(revolved(x, 1 - np.maximum(1 - x / 4, 0) ** 2)).surface
    points = samples_of(surface, 9)
    assert np.hypot(*points[points[:, 0] >= 4, 1:].T) == pytest.approx(1, abs=2e-4)
    assert joins(surface)[1].max() < 1e-6


def test_the_middle_of_an_s_is_not_taken_for_a_straight_run():
    x = np.linspace(-3, 3, 13)
    points = samples_of(
        airframe(plate(x, [0, 1]) + np.sin(x)[:, None, None] * [0, 0, 1]).surface, 9
    )
    assert np.abs(points[:, 2] - np.sin(points[:, 0]))[np.abs(points[:, 0]) < 2].max() < 2e-3


def test_the_body_with_a_point_every_45_degrees_is_round():
    assert measure(load_airframe(CASES / "round-body-45.wgs")).volume == pytest.approx(
        3140, rel=4e-3
    )


@pytest.mark.parametrize("radius", [0.37, 1, 2.9, 10])
@pytest.mark.parametrize("degrees", [180, 360])
def test_rounding_does_not_decide_whether_a_body_is_round(radius, degrees):
    body = airframe(revolved([0, 3], [radius] * 2, degrees // 45 + 1, degrees).round(2))
    assert joins(body.surface)[1].max() < 1e-6
    octagon = airframe(revolved([0, 3], [radius] * 2, 9, 360).round(2), corner_degrees=35)
    assert joins(octagon.surface)[1].min() > 35


def test_a_half_body_with_a_flat_wing_has_half_a_circle_for_its_section():
    with pytest.warns(MasklineWarning, match="half model"):
        found = measure(load_airframe(CASES / "half-body-flat-wing.wgs"))
    assert found.areas == pytest.approx(np.pi / 2, rel=1e-3)
    assert found.volume == pytest.approx(5 * np.pi, rel=1e-3)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("root", "dihedral"), [(0.5, 0), (1, 0.2), (1.02, -0.3)])
@pytest.mark.parametrize("mirror", [None, "y"])
def test_wings_and_fins_of_no_thickness_enclose_nothing(side, root, dihedral, mirror):
    wing = flat_wing([root, 6], [4, 7], 8)
    wing[1, :, 2] = 5 * dihedral
    fin = flat_wing([1, 3], [7, 9])[..., [0, 2, 1]]
    body = revolved([0, 5, 10], [1, 1, 1], 9)
    grids = (one * [1, side, 1] for one in (body[:, :5], wing, fin, body[:, 4:]))
    found = measure(airframe(*grids, mirror=mirror), 5e-4)
    assert found.areas == pytest.approx(np.pi if mirror else np.pi / 2, rel=0.01)


def test_a_real_half_model_has_half_of_its_mirrored_figures(shared_data):
    path = shared_data / "more/aircraft/tnd7505.wgs"
    half, whole = (measure(load_airframe(path, mirror=one), 5e-4) for one in (None, "y"))
    assert (2 * half.volume, 2 * half.wetted_area) == pytest.approx(
        (whole.volume, whole.wetted_area)
    )


def nodes_on_seam(panels):
    """Those of each grid on y = 0."""
    return [set(g.points[np.abs(g.points[..., 1]) < 1e-9, 0].round(7)) for g in panels.grids]


def test_the_blocks_of_the_case_share_their_nodes():
    one, other = nodes_on_seam(panel(load_airframe(CASES / "panel-seam.wgs"), Density((4, 4))))
    assert one == other and len(one) == 5


@pytest.mark.parametrize("way", WAYS)
def test_a_block_shares_its_nodes_with_two_that_each_meet_a_part_of_it(way):
    long = plate([0, 1, 3, 4, 7], [0, 2]) + plate([0, 0, 0, 2, 5], [0, 0]) * [[0], [1]]
    left, right = listed(plate([0, 1, 3], [-2, 0]), *way), plate([3, 4, 7], [-2, -1, 0])
    density = Density((9, 5), spacing=("cosine", "even"))
    whole, one, other = nodes_on_seam(panel(airframe(long, left, right), density))
    assert whole == one | other


def test_the_m6_wing_passes_and_its_panels_leave_only_the_root_open(run, shared_data):
    path = shared_data / "more/aircraft/m6_small.fmt"
    assert run("aircraft", "check", path, "--strict").status == 0
    model = panel(load_airframe(path), Density((7, 10))).model()
    sides = [
        sorted(pair) for face in model.faces for pair in zip(face, np.roll(face, 1), strict=True)
    ]
    distinct, counts = np.unique(sides, axis=0, return_counts=True)
    assert np.abs(model.vertices[distinct[counts == 1]]).max(axis=(0, 1)).min() < 1e-6


@pytest.mark.parametrize("way", WAYS[::3])
def test_a_gap_is_reported_with_its_width_and_fails_a_strict_check(run, way):
    one, other = plate([0, 2, 4], [0, 2]), listed(plate([0, 1.5, 3, 4], [-2, -0.01]), *way)
    Path("a.wgs").write_bytes(write_lawgs([PointGrid("A", one), PointGrid("B", other)], "t"))
    outcome = run("aircraft", "check", "a.wgs", "--strict", "--json")
    (gap,) = json.loads(outcome.out)["gaps"]
    assert (outcome.status, gap["components"]) == (1, ["A", "B"])
    assert gap["width"] == pytest.approx(0.01)


def test_an_open_tip_a_narrow_strip_and_a_shared_edge_are_no_gaps():
    upper = plate(np.linspace(0, 1, 7), [0, 5])
    upper[..., 2] = 0.04 * upper[..., 0] * (1 - upper[..., 0])
    assert find_gaps(airframe(upper, upper * [1, 1, -1])) == []
    assert find_gaps(airframe(plate([0, 2, 4], [0, 0.01, 0.02]))) == []
    assert find_gaps(load_airframe(CASES / "panel-seam.wgs")) == []


LENS = (CASES / "airfoil-footnote.dat").read_text().split("\n\n")[0]
NOTED = {
    "a footnote": f"{LENS}\n\nThickness 10 %, drawn by hand\n",
    "figures in the notes": f"{LENS}\nRe Cl\n100000 1.2\n1998 edition\n",
    "a note that starts with figures": f"{LENS}\n12 10 percent thick\n",
    "a long heading": "\n".join(["From a report"] * 14 + [LENS]),
    "remarks": LENS.replace("\n0 0\n", "\n0 0   nose\n").replace("\n1 0", "\n1 0 ! trailing edge"),
    "brackets": LENS.replace("\n1 0", "\n1 (0)"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NOTED)
def test_an_airfoil_may_carry_notes(name):
    noted = Source("a.dat", NOTED[name].encode())
    assert np.array_equal(read_outline(noted)[1], read_outline(Source("a.dat", LENS.encode()))[1])
    assert load_airframe(noted).names == ("wing",)


def test_a_mistyped_point_is_no_note_and_a_second_outline_is_not_lost_in_silence():
    for text in (LENS.replace("0.5 -0.05", "0.5 -O.05"), LENS[:-3] + "0.98 -0.01\n1 0.0O1"):
        with pytest.raises(InputError, match="two numbers"):
            read_outline(Source("a.dat", text.encode()))
    with pytest.warns(MasklineWarning, match="left out"):
        read_outline(Source("a.dat", f"{LENS}\n{LENS}".encode()))
