"""The geometry of arcs, dashes, fills and windows. `spend` hears of points before they are made."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from legacy_inputs.hpgl.marks import Path
from plotter.view import Box

Spend = Callable[[float], None]

USUAL_CHORD_DEGREES = 5.0


def chord_angle(degrees: float) -> float:
    """Within the range that plotters hold it to."""
    degrees = abs(degrees) % 360
    return max(min(degrees, 360 - degrees), 0.5)


def arc(radius: complex, degrees: float, chord_degrees: float, spend: Spend) -> Path:
    """Equal chords about the origin, anticlockwise from the point `radius`."""
    count = max(1, math.ceil(abs(degrees) / chord_degrees - 1e-9))
    spend(count)
    path = [radius * cmath.rect(1, math.radians(degrees * n / count)) for n in range(count + 1)]
    if degrees % 360 == 0:
        path[-1] = radius
    return path


def bezier(a: complex, b: complex, c: complex, d: complex, spend: Spend) -> Path:
    """The ends of chords that keep within a tenth of a plotter unit of the cubic."""
    bend = max(abs(a - 2 * b + c), abs(b - 2 * c + d))
    count = max(1, math.ceil(math.sqrt(0.75 * bend / 0.1)))
    spend(count)
    shares = (step / count for step in range(1, count + 1))
    return [(1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d for t in shares]


def arc_through(middle: complex, end: complex) -> tuple[complex, float] | None:
    """The centre and sweep of the arc from the origin through two points; None if in line."""
    if middle and not end:
        return middle / 2, 360.0
    twice_area = (middle.conjugate() * end).imag
    if abs(twice_area) <= 1e-6 * abs(middle) * abs(end):
        return None
    centre = (abs(middle) ** 2 * end - abs(end) ** 2 * middle) / (2j * twice_area)
    sweep = math.degrees(cmath.phase(end - centre) - cmath.phase(-centre)) % 360
    return centre, sweep if twice_area > 0 else sweep - 360


def dashes(
    path: Path, pattern: Sequence[float], phase: float, spend: Spend
) -> tuple[list[Path], float]:
    """The inked parts of a path, and how far into the pattern it ends.

    The pattern is lengths, down and up by turns; a down of no length is a dot.
    """
    period = sum(pattern)
    spend(len(pattern) * (1 + sum(abs(b - a) for a, b in pairwise(path)) / period))
    downs = [(sum(pattern[:n]), pattern[n]) for n in range(0, len(pattern), 2)]
    pieces: list[Path] = []
    for a, b in pairwise(path):
        length = abs(b - a)
        for repeat in range(int((phase + length) / period) + 1 if length else 0):
            for offset, down in downs:
                begin = repeat * period + offset - phase
                low, high = max(begin, 0.0), min(begin + down, length)
                if low < high or (not down and 0 <= begin < length):
                    _add(pieces, _between(a, b, low / length), _between(a, b, high / length))
        phase = (phase + length) % period
    return pieces, phase


def clipped(paths: list[Path], window: Box | None) -> list[Path]:
    return [piece for path in paths for piece in _inside(path, window)] if window else paths


def _inside(path: Path, window: Box) -> list[Path]:
    left, bottom, right, top = window
    if all(left <= p.real <= right and bottom <= p.imag <= top for p in path):
        return [path]
    pieces: list[Path] = []
    for a, b in pairwise(path):
        low, high = 0.0, 1.0
        for start, run, least, most in (
            (a.real, b.real - a.real, left, right),
            (a.imag, b.imag - a.imag, bottom, top),
        ):
            if run:
                enters, leaves = sorted(((least - start) / run, (most - start) / run))
                low, high = max(low, enters), min(high, leaves)
            elif not least <= start <= most:
                high = -1.0
        if low < high:
            _add(pieces, _between(a, b, low), _between(a, b, high))
    return pieces


def hatching(
    rings: list[Path], gap: float, degrees: float, spend: Spend, winding: bool = False
) -> Iterator[Path]:
    """Parallel lines across closed rings, back and forth, by the even-odd rule or by winding."""
    along = cmath.rect(1, math.radians(degrees))
    sides = [(a / along, b / along) for ring in rings for a, b in pairwise(ring)]
    spend(sum(abs(b.imag - a.imag) / gap + 1 for a, b in sides))
    rows: dict[int, list[tuple[float, int]]] = {}
    for a, b in sides:
        first, last = (math.ceil(y / gap - 1e-9) for y in sorted((a.imag, b.imag)))
        for row in range(first, last):
            share = min(max((row * gap - a.imag) / (b.imag - a.imag), 0.0), 1.0)
            crossing = a.real + share * (b.real - a.real)
            rows.setdefault(row, []).append((crossing, 1 if b.imag > a.imag else -1))
    for row in sorted(rows):
        depth = 0
        for (x, side), (next_x, _) in pairwise(sorted(rows[row], reverse=row % 2 == 1)):
            depth += side
            if (depth if winding else depth % 2) and x != next_x:
                yield [complex(x, row * gap) * along, complex(next_x, row * gap) * along]


def _between(a: complex, b: complex, share: float) -> complex:
    return b if share == 1 else a + (b - a) * share


def _add(pieces: list[Path], start: complex, end: complex) -> None:
    if pieces and pieces[-1][-1] == start:
        pieces[-1].append(end)
    else:
        pieces.append([start, end])
