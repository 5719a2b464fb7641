"""The solid that a plane cuts from several overlapping shells, which need not be closed."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotter.base.arrays import Flags, Floats, Ints
from plotter.ink.regions import enclosed_by, loops_of, paths_of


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
        paths = paths_of(np.insert(segments, 2, shells[:, None], axis=2))
        for loop in loops_of(_without_sheets(paths)):
            outlines.setdefault(loop[:, 2].min(), []).append(loop)
        solids = [enclosed_by(own) for own in outlines.values()]
        whole = shapely.union_all(solids)
        inside = whole.buffer(-hair, join_style="mitre")
        shapely.prepare(inside)
        return cls(whole.area, sum(solid.area for solid in solids) - whole.area, inside)

    def buries(self, points: Floats) -> Flags:
        return shapely.contains_xy(self.inside, points)


def _without_sheets(paths: list[Floats]) -> list[Floats]:
    """A wing or fin of no thickness encloses nothing, and its ends must not be joined to others."""
    while True:
        loose = [path for path in paths if (path[0, :2] != path[-1, :2]).any()]
        ends = np.array([path[[0, -1], :2] for path in loose]).reshape(-1, 2, 2)
        apart = np.linalg.norm(ends[:, :, None, None] - ends, axis=-1)
        apart[np.arange(len(loose)), :, np.arange(len(loose))] = np.inf
        gaps = apart.min(axis=(2, 3), initial=np.inf)
        sheets = {id(path) for path, own in zip(loose, gaps, strict=True) if _is_sheet(path, own)}
        if not sheets:
            return paths
        paths = [path for path in paths if id(path) not in sheets]


def _is_sheet(path: Floats, gaps: Floats) -> bool:
    """Nearly straight, or a shallow V as of two wings; with an end far from any other path's."""
    line = path[:, 0] + 1j * path[:, 1]
    length, chord = np.abs(np.diff(line)).sum(), line[-1] - line[0]
    root = line[np.abs(((line - line[0]) * chord.conjugate()).imag).argmax()]
    is_v = abs(chord) > 0.7 * length and abs(root - line[0]) + abs(root - line[-1]) > 0.999 * length
    return bool((abs(chord) > 0.97 * length or is_v) and gaps.max() > length / 2)
