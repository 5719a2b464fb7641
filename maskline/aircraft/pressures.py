"""A solver's values, matched to the panels or the points that they belong to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from devices.framebuffer.paints import Values
from legacy_inputs.aircraft.agps import is_agps, read_agps
from legacy_inputs.aircraft.definition import Definition
from legacy_inputs.aircraft.value_table import ValueTable, read_value_table
from legacy_inputs.source import FilePath, Source, quoted
from maskline.aircraft.airframe import Airframe
from maskline.aircraft.panels import Density, panel_grids
from plotter.base.arrays import Floats, lengths_of, offsets_of
from plotter.errors import InputError
from plotter.model import Model
from plotter.surfaces.grids import PointGrid, welded
from plotter.surfaces.quadrilaterals import corners_of
from plotter.view import View

if TYPE_CHECKING:
    from maskline.shading import Picture

USUAL_RANGE = (-0.2, 0.2)
_ASTRAY = 0.25  # of a panel's diagonal


@dataclass(frozen=True, eq=False)
class Pressures:
    grids: list[PointGrid]
    values: list[Floats]  # for each grid, row by row; NaN where there is none
    per_point: bool  # or else per panel
    label: str

    def model(self) -> Model:
        """A face for each panel. Grids share no vertices, since values may jump between them."""
        parts = []
        for grid in self.grids:
            numbers = np.arange(grid.points[..., 0].size).reshape(grid.points.shape[:2])
            parts.append(
                Model(grid.points.reshape(-1, 3), corners_of(numbers), object_names=[grid.name])
            )
        return Model.merged(parts)

    def picture(
        self,
        view: View | None = None,
        *,
        range: tuple[float, float] = USUAL_RANGE,
        colour_map: str = "jet",
        bands: int | None = None,
        size: tuple[int, int] | None = None,
    ) -> "Picture":
        """The panels painted from blue to red over the range, with a colour bar."""
        from maskline.shading import shade

        per: Literal["vertex", "face"] = "vertex" if self.per_point else "face"
        values = np.concatenate(self.values)
        paint = Values(
            values, per, label=self.label, colour_map=colour_map, range=range, bands=bands
        )
        return shade(self.model(), view, size=size, paint=paint)

    def report(self, range: tuple[float, float]) -> dict[str, float]:
        values = np.concatenate(self.values)
        values = values[np.isfinite(values)]
        return {
            "values": len(values),
            "least": float(values.min()),
            "greatest": float(values.max()),
            "outside_range": int(((values < range[0]) | (values > range[1])).sum()),
        }

    def at_points(self) -> Floats:
        """For each vertex of the model: its own, or a mean of the panels around it."""
        values = np.concatenate(self.values)
        if self.per_point:
            return values
        points, numbers = welded(self.grids)
        corners = np.concatenate([corners_of(own) for own in numbers])
        gaps = lengths_of(points[corners] - points[corners].mean(axis=1, keepdims=True))
        weights = np.divide(np.isfinite(values)[:, None], gaps, out=0 * gaps, where=gaps > 0)
        shares = weights * np.nan_to_num(values)[:, None]
        total, weight = (np.bincount(corners.ravel(), own.ravel()) for own in (shares, weights))
        means = np.divide(total, weight, out=np.full(len(total), np.nan), where=weight > 0)
        return means[np.concatenate([own.ravel() for own in numbers])]


def load_pressures(
    airframe: Airframe,
    path: FilePath | Source | None = None,
    density: Density | None = None,
    column: str | None = None,
) -> Pressures:
    """From a table or an agps file; with no `path`, from the airframe's own agps file.

    The panels are the file's own grids, unless it has none or a density is given.
    """
    source = path if path is None or isinstance(path, Source) else Source.open(path)
    density = density or Density()
    is_own = bool(airframe.grids) and not density
    grids = airframe.grids if is_own else panel_grids(airframe.surface, density)
    if source is None and not airframe.definition.values:
        raise InputError(
            airframe.file, None, "holds no pressures: give a CSV or agps file with --values"
        )
    if source is None or is_agps(source):
        solved = airframe.definition if source is None else read_agps(source)
        found = _from_networks(grids, solved, source.name if source else airframe.file, column)
    elif (table := read_value_table(source, column)).positions is None:
        found = _in_order(grids, table)
    else:
        found = _by_position(grids, table, airframe.names)
    used = [number for number, grid in enumerate(grids) if grid.name in airframe.names]
    values = [found.values[number] for number in used]
    if source and not np.isfinite(np.concatenate(values)).any():
        raise source.error(None, "has no values for these components")
    if source and (empty := int(np.isnan(np.concatenate(values)).sum())):
        source.note(None, f"has no value in {empty:,} of its rows, whose places are left blank")
    return Pressures([grids[number] for number in used], values, found.per_point, found.label)


def _with_images(grids: Sequence[PointGrid], stored: Sequence[Floats]) -> list[Floats]:
    """From values for the grids that are no mirror images, values for all."""
    own, values = iter(stored), list[Floats]()
    for grid in grids:
        values.append(next(own) if grid.image_of is None else values[grid.image_of])
    return values


def _from_networks(
    grids: list[PointGrid], solved: Definition, file: str, column: str | None
) -> Pressures:
    cases = [f"cp{number + 1}" for number in range(solved.values[0].shape[2])]
    if (case := "cp" + (column or "1").lower().removeprefix("cp")) not in cases:
        raise InputError(
            file, None, f"has no column {quoted(column or '')}: only {', '.join(cases)}"
        )
    stored = [grid for grid in grids if grid.image_of is None]
    stored = grids if len(grids) == len(solved.grids) else stored
    if len(stored) != len(solved.grids):
        cause = f"has {len(solved.grids)} networks, but the geometry has {len(stored)}"
        raise InputError(file, None, cause)
    for grid, network in zip(stored, solved.grids, strict=True):
        if grid.points.shape != network.points.shape:
            own, theirs = (" × ".join(map(str, one.points.shape[:2])) for one in (network, grid))
            raise InputError(
                file, network.name, f"has {own} points, but {quoted(grid.name)} has {theirs}"
            )
        gaps = lengths_of(grid.points - network.points)
        if gaps.max() > 1e-3 * np.abs(grid.points).max():
            i, j = np.unravel_index(gaps.argmax(), gaps.shape)
            cause = f"lies {gaps.max():.4g} from that point of {quoted(grid.name)}"
            raise InputError(file, f"{network.name}, column {i + 1}, row {j + 1}", cause)
    values = [own[..., cases.index(case)].ravel() for own in solved.values]
    return Pressures(grids, values if stored is grids else _with_images(grids, values), True, "Cp")


def _sizes(grids: Sequence[PointGrid], per_point: bool) -> list[int]:
    return [int(np.prod(np.subtract(grid.points.shape[:2], not per_point))) for grid in grids]


def _in_order(grids: list[PointGrid], table: ValueTable) -> Pressures:
    stored, count = [grid for grid in grids if grid.image_of is None], len(table.values)
    for per_point in (False, True):
        for listed in (grids, stored):
            if sum(sizes := _sizes(listed, per_point)) == count:
                values = np.split(table.values, offsets_of(sizes)[1:-1])
                values = values if listed is grids else _with_images(grids, values)
                return Pressures(grids, values, per_point, table.label)
    panels, points = (sum(_sizes(grids, per_point)) for per_point in (False, True))
    halves = f" ({sum(_sizes(stored, False)):,} without mirror images)" * (len(stored) < len(grids))
    cause = f"there are {count:,} values, but {panels:,} panels{halves} and {points:,} points"
    if count > panels:
        raise table.source.error(table.places[panels], f"the panels end before this value: {cause}")
    missing = _panel_name(grids, count)
    raise table.source.error(table.places[-1], f"the values end here, before {missing}: {cause}")


def _panel_name(grids: Sequence[PointGrid], number: int, per_point: bool = False) -> str:
    starts = offsets_of(_sizes(grids, per_point))
    owner = int(np.searchsorted(starts, number, side="right")) - 1
    row, column = divmod(number - starts[owner], grids[owner].points.shape[1] - (not per_point))
    kind = "point" if per_point else "panel"
    return f"the {kind} in row {row + 1}, column {column + 1} of {quoted(grids[owner].name)}"


def _by_position(grids: list[PointGrid], table: ValueTable, needed: Sequence[str]) -> Pressures:
    """Each panel takes the row that lies at its middle; or each point the row that lies on it."""
    from scipy.spatial import cKDTree

    assert table.positions is not None
    corners = np.concatenate([corners_of(grid.points) for grid in grids])
    diagonals = lengths_of(corners[:, 2:] - corners[:, :2]).max(axis=1)
    choices = [corners.mean(axis=1), np.concatenate([grid.points.reshape(-1, 3) for grid in grids])]
    to_panels, to_points = (cKDTree(own).query(table.positions) for own in choices)
    per_point = bool(np.median(to_points[0]) < np.median(to_panels[0]))
    targets, (gaps, nearest) = choices[per_point], to_points if per_point else to_panels
    reach = _ASTRAY * (np.full(len(targets), np.median(diagonals)) if per_point else diagonals)
    if len(astray := np.flatnonzero(gaps > reach[nearest])):
        cause = f"lies {gaps[astray[0]]:.4g} from the nearest {'point' if per_point else 'panel'}"
        raise table.source.error(
            table.places[astray[0]], f"{cause}: are these the solver's panels?"
        )

    folded = targets.copy()
    if table.positions[:, 1].min() >= -1e-9 * np.abs(targets).max():  # one half serves both
        folded[:, 1] = np.abs(folded[:, 1])
    rows = cKDTree(table.positions).query(folded)[1]
    if len(targets) == len(rows) == len(gaps):  # where rows coincide, their order decides
        in_turn = lengths_of(table.positions - targets) <= gaps * (1 + 1e-9)
        rows = np.where(in_turn, np.arange(len(rows)), rows)
    # A row is a target's own only if no other target is nearer to it.
    is_own = lengths_of(table.positions[rows] - folded) <= gaps[rows] + 1e-3 * reach
    sizes = _sizes(grids, per_point)
    if len(
        lacking := np.flatnonzero(~is_own & np.repeat([g.name in needed for g in grids], sizes))
    ):
        missing = _panel_name(grids, int(lacking[0]), per_point)
        raise table.source.error(None, f"has no value for {missing}")
    values = np.split(table.values[rows], offsets_of(sizes)[1:-1])
    return Pressures(grids, values, per_point, table.label)
