"""Which faces are flat, as made things have them, and which are irregular, as a scan's are."""

import math

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked
from plotter.base.compiled import kernel
from plotter.base.keeping import kept
from plotter.base.union_find import groups_of
from plotter.topology.mesh import Mesh

SAME_DEGREES = 0.06  # folds that differ by less are equal, and one that is less is flat
FLAT_SHARE = 0.35  # of a shell's faces: a scan has fewer that are flat by chance
SMALL_SHARE = 1 / 40  # of its shell's size, for a face of a scan
_SAME = math.radians(SAME_DEGREES)


def faces_beside(mesh: Mesh, rows: Ints) -> Ints:
    """(n, 2): the first face at each of the edges, and the last."""
    return _survey_of(mesh)[0].take(rows, axis=0).astype(np.int64)


def flat_edges(mesh: Mesh) -> Flags:
    """Of the wings' edges, those across which the surface goes on flat."""
    return _survey_of(mesh)[1]


def flat_faces(mesh: Mesh) -> Flags:
    """Plane polygons, and faces that go on flat across one of their sides."""
    return _survey_of(mesh)[2]


@kept
def _survey_of(mesh: Mesh) -> tuple[Ints, Flags, Flags]:
    wings, count = mesh.wings, len(mesh.faces)
    counts, cosines = wings.meetings
    beside, edges = np.full((len(counts), 2), -1, np.int32), np.zeros(len(counts), bool)
    faces = (mesh.faces.sizes > 3) & ~marked(count, wings.plane_faces[count:])
    is_fold = counts == 2
    is_fold[wings.side_count :] = False
    planes = wings.plane, wings.plane_faces, wings.tilts
    _survey(wings.edge, *planes, is_fold, cosines, beside, edges, faces)
    return beside, edges, faces


@kernel
def _survey(
    edges: Ints,
    planes: Ints,
    plane_faces: Ints,
    tilts: Floats,
    is_fold: Flags,
    cosines: Floats,
    beside: Ints,
    is_flat_edge: Flags,
    is_flat_face: Flags,
) -> None:
    for wing in range(len(edges)):
        if edges[wing] >= 0:
            edge, plane = np.uintp(edges[wing]), np.uintp(planes[wing])
            beside[edge, int(beside[edge, 0] >= 0)] = beside[edge, 1] = plane_faces[plane]
            # So small an angle's cosine is exact in three terms.
            angle = min(_SAME + tilts[plane], 10 * _SAME)
            cosine = 1 - angle * angle / 2 * (1 - angle * angle / 12)
            is_flat_edge[edge] |= is_fold[edge] & (-cosines[edge] > cosine)
    for wing in range(len(edges)):
        if edges[wing] >= 0 and is_flat_edge[np.uintp(edges[wing])]:
            is_flat_face[plane_faces[planes[wing]]] = True


@kept
def irregular_faces(mesh: Mesh) -> Flags:
    """Those like a scan's: small, and in a shell that has little that is flat."""
    is_flat = flat_faces(mesh)
    if is_flat.all():
        return ~is_flat
    shells = pieces_of(mesh).take(mesh.faces.indices.take(mesh.faces.offsets[:-1]))
    counts = np.bincount(shells)
    is_odd = np.bincount(shells[is_flat], minlength=len(counts)) < FLAT_SHARE * counts
    if not is_odd.any():
        return np.zeros(len(shells), bool)
    limits = np.where(is_odd, SMALL_SHARE * _sizes_of_shells(mesh)[: len(counts)], -np.inf)
    return mesh.wings.widths[: len(shells)] < limits[shells]


def of_a_scan(mesh: Mesh, rows: Ints) -> Flags:
    """Whether each of the wings' edges has only irregular faces."""
    return np.logical_and(*irregular_faces(mesh)[faces_beside(mesh, rows)].T)


def shell_sizes(mesh: Mesh, vertices: Ints) -> Floats:
    """For each: twice the usual distance of its shell's vertices from their middle."""
    return _sizes_of_shells(mesh)[pieces_of(mesh)[vertices]]


@kept
def pieces_of(mesh: Mesh) -> Ints:
    """The connected piece of each vertex, counted from 0."""
    roots = groups_of(mesh.edges.ends, len(mesh.points))
    return ((roots == np.arange(len(roots))).cumsum() - 1)[roots]


@kept
def _sizes_of_shells(mesh: Mesh) -> Floats:
    shells = pieces_of(mesh)
    counts = np.bincount(shells)
    spread = np.zeros(len(counts))
    for axis in mesh.points.T:
        spread += np.bincount(shells, (axis - (np.bincount(shells, axis) / counts)[shells]) ** 2)
    return 2 * np.sqrt(spread / counts)
