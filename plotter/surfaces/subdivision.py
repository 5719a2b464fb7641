"""Clark's adaptive subdivision: patches are halved until each piece is flat enough."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of
from plotter.errors import MasklineError
from plotter.surfaces import bezier, flatness
from plotter.surfaces.pieces import Pieces
from plotter.surfaces.seams import Seams

STEPS = 1 << 16  # u and w are counted in these, so that neighbours agree exactly
MOST_PIECES = 2_000_000
_BATCH = 2048
_SLENDER = 0.1  # a side's bulge over the piece's width, above which a T-junction would tilt it
_FINEST_TURN = 1 / 32  # of the distance: a bulge that is not split for its angle alone


@dataclass(frozen=True)
class Limits:
    distance: float  # from the surface, in its own units
    turn: float = np.inf  # of any one side of a piece, in radians


def spans_of(pieces: Pieces) -> Ints:
    """(m, 2, 2): the first and last u, and the first and last w, in STEPS."""
    return (np.stack([pieces.low, pieces.low + pieces.size], axis=-1) * STEPS).astype(np.int64)


def side_keys(pieces: Pieces, seams: Seams) -> Ints:
    """(m, 2, 2, 2): a key for the start and the end of each side.

    Points on one line have consecutive keys, and the same keys from either side of it.
    """
    spans = spans_of(pieces)
    across = spans[:, ::-1]
    lines = seams.edges.size + (pieces.owner[:, None, None] * 2 + [[0], [1]]) * STEPS + across
    side = pieces.owner[:, None, None], np.array([[0], [1]]), across // STEPS
    on_rim = (across % STEPS == 0) & ~seams.collapsed[side]
    along = spans[:, :, None, :]
    along = np.where((on_rim & seams.backwards[side])[..., None], STEPS - along, along)
    keys = np.where(on_rim, seams.edges[side], lines)[..., None] * (STEPS + 1) + along
    return np.where(((across % STEPS == 0) & ~on_rim)[..., None], -1, keys)


def subdivide(patches: Floats, seams: Seams, limits: Limits) -> Pieces:
    """Flat pieces, none of which would be tilted by the vertices that its neighbours add."""
    settled: list[Pieces] = []
    fresh = _flat_pieces(Pieces.whole(patches), limits)
    waiting, sides, known = fresh[:0], np.empty((0, 2, 2, 2), np.int64), np.empty(0, np.int64)
    while len(fresh):
        keys, slender = np.sort(side_keys(fresh, seams)), _slender(fresh.nets)
        known = np.sort(np.concatenate([known, np.sort(keys, axis=None)]), kind="stable")
        watched = slender[:, 0] | slender[:, 1]
        settled.append(fresh[~watched])
        waiting = Pieces.joined([waiting, fresh[watched]])
        sides = np.concatenate([sides, np.where(slender[..., None, None], keys, -1)[watched]])
        following = known[np.searchsorted(known[:-1], sides[..., 0], side="right")]
        crowded = np.logical_or.reduce(following < sides[..., 1], axis=2)
        split = crowded[:, 0] | crowded[:, 1]
        fresh = _flat_pieces(waiting[split].halved(crowded[split, 1]), limits)
        waiting, sides = waiting[~split], sides[~split]
    return Pieces.joined([*settled, waiting])


def _flat_pieces(pieces: Pieces, limits: Limits) -> Pieces:
    flat, pending, count = [pieces[:0]], [pieces], len(pieces)
    while pending:
        batch = pending.pop()
        if len(batch) > _BATCH:
            pending += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
        elif len(batch):
            done, in_w = _clark_tests(batch, limits)
            flat.append(batch[done])
            pending.append(batch[~done].halved(in_w[~done]))
            count += len(batch) - len(flat[-1])
        if count > MOST_PIECES:
            raise MasklineError(
                f"the mesh would have over {2 * MOST_PIECES:,} faces: give a larger tolerance"
            )
    return Pieces.joined(flat)


def _clark_tests(pieces: Pieces, limits: Limits) -> tuple[Flags, Flags]:
    """Which pieces are flat enough; and for the others, whether to halve them in w."""
    points = pieces.nets
    bulges, sizes = flatness.bulges(points), bezier.side_lengths(points).T
    # An arc that turns by a small angle bulges by an eighth of that angle times its length.
    allowed = np.clip(
        np.maximum(sizes, 1e-300) * limits.turn / 8 / limits.distance, _FINEST_TURN, 1
    )
    bent_edges = np.maximum(bulges[..., 0], bulges[..., 3]) > allowed * limits.distance
    done = ~(bent_edges[:, 0] | bent_edges[:, 1])
    done[done] = flatness.is_within(points[done], limits.distance)
    # Clark halves a bent interior in u. Halving where the bend is takes fewer pieces.
    inner = bulges.max(axis=2)
    need = np.where(inner.max(axis=1, keepdims=True) > limits.distance / 4, inner, sizes)
    in_w = bent_edges[:, 1] | (~bent_edges[:, 0] & (need[:, 1] > need[:, 0]))
    finest = pieces.size * STEPS == 1
    return done | np.where(in_w, finest[:, 1], finest[:, 0]), in_w


def _slender(points: Floats) -> Flags:
    """(m, 2): whether the sides along u, and those along w, bulge much for the piece's width."""
    corners = points[:, ::3, ::3]
    along_u, along_w = corners[:, 1] - corners[:, 0], corners[:, :, 1] - corners[:, :, 0]
    least_area = lengths_of(np.cross(along_u[:, :, None], along_w[:, None])).min(axis=(1, 2))
    sizes = np.stack([lengths_of(side).max(axis=1) for side in (along_u, along_w)], axis=1)
    bulges = flatness.bulges(points)[..., ::3].max(axis=2)
    return bulges * sizes >= _SLENDER * least_area[:, None]
