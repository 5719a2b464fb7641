"""One run for each entry of tables V to IX, and the fit of the clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maskline.studies.thesis import lattices, published
from plotter import pdp11
from plotter.base import progress
from plotter.pdp11.timing import Clock


@dataclass(frozen=True)
class ExperimentRow:
    table: str
    solids: int
    variant: str
    thesis_seconds: float | None
    degrees: int | None = None  # of the long boxes; None for cubes alone
    view: int | None = None  # of table IX
    run: pdp11.Run | None = None  # None if the store cannot hold it

    @property
    def fitted(self) -> bool:
        return (self.table, self.variant) == ("VII", "original") and bool(self.thesis_seconds)

    @property
    def figure(self) -> int | None:
        return self._panel[0]

    @property
    def thesis_words(self) -> int | None:
        return self._panel[1]

    @property
    def _panel(self) -> tuple[int, int] | tuple[None, None]:
        key = (self.table, self.solids, self.variant, self.view)
        return published.PANELS.get(key, (None, None))

    @property
    def pdp11_seconds(self) -> float | None:
        return self.run.pdp11_seconds if self.run else None

    @property
    def words_used(self) -> int | None:
        return self.run.words_used if self.run else None

    @property
    def error(self) -> float | None:
        """Of our seconds, as a share of the thesis's."""
        if self.run is None or self.thesis_seconds is None:
            return None
        return self.run.pdp11_seconds / self.thesis_seconds - 1

    def report(self) -> dict[str, Any]:
        names = ["table", "solids", "variant", "degrees", "view", "fitted"]
        names += ["thesis_seconds", "pdp11_seconds", "thesis_words", "words_used"]
        return {name: getattr(self, name) for name in names}


def run_experiments() -> list[ExperimentRow]:
    planned, rows = list(_planned()), []
    runs: dict[tuple[int, int | None, str], pdp11.Run | None] = {}
    for row in progress.track("Running the experiments", planned, len(planned)):
        key = (row.solids, row.degrees, row.variant)
        if key not in runs:
            runs[key] = _run(*key)
        rows.append(replace(row, run=runs[key]))
    return rows


def _planned() -> Iterator[ExperimentRow]:
    for solids, (_, seconds) in published.TABLE_V.items():
        yield ExperimentRow("V", solids, "original", seconds)
    for solids, times in published.TABLE_VI.items():
        for degrees, seconds in zip(published.DEGREES, times, strict=True):
            yield ExperimentRow("VI", solids, "original", seconds, degrees)
    for solids, times in published.TABLE_VII.items():
        for variant, seconds in zip(pdp11.VARIANTS, times, strict=True):
            yield ExperimentRow("VII", solids, variant, seconds)
    for solids, times in published.TABLE_VIII.items():
        turn = lattices.TABLE_VIII_DEGREES if solids > 1 else None
        for variant, seconds in zip(pdp11.VARIANTS, times, strict=True):
            yield ExperimentRow("VIII", solids, variant, seconds, turn)
    for view, times in published.TABLE_IX.items():
        for variant, seconds in zip(pdp11.VARIANTS[:2], times, strict=True):
            yield ExperimentRow("IX", 120, variant, seconds, lattices.TABLE_IX_DEGREES[view], view)


def _run(solids: int, degrees: int | None, variant: str) -> pdp11.Run | None:
    scene = lattices.cubes(solids) if degrees is None else lattices.cubes_and_boxes(solids, degrees)
    try:
        return pdp11.run(*scene, pdp11.Settings(variant=variant), compiled=True)
    except pdp11.DoesNotFit:
        return None


def select(rows: Sequence[ExperimentRow], table: str, **wanted: object) -> list[ExperimentRow]:
    return [
        row
        for row in rows
        if row.table == table and all(getattr(row, name) == one for name, one in wanted.items())
    ]


def fit_clock(rows: Sequence[ExperimentRow]) -> Clock:
    """By least squares on the relative errors of the fitted rows."""
    pairs = [(r.run.instruction_seconds, r.thesis_seconds) for r in rows if r.fitted and r.run]
    counted, measured = np.array(pairs).T
    terms = np.column_stack([1 / measured, counted / measured])
    return Clock(*np.linalg.lstsq(terms, np.ones(len(pairs)))[0].tolist())


def unfitted_errors(rows: Sequence[ExperimentRow]) -> list[float]:
    """The sizes of the errors in table VII's other three columns, from 8 cubes up."""
    unfitted = [row for row in select(rows, "VII", fitted=False) if row.solids >= 8]
    return [abs(row.error) for row in unfitted if row.error is not None]
