"""Where to rule lines across the nets of a surface, evenly or by cosines, and how to cut there.

A place along a net is counted in patches: 2.5 is the middle of the third.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints, lengths_of, unit
from plotter.base.union_find import groups_of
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
        lengths = lengths_of(np.diff(samples, axis=2)).mean(axis=1).ravel()
        arriving, leaving = (
            unit(np.diff(lines[:-1, :, 2:], axis=2)),
            unit(np.diff(lines[1:, :, :2], axis=2)),
        )
        bends = arriving.any(axis=3) * leaving.any(axis=3) - (arriving * leaving).sum(axis=3)
        sharpest = bends.max(axis=(1, 2))
        folds = np.r_[0, np.where(sharpest > _CREASE, sharpest, 0), 0]
        # A line that goes out and comes back, round a wing, is ruled at the leading edge.
        knots = np.concatenate([lines[:, :, 0], lines[-1:, :, 3]])
        reach = lengths_of(knots - knots[0]).mean(axis=1)
        if reach.max() > max(_SLENDER * lengths.sum(), 5 * reach[-1]):
            folds[reach.argmax()] = 3
        return cls(lengths, folds)

    def between(self, low: int, high: int, sense: int) -> "_Course":
        folds = np.r_[0, self.folds[low + 1 : high], 0]
        return _Course(self.lengths[low * _SAMPLES : high * _SAMPLES][::sense], folds[::sense])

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
    surface: Surface, counts: Sequence[tuple[int | None, int | None]], cosine: Sequence[bool]
) -> list[tuple[Floats, Floats]]:
    """For each net, the places in u and in w that part it into panels.

    `counts` is for the longest net of each object, and its others have fewer in proportion; None
    keeps the number of patches. Nets that share an edge, or part of one, are ruled to match there,
    whichever way they run, as closely as the closest of them.
    """
    courses = [
        _Course.of(one) for _, net in surface.nets() for one in (net, net.transpose(1, 0, 3, 2, 4))
    ]
    strips = _strips(surface)
    stops = _stops(strips)
    users: dict[bytes, list[_Stretch]] = {}
    for number, wanted in enumerate(_counts(surface, courses, counts)):
        course, own = courses[number], stops[number]
        folds = course.folds.copy()
        folds[own[1:-1]] = np.inf
        places = _Course(course.lengths, folds).places(max(wanted, len(own) - 1), False)
        for (low, high), count in zip(
            pairwise(own), np.diff(places.searchsorted(own)), strict=True
        ):
            run = strips[number][low:high]
            key, sense = min((run.tobytes(), 1), ((run ^ 1)[::-1].tobytes(), -1))
            part = course.between(low, high, sense)
            users.setdefault(key, []).append(_Stretch(number, low, high, sense, int(count), part))
    found: list[list[Floats]] = [[] for _ in courses]
    for same in users.values():
        lengths = np.sum([one.course.lengths for one in same], axis=0)
        folds = np.max([one.course.folds for one in same], axis=0)
        closest = max(same, key=lambda one: one.panels)
        places = _Course(lengths, folds).places(closest.panels, cosine[closest.number % 2])
        for one in same:
            found[one.number].append(one.low + places if one.sense > 0 else one.high - places)
    every = [np.unique(np.concatenate(parts)) for parts in found]
    return list(zip(every[::2], every[1::2], strict=True))


class _Stretch(NamedTuple):
    """Patches `low` to `high` of a course, which other courses share whole or not at all."""

    number: int  # twice its net's, and 1 more in w
    low: int
    high: int
    sense: int
    panels: int
    course: _Course


def _counts(
    surface: Surface, courses: Sequence[_Course], counts: Sequence[tuple[int | None, int | None]]
) -> Iterator[int]:
    objects = np.array([surface.patch_objects[numbers[0, 0]] for numbers in surface.net_patches()])
    sizes = np.reshape([course.lengths.sum() for course in courses], (-1, 2))
    longest = np.full((len(counts), 2), np.finfo(float).tiny)
    np.maximum.at(longest, objects, sizes)
    for (net, way), size in np.ndenumerate(sizes):
        count = counts[objects[net]][way]
        if count is None:
            yield int(surface.net_shapes[net, way])
        else:
            yield max(round(count * size / longest[objects[net], way]), 1)


def _strips(surface: Surface) -> list[Ints]:
    """For each course, its strips of patches, which go on from net to net across shared edges.

    Each has an even number when it is crossed one way, and the next odd number the other way.
    """
    seams, count = Seams.of(surface), 0
    own = np.empty((len(surface), 2), np.int64)
    for numbers in surface.net_patches():
        own[numbers] = np.moveaxis(np.indices(numbers.shape), 0, -1)
        own[numbers] += [count, count + len(numbers)]
        count += sum(numbers.shape)
    is_real = ~seams.collapsed
    strips = np.broadcast_to(2 * own[:, :, None], is_real.shape)[is_real]
    edges = 2 * (count + seams.edges[is_real]) + seams.backwards[is_real]
    total = 2 * (count + int(seams.edges.max()) + 1)
    links = np.c_[strips, edges]
    least = groups_of(np.r_[links, links ^ 1], total)
    return np.split(least[: 2 * count : 2], np.cumsum(surface.net_shapes)[:-1])


def _stops(strips: Sequence[Ints]) -> list[Ints]:
    """For each course, its ends, and the places at which any other parts from it or ends."""
    following: dict[int, set[int]] = {}
    for run in (one for own in strips for one in (own, (own ^ 1)[::-1])):
        for here, after in pairwise([*run.tolist(), -1]):
            following.setdefault(here, set()).add(after)

    def is_stop(here: int, after: int) -> bool:
        return len(following[here]) > 1 or len(following[after ^ 1]) > 1 or here == after ^ 1

    return [
        np.flatnonzero([True, *starmap(is_stop, pairwise(own.tolist())), True]) for own in strips
    ]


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
