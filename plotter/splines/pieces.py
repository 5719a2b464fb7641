"""Quadtree pieces of bicubic patches."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.surfaces import bezier

# Off centre, so that the curves of symmetric surfaces do not run along the cuts.
_CUT = 0.4871
_BEFORE = np.array([np.pad(bezier.bernstein(_CUT, k), (0, 3 - k)) for k in range(4)])
_AFTER = np.array([np.pad(bezier.bernstein(_CUT, 3 - k), (k, 0)) for k in range(4)])


@dataclass(frozen=True, eq=False)
class Pieces:
    nets: Floats  # (n, 4, 4, k): Bézier points, or any other coefficients
    owner: Ints  # (n,): the whole patch that each is from
    low: Floats  # (n, 2): where it starts in that patch's u and v
    size: Floats  # (n, 2)

    @classmethod
    def whole(cls, nets: Floats) -> "Pieces":
        return cls(nets, np.arange(len(nets)), np.zeros((len(nets), 2)), np.ones((len(nets), 2)))

    @classmethod
    def joined(cls, parts: list["Pieces"]) -> "Pieces":
        return cls(*(np.concatenate([vars(p)[name] for p in parts]) for name in vars(parts[0])))

    def __len__(self) -> int:
        return len(self.owner)

    def __getitem__(self, chosen: Ints | Flags | slice) -> "Pieces":
        return Pieces(self.nets[chosen], self.owner[chosen], self.low[chosen], self.size[chosen])

    def in_owner(self, uv: Floats | float) -> Floats:
        return self.low + self.size * uv

    def split(self, direction: int) -> "Pieces":
        """The first parts of all the pieces, and then their second parts."""
        combine = bezier.in_w if direction else bezier.in_u
        cut = np.where(np.arange(2) == direction, _CUT, 0.0) * self.size
        first_size = np.where(np.arange(2) == direction, cut, self.size)
        first = Pieces(combine(_BEFORE, self.nets), self.owner, self.low, first_size)
        second = Pieces(combine(_AFTER, self.nets), self.owner, self.low + cut, self.size - cut)
        return Pieces.joined([first, second])

    def quartered(self) -> "Pieces":
        return self.split(0).split(1)


def diameters(nets: Floats) -> Floats:
    """Of the min-max boxes."""
    return bezier.lengths(np.ptp(nets, axis=(1, 2)))
