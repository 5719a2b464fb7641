"""The solid that a plane cuts from several overlapping shells, which need not be closed."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotter.base.arrays import Flags, Floats, Ints
from plotter.ink.regions import enclosed_by, loops_of


@dataclass(frozen=True, eq=False)
class Slice:
    area: float  # what shells share is counted once
    overlap: float  # what would be counted again, if each shell were taken alone
    inside: shapely.Geometry  # the solid, less a hair's breadth all round

    @classmethod
    def of(cls, segments: Floats, shells: Ints, hair: float) -> "Slice":
        """From (n, 2, 2) segments in either direction, and the shell that each is cut from."""
        outlines: dict[float, list[Floats]] = {}
        # Loose ends are joined across a gap, a wing's root or a half body.
        for loop in loops_of(np.insert(segments, 2, shells[:, None], axis=2)):
            outlines.setdefault(loop[:, 2].min(), []).append(loop)
        solids = [enclosed_by(own) for own in outlines.values()]
        whole = shapely.union_all(solids)
        inside = whole.buffer(-hair, join_style="mitre")
        shapely.prepare(inside)
        return cls(whole.area, sum(solid.area for solid in solids) - whole.area, inside)

    def buries(self, points: Floats) -> Flags:
        return shapely.contains_xy(self.inside, points)
