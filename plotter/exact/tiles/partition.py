"""Dealing faces into tiles of the picture, by way of files, until each tile's faces fit."""

import io
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from plotter.base.arrays import Flags, Floats
from plotter.exact.tiles.face_source import Rows

EVERYWHERE = np.array([-np.inf, -np.inf, np.inf, np.inf])
MOST_FILES = 64  # open at one level
SAMPLE = 20_000
FILL = 0.85  # of a tile's room: a sample may understate its faces


class TooDense(Exception):
    """No wall parts this many faces."""


@dataclass(frozen=True)
class Partitioner:
    boxes_of: Callable[[Rows], Floats]  # (n, 4) on the screen: left, bottom, right, top
    room: int  # faces

    def tiles(
        self, batches: Callable[[], Iterable[Rows]], count: int, tile: Floats = EVERYWHERE
    ) -> Iterator[tuple[Floats, Rows]]:
        """Tiles that cover `tile`, each with the faces that touch it, in their own order."""
        if count <= self.room:
            yield tile, np.concatenate(list(batches()))
            return
        chance, share = np.random.default_rng(0), min(SAMPLE, self.room) / count
        sample = np.concatenate([rows[chance.random(len(rows)) < share] for rows in batches()])
        parts = _parts(tile, self.boxes_of(sample), FILL * self.room * share, count)
        with ExitStack() as stack:
            piles = [_Pile(stack, sample[:0]) for _ in parts]
            for rows in batches():
                boxes = self.boxes_of(rows)
                for part, pile in zip(parts, piles, strict=True):
                    pile.add(rows[_touching(boxes, part)])
            for part, pile in zip(parts, piles, strict=True):
                if pile.count == count:
                    raise TooDense(count)
                yield from self.tiles(partial(pile.batches, self.room // 4), pile.count, part)


class _Pile:
    """Rows in a file that has no name, and so outlives no crash."""

    def __init__(self, stack: ExitStack, no_rows: Rows) -> None:
        # Many piles are open at once, and Python 3.14 would give each a buffer of 128 KB.
        file = stack.enter_context(tempfile.TemporaryFile(buffering=8192))  # noqa: SIM115
        self._file = cast(io.BufferedRandom, file)
        self._no_rows, self.count = no_rows, 0

    def add(self, rows: Rows) -> None:
        self._file.write(rows.tobytes())
        self.count += len(rows)

    def batches(self, size: int) -> Iterator[Rows]:
        self._file.seek(0)
        for first in range(0, self.count or 1, size):
            shape = (min(size, self.count - first), *self._no_rows.shape[1:])
            rows = np.empty(shape, self._no_rows.dtype)
            self._file.readinto(rows.reshape(-1).view(np.uint8).data)
            yield rows


def _touching(boxes: Floats, tile: Floats) -> Flags:
    across = (boxes[:, 0] <= tile[2]) & (boxes[:, 2] >= tile[0])
    return across & (boxes[:, 1] <= tile[3]) & (boxes[:, 3] >= tile[1])


def _parts(tile: Floats, boxes: Floats, room: float, count: int) -> list[Floats]:
    """The fullest part is halved, until the sampled boxes fit or the files run out."""
    parts = [(tile, boxes[_touching(boxes, tile)])]
    if len(parts[0][1]) <= room and len(parts[0][1]) < 0.9 * len(boxes):
        return [tile]  # the rest is out of view
    while len(parts) < MOST_FILES:
        parts.sort(key=lambda part: len(part[1]))
        if len(parts) > 1 and len(parts[-1][1]) <= room:
            break
        fullest, own = parts.pop()
        halves = min((_halves(fullest, own, axis) for axis in (0, 1)), key=_work)
        if max(len(half[1]) for half in halves) > 0.95 * len(own):
            if not parts:
                raise TooDense(round(count * len(own) / len(boxes)))
            parts.append((fullest, own))  # a sample of its own will show more
            break
        parts += halves
    return [part for part, _ in parts]


def _halves(tile: Floats, boxes: Floats, axis: int) -> list[tuple[Floats, Floats]]:
    sides = np.clip(boxes[:, axis::2], max(tile[axis], -1e9), min(tile[axis + 2], 1e9))
    low, high = np.quantile(sides, [0.45, 0.55])
    before, after = tile.copy(), tile.copy()
    before[axis + 2] = after[axis] = 0.4763 * low + 0.5237 * high  # off every vertex
    return [(half, boxes[_touching(boxes, half)]) for half in (before, after)]


def _work(halves: list[tuple[Floats, Floats]]) -> int:
    return sum(len(boxes) ** 2 for _, boxes in halves)
