"""Where planes cut a surface.

Heights above the plane are a bicubic. A piece is dropped if they are all of one sign, and is split
until they only rise, or only fall, in one direction: it can then hide no loop.
"""

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Flags, Floats, Ints, unit
from plotter.errors import MasklineError
from plotter.splines import cubics
from plotter.splines.chains import traced, with_contacts
from plotter.splines.projection import frames
from plotter.surfaces import bezier
from plotter.surfaces.pieces import Pieces, diameters
from plotter.surfaces.seams import Seams, sides_of
from plotter.surfaces.surface import Surface

DEFAULT_TOLERANCE = 1e-5
ON, GAP = 1e-11, 1e-7  # as shares of the diagonal: what lies in a plane, and what ends are one
_DEEPEST, _MOST_UNDECIDED = 24, 2000
# Divides a cubic whose first coefficient is 0 by t, and writes the quotient as a cubic again.
_DIVIDED = np.array([[0, 3, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1 / 3], [0, 0, 0, 1]])


def plane_sections(
    surface: Surface, normal: ArrayLike, levels: ArrayLike, tolerance: float = DEFAULT_TOLERANCE
) -> list[list[Floats]]:
    """For each level, the (n, 3) curves on which the distance along `normal` equals it.

    Their points are on both surface and plane, and their chords stray by at most `tolerance`, a
    share of the surface's diagonal. Where the plane only touches, the curve may be a dot: a point
    twice. A part of the surface that lies in the plane gives its outline.
    """
    direction, heights = np.asarray(normal, np.float64), np.atleast_1d(levels).astype(np.float64)
    if direction.shape != (3,) or not 0 < np.abs(direction).max() < np.inf:
        raise MasklineError(f"a plane's normal must be three numbers, not all 0: {normal!s}")
    check_tolerance(tolerance)
    size = surface.diagonal
    along = surface.patches @ unit(direction)
    noise = ON * (size + np.abs(surface.bounds).max())
    low, high = along.min(axis=(1, 2)) - noise, along.max(axis=(1, 2)) + noise
    level, patch = np.nonzero((low <= heights[:, None]) & (heights[:, None] <= high))
    above = along[patch] - heights[level, None, None]
    above[np.abs(above) <= noise] = 0
    nets = surface.patches[patch]
    simple, undecided = _subdivided(Pieces.whole(_without_zero_edges(above)[..., None]), level)
    found = [
        _crossings(simple, nets, tolerance * size),
        _edges_in_plane(surface, patch, level, above, tolerance * size),
        _corners_in_plane(nets, above),
    ]
    arcs: list[list[Floats]] = [[] for _ in heights]
    for owners, paths in found:
        for number, path in zip(level[owners], paths, strict=True):
            arcs[number].append(path)
    touching, contacts = _contacts(undecided, nets, noise)
    reach = 2 * diameters(nets[touching.owner]) * touching.size.max(axis=1)
    return [
        with_contacts(own, contacts[here], reach[here].max(initial=0), GAP * size)
        for number, own in enumerate(arcs)
        for here in [level[touching.owner] == number]
    ]


def check_tolerance(tolerance: float) -> None:
    if not 1e-9 <= tolerance <= 1:
        raise MasklineError(f"the tolerance must be from 1e-09 to 1, not {tolerance:g}")


def _without_zero_edges(above: Floats) -> Floats:
    """The same roots, less the edges that lie in the plane, which are found on their own."""
    above = above.copy()
    flipped = above.swapaxes(1, 2)
    for view in (above, above[:, ::-1], flipped, flipped[:, ::-1]):
        for _ in range(3):
            zero = ~view[:, 0].any(axis=1)
            view[zero] = _DIVIDED @ view[zero]
    return above


def _steadiness(above: Floats) -> Floats:
    """(n, 2) for u and v: the least slope over the greatest. Negative if heights rise and fall."""
    steadiness = []
    for axis in (1, 2):
        slopes = np.diff(above, axis=axis)
        least, most = slopes.min(axis=(1, 2, 3)), slopes.max(axis=(1, 2, 3))
        steepest = np.maximum(most, -least)
        sloping = steepest > 1e-6 * np.ptp(above, axis=(1, 2, 3))
        ratio = np.maximum(least, -most) / np.where(sloping, steepest, 1)
        steadiness.append(np.where(sloping, ratio, -1))
    return np.array(steadiness).T


def _subdivided(pieces: Pieces, level: Ints) -> tuple[Pieces, Pieces]:
    """The pieces that hide no loop, and those where the plane is all but tangent."""
    simple, undecided = [], []
    for depth in range(_DEEPEST + 1):
        least, most = pieces.nets.min(axis=(1, 2, 3)), pieces.nets.max(axis=(1, 2, 3))
        pieces = pieces[(least < 0) & (most > 0)]
        steady = _steadiness(pieces.nets).max(axis=1) > -1e-12
        simple.append(pieces[steady])
        pieces = pieces[~steady]
        crowded = np.bincount(level[pieces.owner])[level[pieces.owner]] > _MOST_UNDECIDED
        last = (crowded & (depth > 3)) | (depth == _DEEPEST)
        undecided.append(pieces[last])
        if last.all():
            break
        pieces = pieces[~last].quartered()
    return Pieces.joined(simple), Pieces.joined(undecided)


def _crossings(pieces: Pieces, nets: Floats, tolerance: float) -> tuple[Ints, list[Floats]]:
    """Each piece is turned so that its heights are steady in t; a curve is then a graph over s."""
    turned = _steadiness(pieces.nets).argmax(axis=1) == 0
    above = pieces.nets[..., 0]
    above = np.where(turned[:, None, None], above.swapaxes(1, 2), above)
    piece, ends = _stretches(above)

    def across(arc: Ints, s: Floats) -> Floats:
        rows = cubics.value(above[piece[arc]].swapaxes(1, 2), s[:, None])
        return cubics.root_between(rows, np.zeros(len(s)), np.ones(len(s)))

    def located(arc: Ints, st: Floats) -> Floats:
        own = piece[arc]
        uv = pieces.low[own] + pieces.size[own] * np.where(turned[own, None], st[:, ::-1], st)
        return frames(nets[pieces.owner[own]], uv)[0]

    def polish(arc: Ints, rough: Floats) -> tuple[Floats, Floats]:
        st = np.c_[rough[:, 0], across(arc, rough[:, 0])]
        return st, located(arc, st)

    arc, flat = np.repeat(np.arange(len(piece)), 2), ends.reshape(-1, 2)
    unknown = np.isnan(flat[:, 1])
    flat[unknown, 1] = across(arc[unknown], flat[unknown, 0])
    points = located(arc, flat).reshape(-1, 2, 3)
    return pieces.owner[piece], traced(flat.reshape(-1, 2, 2), points, polish, tolerance)


def _stretches(above: Floats) -> tuple[Ints, Floats]:
    """Each arc's piece, and the (n, 2, 2) s and t of its ends. t is NaN where s is 0 or 1."""
    near, far = above[:, :, 0], above[:, :, 3]
    s = np.c_[np.zeros(len(above)), cubics.roots(near), cubics.roots(far), np.ones(len(above))]
    t = np.where((s > 0) & (s < 1), np.repeat([0.0, 1.0], 4), np.nan)
    order = np.argsort(s, axis=1)
    s, t = np.take_along_axis(s, order, 1), np.take_along_axis(t, order, 1)
    middles = (s[:, :-1] + s[:, 1:]) / 2
    signs = [np.sign(cubics.value(edge[:, None], middles)) for edge in (near, far)]
    piece, first = np.nonzero((signs[0] * signs[1] < 0) & (np.diff(s) > 0))
    both = piece[:, None], first[:, None] + np.arange(2)
    return piece, np.stack([s[both], t[both]], axis=-1)


def _edges_in_plane(
    surface: Surface, patch: Ints, level: Ints, above: Floats, tolerance: float
) -> tuple[Ints, list[Floats]]:
    """Each such edge once, but none that is between two patches which lie in the plane."""
    owner, direction, end = np.nonzero(~sides_of(above[..., None]).any(axis=(3, 4)))
    if not len(owner):
        return owner, []
    present, position = np.unique(patch[owner], return_inverse=True)
    edge = Seams.of(Surface(surface.patches[present])).edges[position, direction, end]
    _, firsts, same = np.unique(level[owner] * (edge.max() + 1) + edge, True, True)
    in_plane: Flags = ~np.any(above[owner], axis=(1, 2))
    kept = firsts[np.bincount(same, in_plane) < 2]
    sides = sides_of(surface.patches[patch[owner[kept]]])
    sides = sides[np.arange(len(kept)), direction[kept], end[kept]]
    return owner[kept], traced_cubics(sides, np.tile([0.0, 1.0], (len(kept), 1)), tolerance)


def traced_cubics(curves: Floats, ranges: Floats, tolerance: float) -> list[Floats]:
    """Polylines for the (n, 2) ranges of (n, 4, 3) Bézier curves."""

    def polish(arc: Ints, t: Floats) -> tuple[Floats, Floats]:
        return t, (bezier.bernstein(t) @ curves[arc])[:, 0]

    return traced(ranges[..., None], bezier.bernstein(ranges) @ curves, polish, tolerance)


def _corners_in_plane(nets: Floats, above: Floats) -> tuple[Ints, list[Floats]]:
    """As dots, which come to nothing where a curve passes through them."""
    across, along = np.any(above[:, :, ::3], axis=1), np.any(above[:, ::3], axis=2)
    whole_edges = ~across[:, None] | ~along[..., None]
    owner, row, column = np.nonzero((above[:, ::3, ::3] == 0) & ~whole_edges)
    return owner, list(np.repeat(nets[owner, 3 * row, 3 * column][:, None], 2, axis=1))


def _contacts(pieces: Pieces, nets: Floats, noise: float) -> tuple[Pieces, Floats]:
    """The undecided pieces that do touch the plane, and where: at the crest of their heights."""
    slopes_u = np.diff(pieces.nets[..., 0], axis=1).mean(axis=2)
    slopes_v = np.diff(pieces.nets[..., 0], axis=2).mean(axis=1)
    turned = np.ptp(slopes_u, axis=1) > np.ptp(slopes_v, axis=1)
    above = np.where(turned[:, None, None], pieces.nets[..., 0].swapaxes(1, 2), pieces.nets[..., 0])
    middle = bezier.bernstein(0.5) @ above
    slope = np.diff(middle) @ np.array([[1, 1 / 3, 0, 0], [0, 2 / 3, 2 / 3, 0], [0, 0, 1 / 3, 1]])
    t = cubics.root_between(slope, np.zeros(len(pieces)), np.ones(len(pieces)))
    touches = np.abs(cubics.value(middle, t)) <= 100 * noise
    st = np.c_[np.full(len(t), 0.5), t]
    uv = pieces.in_owner(np.where(turned[:, None], st[:, ::-1], st))
    return pieces[touches], frames(nets[pieces.owner], uv)[0][touches]
