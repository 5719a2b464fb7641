"""How far a patch can be from the triangles that stand in for it.

The bounds hold both ways, from patch to triangles and back, and for any triangles that span the
patch with their vertices on its edges. So a finer neighbour may add vertices without harm.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, dots, lengths_of, unit
from plotter.base.segments import distances_from
from plotter.surfaces.bezier import HALVES

_QUARTERS = np.kron(HALVES, HALVES)  # 16 control points to 49, which hug the patch more closely
# Among those 49: the corners, anticlockwise from u = w = 0, and the side that follows each.
_CORNERS = [0, 42, 48, 6]
_SIDES = np.array([np.arange(7) * 7, 42 + np.arange(7), 6 + np.arange(7) * 7, np.arange(7)])


def bulges(patches: Floats) -> Floats:
    """(n, 2, 4): how far each control row along u, and each along w, can stray from its chord."""
    rows = np.stack([patches.swapaxes(1, 2), patches], axis=1)
    chord = rows[..., 3:, :] - rows[..., :1, :]
    inner = rows[..., 1:3, :] - rows[..., :1, :]
    off = distances_from(inner, chord)
    return 0.75 * np.maximum(off[..., 0], off[..., 1])  # the inner points weigh 3/4 at most


def is_within(patches: Floats, limit: float) -> Flags:
    """Whether each patch is provably within this distance of its triangles."""
    within = curvature_bound(patches) <= limit
    within[~within] = slab_bound(patches[~within], limit) <= limit
    return within


def curvature_bound(patches: Floats) -> Floats:
    """(|Puu| + 2 |Puw| + |Pww|) / 8, at their greatest: the error of linear interpolation.

    It shrinks with any patch, but takes an uneven pace across a flat for curvature.
    """
    along_u, along_w = np.diff(patches, axis=1), np.diff(patches, axis=2)
    uu, uw, ww = (
        lengths_of(np.diff(net, axis=axis)).max(axis=(1, 2))
        for net, axis in ((along_u, 1), (along_u, 2), (along_w, 2))
    )
    return (6 * uu + 2 * 9 * uw + 6 * ww) / 8


def slab_bound(patches: Floats, give_up: float = np.inf) -> Floats:
    """From the shape alone: the thickness of a slab round the patch, and its overhang in plan.

    Infinite where the corners are not convex in plan, or the thickness is above `give_up`.
    """
    points = (patches - patches[:, :1, :1]).reshape(-1, 16, 3)
    diagonal = unit(points[:, 15])
    normal = unit(np.cross(diagonal, points[:, 3] - points[:, 12]))
    thickness = np.ptp(dots(points, normal[:, None]) @ _QUARTERS.T, axis=1)
    thin = (thickness <= give_up) & (lengths_of(normal) > 0)
    x, y = (dots(points[thin], v[thin, None]) for v in (diagonal, np.cross(normal, diagonal)))
    bound = np.full(len(patches), np.inf)
    bound[thin] = np.hypot(thickness[thin], _overhang(x @ _QUARTERS.T, y @ _QUARTERS.T))
    return bound


def _overhang(x: Floats, y: Floats) -> Floats:
    """In plan, how far a patch and its polygon can reach beyond one another."""
    beyond, band = np.zeros(len(x)), np.zeros(len(x))
    outside, to_outline = np.zeros(x.shape, bool), np.full(x.shape, np.inf)
    size = np.hypot(x[:, 48], y[:, 48])
    for side, start, end in zip(_SIDES, _CORNERS, np.roll(_CORNERS, -1), strict=True):
        dx, dy = x - x[:, start, None], y - y[:, start, None]
        length = np.hypot(dx[:, end], dy[:, end])[:, None]
        scale = 1 / np.where(length > 1e-9 * size[:, None], length, np.inf)  # 0 if collapsed
        cos, sin = dx[:, end, None] * scale, dy[:, end, None] * scale
        along, inward = dx * cos + dy * sin, dy * cos - dx * sin
        foot = np.clip(along, 0, length)
        to_outline = np.minimum(to_outline, (dx - foot * cos) ** 2 + (dy - foot * sin) ** 2)
        outside |= inward < 0
        band = np.maximum(band, inward[:, side].max(axis=1) - inward.min(axis=1))
        beyond[inward[:, _CORNERS].min(axis=1) < -1e-9 * size] = np.inf
    beyond = np.maximum(beyond, np.sqrt(np.where(outside, to_outline, 0).max(axis=1, initial=0)))
    return np.maximum(beyond, band)
