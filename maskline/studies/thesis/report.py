"""Our runs beside the thesis's tables, and what should be known about both."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from itertools import groupby
from statistics import median
from typing import Any

from maskline.studies.findings import Table, shown
from maskline.studies.thesis import claims, cost_model, lattices, published
from maskline.studies.thesis.experiments import ExperimentRow, fit_clock, select, unfitted_errors
from maskline.studies.thesis.vertex_links import ORDERS, Travel, travels_of
from plotter.pdp11 import VARIANTS, Run
from plotter.pdp11.timing import MICROSECONDS, work_of

KEY = (
    "Seconds on a PDP-11/34, as the thesis's / ours. * marks a fitted row, - what the thesis "
    'does not give, and "full" what the store cannot hold.'
)
COSTED_CUBES = 125


def tables(rows: Sequence[ExperimentRow]) -> list[Table]:
    angles = [f"{degrees}°" for degrees in published.DEGREES]
    return [
        _table_v(select(rows, "V")),
        _times("Table VI: cubes and long boxes, turned", ["solids", *angles], select(rows, "VI")),
        _times("Table VII: cubes", ["cubes", *VARIANTS], select(rows, "VII")),
        _times("Table VIII: cubes and long boxes", ["solids", *VARIANTS], select(rows, "VIII")),
        _times("Table IX: two views of 120 solids", ["view", *VARIANTS[:2]], select(rows, "IX")),
        _words(rows),
        _costs(rows),
        _work_table(rows),
        _links_table(rows),
    ]


def remarks(rows: Sequence[ExperimentRow]) -> dict[str, list[str]]:
    """Sentences, under their headings."""
    return {
        "The clock": [_clock(rows), _remainder(rows)],
        "The vertex links": [_links_saving(rows)],
        "The claims": [str(claim) for claim in claims.judge(rows)],
        "Inferred, since the thesis does not give it": list(lattices.INFERRED),
        "Where we disagree with the thesis": _our_disagreements(rows),
        "Where the thesis disagrees with itself": _its_disagreements(),
    }


def as_json(rows: Sequence[ExperimentRow]) -> dict[str, Any]:
    errors = unfitted_errors(rows)
    return {
        "rows": [row.report() for row in rows],
        "clock": fit_clock(rows)._asdict(),
        "median_error": median(errors),
        "worst_error": max(errors),
        "claims": [asdict(claim) for claim in claims.judge(rows)],
        "cost_model": [asdict(cost) for cost in _costs_of(rows)],
        "work": _work_of(rows),
        "vertex_links": [asdict(travel) for travel in _travels(rows)],
        "inferred": lattices.INFERRED,
        "disagreements": _our_disagreements(rows) + _its_disagreements(),
    }


def _both(row: ExperimentRow) -> str:
    ours = "full" if row.run is None else f"{row.run.pdp11_seconds:.1f}"
    return f"{'*' * row.fitted}{shown(row.thesis_seconds, 'g')} /{ours:>6}"


def _times(title: str, headings: Sequence[str], rows: Sequence[ExperimentRow]) -> Table:
    lines = groupby(rows, key=lambda row: row.view or row.solids)
    return Table(title, headings, [[str(key), *map(_both, line)] for key, line in lines])


def _table_v(rows: Sequence[ExperimentRow]) -> Table:
    def line(row: ExperimentRow) -> list[str]:
        times = (published.TABLE_V[row.solids][0], row.thesis_seconds, row.pdp11_seconds)
        icl, browns, ours = (shown(time and time / row.solids, ".2f") for time in times)
        return [str(row.solids), shown(times[0], "g"), icl, _both(row), f"{browns} /{ours:>5}"]

    headings = ["cubes", "ICL 1904S", "a cube", "PDP-11/34", "a cube"]
    return Table("Table V: cubes, on two machines", headings, [line(row) for row in rows])


def _words_error(row: ExperimentRow) -> float | None:
    return row.words_used / row.thesis_words - 1 if row.words_used and row.thesis_words else None


def _words(rows: Sequence[ExperimentRow]) -> Table:
    def line(row: ExperimentRow) -> list[str]:
        counts = (shown(count, ",") for count in (row.thesis_words, row.words_used))
        error = shown(_words_error(row), "+.1%")
        return [shown(row.figure, "d"), str(row.solids), row.variant, *counts, error]

    largest = select(rows, "VII", solids=216, variant="back-faces")
    listed = [row for row in rows if row.figure or row in largest]
    headings = ["figure", "solids", "variant", "thesis", "ours", "error"]
    return Table("Words used, from the figures' panels", headings, [line(row) for row in listed])


def _costed_run(rows: Sequence[ExperimentRow]) -> Run:
    (row,) = select(rows, "VII", solids=COSTED_CUBES, variant="original")
    assert row.run is not None
    return row.run


def _costs_of(rows: Sequence[ExperimentRow]) -> list[cost_model.Cost]:
    return cost_model.costs_of(_costed_run(rows))


def _work_of(rows: Sequence[ExperimentRow]) -> list[dict[str, Any]]:
    return [
        {"kind": kind, "count": count, "microseconds": MICROSECONDS[kind]}
        for kind, count in work_of(_costed_run(rows).steps).items()
    ]


def _work_table(rows: Sequence[ExperimentRow]) -> Table:
    lines = [
        [kind.replace("_", " "), f"{count:,}", f"{each:.1f}", f"{count * each / 1e6:.1f}"]
        for kind, count, each in (work.values() for work in _work_of(rows))
    ]
    total = ["total, before the fit", "", "", f"{_costed_run(rows).instruction_seconds:.1f}"]
    title = f"The clock: the listing's work on {COSTED_CUBES} cubes"
    return Table(title, ["work", "count", "µs each", "seconds"], [*lines, total])


def _travels(rows: Sequence[ExperimentRow]) -> list[Travel]:
    final = [row for row in select(rows, "VII", variant="both") if row.solids >= 8]
    return [one for row in final if row.run for one in travels_of(row.run, row.solids)]


def _links_table(rows: Sequence[ExperimentRow]) -> Table:
    lines = [
        [str(solids), *(f"{one.pen_up_mm / 1000:.1f} m,{one.plot_seconds:4.0f} s" for one in line)]
        for solids, line in groupby(_travels(rows), key=lambda travel: travel.solids)
    ]
    title = "Pen-up travel and plotting time, on A4 and an HP 7475A"
    return Table(title, ["cubes", *ORDERS], lines)


def _links_saving(rows: Sequence[ExperimentRow]) -> str:
    (row,) = select(rows, "VII", solids=COSTED_CUBES, variant="both")
    assert row.run is not None
    links, *others = travels_of(row.run, row.solids)
    file, shuffled, _ = (
        f"{1 - links.pen_up_mm / other.pen_up_mm:.0%} of the travel and "
        f"{1 - links.plot_seconds / other.plot_seconds:.0%} of the plotting time"
        for other in others
    )
    return (
        f"On {COSTED_CUBES} cubes they save {file} over the file's order of vertices, and "
        f"{shuffled} over a shuffled one."
    )


def _costs(rows: Sequence[ExperimentRow]) -> Table:
    costs = _costs_of(rows)
    estimated = sum(cost.estimated * cost.weight for cost in costs)
    counted = sum(cost.counted * cost.weight for cost in costs)
    lines = [(cost.step, str(cost.weight), cost.estimated, cost.counted) for cost in costs]
    return Table(
        f"Appendix B's cost model, for {COSTED_CUBES} cubes",
        ["step", "weight", "estimated", "counted", "ratio"],
        [
            [step, weight, f"{guess:,.0f}", f"{count:,}", f"{count / guess:.2f}"]
            for step, weight, guess, count in [*lines, ("weighted total", "", estimated, counted)]
        ],
    )


def _clock(rows: Sequence[ExperimentRow]) -> str:
    clock, errors = fit_clock(rows), unfitted_errors(rows)
    return (
        f"Seconds = {clock.overhead:.2f} + {clock.slowdown:.2f} × what the listing's statements "
        "would take as threaded code. These two numbers are fitted on table VII's original "
        "column alone. On its other three, from 8 cubes up, the median error is "
        f"{median(errors):.1%} and the worst {max(errors):.1%}."
    )


def _remainder(rows: Sequence[ExperimentRow]) -> str:
    fitted = [row for row in rows if row.fitted and row.solids >= 8]
    return (
        "The factor stands for what we could not time: reading and writing files, moving the "
        "VIRTUAL array's window, and the true cost of the library's routines and of reals. "
        f"The fitted column's error goes from {fitted[0].error:+.0%} at {fitted[0].solids} "
        f"cubes to {fitted[-1].error:+.0%} at {fitted[-1].solids}, so some cost that grows with "
        "the store is missing, as the window's would be."
    )


def _range_of(
    rows: Sequence[ExperimentRow], error_of: Callable[[ExperimentRow], float | None]
) -> str:
    errors = [error for row in rows if (error := error_of(row)) is not None]
    return f"{min(errors):+.0%} to {max(errors):+.0%}"


def _our_disagreements(rows: Sequence[ExperimentRow]) -> list[str]:
    (cube,) = select(rows, "VII", solids=1, variant="back-faces")
    boxes = [row for row in rows if row.degrees is not None]
    level, turned = select(rows, "VI", degrees=5), [row for row in boxes if row.degrees != 5]
    return [
        f"One cube takes {cube.words_used} words, not {cube.thesis_words}. The listing would say "
        "0, since it counts only after a merge, so that figure is probably from another version.",
        f"With long boxes our words are off by {_range_of(boxes, _words_error)}, but our times by "
        f"{_range_of(turned, lambda row: row.error)}, and at 5° by "
        f"{_range_of(level, lambda row: row.error)}: Brown's objects must differ from ours.",
        "216 cubes fit with both improvements too, and so do 216 of our solids with long boxes, "
        "though the thesis gives no times for those.",
    ]


def _its_disagreements() -> list[str]:
    faces, printed = cost_model.ENVIRONMENTS["big harbor"]
    return [
        "Table V's PDP-11 times for 27, 64 and 125 cubes repeat table VI's 5° column, and differ "
        "from table VII and the figures. We trust table VII.",
        "The cell depth test adds 54% to one cube's time, but nothing once back faces are removed. "
        "With 8 cubes it saves 7%, but adds 14% without back faces. It looks like noise.",
        f"Table III's formulae give the big harbor a cost of "
        f"{cost_model.estimated_cost(faces) / 1e6:.0f} million, not {printed / 1e6:.0f}. "
        "Table II allows 3/2 vertices to an edge, where a cube has 1/3.",
        "The text gives an edge node four words. The listing allots five, and so do we.",
    ]
