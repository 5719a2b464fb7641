"""The solid that a plane cuts from several overlapping shells, which need not be closed."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotter.base.arrays import Flags, Floats, Ints
from plotter.ink.chaining import LOOSE, chains_of, mates_at_bends, with_best_pairs
from plotter.ink.regions import points_within, regions_between


@dataclass(frozen=True, eq=False)
class Slice:
    area: float  # what shells share is counted once
    overlap: float  # what would be counted again, if each shell were taken alone
    inside: shapely.Geometry  # the solid, less a hair's breadth all round

    @classmethod
    def of(cls, segments: Floats, shells: Ints, hair: float) -> "Slice":
        """From (n, 2, 2) segments in either direction, and the shell that each is cut from."""
        loops = _loops(segments, shells)
        rings = [np.stack([ring[:-1], ring[1:]], axis=1) for _, ring in loops]
        regions = regions_between(np.concatenate([segments[:0], *rings]))
        probes = points_within(regions)
        # Within one shell, an outline inside another is a duct.
        is_solid = np.zeros((shells.max(initial=0) + 1, len(regions)), bool)
        for shell, ring in loops:
            is_solid[shell] ^= shapely.contains_xy(shapely.Polygon(ring), probes)
        depths = is_solid.sum(axis=0)
        whole = shapely.union_all(regions[depths > 0])
        inside = whole.buffer(-hair, join_style="mitre")
        shapely.prepare(inside)
        return cls(whole.area, float(shapely.area(regions) @ (depths - 1).clip(0)), inside)

    def buries(self, points: Floats) -> Flags:
        return shapely.contains_xy(self.inside, points)


def _loops(segments: Floats, shells: Ints) -> list[tuple[int, Floats]]:
    """Each outline's shell and points.

    The nearest loose ends are joined: across a gap, a wing's root or a half body.
    """
    ends = segments.reshape(-1, 2)
    mates = mates_at_bends(np.unique(ends @ (1, 1j), return_inverse=True)[1])
    loose = np.flatnonzero(mates == LOOSE)
    pairs = loose[np.column_stack(np.triu_indices(len(loose), 1))]
    mates = with_best_pairs(mates, pairs, np.hypot(*(ends[pairs[:, 0]] - ends[pairs[:, 1]]).T))
    loops = []
    for chain in map(np.array, chains_of(mates)):
        corners = ends[np.r_[np.column_stack([chain, chain ^ 1]).ravel(), chain[0]]]
        corners = corners[np.r_[True, np.diff(corners, axis=0).any(axis=1)]]
        if len(corners) > 3:
            loops.append((int(shells[chain >> 1].min()), corners))
    return loops
