"""Array types, and helpers for lists that are packed end to end."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def offsets_of(sizes: Sequence[int] | Ints) -> Ints:
    """Where each of the lists of these sizes starts when packed, and where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def owners_of(sizes: Ints) -> Ints:
    """For each packed item, the list that it belongs to."""
    return np.repeat(np.arange(len(sizes)), sizes)


def ranges(starts: Ints, sizes: Ints) -> Ints:
    """The runs start, start + 1, … of the given sizes, one after another."""
    offsets = offsets_of(sizes)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], sizes)


def link_starts(offsets: Ints) -> Ints:
    """The packed items that have a successor in their own list."""
    has_next = np.ones(offsets[-1], bool)
    has_next[offsets[1:][np.diff(offsets) > 0] - 1] = False
    return np.flatnonzero(has_next)


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis at length 1; a zero vector stays zero."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1.0)
