"""The G-code is read back, and judged against dense points of the true surface."""

import re

import numpy as np
import pytest
from scipy.spatial import cKDTree

from benchmarks.mesh_error import distance_to_triangles, samples_of
from devices.milling import Feeds, write_gcode
from plotter.errors import MasklineError
from plotter.machining.drop import Terrain
from plotter.machining.passes import Cutter, finishing_path, mounted
from plotter.surfaces import Surface
from tests.support.aircraft import airframe_of, box_text
from tests.support.surfaces import ball, graph_of

CUTTER = Cutter(diameter_mm=4, scallop_mm=0.08, allowance_mm=0.04)
GROOVE = "-5 3\n0 0 corner\n2 5\n"
PARTS = {
    "dome": lambda: mounted(ball(), 5),
    "pit tighter than the cutter": lambda: graph_of(-20 * np.outer([0, 1, 1, 0], [0, 1, 1, 0]), 8),
    "waves": lambda: graph_of(np.random.default_rng(3).normal(0, 8, (4, 4)), 12),
    "slanting groove": lambda: (
        airframe_of(
            f"component a\nsection x 0\n{GROOVE}section x 9\n{GROOVE.replace('0 0', '-2 -1')}"
        ).surface
    ),
    "fin on a plate": lambda: (
        airframe_of(
            box_text("plate", (0, 0, 0), (12, 10, 1)) + box_text("fin", (4, 5, 0), (7, 5.2, 8))
        ).surface
    ),
}


def centres_of(path):
    """Points 0.02 mm apart on all the moves of the ball's centre, the rapid ones too."""
    here, stops = {}, []
    for line in write_gcode(path, Feeds(), "part").decode().splitlines():
        if re.match("G[01] ", line):
            here |= {axis: float(value) for axis, value in re.findall(r"([XYZ])(\S+)", line)}
            stops += [[here[axis] for axis in "XYZ"]] if len(here) == 3 else []
    stops = np.add(stops, (0, 0, path.cutter.radius))
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(stops, axis=0), axis=1))]
    at = np.union1d(along, np.arange(0, along[-1], 0.02))
    return np.column_stack([np.interp(at, along, column) for column in stops.T])


@pytest.mark.parametrize("name", PARTS)
def test_the_cutter_comes_close_and_gouges_nowhere(name):
    part = PARTS[name]()
    centres = centres_of(finishing_path(part, CUTTER))
    points = samples_of(part, int((15_000 / len(part)) ** 0.5))
    gaps = cKDTree(centres).query(points, distance_upper_bound=2.05)[0] - CUTTER.radius
    assert 0 <= gaps.min() <= CUTTER.allowance_mm
    assert centres[:, 2].min() - CUTTER.radius >= part.bounds[0, 2] - 1e-4


@pytest.mark.parametrize(
    "heights",
    [0.0, [0, 8, 16, 24], [[0], [4], [8], [12]], [0, -5, -5, 0], [0, 9, 9, 0]],
    ids=["flat", "steep across", "steep along", "hollow", "ridge"],
)
def test_no_more_is_left_than_the_scallop_and_the_allowance(heights):
    part = graph_of(np.array(heights, float), 12)
    centres = centres_of(finishing_path(part, CUTTER, floor=-50))
    left = cKDTree(centres).query(samples_of(part, 60))[0] - CUTTER.radius
    assert CUTTER.scallop_mm / 3 < left.max() <= CUTTER.scallop_mm + CUTTER.allowance_mm


def test_the_ball_rests_on_any_triangles_without_entering_them():
    random = np.random.default_rng(0)
    corners = random.integers(-4, 5, (37, 3, 3)).astype(float)  # many upright, or on a line
    x, y = random.uniform(-4, 4, (2, 300))
    centres = np.column_stack([x, y, Terrain.of(corners).heights(x, y, 1.5, -99)])
    assert np.allclose(distance_to_triangles(centres[:, None], corners).min(axis=1), 1.5)
    for lift in (0.01, 1, 3):
        assert distance_to_triangles(centres[:, None] + (0, 0, lift), corners).min() > 1.5


def test_a_title_stays_inside_its_comment():
    path = finishing_path(graph_of(0.0, 2), CUTTER)
    lines = write_gcode(path, Feeds(), "a)\nG0 Z-99 %;(é").decode("ascii").splitlines()
    assert re.fullmatch(r"\(part [^()%;]*\)", lines[0])
    assert lines[3:6] == ["G21 G90 G17 G94", f"G0 Z{path.safe_z:.4f}", "S10000 M3"]
    assert lines[-2:] == ["M5", "M2"]


def test_the_underside_is_turned_over_and_not_mirrored():
    part = Surface(np.ones((1, 4, 4, 3)))
    assert mounted(part, 2, upside_down=True).patches[0, 0, 0].tolist() == [2, -2, -2]


def test_a_finish_too_fine_to_end_is_refused():
    with pytest.raises(MasklineError, match="smaller --scale"):
        finishing_path(mounted(ball(), 5000), Cutter())
