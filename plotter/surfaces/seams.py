"""Which patches share an edge, and which way each must face to face outward.

The four sides of a patch are indexed [direction, end]: [0, e] runs along u where w = e, and
[1, e] runs along w where u = e.
"""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of
from plotter.base.union_find import groups_of
from plotter.surfaces.surface import Surface

WELD = 1e-7  # of the diagonal: control points as close as this are one
_CLOCKWISE = np.array([[False, True], [True, False]])  # the sides that run against the rim


@dataclass(frozen=True, eq=False)
class Seams:
    corners: Ints  # (n, 2, 2) at [u, w]: the same number wherever corners coincide
    edges: Ints  # (n, 2, 2): the same number wherever sides coincide
    backwards: Flags  # (n, 2, 2): the side runs against its edge's own direction
    collapsed: Flags  # (n, 2, 2): the side is one point

    @classmethod
    def of(cls, surface: Surface) -> "Seams":
        sides = sides_of(surface.patches)
        ids = same_points(sides.reshape(-1, 3), WELD * surface.diagonal).reshape(-1, 2, 2, 4)
        count = int(ids.max()) + 1
        head, tail = ids[..., 0] * count + ids[..., 1], ids[..., 3] * count + ids[..., 2]
        edges = same_pairs(np.minimum(head, tail).ravel(), np.maximum(head, tail).ravel())
        collapsed = (ids == ids[..., :1]).all(axis=-1)
        return cls(ids[:, 1, :, ::3], edges.reshape(-1, 2, 2), head > tail, collapsed)

    @property
    def open_sides(self) -> Flags:
        """(n, 2, 2): those that no other patch shares."""
        return (np.bincount(self.edges.ravel())[self.edges] == 1) & ~self.collapsed


def sides_of(patches: Floats) -> Floats:
    """(n, 2, 2, 4, 3): the control points of each side."""
    return np.stack([patches[:, :, ::3].swapaxes(1, 2), patches[:, ::3]], axis=1)


def same_points(points: Floats, gap: float) -> Ints:
    """Numbers from 0 for points, shared by those that no gap this wide parts along any axis."""
    numbers = np.zeros(len(points), np.int64)
    for values in (*points.T, *points.T[:2]):  # again, since far points may have bridged a gap
        order = np.lexsort((values, numbers))
        apart = (np.diff(values[order]) > gap) | (np.diff(numbers[order]) != 0)
        numbers[order] = np.r_[0, np.cumsum(apart)]
    return numbers


def same_pairs(first: Ints, second: Ints) -> Ints:
    """Numbers from 0 for pairs of integers, shared by equal pairs."""
    ranks = [np.unique(column, return_inverse=True)[1] for column in (first, second)]
    return np.unique(ranks[0] * len(second) + ranks[1], return_inverse=True)[1]


def faces_inward(surface: Surface, seams: Seams) -> Flags:
    """For each patch, whether Pu × Pw points into the shell that it is part of.

    Outward on an open shell is the side to which it bulges; on a flat one, away from the rest.
    """
    shell, turned = shells(seams)
    nodes = 0.5 + np.array([-1, 1]) / np.sqrt(12)
    at = np.arange(len(surface))[:, None], np.repeat(nodes, 2), np.tile(nodes, 2)
    points = surface.points(*at)
    areas = np.cross(surface.points(*at, (1, 0)), surface.points(*at, (0, 1)))
    areas[turned] *= -1
    weights = lengths_of(areas)

    def per_shell(values: Floats) -> Floats:
        return np.bincount(shell, values.sum(axis=1))[shell].astype(float)

    area = np.maximum(per_shell(weights), np.finfo(float).tiny)
    centres = np.stack([per_shell(weights * points[..., k]) / area for k in range(3)], axis=1)
    bulge = per_shell(((points - centres[:, None]) * areas).sum(axis=2))
    away = per_shell(((points - surface.bounds.mean(axis=0)) * areas).sum(axis=2))
    noise = 1e-6 * area**1.5
    return turned ^ (np.where(np.abs(bulge) > noise, bulge, away) < -noise)


def shells(seams: Seams) -> tuple[Ints, Flags]:
    """Each patch's shell, and whether it must turn over to agree with that shell's first patch."""
    # A repeated row of points makes patches that are only lines.
    is_line = np.any(seams.collapsed.all(axis=2, keepdims=True), axis=1, keepdims=True)
    sides = np.flatnonzero(~seams.collapsed & ~is_line)
    edges = seams.edges.ravel()[sides]
    paired = np.bincount(edges)[edges] == 2  # where more meet, none is any other's continuation
    one, other = sides[paired][np.argsort(edges[paired])].reshape(-1, 2).T
    against = (seams.backwards ^ _CLOCKWISE).ravel()
    disagree = against[one] == against[other]
    # Node 2p is the front of patch p, and node 2p + 1 its back.
    links = np.c_[one // 4 * 2, other // 4 * 2 + disagree]
    least = groups_of(np.r_[links, links ^ 1], 2 * len(seams.edges))
    return least[::2] // 2, least[::2] % 2 == 1
