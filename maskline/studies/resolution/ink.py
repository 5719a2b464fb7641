"""The ink of one drawing that lies far from all the ink of another. Solved for, not sampled."""

import numpy as np
import shapely

from plotter.base.arrays import Floats, Ints

_DUST = 1e-9  # of a segment's length


def length_of(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def parted(segments: Floats, others: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """(n, 2, 2) segments, cut into the parts within `tolerance` of `others`, and the rest."""
    segments = segments[length_of(segments) > 0]
    low, high = segments.min(axis=1) - tolerance, segments.max(axis=1) + tolerance
    tree = shapely.STRtree(shapely.linestrings(others))
    owners, near = tree.query(shapely.box(*low.T, *high.T))
    spans = _span_near(segments[owners], others[near], tolerance)
    is_met = spans[:, 0] <= spans[:, 1]
    covered, gaps = _union_and_gaps(owners[is_met], spans[is_met], len(segments))
    return _pieces(segments, covered), _pieces(segments, gaps)


def _span_near(segments: Floats, others: Floats, tolerance: float) -> Floats:
    """The shares of each segment between which it is near its partner; reversed if it never is.

    What is near a segment is convex: a strip, and a disc at each end.
    """
    start, run = _complex(segments[:, 0]), _complex(segments[:, 1] - segments[:, 0])
    first, last = _complex(others[:, 0]), _complex(others[:, 1])
    length, turn = np.abs(last - first), np.exp(-1j * np.angle(last - first))
    start, run = (start - first) * turn, run * turn  # the partner now runs along x from 0
    along = _between(start.real, run.real, 0.0, length)
    across = _between(start.imag, run.imag, -tolerance, tolerance)
    strip = np.maximum(along[0], across[0]), np.minimum(along[1], across[1])
    parts = [strip, _in_disc(start, run, tolerance), _in_disc(start - length, run, tolerance)]
    enters = np.min([np.where(a <= b, a, np.inf) for a, b in parts], axis=0)
    leaves = np.max([np.where(a <= b, b, -np.inf) for a, b in parts], axis=0)
    return np.column_stack([np.maximum(enters, 0), np.minimum(leaves, 1)])


def _complex(points: Floats) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]


def _between(start: Floats, run: Floats, low: float, high: float | Floats) -> tuple[Floats, Floats]:
    with np.errstate(over="ignore"):
        one, other = ((bound - start) / np.where(run == 0, 1, run) for bound in (low, high))
    always = np.where((low <= start) & (start <= high), np.inf, -np.inf)
    enters = np.where(run == 0, -always, np.minimum(one, other))
    return enters, np.where(run == 0, always, np.maximum(one, other))


def _in_disc(start: np.ndarray, run: np.ndarray, radius: float) -> tuple[Floats, Floats]:
    centre = -start / run  # as the segment sees it, which now runs from 0 to 1
    room = (radius / np.abs(run)) ** 2 - centre.imag**2
    half = np.where(room >= 0, np.sqrt(np.abs(room)), -1.0)
    return centre.real - half, centre.real + half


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


def _pieces(segments: Floats, laid: Floats) -> Floats:
    owners = (laid[:, 0] // 2).astype(np.int64)
    shares, chosen = (laid - 2 * owners[:, None])[..., None], segments[owners]
    return chosen[:, :1] + shares * (chosen[:, 1:] - chosen[:, :1])
