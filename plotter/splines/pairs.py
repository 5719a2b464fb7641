"""Yoon's divide and conquer: which pieces of two surfaces cross, touch or coincide."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of, unit
from plotter.splines.projection import descend, frames
from plotter.surfaces import bezier
from plotter.surfaces.pieces import Pieces, diameters

_FLAT = 0.25  # radians: the widest cone of normals from which Newton's method is trusted
_MOST_UNDECIDED = 1500  # pairs from the same two patches: more, and they touch along a curve
_AT_SIXTHS = np.linspace(0, 1, 6)
_VALUES, _SLOPES = bezier.bernstein(_AT_SIXTHS), bezier.bernstein(_AT_SIXTHS, 2)
_TO_QUINTIC = np.linalg.inv(bezier.bernstein(_AT_SIXTHS, 5)).astype(np.float64)
_PROBES = np.array([(u, v) for u in (0.1, 0.4, 0.6, 0.9) for v in (0.1, 0.4, 0.6, 0.9)])


@dataclass(frozen=True, eq=False)
class Pairs:
    first: Pieces
    second: Pieces

    @classmethod
    def joined(cls, parts: list["Pairs"]) -> "Pairs":
        return cls(
            Pieces.joined([p.first for p in parts]), Pieces.joined([p.second for p in parts])
        )

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, chosen: Ints | Flags | slice) -> "Pairs":
        return Pairs(self.first[chosen], self.second[chosen])

    def sizes(self) -> Floats:
        return np.maximum(diameters(self.first.nets), diameters(self.second.nets))


def sorted_pairs(
    one: Floats, other: Floats, noise: float, least: float
) -> tuple[Pairs, Pairs, Pairs]:
    """Of two arrays of patches: pairs that cross with no loop, that may touch, and that coincide.

    Nothing is split below the size `least`, and gaps under `noise` are none.
    """
    pairs = _overlapping_boxes(one, other, noise)
    crossing, touching, coinciding = [pairs[:0]], [pairs[:0]], [pairs[:0]]
    while len(pairs):
        pairs = pairs[~_apart(pairs, noise)]
        (axis, spread), (other_axis, other_spread) = _cones(pairs.first), _cones(pairs.second)
        angle = np.arcsin(np.minimum(lengths_of(np.cross(axis, other_axis)), 1))
        spread = spread + other_spread
        crosses = (spread < _FLAT * 2) & (2 * spread + 1e-7 < angle)
        crossing.append(pairs[crosses])
        pairs, parallel = pairs[~crosses], ((angle <= spread + 1e-7) & (spread < 0.1))[~crosses]
        # A piece small enough is within the noise of any surface that it touches.
        broad = np.minimum(diameters(pairs.first.nets), diameters(pairs.second.nets)) > 100 * least
        coinciding.append(_coinciding(pairs[parallel & broad], one, other, noise))
        pairs = pairs[~_explained(pairs, parallel, Pairs.joined(coinciding), len(other))]
        _, same, counts = np.unique(_keys(pairs, len(other)), False, True, True)
        last = (counts[same] > _MOST_UNDECIDED) | (pairs.sizes() < least)
        touching.append(pairs[last])
        pairs = _split(pairs[~last])
    return Pairs.joined(crossing), Pairs.joined(touching), Pairs.joined(coinciding)


def narrowed(pairs: Pairs, noise: float) -> Pairs:
    """Those pairs of the pieces' smaller parts that may still meet."""
    for _ in range(4):
        pairs = _split(pairs)
        pairs = pairs[~_apart(pairs, noise)]
    return pairs


def _keys(pairs: Pairs, count: int) -> Ints:
    return pairs.first.owner * count + pairs.second.owner


def _overlapping_boxes(one: Floats, other: Floats, noise: float) -> Pairs:
    low, high = other.min(axis=(1, 2)) - noise, other.max(axis=(1, 2)) + noise
    met = [
        np.flatnonzero(((net.min(axis=(0, 1)) <= high) & (net.max(axis=(0, 1)) >= low)).all(axis=1))
        for net in one
    ]
    firsts = np.repeat(np.arange(len(one)), [len(row) for row in met])
    return Pairs(Pieces.whole(one)[firsts], Pieces.whole(other)[np.concatenate(met)])


def _apart(pairs: Pairs, noise: float) -> Flags:
    """By min-max boxes: along the axes, and along each piece's own normal and sides."""
    nets = pairs.first.nets, pairs.second.nets
    axes = [np.broadcast_to(axis, (len(pairs), 3)) for axis in np.eye(3)]
    for net in nets:
        rising, falling = net[:, 3, 3] - net[:, 0, 0], net[:, 0, 3] - net[:, 3, 0]
        normal = unit(np.cross(rising, falling))
        axes += [normal, *(unit(np.cross(normal, rising + s * falling)) for s in (1, -1))]
    one, other = (net.reshape(-1, 16, 3) @ np.stack(axes, axis=-1) for net in nets)
    gaps = np.maximum(one.min(axis=1) - other.max(axis=1), other.min(axis=1) - one.max(axis=1))
    return (gaps > noise).any(axis=1)


def _cones(pieces: Pieces) -> tuple[Floats, Floats]:
    """The axis and half-angle of a cone that holds every normal: Pu × Pv is a biquintic."""
    pu = bezier.in_w(_VALUES, bezier.in_u(_SLOPES, np.diff(pieces.nets, axis=1)))
    pv = bezier.in_w(_SLOPES, bezier.in_u(_VALUES, np.diff(pieces.nets, axis=2)))
    crossed = np.cross(pu, pv)
    normals = bezier.in_w(_TO_QUINTIC, bezier.in_u(_TO_QUINTIC, crossed)).reshape(-1, 36, 3)
    sizes = lengths_of(normals)
    axis = unit(normals.sum(axis=1))
    chords = lengths_of(unit(normals) - axis[:, None])
    chords[sizes <= 1e-7 * sizes.max(axis=1, keepdims=True)] = 0  # as on a collapsed edge
    return axis, 2 * np.arcsin(np.minimum(chords.max(axis=1) / 2, 1))


def _coinciding(pairs: Pairs, one: Floats, other: Floats, noise: float) -> Pairs:
    """Polynomial patches that share some area share all that they can, so a few probes tell."""
    order = np.random.default_rng(len(pairs)).permutation(len(pairs))
    pairs = pairs[order[np.unique(_keys(pairs, len(other))[order], return_index=True)[1]]]
    probe = np.repeat(np.arange(len(pairs)), len(_PROBES))
    uv = np.tile(_PROBES, (len(pairs), 1))
    shared = np.zeros(len(pairs), bool)
    for own, facing, whole in (
        (pairs.first, pairs.second, other),
        (pairs.second, pairs.first, one),
    ):
        points = frames(own.nets[probe], uv)[0]
        gaps = descend(whole[facing.owner[probe]], facing.in_owner(0.5)[probe], points)[1]
        shared |= np.bincount(probe, gaps <= noise, len(pairs)) > 4  # more than lie in a row
    return pairs[shared]


def _explained(pairs: Pairs, parallel: Flags, coinciding: Pairs, count: int) -> Flags:
    """Pairs within an overlap, or which only meet along a seam of it."""
    beside = np.isin(pairs.first.owner, coinciding.first.owner)
    beside &= np.isin(pairs.second.owner, coinciding.second.owner)
    return np.isin(_keys(pairs, count), _keys(coinciding, count)) | (beside & parallel)


def _split(pairs: Pairs) -> Pairs:
    """The larger piece of each pair, across its longer way."""
    reach = np.r_[bezier.side_lengths(pairs.first.nets), bezier.side_lengths(pairs.second.nets)]
    parts = []
    for longest in range(4):
        chosen = pairs[reach.argmax(axis=0) == longest]
        twice = chosen[np.tile(np.arange(len(chosen)), 2)]
        if longest < 2:
            parts.append(Pairs(chosen.first.split(longest), twice.second))
        else:
            parts.append(Pairs(twice.first, chosen.second.split(longest - 2)))
    return Pairs.joined(parts)
