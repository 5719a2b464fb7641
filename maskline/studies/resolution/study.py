"""All that `maskline resolution` does."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from numbers import Integral
from os import PathLike, fspath
from typing import Any

from devices.files import check_not_an_input, check_writable, write_file, written_together
from devices.paper import Layout
from devices.targets import Targets, is_standard_output
from devices.writers import DRAWN
from legacy_inputs.source import FilePath
from maskline.loading import load
from maskline.saving import save
from maskline.studies.findings import Claim, Table
from maskline.studies.resolution.pictures import chart_of, sheet_of
from maskline.studies.resolution.report import as_csv, judge, remarks, tables_of
from maskline.studies.resolution.summary import summaries
from maskline.studies.resolution.sweep import (
    INK_TOLERANCE,
    ResolutionRow,
    ResolutionSweep,
    settings_to_try,
    views_around,
)
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.pdp11.program_input import prepare
from plotter.view import View

MOST_VIEWS = 100
Paths = FilePath | Iterable[FilePath]


@dataclass(frozen=True, eq=False, repr=False)
class ResolutionStudy:
    """A row for each view, word size and number of bits."""

    rows: tuple[ResolutionRow, ...]
    _sweep: ResolutionSweep

    @property
    def claims(self) -> list[Claim]:
        return judge(self.rows)

    def tables(self) -> list[Table]:
        first, paper = self._sweep.settings[0], self._sweep.paper or "a4"
        title = f"Variant {first.variant}, {first.arithmetic} arithmetic, {paper} paper"
        return tables_of(self.rows, title)

    def remarks(self) -> dict[str, list[str]]:
        """Sentences, under their headings."""
        return remarks(self.rows)

    def report(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return {
            "variant": self._sweep.settings[0].variant,
            "summary": [asdict(summary) for summary in summaries(self.rows)],
            "rows": [asdict(row) for row in self.rows],
            "claims": [asdict(claim) for claim in self.claims],
        }

    def contact_sheet(self) -> Drawing:
        """Every run, side by side, as drawn and with its displacement taken away."""
        return sheet_of(self.rows, self._sweep.inks())

    def save(self, *, csv: Paths = (), chart: Paths = (), contact_sheet: Paths = ()) -> None:
        """All the files, or none. Each keyword takes one path or several."""
        tables, charts, sheets = checked_files(csv, chart, contact_sheet)
        with written_together():
            if sheets:
                save(self.contact_sheet(), *sheets.writers, layout=Layout(paper=self._sweep.paper))
            charts.write(chart=lambda: chart_of(self.rows))
            for path in tables:
                write_file(path, as_csv(self.rows), "csv")


def checked_files(csv: Paths, chart: Paths, sheet: Paths) -> tuple[list[str], Targets, Targets]:
    """A table is CSV whatever its suffix."""
    tables, charts, sheets = map(_names, (csv, chart, sheet))
    if len({*tables, *charts, *sheets}) < len({*tables}) + len({*charts}) + len({*sheets}):
        raise MasklineError("the table, the chart and the contact sheet each need their own file")
    if any(map(is_standard_output, charts + sheets)):
        raise MasklineError("a chart or a contact sheet needs a file, not standard output")
    for path in tables:
        check_writable(path)
        check_not_an_input(path)
    return tables, Targets.checked(charts, "chart"), Targets.checked(sheets, *DRAWN)


def _names(paths: Paths) -> list[str]:
    return [fspath(one) for one in ([paths] if isinstance(paths, str | PathLike) else paths)]


def sweep_resolution(
    model: Model | FilePath,
    view: View | None = None,
    *,
    bits: int | Iterable[int] | None = None,
    word_size: int | Iterable[int] = 16,
    views: int = 1,
    ink_tolerance: float = INK_TOLERANCE,
    paper: str | None = None,
    variant: str | None = None,
    vertices_per_cell: int = 4,
    store_size: int | None = None,
    arithmetic: str = "real",
) -> ResolutionStudy:
    """Run the 1980 engine at each number of bits, and compare it with the exact one.

    By default the bits go from 3 to the most that a word can take, and back faces are removed only
    from a solid. Each further one of `views` is 137.5° farther round the up axis.
    """
    if not isinstance(views, Integral) or not 1 <= views <= MOST_VIEWS:
        raise MasklineError(f"views must be a whole number from 1 to {MOST_VIEWS}, not {views!r}")
    model = model if isinstance(model, Model) else load(model)
    view = view or View.parallel()
    variant = variant or ("both" if prepare(model, view)[0].is_solid else "cell-depth")
    tried = settings_to_try(
        _counts("word_size", word_size),
        None if bits is None else _counts("bits", bits),
        variant=variant,
        vertices_per_cell=vertices_per_cell,
        store_size=store_size,
        arithmetic=arithmetic,
    )
    sweep = ResolutionSweep(model, views_around(view, views), tried, ink_tolerance, paper)
    return ResolutionStudy(tuple(sweep.rows()), sweep)


def _counts(name: str, given: int | Iterable[int]) -> list[int]:
    counts = list(given) if isinstance(given, Iterable) else [given]
    if not counts or not all(isinstance(count, Integral) for count in counts):
        raise MasklineError(f"{name} takes one whole number or several, not {given!r}")
    return sorted(set(map(int, counts)))
