"""Which faces make one surface, and which of them are wound against the others."""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Ints, marked
from plotter.base.union_find import groups_of, signed_groups_of
from plotter.topology.sides import Sides


class Shells(NamedTuple):
    """They are numbered in the order of their first faces."""

    of_faces: Ints
    signs: Ints  # (n_faces,): -1 where a face is wound against most of its patch
    is_closed: Flags  # (n_shells,)
    patches: Ints  # (n_faces,): a shell has several where more than two of its faces meet


def shells_of(sides: Sides, lots: Ints) -> Shells:
    """Faces of one lot are joined across the edges at which just two of them meet."""
    face_count = len(lots)
    edges = sides.edges * (int(lots.max()) + 1) + lots[sides.faces]
    order = np.argsort(edges, kind="stable")
    owners, ways = sides.faces[order], sides.ways[order]
    edges = np.cumsum(np.diff(edges[order], prepend=-1) > 0) - 1
    uses = np.bincount(edges)[edges]
    pairs = np.flatnonzero(uses == 2).reshape(-1, 2)
    patches, signs = signed_groups_of(owners[pairs], -ways[pairs].prod(axis=1), face_count)
    signs *= np.where(np.bincount(patches, signs) < 0, -1, 1)[patches]

    def are_open(groups: Ints, rows: Ints) -> Flags:
        keys, numbers = np.unique(
            edges[rows] * face_count + groups[owners[rows]], return_inverse=True
        )
        balances = np.bincount(numbers, ways[rows] * signs[owners[rows]], len(keys))
        return marked(face_count, keys[balances != 0] % face_count)

    # Patches that are open on their own may close each other where more faces meet.
    crowded = np.flatnonzero(
        (uses > 2) & are_open(patches, np.flatnonzero(uses != 2))[patches[owners]]
    )
    sharing = np.flatnonzero(np.diff(edges[crowded]) == 0)
    links = patches[owners[np.column_stack([crowded[sharing], crowded[sharing + 1]])]]
    groups = groups_of(np.r_[links, np.column_stack([np.arange(face_count), patches])], face_count)
    is_twisted = (ways[pairs] * signs[owners[pairs]]).sum(axis=1) != 0
    is_open = are_open(groups, np.r_[np.flatnonzero(uses != 2), pairs[is_twisted].ravel()])
    firsts, shells = np.unique(groups, return_inverse=True)
    return Shells(shells, signs, ~is_open[firsts], patches)


def closed_runs(sides: Sides, pieces: Ints) -> Ints:
    """Solids that share edges or walls are told apart by the order of the faces: a run of them ends
    where it has used each of its edges an even number of times. `pieces` are those of the faces."""
    runs = np.zeros(len(pieces), np.int64)
    if np.bincount(sides.edges).max(initial=0) <= 2:
        return runs
    marks = np.random.default_rng(0).integers(2**63, size=sides.edges.max() + 1)
    of_faces, firsts = runs.copy(), np.flatnonzero(np.diff(sides.faces, prepend=-1))
    of_faces[sides.faces[firsts]] = np.bitwise_xor.reduceat(marks[sides.edges], firsts)
    order = np.argsort(pieces, kind="stable")
    before = np.bitwise_xor.accumulate(of_faces[order]) ^ of_faces[order]
    piece_starts = np.searchsorted(pieces[order], pieces[order])
    opens = before == before[piece_starts]
    # A face and its twin are no solid, and may belong to two.
    twins = np.flatnonzero(opens[:-1] & (of_faces[order[1:]] == of_faces[order[:-1]]))
    twins = twins[of_faces[order[twins]] != 0]
    opens[np.r_[twins, twins[twins + 2 < len(opens)] + 2]] = False
    opens[piece_starts] = True
    runs[order] = np.cumsum(opens) - 1
    return runs
