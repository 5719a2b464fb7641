"""Pieces put end to end. Piece p has the ends 2p and 2p + 1.

A chain is a list of the ends by which its pieces are entered.
"""

from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints

LOOSE = -1


def mates_at_bends(pieces: Ints, is_junction: Flags | None = None) -> Ints:
    """For (n, 2) vertices: each end's mate, where just two ends meet and there is no junction."""
    vertices = pieces.ravel()
    is_bend = np.bincount(vertices)[vertices] == 2
    inner = np.flatnonzero(is_bend if is_junction is None else is_bend & ~is_junction[vertices])
    facing = inner[np.argsort(vertices[inner], kind="stable")].reshape(-1, 2)
    mates = np.full(len(vertices), LOOSE)
    mates[facing] = facing[:, ::-1]
    return mates


def chains_of(mates: Ints) -> list[list[int]]:
    """First those from one loose end to another, and then the rings."""
    onward, is_taken, chains = mates.tolist(), [False] * (len(mates) // 2), []
    for end in np.argsort(mates != LOOSE, kind="stable").tolist():
        chain = []
        while end != LOOSE and not is_taken[end >> 1]:
            is_taken[end >> 1] = True
            chain.append(end)
            end = onward[end ^ 1]
        if chain:
            chains.append(chain)
    return chains


def with_best_pairs(mates: Ints, pairs: Ints, costs: Floats) -> Ints:
    """With the loose ends mated as the (n, 2) pairs offer, the cheapest first."""
    mated = mates.tolist()
    for one, other in pairs[np.argsort(costs, kind="stable")].tolist():
        if mated[one] == mated[other] == LOOSE:
            mated[one], mated[other] = other, one
    return np.array(mated, np.int64)


def path_along(chain: list[int], paths: Sequence[Floats], is_ring: bool) -> Floats:
    """The pieces' points in a row, with each joint once. A ring ends on its first point exactly."""
    parts = [paths[end >> 1][:: -1 if end & 1 else 1] for end in chain]
    return np.concatenate(
        [*(part[:-1] for part in parts), parts[0][:1] if is_ring else parts[-1][-1:]]
    )
