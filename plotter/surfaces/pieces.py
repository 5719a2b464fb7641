"""Rectangular pieces of bicubic patches, each as a patch of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of
from plotter.surfaces import bezier

# So that the curves in which symmetric surfaces meet do not run along the cuts.
OFF_CENTRE = 0.4871


@dataclass(frozen=True, eq=False)
class Pieces:
    nets: Floats  # (n, 4, 4, k): Bézier points, or any other coefficients
    owner: Ints  # (n,): the whole patch that each is from
    low: Floats  # (n, 2): where it starts in that patch's u and w
    size: Floats  # (n, 2)

    @classmethod
    def whole(cls, nets: Floats) -> "Pieces":
        return cls(nets, np.arange(len(nets)), np.zeros((len(nets), 2)), np.ones((len(nets), 2)))

    @classmethod
    def joined(cls, parts: Sequence["Pieces"]) -> "Pieces":
        return cls(*(np.concatenate([vars(p)[name] for p in parts]) for name in vars(parts[0])))

    def __len__(self) -> int:
        return len(self.owner)

    def __getitem__(self, chosen: Ints | Flags | slice) -> "Pieces":
        return Pieces(self.nets[chosen], self.owner[chosen], self.low[chosen], self.size[chosen])

    def in_owner(self, uw: Floats | float) -> Floats:
        return self.low + self.size * uw

    def split(self, direction: int, share: float = OFF_CENTRE) -> "Pieces":
        """The first parts of all the pieces, and then their second parts. Halves are exact."""
        if direction:
            both = bezier.in_w(_parts(share), self.nets)
            nets = np.concatenate([both[:, :, :4], both[:, :, 3:]])
        else:
            both = bezier.in_u(_parts(share), self.nets)
            nets = np.concatenate([both[:, :4], both[:, 3:]])
        count, cut = len(self), share * self.size[:, direction]
        low, size = np.concatenate([self.low] * 2), np.concatenate([self.size] * 2)
        low[count:, direction] += cut
        size[:count, direction] = cut
        size[count:, direction] -= cut
        return Pieces(nets, np.concatenate([self.owner] * 2), low, size)

    def halved(self, in_w: Flags) -> "Pieces":
        return Pieces.joined([self[~in_w].split(0, 0.5), self[in_w].split(1, 0.5)])

    def quartered(self) -> "Pieces":
        return self.split(0).split(1)


@cache
def _parts(share: float) -> Floats:
    """(7, 4): the Bézier points of a span's two parts, which share the middle one."""
    before = [np.pad(bezier.bernstein(share, k), (0, 3 - k)) for k in range(4)]
    after = [np.pad(bezier.bernstein(share, 3 - k), (k, 0)) for k in range(1, 4)]
    return np.array(before + after)


def diameters(nets: Floats) -> Floats:
    """Of the min-max boxes."""
    return lengths_of(np.ptp(nets, axis=(1, 2)))
