"""The shells of a mesh, each wound so that its faces look out of the solid."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, owners_of
from plotter.base.union_find import groups_of, signed_groups_of
from plotter.topology.edges import next_corners
from plotter.topology.mesh import Mesh
from plotter.topology.tolerances import NO_WIDTH, PROBE
from plotter.topology.wedges import TURN, wedges_around
from plotter.topology.winding_numbers import are_inside, winding_numbers

MOST_PROBES = 64  # of one shell, to tell whether others surround it


@dataclass(frozen=True, eq=False)
class Solids:
    """Shells are numbered in the order of their first faces."""

    mesh: Mesh
    shells: Ints  # (n_faces,)
    signs: Ints  # (n_faces,): -1 where a face is wound the wrong way
    is_closed: Flags  # (n_shells,)

    @cached_property
    def walls(self) -> Flags:
        """The faces that lie back to back with another, between two solids."""
        faces, edges = self.mesh.faces, self.mesh.edges
        if edges.uses.max(initial=0) <= 2:
            return np.zeros(len(faces), bool)
        marks = np.append(np.random.default_rng(0).integers(2**62, size=len(edges.ends)), 0)
        ways = np.sign(faces.indices[next_corners(faces)] - faces.indices)
        keys = np.add.reduceat(marks[edges.of_corner] * ways, faces.offsets[:-1]) * self.signs
        keys[~self.is_closed[self.shells]] = 0
        twins = np.unique(np.abs(keys), return_inverse=True)[1]
        # The two sides of a fin are of one shell, and stay.
        are_apart = np.bincount(twins, np.sign(keys) * self.shells) != 0
        return ((np.bincount(twins, np.sign(keys)) == 0) & are_apart)[twins]

    def facets(self, chosen: Flags) -> Ints:
        """Those of the chosen shells, wound the right way. Walls cancel, among all the closed."""
        facets, is_kept = self.mesh.facets, chosen[self.shells]
        if chosen[self.is_closed].all():
            is_kept &= ~self.walls
        rows = np.flatnonzero(is_kept[facets.faces])
        corners = facets.vertices[rows]
        turned = np.flatnonzero(self.signs[facets.faces[rows]] < 0)
        is_triangle = corners[turned, 2:3] == corners[turned, 3:]
        corners[turned] = np.where(
            is_triangle, corners[turned][:, [1, 0, 2, 2]], corners[turned, ::-1]
        )
        return corners

    def contain(self, probes: Floats) -> Flags:
        """An open shell counts if all its borders run along other faces, as on a floor."""
        points = self.mesh.points
        inside = winding_numbers(points, self.facets(self.is_closed), probes) != 0
        if not self.is_closed.all():
            standing = self.facets(~self.is_closed & ~self._have_free_borders())
            inside[~inside] = are_inside(points, standing, probes[~inside])
        return inside

    def _have_free_borders(self) -> Flags:
        mesh, wings = self.mesh, self.mesh.wings
        borders = np.flatnonzero(wings.borders())
        wedges = wedges_around(mesh.points, mesh.facets.vertices, wings.ends[borders], mesh.slack)
        free = borders[wedges.lines[wedges.any_of(wedges.are_about(TURN))]]
        return marked(len(self.is_closed), self.shells[wings.faces_of_edges()[free]])


_found: WeakKeyDictionary[Mesh, tuple[Ints, Ints, Flags]] = WeakKeyDictionary()


def solids_of(mesh: Mesh) -> Solids:
    """Kept for as long as the mesh is."""
    if mesh not in _found:
        solids = _find_solids(mesh)
        _found[mesh] = solids.shells, solids.signs, solids.is_closed
    return Solids(mesh, *_found[mesh])


def _find_solids(mesh: Mesh) -> Solids:
    if not len(mesh.faces):
        return Solids(mesh, np.empty(0, int), np.empty(0, int), np.empty(0, bool))
    solids = _shells(mesh)
    facets = mesh.facets
    if not len(facets.faces):
        return solids
    corners, owners = mesh.points[facets.vertices], solids.shells[facets.faces]
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    areas *= solids.signs[facets.faces, None]
    # About its own middle, an open shell too has the volume of what it curls round.
    count, sizes = len(solids.is_closed), np.linalg.norm(areas, axis=1)
    middles = corners.mean(axis=1)
    totals = np.bincount(owners, sizes, count)
    sums = np.column_stack([np.bincount(owners, sizes * axis, count) for axis in middles.T])
    centres = sums / np.maximum(totals, 1e-300)[:, None]
    volumes = np.bincount(owners, np.vecdot(middles - centres[owners], areas), count)
    is_inward = volumes < -np.bincount(owners, sizes * mesh.slack.at(facets.vertices[:, 0]), count)
    if not is_inward.any():
        return solids
    turns = np.where(is_inward, -1, 1)
    if count > 1:
        turns = _with_hollows(solids, turns, areas)
    return Solids(mesh, solids.shells, solids.signs * turns[solids.shells], solids.is_closed)


def _shells(mesh: Mesh) -> Solids:
    """Faces are joined across the edges at which just two meet, and wound as most of them are."""
    faces, face_count = mesh.faces, len(mesh.faces)
    is_side = mesh.edges.of_corner >= 0
    has_area = np.add.reduceat(is_side, faces.offsets[:-1], dtype=np.int32) > 2
    corners = np.flatnonzero(is_side & np.repeat(has_area, faces.sizes))
    owners, edges = owners_of(faces.sizes)[corners], mesh.edges.of_corner[corners].astype(np.int64)
    ways = np.where(faces.indices[corners] < faces.indices[next_corners(faces)[corners]], 1, -1)
    if mesh.edges.uses.max(initial=0) > 2:
        edges = edges * face_count + _closed_runs(mesh)[owners]
    order = np.argsort(edges, kind="stable")
    owners, ways = owners[order], ways[order]
    edges = np.cumsum(np.diff(edges[order], prepend=-1) > 0) - 1
    uses = np.bincount(edges)[edges]
    pairs = np.flatnonzero(uses == 2).reshape(-1, 2)
    patches, signs = signed_groups_of(owners[pairs], -ways[pairs].prod(axis=1), face_count)
    signs *= np.where(np.bincount(patches, signs) < 0, -1, 1)[patches]

    def are_open(groups: Ints, sides: Ints) -> Flags:
        keys, numbers = np.unique(
            edges[sides] * face_count + groups[owners[sides]], return_inverse=True
        )
        balances = np.bincount(numbers, ways[sides] * signs[owners[sides]], len(keys))
        return marked(face_count, keys[balances != 0] % face_count)

    # Patches that are open on their own may close each other where more faces meet.
    crowded = np.flatnonzero(
        (uses > 2) & are_open(patches, np.flatnonzero(uses != 2))[patches[owners]]
    )
    sharing = np.flatnonzero(np.diff(edges[crowded]) == 0)
    links = patches[owners[np.column_stack([crowded[sharing], crowded[sharing + 1]])]]
    groups = groups_of(np.r_[links, np.column_stack([np.arange(face_count), patches])], face_count)
    is_twisted = (ways[pairs] * signs[owners[pairs]]).sum(axis=1) != 0
    is_open = are_open(groups, np.r_[np.flatnonzero(uses != 2), pairs[is_twisted].ravel()])
    firsts, shells = np.unique(groups, return_inverse=True)
    return Solids(mesh, shells, signs, ~is_open[firsts])


def _closed_runs(mesh: Mesh) -> Ints:
    """Solids that share edges or walls are told apart by the order of the faces: a run of them ends
    where it has used each of its edges an even number of times."""
    faces, edges = mesh.faces, mesh.edges
    marks = np.random.default_rng(0).integers(2**63, size=len(edges.ends) + 1)
    marks[-1] = 0  # of a side with no length
    pieces = groups_of(edges.ends, len(mesh.points))[faces.indices[faces.offsets[:-1]]]
    order = np.argsort(pieces, kind="stable")
    of_faces = np.bitwise_xor.reduceat(marks[edges.of_corner], faces.offsets[:-1])[order]
    before = np.bitwise_xor.accumulate(of_faces) ^ of_faces
    piece_starts = np.searchsorted(pieces[order], pieces[order])
    runs = np.empty(len(faces), np.int64)
    runs[order] = np.cumsum(before == before[piece_starts]) - 1
    return runs


def _with_hollows(solids: Solids, turns: Ints, areas: Floats) -> Ints:
    """`turns` would make each shell face outwards. But one that others surround keeps its winding
    against theirs, and so may bound a hollow."""
    mesh, count = solids.mesh, len(turns)
    facets, sizes = mesh.facets, np.linalg.norm(areas, axis=1)
    owners, tolerances = solids.shells[facets.faces], mesh.slack.at(facets.vertices[:, 0])
    chance = np.random.default_rng(0)
    is_chosen = chance.random(len(owners)) * np.bincount(owners)[owners] < MOST_PROBES
    rows = np.flatnonzero(is_chosen & (sizes > (NO_WIDTH * PROBE * tolerances) ** 2))
    weights = chance.uniform(1, 3, (len(rows), 4))
    on_faces = np.einsum("ni,nij->nj", weights, mesh.points[facets.vertices[rows]])
    on_faces /= weights.sum(axis=1, keepdims=True)
    out = areas[rows] * (turns[owners[rows]] * PROBE * tolerances[rows] / sizes[rows])[:, None]

    outward = Solids(mesh, solids.shells, solids.signs * turns[solids.shells], solids.is_closed)
    bounding = outward.facets(np.ones(count, bool) & solids.is_closed)
    outer, inner = winding_numbers(
        mesh.points, bounding, np.r_[on_faces + out, on_faces - out]
    ).reshape(2, -1)
    is_bare = (outer < 1) | (inner < 1 + solids.is_closed[owners[rows]])
    is_held = marked(count, owners[rows]) & ~marked(count, owners[rows[is_bare]])
    if is_held.any():  # what cuts through another surface is a part, and no hollow
        is_held &= ~marked(count, solids.shells[mesh.crossings[1]].ravel())
    if not is_held.any():
        return turns
    held = is_held[owners[rows]]
    around = winding_numbers(
        mesh.points, solids.facets(solids.is_closed & ~is_held), (on_faces + out)[held]
    )
    is_mirrored = np.bincount(owners[rows[held]], around, count) < 0
    return np.where(is_held, np.where(is_mirrored, -1, 1), turns)
