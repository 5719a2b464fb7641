"""The moves that GRBL has accepted, and the motors that carry them out."""

import math
from collections import deque
from dataclasses import dataclass

Vector = tuple[float, ...]

BLOCKS = 15
JUNCTION_MM = 0.01


@dataclass
class Block:
    start: Vector
    end: Vector
    speed: float  # the most, in millimetres a second
    acceleration: float
    entry: float = 0.0  # the most that its corner with the block before allows

    def __post_init__(self) -> None:
        self.length = math.dist(self.start, self.end)
        self.way = tuple((b - a) / self.length for a, b in zip(self.start, self.end, strict=True))

    def at(self, distance: float) -> Vector:
        if distance >= self.length:
            return self.end
        return tuple(a + way * distance for a, way in zip(self.start, self.way, strict=True))


@dataclass(frozen=True)
class Stretch:
    """One spell of motion along the first block."""

    began: float
    seconds: float
    length: float
    speed_after: float


class Planner:
    def __init__(self) -> None:
        self.blocks: deque[Block] = deque()
        self.stretch: Stretch | None = None
        self._speed = 0.0

    @property
    def is_full(self) -> bool:
        return len(self.blocks) >= BLOCKS

    @property
    def done_at(self) -> float:
        return self.stretch.began + self.stretch.seconds if self.stretch else math.inf

    def add(self, block: Block) -> None:
        if self.blocks:
            last = self.blocks[-1]
            cosine = sum(a * b for a, b in zip(last.way, block.way, strict=True))
            sine = math.sqrt(min(max((1 + cosine) / 2, 0), 1 - 1e-12))
            corner = math.sqrt(block.acceleration * JUNCTION_MM * sine / (1 - sine))
            block.entry = min(corner, last.speed, block.speed)
        self.blocks.append(block)

    def start(self, now: float, is_braking: bool) -> None:
        """As fast as still lets it stop at the end of what it knows; or else to a halt."""
        if self.stretch or not self.blocks or (is_braking and not self._speed):
            return
        first, speed = self.blocks[0], self._speed
        rate, length = first.acceleration, first.length
        if is_braking:
            length = min(length, speed**2 / 2 / rate)
            after = math.sqrt(max(speed**2 - 2 * rate * length, 0)) * (length == first.length)
            self.stretch = Stretch(now, (speed - after) / rate, length, after)
            return
        after = 0.0
        for block in reversed(list(self.blocks)[1:]):
            after = min(block.entry, math.sqrt(after**2 + 2 * block.acceleration * block.length))
        after = min(after, math.sqrt(speed**2 + 2 * rate * length))
        ends = (speed**2 + after**2) / 2
        peak = max(min(first.speed, math.sqrt(rate * length + ends)), speed, after)
        cruise = max(length - (peak**2 - ends) / rate, 0)
        self.stretch = Stretch(
            now, (2 * peak - speed - after) / rate + cruise / peak, length, after
        )

    def place(self, now: float) -> Vector | None:
        """While it moves. The speed along a stretch is taken as even."""
        return self.blocks[0].at(self._covered(now)) if self.stretch else None

    def finish(self, now: float) -> tuple[Vector, Vector]:
        """End the stretch, early if need be, and give the way that was covered."""
        assert self.stretch
        first, covered = self.blocks[0], self._covered(now)
        is_early = now < self.done_at
        self._speed = self.stretch.speed_after
        if is_early:
            stoppable = math.sqrt(2 * first.acceleration * covered)
            self._speed = min(self.stretch.length / self.stretch.seconds, stoppable)
        self.stretch, end = None, first.at(covered)
        if first.length - covered < 1e-6:
            end = self.blocks.popleft().end
        else:
            self.blocks[0] = Block(end, first.end, first.speed, first.acceleration)
        self._speed *= bool(self.blocks)
        return first.start, end

    def _covered(self, now: float) -> float:
        assert self.stretch
        if now >= self.done_at:
            return self.stretch.length
        return self.stretch.length * (now - self.stretch.began) / self.stretch.seconds
