"""The points of a set of triangles that are nearest to other points."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints, dots, unit
from plotter.base.segments import share_along

_POINTS_A_BATCH = 2048


@dataclass(frozen=True, eq=False)
class TriangleTree:
    """Boxes round halves of halves. Box i of a level holds boxes 2 i and 2 i + 1 of the next."""

    corners: Floats  # (n, 3, 3)
    order: Ints  # (2 ** depth,): the triangles at the leaves, some of them twice
    levels: list[tuple[Floats, Floats]]  # least and greatest corners, from the root

    @classmethod
    def of(cls, corners: Floats) -> "TriangleTree":
        depth = (len(corners) - 1).bit_length()
        order, middles = np.arange(2**depth) % len(corners), corners.mean(axis=1)
        for level in range(depth):
            groups = order.reshape(2**level, -1)
            own = middles[groups]
            longest = np.ptp(own, axis=1).argmax(axis=1)
            keys = own[np.arange(len(own)), :, longest]
            order = np.take_along_axis(groups, keys.argpartition(keys.shape[1] // 2), 1).ravel()
        levels = [(corners.min(axis=1)[order], corners.max(axis=1)[order])]
        for _ in range(depth):
            low, high = levels[0]
            levels.insert(0, (np.minimum(low[::2], low[1::2]), np.maximum(high[::2], high[1::2])))
        return cls(corners, order, levels)

    def nearest(self, points: Floats) -> tuple[Floats, Ints]:
        """(n, 3) points on the triangles, and the triangle of each."""
        batches = np.array_split(points, len(points) // _POINTS_A_BATCH + 1)
        feet, triangles = zip(*map(self._nearest, batches), strict=True)
        return np.concatenate(feet), np.concatenate(triangles)

    def _nearest(self, points: Floats) -> tuple[Floats, Ints]:
        asking: Ints = np.arange(len(points))
        boxes: Ints = np.zeros(len(points), np.int64)
        bound: Floats = np.full(len(points), np.inf)
        for low, high in self.levels[1:]:
            asking, boxes = np.repeat(asking, 2), np.c_[2 * boxes, 2 * boxes + 1].ravel()
            at = points[asking]
            witnesses = self.corners[self.order[boxes * (len(self.order) // len(low))], 0]
            np.minimum.at(bound, asking, _squared(at - witnesses))
            may_hold = _squared(at - at.clip(low[boxes], high[boxes])) <= bound[asking]
            asking, boxes = asking[may_hold], boxes[may_hold]
        triangles = self.order[boxes]
        feet = _feet(points[asking], self.corners[triangles])
        order = np.lexsort((_squared(feet - points[asking]), asking))
        best = order[np.searchsorted(asking[order], np.arange(len(points)))]
        return feet[best], triangles[best]


def _feet(points: Floats, corners: Floats) -> Floats:
    after, at = np.roll(corners, -1, axis=1), points[:, None]
    sides = after - corners
    on_sides = corners + share_along(at - corners, sides).clip(0, 1)[..., None] * sides
    on_rim = on_sides[np.arange(len(points)), _squared(on_sides - at).argmin(axis=1)]
    normals = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    is_over = ((np.cross(sides, at - corners) * normals[:, None]).sum(axis=2) > 0).all(1)
    heights = ((points - corners[:, 0]) * normals).sum(axis=1, keepdims=True)
    return np.where(is_over[:, None], points - heights * normals, on_rim)


def _squared(vectors: Floats) -> Floats:
    return dots(vectors, vectors)
