from dataclasses import replace

import numpy as np
import pytest

import maskline
from legacy_inputs.aircraft.lawgs import write_lawgs
from legacy_inputs.source import Source
from maskline.aircraft.airframe import load_airframe
from maskline.aircraft.flaws import find_flaws
from maskline.shading import Light, Stripes
from plotter.surfaces.grids import PointGrid
from tests.support.aircraft import PETREL, WRINKLED, revolved

X = np.linspace(0, 10, 21)
BODIES = {
    "Sears-Haack": 0.6 * (X * (10 - X) / 25) ** 0.75,
    "ogive and cylinder": 0.5 * (1 - np.maximum(1 - X / 3.5, 0) ** 2),
    "cone and cylinder": np.minimum(X / 6, 0.5),
    "waisted": 0.6 * (X * (10 - X) / 25) ** 0.75 * (1 - 0.25 * np.exp(-((X - 5.5) ** 2) / 3)),
}


def flaws_in(points):
    return find_flaws(load_airframe(Source("a.wgs", write_lawgs([PointGrid("body", points)], ""))))


def test_the_fair_example_is_quiet_and_the_wrinkle_is_named():
    assert find_flaws(load_airframe(PETREL)) == []
    (flaw,) = find_flaws(load_airframe(WRINKLED))
    assert (flaw.component, flaw.section, flaw.points) == ("fuselage", 6, (3,))
    true = load_airframe(PETREL).definition.components[0].sections[5].points[2]
    assert np.linalg.norm(flaw.fair_position - true) < 0.35 * flaw.offset


@pytest.mark.parametrize("offset", [0.02, -0.02, 0.1])
def test_any_point_of_the_fuselages_middle_is_found_when_it_is_moved(offset):
    airframe, random = load_airframe(PETREL), np.random.default_rng(0)
    body = airframe.definition.components[0]
    for row in range(5, 15):
        sections, column = list(body.sections), random.integers(9)
        points = sections[row].points.copy()
        outward = points[column] - points.mean(axis=0) * (1, 0, 1)
        points[column] += offset * outward / np.linalg.norm(outward)
        sections[row] = replace(sections[row], points=points)
        dented = replace(airframe.definition, components=(replace(body, sections=tuple(sections)),))
        found = find_flaws(replace(airframe, definition=dented))
        assert [(flaw.section, flaw.point) for flaw in found] == [(row + 1, column + 1)]


@pytest.mark.parametrize("name", BODIES)
def test_a_shape_that_is_meant_is_quiet_and_a_slipped_digit_in_it_is_not(name):
    points = revolved(X, BODIES[name]).round(4)
    assert flaws_in(points) == []
    points[9, 4, 1] += 0.01
    assert [(flaw.section, flaw.point) for flaw in flaws_in(points)] == [(10, 5)]


def test_a_whole_section_out_of_place_is_one_flaw():
    (flaw,) = flaws_in(revolved(X, BODIES["Sears-Haack"] + 0.02 * (X == 4)))
    assert (flaw.section, flaw.points) == (9, tuple(range(1, 14)))
    assert flaw.offset == pytest.approx(0.02, rel=0.05)


def test_a_misprint_in_nasas_fourth_example_is_found(shared_data):
    worst = find_flaws(load_airframe(shared_data / "aircraft/ex4.wgs"))[0]
    assert (worst.component, worst.section, worst.point) == ("FUSELAGE", 13, 6)
    assert worst.position[2] == -0.202  # the contours on both sides have -0.282


@pytest.mark.parametrize(("paint", "levels"), [("silver", 20), (Stripes(), 150)])
def test_shading_shows_a_wrinkle_of_under_a_pixel(paint, levels):
    view = maskline.View.parallel(-100, 10, window=(-0.5, -2, 11.5, 3))
    fair, wrinkled = (maskline.load(path) for path in (PETREL, WRINKLED))
    given = [load_airframe(path).surface.patches[:, ::3, ::3] for path in (PETREL, WRINKLED)]
    assert np.abs(view.project(given[0]) - view.project(given[1])).max() < 12 / 480
    raking = [Light((0, -1, 0.6))]
    one, other = (
        maskline.shade(model, view, size=(480, 200), paint=paint, lights=raking).pixels.astype(int)
        for model in (fair, wrinkled)
    )
    changed = np.argwhere(np.abs(one - other).max(axis=2) > levels)
    assert len(changed) >= 10
    assert np.median(changed[:, 1]) == pytest.approx(2 / 12 * 480, abs=15)
