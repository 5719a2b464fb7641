"""Where to rule lines across the nets of a surface, evenly or by cosines, and how to cut there.

A place along a net is counted in patches: 2.5 is the middle of the third.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from plotter.base.arrays import Floats, Ints, unit
from plotter.surfaces import bezier
from plotter.surfaces.seams import Seams
from plotter.surfaces.surface import Surface

_SAMPLES = 32  # in each patch, for its length
_CREASE = 1 - np.cos(np.radians(2))
_SLENDER = 0.42  # reach over length: a circle has 0.32, and an airfoil nearly 0.5


@dataclass(frozen=True, eq=False)
class _Course:
    """The lines of a net that run in u, taken together."""

    lengths: Floats  # (patches × _SAMPLES,)
    folds: Floats  # (patches + 1,): above 0 where a line must be ruled, and more where sharper

    @classmethod
    def of(cls, net: Floats) -> "_Course":
        lines = np.concatenate([net[:, :, :, 0], net[:, -1:, :, 3]], axis=1)
        samples = bezier.bernstein(np.linspace(0, 1, _SAMPLES + 1)) @ lines
        lengths = bezier.lengths(np.diff(samples, axis=2)).mean(axis=1).ravel()
        arriving, leaving = (
            unit(np.diff(lines[:-1, :, 2:], axis=2)),
            unit(np.diff(lines[1:, :, :2], axis=2)),
        )
        bends = arriving.any(axis=3) * leaving.any(axis=3) - (arriving * leaving).sum(axis=3)
        sharpest = bends.max(axis=(1, 2))
        folds = np.r_[0, np.where(sharpest > _CREASE, sharpest, 0), 0]
        # A line that goes out and comes back, round a wing, is ruled at the leading edge.
        knots = np.concatenate([lines[:, :, 0], lines[-1:, :, 3]])
        reach = bezier.lengths(knots - knots[0]).mean(axis=1)
        if reach.max() > max(_SLENDER * lengths.sum(), 5 * reach[-1]):
            folds[reach.argmax()] = 3
        return cls(lengths, folds)

    def places(self, count: int, cosine: bool) -> Floats:
        """`count` + 1 of them. The folds are among them, as far as the count allows."""
        travelled = np.r_[0, np.cumsum(self.lengths + 1e-12 * (self.lengths.mean() or 1))]
        sharpest = np.argsort(-self.folds, kind="stable")[: count - 1]
        stops = np.unique(np.r_[0, sharpest[self.folds[sharpest] > 0], len(self.folds) - 1])
        bounds = travelled[stops * _SAMPLES]
        wanted = []
        for (low, high), panels in zip(pairwise(bounds), _shared_out(count, bounds), strict=True):
            shares = np.arange(panels) / panels
            wanted.append(
                low + (high - low) * (np.sin(shares * np.pi / 2) ** 2 if cosine else shares)
            )
        found = np.interp(np.concatenate(wanted), travelled, np.arange(len(travelled)) / _SAMPLES)
        found = np.where(np.abs(found - found.round()) < 1e-6, found.round(), found)
        return np.r_[found, stops[-1]]


def _shared_out(count: int, bounds: Floats) -> Ints:
    """One for each stretch, and the rest in proportion to length."""
    spare = count - len(bounds) + 1
    return 1 + np.diff(np.rint(bounds / bounds[-1] * spare)).astype(int)


def ruled_places(
    surface: Surface, counts: Sequence[int | None], direction: int, cosine: bool
) -> list[Floats]:
    """For each net, the places in u (direction 0) or in w that part it into strips.

    `counts` is for the longest net of each object, and its others have fewer in proportion; None
    keeps the number of patches. Nets that share a whole edge are ruled to match.
    """
    courses = [
        _Course.of(net.transpose(1, 0, 3, 2, 4) if direction else net) for _, net in surface.nets()
    ]
    objects = np.array([surface.patch_objects[numbers[0, 0]] for numbers in surface.net_patches()])
    sizes = np.array([course.lengths.sum() for course in courses])
    longest = np.full(len(counts), np.finfo(float).tiny)
    np.maximum.at(longest, objects, sizes)
    wanted = [
        patches
        if (count := counts[owner]) is None
        else max(round(count * size / longest[owner]), 1)
        for patches, owner, size in zip(
            surface.net_shapes[:, direction], objects, sizes, strict=True
        )
    ]
    found: dict[int, Floats] = {}
    for family in _families(surface, direction):
        lengths = np.sum([courses[net].lengths[::sense] for net, sense in family.items()], axis=0)
        folds = np.max([courses[net].folds[::sense] for net, sense in family.items()], axis=0)
        places = _Course(lengths, folds).places(max(wanted[net] for net in family), cosine)
        found |= {
            net: places if sense > 0 else places[-1] - places[::-1] for net, sense in family.items()
        }
    return [found[net] for net in range(len(courses))]


def _families(surface: Surface, direction: int) -> Iterator[dict[int, int]]:
    """Nets that lie side by side along this direction: each with 1, or −1 if it runs backwards."""
    seams = Seams.of(surface)
    names = np.where(seams.collapsed, -1, 2 * seams.edges + seams.backwards)[:, direction]
    sides: list[list[tuple[bytes, int]]] = []
    users: dict[bytes, list[tuple[int, int]]] = {}
    for net, numbers in enumerate(surface.net_patches()):
        sides.append([])
        for end in (0, -1):
            side = names[numbers[end] if direction else numbers[:, end], end]
            if side.max() >= 0:
                back = np.where(side < 0, side, side ^ 1)[::-1]
                key, sense = min((side.tobytes(), 1), (back.tobytes(), -1))
                sides[net].append((key, sense))
                users.setdefault(key, []).append((net, sense))
    seen: set[int] = set()
    for first in (net for net in range(len(sides)) if net not in seen):
        family, waiting = {first: 1}, [first]
        for net in waiting:
            for key, sense in sides[net]:
                for other, other_sense in users[key]:
                    if other not in family:
                        family[other] = family[net] * sense * other_sense
                        waiting.append(other)
        seen |= family.keys()
        yield family


def points_at(surface: Surface, numbers: Ints, us: Floats, ws: Floats) -> Floats:
    """(len(us), len(ws), 3) points of the net whose patches have these (rows, columns) numbers."""
    rows = np.minimum(us.astype(int), numbers.shape[0] - 1)[:, None]
    columns = np.minimum(ws.astype(int), numbers.shape[1] - 1)
    return surface.points(numbers[rows, columns], us[:, None] - rows, ws - columns)


def cut_at(net: Floats, us: Floats, ws: Floats) -> Floats:
    """The same shape as a net with edges at these places, which must include every whole number."""
    rows, along_u = _parts(us)
    columns, along_w = _parts(ws)
    strips = np.einsum("rik,rckjx->rcijx", along_u, net[rows])
    return bezier.in_w(along_w[:, None], strips[:, columns])


def _parts(places: Floats) -> tuple[Ints, Floats]:
    """For each stretch, its patch, and the matrix from that patch's control points to its own."""
    patches = places[:-1].astype(int)
    t = np.column_stack([places[:-1], places[1:]]) - patches[:, None]
    slopes = 3 * bezier.bernstein(t, 2) @ np.diff(np.eye(4), axis=0) * np.diff(t)[:, :, None]
    return patches, bezier.FROM_HERMITE @ np.concatenate([bezier.bernstein(t), slopes], axis=1)
