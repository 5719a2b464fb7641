"""Which parts of some lines can be seen past some facets, all in screen space."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from plotter.base import progress
from plotter.base.arrays import Floats, Ints, ranges
from plotter.base.compiled import on_all_cores
from plotter.exact.cells import BATCH, ENDLESS, FIRST_PIECE, LENGTH, LINE, NUMBER, Cells, Tolerances
from plotter.exact.grid import ITEMS_A_BAND, cells_of_band, deal_into_bands, grid_for
from plotter.exact.inking import inked_once
from plotter.exact.joining import join_pieces
from plotter.exact.masking import masked
from plotter.topology.tolerances import Slack

NO_FACETS = np.empty((0, 4), np.int32)
DEEPEST = 80  # splits of one cell

Task = tuple[Cells, int]  # with the number of splits so far
Outcome = tuple[list[Floats], list[Task]]  # visible pieces, and what is still to do


@dataclass(frozen=True, eq=False)
class Runs:
    """Unbroken parts of lines, in the order of the lines and along each."""

    lines: Ints  # (n,)
    spans: Floats  # (n, 2): shares of the line's length in the picture
    segments: Floats  # (n, 2, 2)


def visible_runs(
    points: Floats, facets: Ints, lines: Ints, tolerances: Tolerances, inks_once: bool = True
) -> Runs:
    """What no facet hides. Where lines coincide in the picture, the first has the ink, if told."""
    if not len(lines):
        return Runs(np.empty(0, np.int32), np.empty((0, 2)), np.empty((0, 2, 2)))
    margin = tolerances.touching
    if len(tolerances.of_points):
        of_ends = Slack(margin, tolerances.of_points).at(lines)
        tolerances = tolerances._replace(of_lines=np.maximum(*of_ends.T))
    settled = partial(_settled, points, facets, tolerances, inked_once if inks_once else _all_of)
    grid = grid_for(points, facets, lines)
    deal = partial(deal_into_bands, grid, points, margin=margin)
    (facet_starts, band_facets), (line_starts, band_lines) = on_all_cores(
        deal, (facets, lines), grid.bands > 1
    )

    def settle_band(band: int) -> Outcome:
        own_lines = band_lines[line_starts[band] : line_starts[band + 1]]
        own_facets = band_facets[facet_starts[band] : facet_starts[band + 1]]
        cells = cells_of_band(grid, band, points, facets, own_facets, lines, own_lines, margin)
        return settled((cells, 0))

    found: list[Floats] = [np.empty((0, 3))]
    bands = np.flatnonzero(np.diff(line_starts)).tolist()
    outcomes = list(progress.track("Hiding lines", on_all_cores(settle_band, bands), len(bands)))
    with progress.stage("Hiding lines"):
        while outcomes:
            found += [pieces for ink, _ in outcomes for pieces in ink]
            tasks = [task for _, rest in outcomes for task in rest]
            outcomes = list(on_all_cores(settled, tasks))
    pieces = np.concatenate(found)
    return Runs(*join_pieces(pieces, points, lines, tolerances))


def _all_of(cells: Cells, _: Tolerances) -> Floats:
    """As `inked_once`, but every line keeps its pieces."""
    pieces = cells.pieces[ranges(cells.extents[:, FIRST_PIECE], cells.piece_counts())]
    lines = cells.lines[pieces[:, LINE].astype(np.int64)]
    return np.column_stack([lines[:, NUMBER], pieces[:, 1:] / lines[:, LENGTH, None]])


def _settled(
    points: Floats,
    facets: Ints,
    tolerances: Tolerances,
    inked: Callable[[Cells, Tolerances], Floats],
    task: Task,
) -> Outcome:
    """Mask and split by turns. A large crowd is handed back in parts, for all the cores."""
    cells, level = task
    ink: list[Floats] = []
    while True:
        cells, crowded = masked(points, facets, cells, tolerances)
        if not crowded.any():
            return [*ink, inked(cells, tolerances)], []
        from plotter.exact.splitting import split

        ink.append(inked(cells.only(~crowded), tolerances))
        cells, level = split(points, facets, cells.only(crowded), tolerances.touching), level + 1
        if level >= DEEPEST:
            cells.extents[:, BATCH] = ENDLESS
        loads = np.cumsum(cells.piece_counts() + cells.facet_counts())
        if loads[-1] > 2 * ITEMS_A_BAND:
            stops = np.flatnonzero(np.diff(loads // ITEMS_A_BAND, append=-1)) + 1
            return ink, [(cells.only(slice(*ends)), level) for ends in pairwise([0, *stops])]


def runs_beside(
    ink: Floats, points: Floats, facets: Ints, lines: Ints, tolerances: Tolerances
) -> Runs:
    """`visible_runs`, less what lies under `ink`, the (n, 2, 2) segments that are already drawn."""
    flat = np.full((2 * len(ink), 3), points[:, 2].min(initial=0.0) - 1)  # in front of everything
    flat[:, :2] = ink.reshape(-1, 2)
    drawn = np.arange(len(flat), dtype=np.int32).reshape(-1, 2) + len(points)
    runs = visible_runs(
        np.concatenate([points, flat]), facets, np.concatenate([drawn, lines]), tolerances
    )
    rest = runs.lines >= len(ink)
    return Runs(runs.lines[rest] - len(ink), runs.spans[rest], runs.segments[rest])
