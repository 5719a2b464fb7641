import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.spatial import cKDTree

from benchmarks.mesh_error import samples_of
from plotter.surfaces import tessellate
from plotter.surfaces.sections import Component, Loft, LoftSection
from tests.support.aircraft import PETREL, airframe_of, joins
from tests.support.surfaces import open_edges, volume_of

T = np.linspace(0, 1, 401)


def ring(x, count, random, degrees=360):
    angles = np.radians(np.linspace(0, degrees, count))
    angles[1:-1] += random.uniform(-0.15, 0.15, count - 2)
    y, z = random.uniform(0.7, 1.3, (2, 1)) * np.array([np.sin(angles), np.cos(angles)]).round(12)
    points = np.column_stack([0 * y + x, y, z])
    tensions = random.uniform(0, 5, count)
    return LoftSection(
        points, tensions, np.zeros(count, bool), np.full((count, 3), np.nan), tension=x
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("mirrored", [False, True])
def test_unlike_sections_and_a_nose_make_a_closed_skin_of_continuous_slope(seed, mirrored):
    random = np.random.default_rng(seed)
    rings = [
        ring(x, random.integers(5, 10), random, 180 if mirrored else 360) for x in (1, 2.5, 3, 5)
    ]
    sections = (LoftSection.through(np.zeros((1, 3))), *rings)
    surface = Loft.of(Component("body", sections, mirrored)).surface()
    given = np.concatenate([section.points for section in sections])
    assert cKDTree(surface.patches[:, ::3, ::3].reshape(-1, 3)).query(given)[0].max() < 1e-12
    points, degrees = joins(surface)
    assert degrees[points[:, 0] < 5 - 1e-9].max() < 1e-5
    model = tessellate(surface, 0.01)
    assert len(open_edges(model)) == 0
    assert volume_of(model) > 0


def test_matching_changes_the_shape_of_no_section():
    first = np.array([[0, 0, 0], [0, 1, 1], [0, 2, 0.5], [0, 4, 0]], float)
    second = np.array([[1, 0, 0], [1, 2, 2], [1, 4, 0]], float)
    surface = Loft.of(
        Component("a", (LoftSection.through(first), LoftSection.through(second)))
    ).surface()
    knots = np.r_[0, np.cumsum(np.linalg.norm(np.diff(first, axis=0), axis=1))]
    alone = CubicSpline(knots, first, bc_type="natural")(np.linspace(0, knots[-1], 50_000))
    found = surface.points(np.arange(len(surface))[:, None], 0, T[::20]).reshape(-1, 3)
    assert len(surface) == 4
    assert cKDTree(alone).query(found)[0].max() < 1e-4


def test_end_tangents_make_a_quarter_circle_of_the_known_error():
    arc = "1 0 tangent 0 1\n0 1 tangent -5 0\n"
    surface = airframe_of(f"component a\nsection x 0\n{arc}section x 1\n{arc}").surface
    radii = np.hypot(*surface.points(0, 0.3, T)[:, 1:].T)
    assert np.abs(radii - 1).max() == pytest.approx(2.7253e-4, rel=1e-4)


@pytest.mark.parametrize(("nu", "middle"), [(0, 11 / 16), (4, 5 / 8)])
@pytest.mark.parametrize("kind", ["closed", "mirror"])
def test_tension_in_a_file_is_that_of_the_closed_spline_whole_or_mirrored(nu, middle, kind):
    points = ["0 1", "1 0", "0 -1", "-1 0"][: 4 if kind == "closed" else 3]
    section = "".join(f"{point} tension {nu}\n" for point in points)
    surface = airframe_of(
        f"component a {kind}\nsection x 0\n{section}section x 1\n{section}"
    ).surface
    assert surface.points(0, 0.5, 0.5) == pytest.approx([0.5, middle, middle])


def test_corners_match_whatever_lies_between_them():
    first, second = "0 0\n1 1 corner\n1.5 0.5\n2 0\n", "0 0\n0.3 0.3\n0.6 0.6\n1 1 corner\n2 0\n"
    points, degrees = joins(
        airframe_of(f"component a\nsection x 0\n{first}section x 1\n{second}").surface
    )
    on_ridge = np.isclose(points[:, 2], 1)
    assert degrees[on_ridge] == pytest.approx([90] * 3)
    assert degrees[~on_ridge].max() < 1e-5


def test_a_crease_fades_out_at_the_first_section_without_it():
    text = "".join(f"section x {x}\n0 0\n1 1 {'corner' * (x == 0)}\n2 0\n" for x in range(4))
    points, degrees = joins(airframe_of(f"component a\n{text}").surface)
    assert degrees[points[:, 0] < 1].max() > 45
    assert degrees[points[:, 0] > 1].max() < 1e-5


def body(nose="", middle=""):
    rings = [f"section x {x} {more}\n0 1\n1 0\n0 -1\n" for x, more in ((1, middle), (3, ""))]
    return airframe_of(f"component a mirror\nsection x 0 {nose}\n0 0\n{''.join(rings)}").surface


def test_a_round_nose_faces_straight_ahead_and_a_plain_one_is_a_cone():
    assert np.allclose(np.abs(body("round").normals(0, 0, T)), [1, 0, 0], atol=1e-5)
    assert np.abs(body().normals(0, 0, T)[:, 0]).max() < 0.9


def test_a_section_can_crease_tighten_or_steer_the_lines_along_the_body():
    def top(**keywords):
        return samples_of(body(**keywords), 21)[:, 2].max()

    assert top() > top(middle="tension 20") > 1.005
    assert top(middle="corner") == top(middle="tangent 1 0 0") == pytest.approx(1)


def test_mirroring_afterwards_is_the_same_as_mirroring_in_the_file():
    text = PETREL.read_text().partition("\n")[2]
    halves = airframe_of(text.replace(" mirror", ""), mirror="y")
    assert np.array_equal(halves.surface.patches, airframe_of(text).surface.patches)
