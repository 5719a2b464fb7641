"""Telling the edges that a modeller meant from folds that are only noise or coarse facets.

Noise is irregular: nothing beside it is flat, no two of its folds are equal, and it zigzags.
A coarse facet folds hardly more than the surface beside it, and its line peters out.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, unit
from plotter.base.keeping import kept
from plotter.base.union_find import groups_of
from plotter.ink.chaining import groups_of_mates, mates_at_bends, straight_mates
from plotter.topology.mesh import Mesh

USUAL_DEGREES = 30.0  # whoever asks for gentler folds than this wants the facets
SAME_DEGREES = 0.06  # folds that differ by less are equal, and one that is less is flat
GENTLE_DEGREES = 10.0  # beyond the crease angle: such a fold may be one of a curve's facets
SHARP_DEGREES = 65.0  # no curve is cut so coarsely
CONTRAST = 2.2  # of a true edge's fold, over those that run beside it
LONG_RUN = 12  # edges in a smooth row, which noise does not make
FLAT_SHARE = 0.35  # of a shell's faces: a scan has fewer that are flat by chance
SMALL_SHARE = 1 / 40  # of its shell's size, for a face of a scan
LARGE_SHARE = 1 / 12  # of its shell's size: so long an edge belongs to a polyhedron


@kept
def folds_of(mesh: Mesh) -> Floats:
    """The degrees by which the surface turns at each of the wings' edges.

    NaN unless it is a side at which two faces meet.
    """
    counts, cosines = mesh.wings.meetings
    folds = np.where(counts == 2, np.degrees(np.arccos(np.clip(-cosines, -1, 1))), np.nan)
    folds[mesh.wings.side_count :] = np.nan
    return folds


def true_creases(mesh: Mesh, degrees: float) -> Flags:
    """Of the wings' edges, the creases that are part of the shape."""
    wings, creases = mesh.wings, mesh.wings.creases(degrees)
    if degrees < USUAL_DEGREES or not creases.any():
        return creases
    folds = folds_of(mesh)
    rows = np.flatnonzero(creases & ~np.isnan(folds))
    if not len(rows) or not (folds[~creases] > SAME_DEGREES).any():
        return creases

    ends, pairs = wings.ends[rows], faces_beside(mesh, rows)
    runs = groups_of_mates(straight_mates(mesh.points, ends))
    lengths = np.linalg.norm(mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]], axis=1)

    def most_of_its_run(flags: Flags) -> Flags:
        return (np.bincount(runs, flags * lengths) > np.bincount(runs, lengths) / 2)[runs]

    is_flat = flat_faces(mesh)[pairs]
    is_made = is_flat.all(axis=1) & ~irregular_faces(mesh)[pairs].all(axis=1)
    if not is_made.all():
        is_made |= lengths > LARGE_SHARE * shell_sizes(mesh)[ends[:, 0]]
        # One flat side, or a twin, may be chance; a web of such edges is not.
        is_hinted = most_of_its_run(is_made | is_flat.any(axis=1) | _have_twins(ends, folds[rows]))
        webs = groups_of(ends[is_hinted], len(mesh.points))[ends[:, 0]]
        is_made |= is_hinted & (np.bincount(webs, is_hinted)[webs] >= LONG_RUN)
    is_clear = folds[rows] > SHARP_DEGREES
    if not is_clear.all():
        gentle = np.flatnonzero(folds < degrees + GENTLE_DEGREES)
        beside = _bending_beside(mesh, ends, pairs, gentle, folds[gentle])
        is_gentle = folds[rows] < degrees + GENTLE_DEGREES
        is_clear |= folds[rows] > CONTRAST * beside * (1 + is_gentle)
    is_clear = most_of_its_run(is_clear & (is_made | (folds[rows] > SHARP_DEGREES)))

    anchors = wings.ends[wings.borders() | (creases & np.isnan(folds))]
    is_kept = is_made | (np.bincount(runs)[runs] >= LONG_RUN)
    if not is_kept.all():
        sharp = np.flatnonzero(folds[rows] > SHARP_DEGREES)
        is_kept[sharp] |= _are_in_long_lines(ends[sharp], len(mesh.points))
    is_held = marked(len(mesh.points), ends[is_kept], anchors)
    is_kept |= is_clear & (np.bincount(runs, is_held[ends].sum(axis=1)) >= 2)[runs]
    is_kept &= ~_petering_out(ends, is_kept, is_clear, anchors, len(mesh.points))
    creases[rows[~is_kept]] = False
    return creases


def faces_beside(mesh: Mesh, rows: Ints) -> Ints:
    """(n, 2): the first face at each of the edges, and the last."""
    wings = mesh.wings
    own = np.flatnonzero(marked(len(wings.ends) + 1, rows)[wings.edge])
    own = own[np.argsort(wings.edge[own], kind="stable")]
    bounds = [np.searchsorted(wings.edge[own], rows, side) for side in ("left", "right")]  # type: ignore[call-overload]
    return wings.plane_faces[wings.plane[own[np.column_stack(bounds) - (0, 1)]]]


@kept
def flat_edges(mesh: Mesh) -> Flags:
    """Of the wings' edges, those across which the surface goes on flat."""
    wings, folds = mesh.wings, folds_of(mesh)
    own = np.flatnonzero(np.append(folds < 10 * SAME_DEGREES, False)[wings.edge])
    rounding = np.degrees(wings.tilts[wings.plane[own]])
    edges = wings.edge[own]
    return marked(len(folds), edges[folds[edges] < SAME_DEGREES + rounding])


@kept
def flat_faces(mesh: Mesh) -> Flags:
    """Plane polygons, and faces that go on flat across one of their sides."""
    wings, count = mesh.wings, len(mesh.faces)
    beside = wings.plane[np.append(flat_edges(mesh), False)[wings.edge]]
    is_polygon = (mesh.faces.sizes > 3) & ~marked(count, wings.plane_faces[count:])
    return is_polygon | marked(count, wings.plane_faces[beside])


@kept
def irregular_faces(mesh: Mesh) -> Flags:
    """Those like a scan's: small, and in a shell that has little that is flat."""
    is_flat, firsts = flat_faces(mesh), mesh.faces.indices[mesh.faces.offsets[:-1]]
    if is_flat.all():
        return ~is_flat
    shells = _shells(mesh)[firsts]
    is_odd = np.bincount(shells, is_flat) < FLAT_SHARE * np.bincount(shells)
    widths = mesh.wings.widths[: len(firsts)]
    return is_odd[shells] & (widths < SMALL_SHARE * shell_sizes(mesh)[firsts])


def of_a_scan(mesh: Mesh, rows: Ints) -> Flags:
    """Whether each of the wings' edges has only irregular faces."""
    if not irregular_faces(mesh).any():
        return np.zeros(len(rows), bool)
    return np.logical_and(*irregular_faces(mesh)[faces_beside(mesh, rows)].T)


@kept
def _shells(mesh: Mesh) -> Ints:
    return groups_of(mesh.edges.ends, len(mesh.points))


def _are_in_long_lines(ends: Ints, count: int) -> Flags:
    """Whether each edge is in a large web that seldom forks or ends, as noise would."""
    webs = groups_of(ends, count)[ends[:, 0]]
    goes_on = (np.bincount(ends.ravel(), minlength=count) == 2)[ends].mean(axis=1)
    sizes = np.bincount(webs)[webs]
    return (sizes >= 2 * LONG_RUN) & (np.bincount(webs, goes_on)[webs] > 0.85 * sizes)


def _have_twins(ends: Ints, folds: Floats) -> Flags:
    """Whether another of the edges, at one of its ends, folds by just as much."""
    keys = ends.ravel() * 200.0 + np.repeat(folds, 2)
    order = np.argsort(keys)
    twins = np.flatnonzero(np.diff(keys[order]) < SAME_DEGREES)
    return marked(len(ends), order[twins] >> 1, order[twins + 1] >> 1)


@kept
def shell_sizes(mesh: Mesh) -> Floats:
    """For each vertex: twice the usual distance of its shell's vertices from their middle."""
    shells = _shells(mesh)
    counts = np.maximum(np.bincount(shells), 1)
    spread = np.zeros(len(counts))
    for axis in mesh.points.T:
        spread += np.bincount(shells, (axis - (np.bincount(shells, axis) / counts)[shells]) ** 2)
    return 2 * np.sqrt(spread / counts)[shells]


def _bending_beside(mesh: Mesh, ends: Ints, pairs: Ints, gentle: Ints, folds: Floats) -> Floats:
    """For each edge: how much the surface folds the same way at the far corners of its faces."""
    points, others = mesh.points, mesh.wings.ends[gentle]
    sizes = np.where(mesh.faces.sizes[pairs] <= 4, mesh.faces.sizes[pairs], 0)
    places = mesh.faces.offsets[pairs][..., None] + np.arange(4) % np.maximum(sizes, 1)[..., None]
    corners = mesh.faces.indices[places].reshape(len(ends), -1)
    is_far = (corners != ends[:, :1]) & (corners != ends[:, 1:]) & np.repeat(sizes > 0, 4, axis=1)
    near = np.flatnonzero(marked(len(points), corners)[others].any(axis=1))
    others, folds = others[near], folds[near]
    ways, own = (unit(points[edges[:, 1]] - points[edges[:, 0]]) for edges in (others, ends))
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
    while True:
        degrees = np.bincount(np.r_[ends[is_left].ravel(), anchors.ravel()], minlength=count)
        doubtful = np.flatnonzero(is_left & ~is_clear)
        if not len(doubtful):
            break
        branches = groups_of_mates(mates_at_bends(ends[doubtful], degrees != 2))
        is_loose = np.isin(branches, branches[(degrees[ends[doubtful]] == 1).any(axis=1)])
        if not is_loose.any():
            break
        is_left[doubtful[is_loose]] = False
    return is_kept & ~is_left
