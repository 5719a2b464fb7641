import numpy as np
import pytest

from legacy_inputs.aircraft.lawgs import write_lawgs
from legacy_inputs.source import Source
from maskline.aircraft.airframe import load_airframe
from maskline.aircraft.isobars import draw_isobars, levels_of
from maskline.aircraft.panels import Density
from maskline.aircraft.pressures import load_pressures
from plotter.errors import InputError
from plotter.surfaces.grids import PointGrid
from plotter.surfaces.quadrilaterals import corners_of
from plotter.view import View
from tests.support.aircraft import half_sphere
from tests.support.fuzzing import fuzz

HALF = half_sphere(25, 13)
MIDDLES = corners_of(HALF).mean(axis=1)
BALL = load_airframe(Source("ball.wgs", write_lawgs([PointGrid("ball", HALF)], "")), mirror="y")


def pressures_of(text, column=None):
    return load_pressures(BALL, Source("cp.csv", text.encode()), Density(), column)


def table(heading, *columns):
    rows = np.column_stack(columns).tolist()
    return "\n".join([heading, *(",".join(map(repr, row)) for row in rows)])


def placed(points):
    return table("x,y,z,Mach,Cp", points, points[:, 2], points[:, 0] / 4)


@pytest.mark.parametrize(
    "text",
    [
        table("", MIDDLES[:, 0] / 4),
        table("cp", np.tile(MIDDLES[:, 0] / 4, 2)),
        table("panel,cp", np.arange(len(MIDDLES)), MIDDLES[:, 0] / 4),
        placed(np.random.default_rng(0).permutation(MIDDLES)),
        placed(np.concatenate([MIDDLES * (1, -1, 1), MIDDLES])).replace(",", ";").replace(".", ","),
    ],
    ids=["bare", "both halves", "numbered", "shuffled", "semicolons"],
)
def test_values_reach_their_panels_by_order_or_by_position(text):
    found = pressures_of(text)
    assert not found.per_point
    assert np.allclose(found.values, [MIDDLES[:, 0] / 4] * 2)


@pytest.mark.parametrize(
    "text", [table("cp", HALF[..., 0].ravel() / 4), placed(HALF.reshape(-1, 3))]
)
def test_values_may_belong_to_the_points(text):
    found = pressures_of(text)
    assert np.allclose(found.at_points(), found.model().vertices[:, 0] / 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            table("cp", np.zeros(14)),
            "line 15: .* before the panel in row 2, column 3 of 'ball': .* 576",
        ),
        (table("cp", np.zeros(600)), "line 578: the panels end before this value"),
        (placed(np.delete(MIDDLES, 100, axis=0)), "no value for the panel in row 9, column 5"),
        (
            placed(MIDDLES + (np.arange(288) == 7)[:, None]),
            "line 9: lies .* from the nearest panel",
        ),
        (table("x,y,z", MIDDLES), "no values: add a column"),
        ("cp\n0.1\n0.1x\n", "line 3"),
    ],
    ids=range(6),
)
def test_values_that_do_not_match_are_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        pressures_of(text)


def test_fuzzed_tables_are_matched_or_refused():
    small = load_airframe(Source("a.wgs", write_lawgs([PointGrid("a", HALF[::8, ::4])], "")))
    middles = corners_of(HALF[::8, ::4]).mean(axis=1).round(3)
    samples = [placed(middles), table("cp", middles[:, 0])]
    assert fuzz(
        lambda file: load_pressures(small, file, Density()).at_points(), samples, rounds=150
    )


def test_low_pressure_is_blue_and_high_is_red():
    found = pressures_of(placed(MIDDLES))
    picture = found.picture(View.named("front"), size=(400, 300))
    columns, rows = picture.locate([[-0.75, 0], [0, 0], [0.75, 0]]).astype(int).T
    assert picture.pixels[rows, columns].argmax(axis=1).tolist() == [2, 1, 0]


def test_isobars_lie_at_their_levels_and_only_on_the_near_side():
    found = pressures_of(placed(HALF.reshape(-1, 3)))
    assert levels_of(-0.2, 0.2) == pytest.approx(np.linspace(-0.2, 0.2, 9))
    drawing = draw_isobars(found, View.parallel(0, 0), levels_of(-0.2, 0.2, 0.15))
    near, far = (drawing.layer(f"Cp {level}").strokes.points for level in (0.15, -0.15))
    assert np.allclose(np.hypot(*near[near[:, 0] < 1].T), 0.8, atol=0.015)
    assert (near[:, 0] < 1).sum() > 24
    assert (far[:, 0] > 1).all()  # only its sample in the key


def test_pan_airs_pressures_match_their_geometry_and_no_other(shared_data):
    folder = shared_data / "aircraft"
    solved = Source.open(folder / "agardb_mod.agps")
    alone = load_pressures(load_airframe(solved), None, Density())
    paired = load_pressures(load_airframe(folder / "agardb_mod.wgs"), solved, Density())
    assert len(alone.grids) == len(paired.grids) == 8  # without the wakes
    assert np.array_equal(alone.at_points(), paired.at_points())
    assert alone.values[0][0] == -0.179309
    assert (alone.at_points().min(), alone.at_points().max()) == pytest.approx(
        (-15.12, 0.799), abs=5e-3
    )
    with pytest.raises(InputError, match="has 12 networks, but the geometry has 3"):
        load_pressures(load_airframe(folder / "tnd6480.wgs"), solved, Density())
