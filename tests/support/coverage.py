"""Comparing two sets of (n, 2, 2) segments as ink, however each is cut up."""

import numpy as np

SHARE = 1e-4  # of a drawing's length, that may be missing or extra


def length(segments):
    return float(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum())


def uncovered(segments, others, apart=1e-6):
    """The length of `segments` that none of `others` runs along."""
    total = 0.0
    for start, end in segments:
        size = np.linalg.norm(end - start)
        if size < apart:
            continue
        x, y = (end - start) / size
        along, across = np.moveaxis((others - start) @ np.array([[x, -y], [y, x]]), 2, 0)
        spans = along.clip(0, size)
        with np.errstate(all="ignore"):
            drift = np.diff(across) / np.diff(along)
            is_on = (np.abs(across[:, :1] + (spans - along[:, :1]) * drift) <= apart).all(axis=1)
        reached = 0.0
        for low, high in [*sorted(np.sort(spans[is_on]).tolist()), (size, size)]:
            total += max(low - reached, 0)
            reached = max(reached, high)
    return total


def doubled(segments, apart=1e-6):
    """The length that is drawn over earlier ink."""
    fresh = (uncovered(segments[n : n + 1], segments[:n], apart) for n in range(len(segments)))
    return length(segments) - sum(fresh)


def assert_same_ink(drawn, right, apart=1e-6):
    allowed = SHARE * length(drawn) + 10 * apart
    assert uncovered(right, drawn, apart) <= allowed, "ink is missing"
    assert uncovered(drawn, right, apart) <= allowed, "there is extra ink"
    assert doubled(drawn, apart) <= allowed, "ink is laid twice"
