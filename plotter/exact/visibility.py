"""Which parts of some lines can be seen past some facets, all in screen space."""

from dataclasses import dataclass

import numpy as np

from plotter import progress
from plotter.arrays import Floats, Ints
from plotter.compiled import on_all_cores
from plotter.exact.grid import cells_of_band, deal_into_bands, grid_for
from plotter.exact.joining import join_pieces
from plotter.exact.masking import Tolerances, visible_pieces

NO_FACETS = np.empty((0, 4), np.int32)


@dataclass(frozen=True, eq=False)
class Runs:
    """Unbroken parts of lines, in the order of the lines and along each."""

    lines: Ints  # (n,)
    spans: Floats  # (n, 2): shares of the line's length in the picture
    segments: Floats  # (n, 2, 2)


def visible_runs(points: Floats, facets: Ints, lines: Ints, tolerances: Tolerances) -> Runs:
    """What no facet hides. Where lines coincide in the picture, the first has the ink."""
    if not len(lines):
        return Runs(np.empty(0, np.int32), np.empty((0, 2)), np.empty((0, 2, 2)))
    margin = tolerances.touching
    grid = grid_for(points, facets, lines)
    facet_starts, band_facets = deal_into_bands(grid, points, facets, margin)
    line_starts, band_lines = deal_into_bands(grid, points, lines, margin)

    def mask_band(band: int) -> Floats:
        own_lines = band_lines[line_starts[band] : line_starts[band + 1]]
        if not len(own_lines):
            return np.empty((0, 3))
        own_facets = band_facets[facet_starts[band] : facet_starts[band + 1]]
        cells = cells_of_band(grid, band, points, facets, own_facets, lines, own_lines, margin)
        return visible_pieces(points, facets, cells, tolerances)

    bands = on_all_cores(mask_band, range(grid.bands))
    pieces = np.concatenate(list(progress.track("Hiding lines", bands, grid.bands)))
    return Runs(*join_pieces(pieces, points, lines, tolerances[:3]))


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
