"""From the precision of a model's vertices to their tolerances.

A connected piece is as coarse as its coarsest vertex, since an exporter's arithmetic errs by the
size of the piece, and not by that of each number.
"""

import math

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, link_starts, marked
from plotter.base.rounding import WITNESSES
from plotter.base.union_find import groups_of
from plotter.model import IndexLists, Model
from plotter.topology.facets import planes_of
from plotter.topology.tolerances import (
    COARSEST_OF_A_FACE,
    FINEST,
    FINEST_OF_A_FACE,
    STEPS,
    TIER,
    TIER_STEP,
    Slack,
)
from plotter.topology.welding import first_of_each

SAMPLE = 64  # faces
NOISE, BEND = 3e-5, 1e-3  # of a face's size: a lesser warp is rounding; one between is meant


def slack_of(model: Model, points: Floats, size: float, distance: float | None = None) -> Slack:
    """For the model's vertices as `points`, which are divided by `size`. A `distance` overrules."""
    faces = model.faces
    sample = _sample_of(np.arange(len(faces)))
    width = _usual_width(points, faces, sample)
    finest = min(max(FINEST_OF_A_FACE * width, FINEST[0]), FINEST[1])
    finest = max(finest, 4 * math.ulp(np.abs(model.bounds).max()) / size)
    if distance is not None:
        return Slack(distance / size + finest)  # a gap of just that distance is within it
    own = np.maximum(model.precision * (STEPS / size), finest)
    if own.min() < NOISE * width:
        warped, step = _unexplained_warps(points, faces, sample, own)
        if step:
            own = np.maximum(own, STEPS * step * _near(points, warped))

    if _least_of_top_tier(own) > own.min():
        pieces, used = _pieces_of(model), marked(len(own), faces.indices, model.lines.indices)
        own = _by_piece(own, pieces, used)
        if _least_of_top_tier(own) > own.min():  # pieces are joined where vertices are one
            links = np.column_stack([pieces, pieces[first_of_each(points, float(own.min()))]])
            own = _by_piece(own, groups_of(links, len(own))[pieces], used)
    if _least_of_top_tier(own) <= own.min():
        return Slack(max(min(float(own.max()), COARSEST_OF_A_FACE * width), finest))

    tiers, left = np.empty(len(own)), np.ones(len(own), bool)
    firsts = faces.indices[faces.offsets[:-1]].astype(np.intp)
    while left.any():
        coarsest = own[left].max()
        tier = left & (own >= _least_of_top_tier(own[left]))
        theirs = _sample_of(np.flatnonzero(tier[firsts]))
        most = COARSEST_OF_A_FACE * _usual_width(points, faces, theirs)
        tiers[tier], left = max(min(coarsest, most), finest), left & ~tier
    return Slack(float(tiers.min()), tiers)


def _least_of_top_tier(tolerances: Floats) -> float:
    """The coarsest is shared with those that lead up to it by doubling, as singles' steps do."""
    least, coarsest = float(tolerances.min()), float(tolerances.max())
    reached = coarsest
    while reached > least:
        lower = reached / TIER_STEP
        if lower <= least:
            return least if least * TIER >= coarsest else reached
        below = float(tolerances.min(initial=reached, where=tolerances >= lower))
        if below == reached or below * TIER < coarsest:
            break
        reached = below
    return reached


def _sample_of(faces: Ints) -> Ints:
    if len(faces) <= SAMPLE:
        return faces
    # Golden-ratio steps do not fall in with the rows of a regular grid.
    return faces[(np.arange(SAMPLE) * 0.6180339887 % 1 * len(faces)).astype(np.intp)]


def _usual_width(points: Floats, faces: IndexLists, sample: Ints) -> float:
    triangles = faces.indices[
        faces.offsets[sample, None] + faces.sizes[sample, None] * np.arange(3) // 3
    ]
    widths = np.sort(planes_of(points, IndexLists.of(triangles))[1])
    widths = widths[widths > 0]
    return float(widths[len(widths) // 2]) if len(widths) else 1.0


def _unexplained_warps(
    points: Floats, faces: IndexLists, sample: Ints, tolerances: Floats
) -> tuple[Ints, float]:
    """A model that was rounded, turned and saved in full does not show it in its digits. Its flat
    faces do, by being not quite flat: here are corners of those, and the step that would do that.
    """
    sample = sample[faces.offsets[sample] + 3 < len(faces.indices)]
    firsts = faces.offsets[sample, None]
    # A face's fourth corner, or else the corners of the next face.
    later = np.where(faces.sizes[sample, None] > 3, 3, [3, 4, 5])
    corners = faces.indices[np.hstack([firsts + np.arange(3), firsts + later])]
    spokes = points[corners[:, 1:]] - points[corners[:, :1]]
    u, v, rest = spokes[:, :1], spokes[:, 1:2], spokes[:, 2:]
    uu, uv, vv = np.vecdot(u, u), np.vecdot(u, v), np.vecdot(v, v)
    with np.errstate(all="ignore"):
        b = (vv * np.vecdot(rest, u) - uv * np.vecdot(rest, v)) / (uu * vv - uv * uv)
        c = (uu * np.vecdot(rest, v) - uv * np.vecdot(rest, u)) / (uu * vv - uv * uv)
        heights = np.linalg.norm(rest - b[..., None] * u - c[..., None] * v, axis=2)
        leverage = (1 + abs(b) + abs(c) + abs(1 - b - c)).max(axis=1)
        warps, spans = heights.max(axis=1) / leverage, np.sqrt(np.maximum(uu, vv))[:, 0]
    is_sound = (leverage < 6) & (uv * uv < 0.999 * uu * vv)[:, 0]
    is_warped = is_sound & (warps > tolerances[corners].max(axis=1) / STEPS)
    is_noisy = is_warped & (warps < NOISE * spans / 4)
    bent = np.count_nonzero(is_warped & ~is_noisy & (warps < BEND * spans))
    if is_noisy.sum() < WITNESSES + 4 * bent:
        return corners[:0, 0], 0.0
    return corners[is_noisy].ravel(), 4 * float(warps[is_noisy].max())


def _near(points: Floats, witnesses: Ints) -> Floats:
    """1 for the points about the witnesses, and 0 for those of some distant object."""
    middle = points[witnesses].mean(axis=0)
    reach = 8 * np.linalg.norm(points[witnesses] - middle, axis=1).max()
    return 1.0 * (np.linalg.norm(points - middle, axis=1) <= reach)


def _pieces_of(model: Model) -> Ints:
    links = []
    for lists in (model.faces, model.lines):
        starts = link_starts(lists.offsets)
        links.append(np.column_stack([lists.indices[starts], lists.indices[starts + 1]]))
    return groups_of(np.concatenate(links), len(model.vertices))


def _by_piece(tolerances: Floats, pieces: Ints, used: Flags) -> Floats:
    """An unused vertex gets the least."""
    coarsest = np.zeros(len(tolerances))
    np.maximum.at(coarsest, pieces, tolerances)
    own = coarsest[pieces]
    return np.where(used, own, own[used].min())
