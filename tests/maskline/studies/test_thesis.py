from dataclasses import replace
from statistics import median

import numpy as np
import pytest

from maskline.studies.thesis import claims, cost_model, lattices, published
from maskline.studies.thesis.experiments import fit_clock, run_experiments, select, unfitted_errors
from plotter.pdp11.timing import CLOCK


@pytest.fixture(scope="module")
def rows():
    return run_experiments()


def test_words_used_are_within_one_percent_from_8_cubes_up(rows):
    counted = [row for row in select(rows, "VII") if row.thesis_words and row.solids >= 8]
    assert [row.thesis_words for row in counted] == [1057, 5287, 12593, 24975]
    assert all(row.words_used == pytest.approx(row.thesis_words, rel=0.01) for row in counted)


def test_216_cubes_fit_only_without_back_faces_and_343_never(rows):
    fitting = [(r.solids, r.variant) for r in select(rows, "VII") if r.solids > 125 and r.run]
    assert fitting == [(216, "back-faces"), (216, "both")]


def test_the_engines_clock_is_the_fit_on_the_original_column_alone(rows):
    fitted = [row for row in rows if row.fitted]
    assert [row.thesis_seconds for row in fitted] == [3.33, 24.5, 101.9, 275, 620]
    assert fit_clock(fitted) == fit_clock(rows) == pytest.approx(CLOCK, rel=1e-3)


def test_the_clock_predicts_the_other_three_columns(rows):
    errors = unfitted_errors(rows)
    assert len(errors) == 13
    assert median(errors) <= 0.06
    assert max(errors) <= 0.25


def test_the_thesis_own_times_would_pass_every_claim(rows):
    def with_browns_time(row):
        seconds = (row.thesis_seconds - CLOCK.overhead) / CLOCK.slowdown
        return replace(row, run=replace(row.run, instruction_seconds=seconds))

    assert all(c.holds for c in claims.judge([with_browns_time(r) for r in rows if r.error]))


def test_the_verdicts_are_those_of_the_manual(rows):
    assert [claim.holds for claim in claims.judge(rows)] == [True, False, True, False, False]


@pytest.mark.parametrize("degrees", published.DEGREES)
def test_the_long_boxes_rise_at_their_angle(degrees):
    model, view = lattices.cubes_and_boxes(60, degrees)
    x, y = view.project(view.target + np.array([0, 1, 0]))
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(degrees)
    assert (len(model.vertices), len(model.faces)) == (480, 360)


def test_the_cost_model_gives_table_iv_within_three_percent():
    for faces, printed in cost_model.ENVIRONMENTS.values():
        assert cost_model.estimated_cost(faces) == pytest.approx(printed, rel=0.03)
