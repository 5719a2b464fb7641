"""Telling the edges that a modeller meant from folds that are only noise or coarse facets.

Noise is irregular: nothing beside it is flat, no two of its folds are equal, and it zigzags.
A coarse facet folds hardly more than the surface beside it, and its line peters out.
"""

import math

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, unit
from plotter.base.union_find import groups_of
from plotter.ink.chaining import groups_of_mates, mates_at_bends, straight_mates
from plotter.topology.face_sorts import (
    SAME_DEGREES,
    faces_beside,
    flat_faces,
    irregular_faces,
    shell_sizes,
)
from plotter.topology.mesh import Mesh

USUAL_DEGREES = 30.0  # whoever asks for gentler folds than this wants the facets
GENTLE_DEGREES = 10.0  # beyond the crease angle: such a fold may be one of a curve's facets
SHARP_DEGREES = 65.0  # no curve is cut so coarsely
CONTRAST = 2.2  # of a true edge's fold, over those that run beside it
LONG_RUN = 12  # edges in a smooth row, which noise does not make
LARGE_SHARE = 1 / 12  # of its shell's size: so long an edge belongs to a polyhedron


def true_creases(mesh: Mesh, degrees: float) -> Flags:
    """Of the wings' edges, the creases that are part of the shape."""
    wings, creases = mesh.wings, mesh.wings.creases(degrees)
    if degrees < USUAL_DEGREES or not creases.any():
        return creases
    counts, cosines = wings.meetings
    is_fold = counts == 2
    is_fold[wings.side_count :] = False
    rows = (creases & is_fold).nonzero()[0]
    is_bent = is_fold & (cosines > -math.cos(math.radians(SAME_DEGREES)))
    if not len(rows) or not (is_bent & ~creases).any():
        return creases

    ends, pairs, folds = wings.ends.take(rows, axis=0), faces_beside(mesh, rows), _folds(mesh, rows)
    runs = groups_of_mates(straight_mates(mesh.points, ends))
    lengths = np.linalg.norm(runs_of(mesh, ends), axis=1)

    def most_of_its_run(flags: Flags) -> Flags:
        # Just under half, which is what a symmetrical run often has.
        return (np.bincount(runs, flags * lengths) > 0.499 * np.bincount(runs, lengths))[runs]

    is_flat = flat_faces(mesh)[pairs].T
    is_made = np.logical_and(*is_flat) & ~np.logical_and(*irregular_faces(mesh)[pairs].T)
    if not is_made.all():
        is_made |= lengths > LARGE_SHARE * shell_sizes(mesh, ends[:, 0])
        # One flat side, or a twin, may be chance; a web of such edges is not.
        is_hinted = most_of_its_run(is_made | is_flat[0] | is_flat[1] | _have_twins(ends, folds))
        webs = groups_of(ends.compress(is_hinted, axis=0), len(mesh.points))[ends[:, 0]]
        is_made |= is_hinted & (np.bincount(webs, is_hinted)[webs] >= LONG_RUN)
    is_clear, is_kept = folds > SHARP_DEGREES, is_made | (np.bincount(runs)[runs] >= LONG_RUN)
    if len(asked := (is_kept & ~is_clear).nonzero()[0]):
        gentle = degrees + GENTLE_DEGREES
        may_be_facet = is_fold & (cosines < -math.cos(math.radians(min(gentle, 180))))
        beside = _bending_beside(mesh, ends[asked], pairs[asked], may_be_facet)
        is_clear[asked] = folds[asked] > CONTRAST * beside * (1 + (folds[asked] < gentle))
    is_clear = most_of_its_run(is_clear)

    anchors = wings.ends.compress(wings.borders() | (creases & ~is_fold), axis=0)
    if not is_kept.all():
        sharp = np.flatnonzero(folds > SHARP_DEGREES)
        is_kept[sharp] |= _are_in_long_lines(ends.take(sharp, axis=0), len(mesh.points))
    is_held = marked(len(mesh.points), ends.compress(is_kept, axis=0), anchors)
    is_kept |= is_clear & (np.bincount(runs.repeat(2), is_held[ends.ravel()]) >= 2)[runs]
    is_kept &= ~_petering_out(ends, is_kept, is_clear, anchors, len(mesh.points))
    creases[rows[~is_kept]] = False
    return creases


def runs_of(mesh: Mesh, ends: Ints) -> Floats:
    """From the first of (n, 2) vertices to the second."""
    return mesh.points.take(ends[:, 1], axis=0) - mesh.points.take(ends[:, 0], axis=0)


def _folds(mesh: Mesh, rows: Ints) -> Floats:
    """The degrees by which the surface turns at these of the wings' edges."""
    return np.degrees(np.arccos((-mesh.wings.meetings[1][rows]).clip(-1, 1)))


def _are_in_long_lines(ends: Ints, count: int) -> Flags:
    """Whether each edge is in a large web that seldom forks or ends, as noise would."""
    webs = groups_of(ends, count)[ends[:, 0]]
    goes_on = np.add(*((np.bincount(ends.ravel(), minlength=count) == 2) / 2)[ends].T)
    sizes = np.bincount(webs)[webs]
    return (sizes >= 2 * LONG_RUN) & (np.bincount(webs, goes_on)[webs] > 0.85 * sizes)


def _have_twins(ends: Ints, folds: Floats) -> Flags:
    """Whether another of the edges, at one of its ends, folds by just as much."""
    keys = ends.ravel() * 200.0 + np.repeat(folds, 2)
    order = np.argsort(keys)
    twins = np.flatnonzero(np.diff(keys[order]) < SAME_DEGREES)
    return marked(len(ends), order[twins] >> 1, order[twins + 1] >> 1)


def _bending_beside(mesh: Mesh, ends: Ints, pairs: Ints, is_gentle: Flags) -> Floats:
    """For each edge: how much the surface folds the same way at the far corners of its faces."""
    points, others = mesh.points, mesh.wings.ends
    sizes = mesh.faces.offsets[pairs + 1] - mesh.faces.offsets[pairs]
    sizes[sizes > 4] = 0
    places = mesh.faces.offsets[pairs][..., None] + np.arange(4) % np.maximum(sizes, 1)[..., None]
    corners = mesh.faces.indices[places].reshape(len(ends), -1).astype(np.intp)
    is_far = (corners != ends[:, :1]) & (corners != ends[:, 1:]) & np.repeat(sizes > 0, 4, axis=1)
    is_asked = marked(len(points), corners[is_far]).take(others)
    near = ((is_asked[:, 0] | is_asked[:, 1]) & is_gentle).nonzero()[0]
    others, folds = others.take(near, axis=0).astype(np.intp), _folds(mesh, near)
    ways, own = unit(runs_of(mesh, others)), unit(runs_of(mesh, ends))
    bending = np.zeros(corners.shape)
    for one in range(3):
        for other in range(one + 1):
            parts = np.repeat(folds * ways[:, one] * ways[:, other], 2)
            at_corners = np.bincount(others.ravel(), parts, len(points))[corners]
            bending += (1 + (one != other)) * (own[:, one] * own[:, other])[:, None] * at_corners
    return (bending * is_far).max(axis=1) / 2  # a row of folds has two edges at a vertex


def _petering_out(ends: Ints, is_kept: Flags, is_clear: Flags, anchors: Ints, count: int) -> Flags:
    """Branches with a loose end, and no clear edge."""
    is_left = is_kept.copy()
    while len(doubtful := (is_left & ~is_clear).nonzero()[0]):
        left = np.concatenate([ends.compress(is_left, axis=0), anchors])
        degrees = np.bincount(left.ravel(), minlength=count)
        branches = groups_of_mates(mates_at_bends(ends[doubtful], degrees != 2))
        tips = (degrees[ends[doubtful].ravel()] == 1).nonzero()[0]
        is_loose = marked(len(branches), branches[tips >> 1])[branches]
        if not is_loose.any():
            break
        is_left[doubtful[is_loose]] = False
    return is_kept & ~is_left
