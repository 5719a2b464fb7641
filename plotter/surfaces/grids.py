"""Grids of points, lofted into one patch for each cell.

All the grids are taken as one mesh of quadrilaterals, so that a curve is the same for every cell
that touches it, and may run on from one grid into the next. A *spoke* is a side of a cell as seen
from one of its corners; spokes are indexed [cell, u, w, direction], so `spoke ^ 1` is the other
spoke of the same corner.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of, offsets_of, owners_of, unit
from plotter.base.union_find import groups_of
from plotter.errors import MasklineError
from plotter.surfaces.corners import is_in_keeping, is_regular, straight_runs
from plotter.surfaces.seams import same_points
from plotter.surfaces.surface import LARGEST_COORDINATE, Surface
from plotter.surfaces.tension import FREE, tangents

CORNER_DEGREES = 45.0
_SAME_POINT = 1e-6  # of the diagonal: files seldom have more than six digits
_LONGEST_TANGENT = 2.0  # in chords; from 3 on, a span can double back


@dataclass(frozen=True, eq=False)
class PointGrid:
    name: str
    points: Floats  # (rows, columns, 3)
    image_of: int | None = None  # which grid of its list this one mirrors

    def mirrored(self, axis: int, number: int) -> "PointGrid":
        """The image of this grid, which is at `number` in its list."""
        original = number if self.image_of is None else self.image_of
        return PointGrid(self.name, self.points * np.where(np.arange(3) == axis, -1, 1), original)

    def lies_in_plane(self, axis: int) -> bool:
        return bool(np.abs(self.points[..., axis]).max() <= _SAME_POINT * np.abs(self.points).max())


def with_images(grids: Sequence[PointGrid], axis: int, first: int = 0) -> list[PointGrid]:
    """The grids, and the mirror images of those from `first` on that are not their own image."""
    chosen = (
        number for number in range(first, len(grids)) if not grids[number].lies_in_plane(axis)
    )
    return [*grids, *(grids[number].mirrored(axis, number) for number in chosen)]


def cells_of(values: np.ndarray) -> np.ndarray:
    """(cells, 2, 2, …): from values at the points of a grid, those at each cell's corners."""
    rows = np.stack([values[:-1], values[1:]], axis=2)
    return np.stack([rows[:, :-1], rows[:, 1:]], axis=3).reshape(-1, 2, 2, *values.shape[2:])


def loft_grids(grids: Sequence[PointGrid], corner_degrees: float = CORNER_DEGREES) -> Surface:
    """A surface through every point, smooth except where a line turns by more than the angle.

    Three points in line stay so, and a turn at the end of such a run stays a crank.

    Grids of one name, such as mirror images, are as smooth where they meet as within. Others
    share their edge, and are smooth across it only if it turns no more than they do beside it.
    """
    if not 0 <= corner_degrees <= 180:
        raise MasklineError(f"the corner angle is from 0 to 180 degrees, not {corner_degrees:g}")
    mesh = _Mesh.of(grids)
    across = _links(mesh, grids)
    links = _smooth_links(mesh, grids, across, math.radians(corner_degrees))
    steps = _steps(mesh)
    joined = _joined_ends(mesh, links)
    is_straight, is_crank = straight_runs(mesh.chords, joined)
    joined[is_crank] = FREE
    given = _along_runs(mesh, steps, joined, is_straight & ~is_crank)
    found = tangents(mesh.chords, steps, joined, given=given, parabolic=True)
    found = _shortened(found, mesh, steps, joined)
    links[joined[mesh.ends] != mesh.ends[links]] = FREE
    # A nose has no line round it, and is smooth between two cells if their other ends are.
    at_nose = np.flatnonzero(~mesh.has_length)
    at_nose = at_nose[links[at_nose ^ np.where(at_nose % 2, 4, 2)] != FREE]
    links[at_nose] = across[at_nose]
    spoke_steps = steps[mesh.ends // 2]
    reaches = (found[mesh.ends] * spoke_steps[:, None]).reshape(-1, 2, 2, 2, 3)
    corners = mesh.points[mesh.corners]
    twists = _twists(corners, reaches, spoke_steps.reshape(-1, 2).prod(axis=1), links)
    patches = _patches(corners, reaches, twists)
    shapes = [np.subtract(grid.points.shape[:2], 1) for grid in grids]
    nets = np.split(patches, offsets_of([shape.prod() for shape in shapes])[1:-1])
    return Surface.from_nets(
        (grid.name, net.reshape(*shape, 4, 4, 3))
        for grid, net, shape in zip(grids, nets, shapes, strict=True)
    )


@dataclass(frozen=True, eq=False)
class _Mesh:
    points: Floats  # (n_points, 3), welded
    corners: Ints  # (n_cells, 2, 2)
    cell_grids: Ints  # (n_cells,)
    chords: Floats  # (n_edges, 3)
    ends: Ints  # (n_spokes,): twice the spoke's edge, and 1 more if it runs against the chord

    @classmethod
    def of(cls, grids: Sequence[PointGrid]) -> "_Mesh":
        points, numbers = welded(grids)
        cells = [cells_of(one) for one in numbers]
        corners = np.concatenate(cells)
        starts = np.repeat(corners.ravel(), 2)
        stops = np.stack([corners[:, ::-1], corners[:, :, ::-1]], axis=-1).ravel()
        keys = np.minimum(starts, stops) * len(points) + np.maximum(starts, stops)
        distinct, edges = np.unique(keys, return_inverse=True)
        chords = points[distinct % len(points)] - points[distinct // len(points)]
        owners = owners_of(np.array([len(one) for one in cells]))
        return cls(points, corners, owners, chords, 2 * edges + (starts > stops))

    @property
    def has_length(self) -> Flags:
        """For each spoke."""
        return lengths_of(self.chords)[self.ends // 2] > 0

    def names(self, grids: Sequence[PointGrid]) -> Ints:
        """For each spoke, a number for the name of its grid."""
        numbers = np.unique([grid.name for grid in grids], return_inverse=True)[1]
        return np.repeat(numbers[self.cell_grids], 8)

    def turns(self, links: Ints) -> Floats:
        """The angle from each spoke to the one that it is linked to; infinite if there is none."""
        headings = unit(self.chords)[self.ends // 2] * (1 - self.ends % 2 * 2)[:, None]
        real = (links != FREE) & headings.any(axis=1) & headings[links].any(axis=1)
        bend = 2 * np.arcsin(np.minimum(lengths_of(headings + headings[links]) / 2, 1))
        return np.where(real, bend, np.inf)


def welded(grids: Sequence[PointGrid]) -> tuple[Floats, list[Ints]]:
    """The distinct points of the grids, and the (rows, columns) numbers of those of each."""
    given = np.concatenate([grid.points.reshape(-1, 3) for grid in grids])
    if not np.abs(given).max() <= LARGEST_COORDINATE:
        raise MasklineError(f"coordinates must be finite and within ±{LARGEST_COORDINATE:g}")
    numbers = same_points(given, _SAME_POINT * float(np.linalg.norm(np.ptp(given, axis=0))))
    low, high = np.full((2, numbers.max() + 1, 3), [[[np.inf]], [[-np.inf]]])
    np.minimum.at(low, numbers, given)
    np.maximum.at(high, numbers, given)
    parts = np.split(numbers, offsets_of([grid.points[..., 0].size for grid in grids])[1:-1])
    shaped = [part.reshape(grid.points.shape[:2]) for part, grid in zip(parts, grids, strict=True)]
    return (low + high) / 2, shaped


def _links(mesh: _Mesh, grids: Sequence[PointGrid]) -> Ints:
    """For each spoke, the one in the next cell that carries its line on.

    Where over two cells share an edge, those of one grid pair off first, then those of one name.
    """
    grid, mates = np.repeat(mesh.cell_grids, 8), np.full(len(mesh.ends), FREE)
    for kin in (grid, mesh.names(grids), np.zeros_like(grid)):
        single = np.flatnonzero((mates == FREE) & mesh.has_length)
        one, other = single[_pairs(mesh.ends[single] * len(grids) + kin[single])]
        mates[one], mates[other] = other, one
    beside = mates[np.arange(len(mates)) ^ 1]
    return np.where(beside == FREE, FREE, beside ^ 1)


def _smooth_links(mesh: _Mesh, grids: Sequence[PointGrid], links: Ints, corner: float) -> Ints:
    """The links that turn no corner."""
    spokes, name = np.arange(len(links)), mesh.names(grids)
    turns = mesh.turns(links)
    far, foreign = spokes ^ np.where(spokes % 2, 2, 4), name != name[links]
    smooth = (turns <= corner + 1e-4) | is_regular(turns, turns[far], turns[far][links], corner)
    beside = np.where(smooth & ~foreign, turns, 0)[far]
    in_keeping = is_in_keeping(turns, np.minimum(beside, beside[links]))
    return np.where(smooth & (in_keeping | ~foreign), links, FREE)


def _pairs(keys: Ints) -> Ints:
    """(2, n): the positions of the keys that come exactly twice."""
    order = np.argsort(keys, kind="stable")
    _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    return order[firsts[counts == 2] + np.array([[0], [1]])]


def _joined_ends(mesh: _Mesh, links: Ints) -> Ints:
    """For each end of each edge, the end that continues it: the straightest, if cells disagree."""
    linked = np.flatnonzero(links != FREE)
    linked = linked[np.argsort(mesh.turns(links)[linked], kind="stable")]
    ends, firsts = np.unique(mesh.ends[linked], return_index=True)
    joined = np.full(2 * len(mesh.chords), FREE)
    joined[ends] = mesh.ends[links[linked[firsts]]]
    return np.where(joined[joined] == np.arange(len(joined)), joined, FREE)


def _steps(mesh: _Mesh) -> Floats:
    """Each edge's step in t. Patches join smoothly only if a strip of cells has just one."""
    edges, sizes = (mesh.ends // 2).reshape(-1, 8), lengths_of(mesh.chords)
    one, opposite = edges[:, [0, 1]].ravel(), edges[:, [2, 5]].ravel()
    real = (sizes[one] > 0) & (sizes[opposite] > 0)
    strips = groups_of(np.c_[one[real], opposite[real]], len(sizes))
    steps = np.bincount(strips, sizes)[strips] / np.bincount(strips)[strips]
    return np.where(steps > 0, steps, 1.0)


def _along_runs(mesh: _Mesh, steps: Floats, joined: Ints, ends_a_run: Flags) -> Floats:
    """Tangents by which a curve leaves a straight run without bending it; elsewhere NaN."""
    given, ends = np.full((len(joined), 3), np.nan), np.flatnonzero(ends_a_run)
    given[ends] = mesh.chords[ends // 2] * ((1 - ends % 2 * 2) / steps[ends // 2])[:, None]
    given[joined[ends]] = -given[ends]
    return given


def _shortened(found: Floats, mesh: _Mesh, steps: Floats, joined: Ints) -> Floats:
    """Where a line's points are spaced unlike their strips, its tangents could make a loop."""
    most = np.repeat(_LONGEST_TANGENT * lengths_of(mesh.chords) / steps, 2)
    most = np.where(joined == FREE, most, np.minimum(most, most[joined]))
    speeds = lengths_of(found)
    return found * np.divide(most, speeds, out=np.ones_like(most), where=speeds > most)[:, None]


def _twists(corners: Floats, reaches: Floats, areas: Floats, links: Ints) -> Floats:
    """Adini's: the twist of each cell's Coons patch, averaged over the smooth cells at a point."""
    along_u, along_w = reaches[..., 0, :], reaches[..., 1, :]
    warp = corners - corners[:, ::-1] - corners[:, :, ::-1] + corners[:, ::-1, ::-1]
    own = (along_w[:, ::-1] - along_w + along_u[:, :, ::-1] - along_u - warp).reshape(-1, 3)
    in_u, in_w = links.reshape(-1, 2).T
    opposite = np.where((in_u == FREE) | (in_w == FREE), FREE, links[in_u ^ 1])
    total, area = own.copy(), areas.copy()
    for others, sign in ((in_u, -1), (in_w, -1), (opposite, 1)):
        present = others != FREE
        total[present] += sign * own[others[present] // 2]
        area[present] += areas[others[present] // 2]
    return (total * (areas / area)[:, None]).reshape(corners.shape)


def _patches(corners: Floats, reaches: Floats, twists: Floats) -> Floats:
    """From derivatives that all point into their cell."""
    patches = np.empty((len(corners), 4, 4, 3))
    along_u, along_w = reaches[..., 0, :] / 3, reaches[..., 1, :] / 3
    patches[:, ::3, ::3] = corners
    patches[:, 1:3, ::3] = corners + along_u
    patches[:, ::3, 1:3] = corners + along_w
    patches[:, 1:3, 1:3] = corners + along_u + along_w + twists / 9
    return patches
