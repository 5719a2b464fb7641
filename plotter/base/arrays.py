"""Array types, and helpers for lists that are packed end to end."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

_ROWS_A_PART = 1 << 14


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def in_parts(array: NDArray[Any]) -> Iterator[slice]:
    """Rows that fit the cache. numpy widens a whole array of indices before it uses any."""
    return (slice(first, first + _ROWS_A_PART) for first in range(0, len(array), _ROWS_A_PART))


def looked_up(table: Ints, keys: Ints) -> Ints:
    values = np.empty(keys.shape, table.dtype)
    for part in in_parts(keys):
        values[part] = table.take(keys[part])
    return values


def marked(count: int, *indices: Ints) -> Flags:
    """Which of so many things the arrays name."""
    flags = np.zeros(count, bool)
    for array in indices:
        for part in in_parts(array):
            flags[array[part].astype(np.intp)] = True
    return flags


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
    runs = np.repeat(starts - offsets[:-1], sizes)
    runs += np.arange(len(runs))
    return runs


def link_starts(offsets: Ints) -> Ints:
    """The packed items that have a successor in their own list."""
    has_next = np.ones(offsets[-1], bool)
    has_next[offsets[1:][np.diff(offsets) > 0] - 1] = False
    return np.flatnonzero(has_next)


def dots(one: Floats, other: Floats) -> Floats:
    """The dot products of vectors along the last axis."""
    return np.einsum("...i,...i->...", one, other)


def lengths_of(vectors: Floats) -> Floats:
    return np.sqrt(dots(vectors, vectors))


def distances(points: Floats, ones: Ints, others: Ints) -> Floats:
    """Between rows of (n, 3) points."""
    apart = np.empty(len(ones))
    for part in in_parts(ones):
        apart[part] = lengths_of(points.take(ones[part], 0) - points.take(others[part], 0))
    return apart


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis at length 1; a zero vector stays zero."""
    squares = np.square(vectors)
    # An axis at a time, since numpy is slow to sum short rows.
    lengths = np.sqrt(sum(squares[..., axis, None] for axis in range(squares.shape[-1])))
    return vectors / np.where(lengths > 0, lengths, 1.0)
