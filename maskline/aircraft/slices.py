"""The solid that a plane cuts from several overlapping shells, which need not be closed."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
import shapely

from plotter.base.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Slice:
    area: float  # what shells share is counted once
    overlap: float  # what would be counted again, if each shell were taken alone
    inside: shapely.Geometry  # the solid, less a hair's breadth all round

    @classmethod
    def of(cls, segments: Floats, shells: Ints, hair: float) -> "Slice":
        """From (n, 2, 2) segments in either direction, and the shell that each is cut from."""
        outlines: dict[float, list[shapely.Geometry]] = {}
        for loop in _loops(segments, shells):
            if len(loop) > 3:
                polygon = shapely.make_valid(shapely.Polygon(loop[:, :2])).buffer(0)
                outlines.setdefault(loop[:, 2].min(), []).append(polygon)
        # Within one shell, an outline inside another is a duct.
        solids = [reduce(shapely.symmetric_difference, own) for own in outlines.values()]
        whole = shapely.union_all(solids)
        inside = whole.buffer(-hair, join_style="mitre")
        shapely.prepare(inside)
        return cls(whole.area, sum(solid.area for solid in solids) - whole.area, inside)

    def buries(self, points: Floats) -> Flags:
        return shapely.contains_xy(self.inside, points)


def _loops(segments: Floats, shells: Ints) -> list[Floats]:
    """(n, 3) outlines. The shell rides along as a third coordinate, which shapely ignores."""
    if not len(segments):
        return []
    tagged = np.insert(segments, 2, shells[:, None], axis=2)
    merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(tagged)))
    chains = [shapely.get_coordinates(part, include_z=True) for part in shapely.get_parts(merged)]
    closed = [bool((chain[0, :2] == chain[-1, :2]).all()) for chain in chains]
    loose = [chain for chain, is_closed in zip(chains, closed, strict=True) if not is_closed]
    return [chain for chain, is_closed in zip(chains, closed, strict=True) if is_closed] + _bridged(
        loose
    )


def _bridged(chains: list[Floats]) -> list[Floats]:
    """Loops, made by joining the nearest loose ends: across a gap, a wing's root or a half body."""
    ends = np.array([chain[end, :2] for chain in chains for end in (0, -1)]).reshape(-1, 2)
    first, second = np.triu_indices(len(ends), 1)
    order = np.argsort(np.hypot(*(ends[first] - ends[second]).T), kind="stable")
    partners: dict[int, int] = {}
    for one, other in zip(first[order].tolist(), second[order].tolist(), strict=True):
        if one not in partners and other not in partners:
            partners |= {one: other, other: one}
    loops = []
    while partners:
        end, parts = next(iter(partners)), []
        while end in partners:
            parts.append(chains[end // 2][:: -1 if end % 2 else 1])
            del partners[end]
            end = partners.pop(end ^ 1)
        loops.append(np.concatenate([*parts, parts[0][:1]]))
    return loops
