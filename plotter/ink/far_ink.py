"""The ink of one drawing that lies far from all the ink of another. Solved for, not sampled."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from plotter.base.arrays import Floats, Ints
from plotter.ink.nearness import feet_on, length_of, spans_within

_DUST = 1e-9  # of a segment's length
_PAIRS_AT_ONCE = 200_000


def parted(segments: Floats, others: Floats, reach: float) -> tuple[Floats, Floats]:
    """(n, 2, 2) segments, cut into the parts within `reach` of `others`, and the rest.

    In a dense drawing each segment has many neighbours. Most need only one of them, and repeats
    need no second look, so the work grows with the segments and not with their pairs.
    """
    segments = segments[length_of(segments) > 0]
    if not len(segments) or not len(others):
        return segments[:0], segments
    (segments, repeats), (others, _) = _distinct(segments), _distinct(others)
    is_near = _is_near_one(segments, others, reach)
    near, far = [np.repeat(segments[is_near], repeats[is_near], axis=0)], [segments[:0]]
    segments, repeats = segments[~is_near], repeats[~is_near]
    # By boxes, since shapely finds no distance to a segment of no length.
    tree, count = shapely.STRtree(shapely.linestrings(others) if len(segments) else []), 16
    while len(batch := segments[:count]):
        low, high = batch.min(axis=1) - reach, batch.max(axis=1) + reach
        owners, partners = tree.query(shapely.box(*low.T, *high.T))
        lows, highs = spans_within(batch[owners], others[partners], reach)
        spans = np.column_stack([np.maximum(lows, 0), np.minimum(highs, 1)])
        is_met = spans[:, 0] <= spans[:, 1]
        covered, gaps = _union_and_gaps(owners[is_met], spans[is_met], len(batch))
        near.append(_pieces(batch, repeats, covered))
        far.append(_pieces(batch, repeats, gaps))
        segments, repeats = segments[count:], repeats[count:]
        count = 1 + min(2 * count, count * _PAIRS_AT_ONCE // (len(owners) + count))
    return np.concatenate(near), np.concatenate(far)


def _distinct(segments: Floats) -> tuple[Floats, Ints]:
    rows = np.ascontiguousarray(segments, np.float64).reshape(-1, 4).view("V32").ravel()
    _, firsts, repeats = np.unique(rows, return_index=True, return_counts=True)
    in_order = np.argsort(firsts)
    return segments[firsts[in_order]], repeats[in_order]


def _is_near_one(segments: Floats, others: Floats, reach: float) -> np.ndarray:
    """Whether all of each is near the one of `others` whose middle is closest to its own."""
    tree = KDTree(others.mean(axis=1), balanced_tree=False)
    partners = others[tree.query(segments.mean(axis=1))[1]]
    gaps = [feet_on(partners, segments[:, end])[1] - segments[:, end] for end in (0, 1)]
    return np.hypot(*np.transpose(gaps)).max(axis=1) <= reach


def _union_and_gaps(owners: Ints, spans: Floats, count: int) -> tuple[Floats, Floats]:
    """Segment i is laid from 2i to 2i + 1 on one line, so that one sweep serves them all."""
    walls = 2.0 * np.arange(count)[:, None] + [[0.0, 0.0, 1.0, 1.0]]
    laid = np.concatenate([spans + 2.0 * owners[:, None], walls.reshape(-1, 2)])
    starts, ends = laid[np.argsort(laid[:, 0])].T
    reached = np.maximum.accumulate(ends)
    breaks = np.flatnonzero(starts[1:] > reached[:-1] + _DUST)
    gaps = np.column_stack([reached[breaks], starts[breaks + 1]])
    covered = np.r_[0.0, gaps.ravel(), max(2.0 * count - 1, 0)].reshape(-1, 2)
    return covered[covered[:, 1] > covered[:, 0] + _DUST], gaps[gaps[:, 0] % 2 < 1]


def _pieces(segments: Floats, repeats: Ints, laid: Floats) -> Floats:
    owners = (laid[:, 0] // 2).astype(np.int64)
    shares, chosen = (laid - 2 * owners[:, None])[..., None], segments[owners]
    return np.repeat(chosen[:, :1] + shares * (chosen[:, 1:] - chosen[:, :1]), repeats[owners], 0)
