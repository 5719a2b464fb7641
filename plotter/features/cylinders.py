"""Finding the cylinders in a mesh. Its vertices lie on the true surface, so a fit is exact.

One between sharp edges is fitted whole, however it is triangulated. One that blends into its
neighbours is grown from three strips of equal width.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints, unit
from plotter.base.union_find import groups_of
from plotter.features.skin import SMOOTH, JointedSkin, Members

_ROUNDNESS = 1e-3  # of its radius, by which a cylinder between sharp edges may be out
_CHORD = 0.01  # and by which a vertex that lies on a chord may fall short
_ALIKE = 0.15  # strips that differ by less in width and bend are of one curve
_AS_LONG = 4.0  # and those whose lengths differ by less than this factor
_LEAST_TURN = math.radians(22)  # of its facets: a flatter arc may be chance


@dataclass(frozen=True, eq=False)
class Cylinder:
    """In the units of the mesh."""

    point: Floats  # on the axis
    axis: Floats
    radius: float
    triangles: Ints  # of the skin

    def spokes(self, points: Floats) -> Floats:
        """From the axis to each point."""
        offsets = points - self.point
        return offsets - (offsets @ self.axis)[..., None] * self.axis

    def heights(self, points: Floats) -> Floats:
        return (points - self.point) @ self.axis

    def misses(self, points: Floats) -> Floats:
        return np.abs(np.linalg.norm(self.spokes(points), axis=-1) - self.radius)


def find_cylinders(skin: JointedSkin) -> list[Cylinder]:
    whole = list(whole_cylinders(skin, skin.patches))
    is_free = np.ones(len(skin.areas), bool)
    for cylinder in whole:
        is_free[cylinder.triangles] = False
    grown, flats = [], Members(skin.flats)
    for seeds in _seeds(skin):
        triangles = flats.of(seeds)
        if is_free[triangles].all() and (found := _grown(skin, flats, triangles, is_free)):
            is_free[found.triangles] = False
            grown.append(found)
    return whole + [one for one in grown if _is_meant(skin, one)]


def cylinder_numbers(skin: JointedSkin, cylinders: list[Cylinder]) -> Ints:
    """For each triangle, its place in the list, or -1."""
    numbers = np.full(len(skin.areas), -1)
    for number, cylinder in enumerate(cylinders):
        numbers[cylinder.triangles] = number
    return numbers


def alike_pairs(cylinders: list[Cylinder], tolerance: float) -> Ints:
    """(n, 2): those that are parts of one endless surface, the earlier first."""
    axes, points = (
        np.reshape([vars(c)[name] for c in cylinders], (-1, 3)) for name in ("axis", "point")
    )
    radii, pairs = np.array([one.radius for one in cylinders]), [np.empty((0, 2), np.int64)]
    for number, one in enumerate(cylinders):
        slack = 8 * tolerance + _ROUNDNESS * one.radius
        near = number + 1 + np.flatnonzero(np.abs(radii[number + 1 :] - one.radius) < slack)
        near = near[np.abs(axes[near] @ one.axis) > 1 - 1e-6]
        near = near[np.linalg.norm(one.spokes(points[near]), axis=1) < slack]
        pairs.append(np.column_stack([np.full(len(near), number), near]))
    return np.concatenate(pairs)


def across(axis: Floats) -> Floats:
    """(2, 3): two directions at right angles to it and to each other."""
    x, y, z = axis.tolist()
    sign = math.copysign(1, z)
    a = -1 / (sign + z)
    return np.array(
        [[1 + sign * x * x * a, sign * x * y * a, -sign * x], [x * y * a, sign + y * y * a, -y]]
    )


def whole_cylinders(skin: JointedSkin, patches: Ints) -> Iterator[Cylinder]:
    """Those of the patches that are cylinders."""
    products = skin.normals[:, :, None] * skin.normals[:, None] * skin.areas[:, None, None]
    sums = np.column_stack([np.bincount(patches, column) for column in products.reshape(-1, 9).T])
    spreads = np.linalg.eigvalsh(sums.reshape(-1, 3, 3))
    spreads /= spreads.sum(axis=1, keepdims=True)
    members = Members(patches)
    for patch in np.flatnonzero((spreads[:, 0] < 0.02) & (spreads[:, 1] > 0.02)).tolist():
        triangles = members.of(patch)
        if len(np.unique(skin.flats[triangles])) < 4:  # any three that are symmetric would fit
            continue
        found = _round_one(skin, triangles)
        if found and _are_facets(skin, found, triangles).all():
            yield found


def _round_one(skin: JointedSkin, triangles: Ints) -> Cylinder | None:
    """Some exporters add vertices on the chords, so the outer half of them may decide."""
    found, points = _fitted(skin, triangles), skin.corners(triangles)
    slack = 4 * skin.tolerance + _ROUNDNESS * found.radius
    worst = found.misses(points).max()
    if worst < 4 * skin.tolerance or worst > slack + _CHORD * found.radius:
        return found if worst < slack else None
    outer_fit = found
    for _ in range(3):
        radii = np.linalg.norm(outer_fit.spokes(points), axis=1)
        outer = points[radii >= np.median(radii)]
        outer_fit = _fitted(skin, triangles, outer)
    is_no_taper = np.ptp(outer @ found.axis) > 0.5 * np.ptp(points @ found.axis)
    # Where the misses are only the noise of rounding, the fit to all the points is the better.
    is_lopsided = outer_fit.misses(outer).max() < 0.4 * worst
    if is_no_taper and is_lopsided and outer_fit.misses(outer).max() < slack:
        return outer_fit
    return found if worst < slack or _is_only_rough(found, points) else None


def _is_only_rough(cylinder: Cylinder, points: Floats) -> bool:
    """Whether the misses are noise, as in a file of few decimals, and no oval or taper."""
    spokes = cylinder.spokes(points) @ across(cylinder.axis).T @ (1, 1j)
    misses, waves = np.abs(spokes) - cylinder.radius, (spokes / np.abs(spokes)) ** 2
    heights = cylinder.heights(points)
    shapes = np.c_[waves.real, waves.imag, heights - heights.mean()]
    regular = shapes @ np.linalg.lstsq(shapes, misses)[0]
    is_closed = abs(spokes.mean()) < 0.3 * cylinder.radius
    return bool(is_closed and regular @ regular < 0.5 * misses @ misses)


def _fitted(skin: JointedSkin, triangles: Ints, points: Floats | None = None) -> Cylinder:
    """By least squares: first the axis to the normals, and then everything to the corners."""
    points, normals = skin.corners(triangles) if points is None else points, skin.normals[triangles]
    axis = np.linalg.eigh(normals.T * skin.areas[triangles] @ normals)[1][:, 0]
    middle, basis = points.mean(axis=0), across(axis)
    flat = (points - middle) @ basis.T
    circle = np.linalg.lstsq(np.c_[2 * flat, np.ones(len(flat))], (flat**2).sum(axis=1))[0]
    point, radius = middle + circle[:2] @ basis, math.sqrt(circle[2] + circle[:2] @ circle[:2])
    for _ in range(4):
        flat, heights = (points - point) @ basis.T, (points - point) @ axis
        ways, misses = unit(flat), np.hypot(*flat.T) - radius
        slopes = np.c_[ways, ways * heights[:, None], np.ones(len(flat))]
        step = np.linalg.lstsq(slopes, misses, rcond=1e-7)[0]
        point, axis, radius = (
            point + step[:2] @ basis,
            unit(axis + step[2:4] @ basis),
            radius + step[4],
        )
        basis = across(axis)
        if np.abs(step).max() < 1e-4 * radius:  # the next would be its square
            break
    return Cylinder(point, axis, float(radius), triangles)


def _are_facets(skin: JointedSkin, cylinder: Cylinder, triangles: Ints) -> np.ndarray:
    """Whether each lies along the wall. The corners of a lid or of a flat are on it too."""
    ways = unit(cylinder.spokes(skin.points[skin.triangles[triangles]]))
    spread = (ways * np.roll(ways, 1, axis=1)).sum(axis=2).min(axis=1)
    facing = np.abs((unit(ways.sum(axis=1)) * skin.normals[triangles]).sum(axis=1))
    return (spread > math.cos(1.2 * SMOOTH)) & (facing > 0.8)


def _seeds(skin: JointedSkin) -> Iterator[Ints]:
    """Runs of flats that are strips of one width, with the same bend along either side."""
    flats = skin.flats[skin.pairs]
    joints = np.flatnonzero(skin.is_smooth & (flats[:, 0] != flats[:, 1]))
    own, other, joints = flats[joints].ravel(), flats[joints, ::-1].ravel(), np.repeat(joints, 2)
    _, firsts, seams = np.unique(
        own * len(skin.areas) + other, return_index=True, return_inverse=True
    )
    lengths = np.bincount(seams, skin.lengths[joints])
    own, other, joints = own[firsts], other[firsts], joints[firsts]

    order = np.lexsort((-lengths, own))  # a strip has four seams at most, and its sides are two
    sides = np.concatenate([np.c_[order[:-n], order[n:]] for n in (1, 2, 3)])
    sides = sides[own[sides[:, 0]] == own[sides[:, 1]]]
    bends, ways = skin.bends[joints[sides]], unit(skin.runs[joints[sides]])
    starts = skin.points[skin.ends[joints[sides], 0]]
    widths = np.linalg.norm(np.cross(starts[:, 1] - starts[:, 0], ways[:, 0]), axis=1)
    skew = np.linalg.norm(np.cross(ways[:, 0], ways[:, 1]), axis=1)
    beside = np.bincount(skin.flats, skin.areas)[other[sides]] / lengths[sides]
    noise = 4 * skin.tolerance
    is_seed = (
        (skew * skin.lengths[joints[sides]].min(axis=1) < noise)
        & ((np.abs(bends[:, 0] - bends[:, 1]) - 0.02 * np.abs(bends[:, 0])) * widths < noise)
        & (bends[:, 0] * bends[:, 1] > 0)
        & (np.abs(beside - widths[:, None]) < 0.5 * widths[:, None]).all(axis=1)
    )
    sides, ways, widths = sides[is_seed], ways[is_seed, 0], widths[is_seed]
    strips, beside = own[sides[:, 0]], other[sides]

    seed_of = np.full(skin.flats.max(initial=0) + 1, -1)
    seed_of[strips] = np.arange(len(strips))
    links = np.c_[np.repeat(np.arange(len(strips)), 2), seed_of[beside].ravel()]
    links = links[links[:, 1] >= 0]
    is_parallel = np.abs(ways[links].prod(axis=1).sum(axis=1)) > 1 - 1e-5
    is_as_wide = np.abs(np.diff(widths[links])[:, 0]) < noise + 1e-3 * widths[links[:, 0]]
    runs = groups_of(links[is_parallel & is_as_wide], len(strips))
    members, sizes = Members(runs), np.bincount(runs)
    # Most gores are known at once, by the strips of their like at both ends.
    ends = np.c_[seed_of[own], seed_of[other]]
    ends = ends[(ends >= 0).all(axis=1)]
    spans = lengths[sides].mean(axis=1)[ends]
    is_turned = np.abs(ways[ends].prod(axis=1).sum(axis=1)) < 1 - 1e-5
    gore_ends = ends[is_turned & (spans.max(axis=1) < _AS_LONG * spans.min(axis=1)), 0]
    sizes[np.bincount(runs[gore_ends], minlength=len(sizes)) > 1.5 * sizes] = 0
    sizes[np.bincount(runs, np.abs(bends[is_seed, 0])) < _LEAST_TURN / 5] = 0
    for run in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist():
        chosen = members.of(run)
        yield np.unique(np.r_[strips[chosen], beside[chosen].ravel()])


def _grown(
    skin: JointedSkin, flats: Members, triangles: Ints, is_free: np.ndarray
) -> Cylinder | None:
    while True:
        found = _fitted(skin, triangles)
        slack = 4 * skin.tolerance
        if found.misses(skin.corners(triangles)).max() > slack:
            return None
        size = len(triangles)
        while (
            len(triangles) < 2 * size
        ):  # then the fit is made better, before it is trusted further
            joints, beyond = skin.joints_of(triangles)
            near = flats.of(np.unique(skin.flats[beyond[skin.is_smooth[joints] & is_free[beyond]]]))
            fits = found.misses(skin.points[skin.triangles[near]]).max(axis=1) < slack
            fits &= _are_facets(skin, found, near)
            near = near[~np.isin(skin.flats[near], skin.flats[near[~fits]])]
            if not len(near):
                return found if len(triangles) == size else _fitted(skin, triangles)
            triangles = np.r_[triangles, near]


def _is_meant(skin: JointedSkin, cylinder: Cylinder) -> bool:
    """Strips of an ellipse, or a gore of a torus, fit a circle too; but their like goes on."""
    if np.linalg.norm(np.ptp(skin.normals[cylinder.triangles], axis=0)) < _LEAST_TURN:
        return False
    joints, beyond = skin.joints_of(cylinder.triangles)
    is_smooth, lengths = skin.is_smooth[joints], skin.lengths[joints]
    is_side = np.abs(skin.runs[joints] @ cylinder.axis) > 0.999 * lengths
    inside = skin.pairs[joints].sum(axis=1) - beyond
    step = 2 * skin.areas[inside] / lengths / cylinder.radius
    is_as_wide = np.abs(skin.areas[beyond] / skin.areas[inside] - 1) < _ALIKE
    is_as_bent = np.abs(np.abs(skin.bends[joints]) / step - 1) < _ALIKE
    if (is_smooth & is_side & is_as_wide & is_as_bent).any():
        return False
    reach = np.ptp(skin.points[skin.triangles[beyond]] @ cylinder.axis, axis=1)
    length = np.ptp(skin.corners(cylinder.triangles) @ cylinder.axis)
    is_as_long = (_AS_LONG * reach > length) & (reach < _AS_LONG * max(length, cylinder.radius))
    goes_on = is_smooth & ~is_side & is_as_long
    share = 0.4 if is_side.any() else 0.8  # of its rims: a hole may run into a long taper
    return bool(lengths[goes_on].sum() <= share * lengths[~is_side].sum())
