from dataclasses import replace
from operator import attrgetter
from statistics import median

import numpy as np
import pytest

from maskline.studies.thesis import claims, cost_model, lattices, published
from maskline.studies.thesis.experiments import fit_clock, run_experiments, select, unfitted_errors
from maskline.studies.thesis.vertex_links import travels_of
from plotter.pdp11.timing import CLOCK, work_of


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
    assert median(errors) <= 0.042
    assert max(errors) <= 0.147
    assert 1 < CLOCK.slowdown < 2.5


def test_the_counted_work_is_near_what_the_compiled_listing_executes(rows):
    (row,) = select(rows, "VII", solids=27, variant="original")
    assert sum(work_of(row.run.steps).values()) == pytest.approx(2.66e6, rel=0.12)


def test_the_cell_depth_test_spares_comparisons_among_the_long_boxes(rows):
    plain, tested = (row.run.steps["face_comparisons"] for row in select(rows, "IX", view=2))
    assert tested < 0.97 * plain
    counted = [row for row in rows if row.thesis_words and row.degrees]
    assert all(row.words_used == pytest.approx(row.thesis_words, rel=0.033) for row in counted)


def test_the_vertex_links_save_travel_and_time_over_the_files_order(rows):
    (row,) = select(rows, "VII", solids=64, variant="both")
    links, file, shuffled, short = travels_of(row.run, 64)
    for measure in (attrgetter("pen_up_mm"), attrgetter("plot_seconds")):
        assert measure(short) < measure(links) < measure(file) < measure(shuffled)


def test_the_thesis_own_times_would_pass_every_claim_that_it_determines(rows):
    def with_browns_time(row):
        seconds = (row.thesis_seconds - CLOCK.overhead) / CLOCK.slowdown
        return replace(row, run=replace(row.run, instruction_seconds=seconds))

    judged = claims.judge([with_browns_time(row) for row in rows if row.error])
    assert [claim.holds for claim in judged] == [True, None, True, None, None]


def test_the_verdicts_are_those_of_the_manual(rows):
    verdicts = [claim.verdict for claim in claims.judge(rows)]
    assert verdicts == ["holds", "undetermined", "holds", "undetermined", "undetermined"]


@pytest.mark.parametrize("degrees", published.DEGREES)
def test_the_long_boxes_rise_at_their_angle(degrees):
    model, view = lattices.cubes_and_boxes(60, degrees)
    x, y = view.project(view.target + np.array([0, 1, 0]))
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(degrees)
    assert (len(model.vertices), len(model.faces)) == (480, 360)


def test_the_cost_model_gives_table_iv_within_three_percent():
    for faces, printed in cost_model.ENVIRONMENTS.values():
        assert cost_model.estimated_cost(faces) == pytest.approx(printed, rel=0.03)
