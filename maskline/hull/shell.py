"""From the B-spline of one side to a closed half hull: with transoms and a deck, and no fins."""

import math
from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Floats
from plotter.splines.chains import chained
from plotter.splines.plane_sections import DEFAULT_TOLERANCE, GAP, traced_cubics
from plotter.splines.spline import SplineSurface
from plotter.surfaces import Surface, bezier
from plotter.surfaces.seams import Seams, sides_of

HULL, TRANSOM, DECK = NAMES = ("hull", "transom", "deck")
_CREASE = math.cos(math.radians(8))
_FOLD, _SCRAP, _INBOARD = 0.2, 0.01, 0.35  # of the diagonal; and the last, of the half-breadth
_TILT = 0.02  # of a transom's rulings, so that the one along a flat bottom bounds some area


def is_twin(surface: SplineSurface) -> bool:
    """Whether it is a whole hull beside the centre plane, from its inner deck edge to its outer."""
    return bool(surface.net[:, 0, 1].min() > 0)


def half_shell(surface: SplineSurface, tilt: float = _TILT) -> Surface:
    """Open only on the centre plane. Pv × Pu points outward on every patch."""
    nets = surface.bezier_nets()
    first, last, ends = nets[:, 0, :, 0], nets[:, -1, :, 3], (nets[0, :, 0], nets[-1, :, 3])
    if is_twin(surface):
        middles = [(first + last) / 2] * 2
        inners = [np.broadcast_to((end[0, 0] + end[-1, 3]) / 2, end.shape) for end in ends]
    else:
        middles = [first * (1, 0, 1), last * (1, 0, 1)]
        inners = [_inboard(end, tilt) for end in ends]
    parts = [
        nets.reshape(-1, 4, 4, 3),
        _ruled(first, middles[0])[:, :, ::-1],
        _ruled(ends[0], inners[0]).swapaxes(1, 2)[:, ::-1],
        _ruled(ends[1], inners[1]).swapaxes(1, 2),
        _ruled(last, middles[1]),
    ]
    patches = np.concatenate(parts)
    objects = np.repeat([0, 2 * is_twin(surface), 1, 1, 2], [len(part) for part in parts])
    real = patches[..., 1].any(axis=(1, 2))  # with no breadth there is no hull
    for axis in (1, 2):
        real &= np.ptp(patches, axis=axis).max(axis=(1, 2)) > 1e-13 * np.abs(patches).max()
    return Surface(patches[real], object_names=NAMES, patch_objects=objects[real])


def part(shell: Surface, *names: str) -> Floats:
    """The patches of those objects."""
    return shell.patches[np.isin(shell.patch_objects, [NAMES.index(name) for name in names])]


def _inboard(edge: Floats, tilt: float) -> Floats:
    """Where the rulings of a transom end: on the centre plane; or over a tunnel, at the deck."""
    y, z = edge[..., 1].ravel(), edge[..., 2].ravel()
    if z[0] - z.min() > 0.05 * np.ptp(z):
        top = np.broadcast_to(edge[-1, 3], edge.shape).copy()
        top[..., 1] = np.minimum(edge[..., 1], y[-1])
        return top
    inner = edge * (1, 0, 1)
    if edge[:, 3, 1].all():  # a transom that closes on the centre line must not be pulled off it
        is_long = np.ptp(edge, axis=1).any(axis=1)
        shares = (np.cumsum(is_long) - is_long)[:, None] + np.outer(is_long, np.arange(4) / 3)
        even = inner[0, 0] + shares[..., None] / max(is_long.sum(), 1) * (
            inner[-1, 3] - inner[0, 0]
        )
        if np.linalg.matrix_rank(inner.reshape(-1, 3) - inner[0, 0], 1e-9 * np.ptp(edge)) < 2:
            inner += tilt * (even - inner)
    return inner


def _ruled(edge: Floats, inner: Floats) -> Floats:
    """Patches that run in w from the (n, 4, 3) spans of an edge to those of another."""
    return bezier.in_w(np.linspace((1, 0), (0, 1), 4), np.stack([edge, inner], axis=2))


def edges(skin: Surface, surface: SplineSurface, named_rows: Sequence[float]) -> list[Floats]:
    """The borders and creases of the skin, and the rows of its surface that are always drawn."""
    seams, size, breadth = Seams.of(skin), skin.diagonal, skin.bounds[1, 1]
    patch, direction, end = np.nonzero(~seams.collapsed)
    numbers = seams.edges[patch, direction, end]
    normals = skin.normals(patch, np.where(direction, end, 0.5), np.where(direction, 0.5, end))
    _, firsts, same, counts = np.unique(numbers, True, True, True)
    turns = np.bincount(same, np.vecdot(normals, normals[firsts][same]) < _CREASE)
    sides = sides_of(skin.patches)[patch[firsts], direction[firsts], end[firsts]]
    rows = np.flatnonzero(np.isin(np.unique(surface.v_knots)[:-1], named_rows))
    named = surface.bezier_nets()[:, rows, :, 0].reshape(-1, 4, 3)

    def traced(curves: Floats) -> list[Floats]:
        whole = np.tile([0.0, 1.0], (len(curves), 1))
        return traced_cubics(curves, whole, DEFAULT_TOLERANCE * size)

    creases = traced(sides[(counts > 1) & (turns > 0)])
    # Where a stem runs into a section, the surface folds for a little way. That is no knuckle.
    folds = [
        np.c_[curve.min(axis=0), curve.max(axis=0)].T
        for curve in chained(creases, GAP * size)
        for is_inboard in [
            curve[:, 1].min() <= GAP * size and curve[:, 1].max() < _INBOARD * breadth
        ]
        if np.ptp(curve, axis=0).max() < (_FOLD if is_inboard else _SCRAP) * size
    ]
    creases = [
        arc
        for arc in creases
        if not any(
            ((low - GAP * size <= arc) & (arc <= high + GAP * size)).all() for low, high in folds
        )
    ]
    return chained(traced(np.r_[sides[counts == 1], named]) + creases, GAP * size)
