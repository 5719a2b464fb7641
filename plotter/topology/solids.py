"""The shells of a mesh, each wound so that its faces look out of the solid."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of, marked, unit
from plotter.topology.edges import next_corners
from plotter.topology.face_sorts import pieces_of
from plotter.topology.mesh import Mesh
from plotter.topology.shells import Shells, closed_runs, shells_of
from plotter.topology.sides import Sides, cut_at_junctions, sides_of
from plotter.topology.tolerances import NO_WIDTH, PROBE
from plotter.topology.wedges import TURN, wedges_around
from plotter.topology.winding_numbers import winding_numbers

MOST_PROBES = 64  # of one shell, to tell whether others surround it
AGREED = 0.8  # the mean sign of a shell's faces, if nine in ten are wound alike


@dataclass(frozen=True, eq=False)
class Solids:
    """Shells are numbered in the order of their first faces."""

    mesh: Mesh
    shells: Ints  # (n_faces,)
    signs: Ints  # (n_faces,): -1 where a face is wound the wrong way
    is_closed: Flags  # (n_shells,)
    tangled: Ints = field(default_factory=lambda: np.empty(0, int))  # faces that stay in doubt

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

    def turned(self, turns: Ints) -> "Solids":
        """With the shells that have -1 wound the other way."""
        return replace(self, signs=self.signs * turns[self.shells])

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

    def windings(self, chosen: Flags, probes: Floats) -> Ints:
        """Of the chosen shells."""
        return winding_numbers(self.mesh.points, self.facets(chosen), self.mesh.slack, probes)

    def contain(self, probes: Floats) -> Flags:
        """An open shell counts if all its borders run along other faces, as on a floor."""
        inside = self.windings(self.is_closed, probes) != 0
        if not self.is_closed.all():
            is_standing = ~self.is_closed & ~self._have_free_borders()
            inside[~inside] = self.windings(is_standing, probes[~inside]) != 0
        return inside

    def _have_free_borders(self) -> Flags:
        mesh, wings = self.mesh, self.mesh.wings
        borders = np.flatnonzero(wings.borders())
        wedges = wedges_around(mesh.points, mesh.facets.vertices, wings.ends[borders], mesh.slack)
        free = borders[wedges.lines[wedges.any_of(wedges.are_about(TURN))]]
        return marked(len(self.is_closed), self.shells[wings.faces_of_edges()[free]])


_found: WeakKeyDictionary[Mesh, tuple[Ints, Ints, Flags, Ints]] = WeakKeyDictionary()


def solids_of(mesh: Mesh) -> Solids:
    """Kept for as long as the mesh is."""
    if mesh not in _found:
        solids = _find_solids(mesh)
        _found[mesh] = solids.shells, solids.signs, solids.is_closed, solids.tangled
    return Solids(mesh, *_found[mesh])


def _find_solids(mesh: Mesh) -> Solids:
    if not len(mesh.faces):
        return Solids(mesh, np.empty(0, int), np.empty(0, int), np.empty(0, bool))
    sides = cut_at_junctions(sides_of(mesh), mesh)
    runs = closed_runs(sides, pieces_of(mesh)[mesh.faces.indices[mesh.faces.offsets[:-1]]])
    shells = shells_of(sides, runs)
    if not len(mesh.facets.faces):
        return Solids(mesh, *shells[:3])
    solids = _untangled(mesh, sides, shells)
    is_inward = np.bincount(solids.shells, _volumes(solids), len(solids.is_closed)) < 0
    if not is_inward.any():
        return solids
    turns = np.where(is_inward, -1, 1)
    return solids.turned(turns if len(turns) == 1 else _with_hollows(solids, turns))


def _volumes(solids: Solids) -> Floats:
    """Each face's share of six times its shell's volume, and as much as rounding may have taken.

    About its own middle, an open shell too has the volume of what it curls round.
    """
    mesh, facets = solids.mesh, solids.mesh.facets
    corners, owners = mesh.points[facets.vertices], solids.shells[facets.faces]
    areas = _areas(corners) * solids.signs[facets.faces, None]
    count, sizes, middles = len(solids.is_closed), lengths_of(areas), corners.mean(axis=1)
    totals = np.bincount(owners, sizes, count)
    sums = np.column_stack([np.bincount(owners, sizes * axis, count) for axis in middles.T])
    centres = sums / np.maximum(totals, 1e-300)[:, None]
    volumes = np.vecdot(middles - centres[owners], areas)
    volumes += sizes * mesh.slack.at(facets.vertices[:, 0])
    return np.bincount(facets.faces, volumes, len(mesh.faces)).astype(np.float64)


def _areas(corners: Floats) -> Floats:
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])


def _probes(solids: Solids, groups: Ints, is_asked: Flags) -> tuple[Ints, Floats, Floats]:
    """Some of the asked faces of each group, with a point just before each, and one just behind."""
    mesh, facets = solids.mesh, solids.mesh.facets
    owners, chance = groups[facets.faces], np.random.default_rng(0)
    is_chosen = chance.random(len(owners)) * np.bincount(owners)[owners] < MOST_PROBES
    rows = np.flatnonzero(is_chosen & is_asked[facets.faces])
    corners, faces = mesh.points[facets.vertices[rows]], facets.faces[rows]
    areas, clear = _areas(corners), PROBE * mesh.slack.at(facets.vertices[rows, 0])
    weights = chance.uniform(1, 3, (len(rows), 4))
    on_faces = np.einsum("ni,nij->nj", weights, corners) / weights.sum(axis=1, keepdims=True)
    out = unit(areas) * (solids.signs[faces] * clear)[:, None]
    is_wide = lengths_of(areas) > (NO_WIDTH * clear) ** 2
    return faces[is_wide], (on_faces + out)[is_wide], (on_faces - out)[is_wide]


def _untangled(mesh: Mesh, sides: Sides, shells: Shells) -> Solids:
    """A shell of several patches may be several solids, of which only some are inside out."""
    solids, count = Solids(mesh, *shells[:3]), len(shells.is_closed)
    is_first = shells.patches == np.arange(len(shells.patches))
    is_tangle = np.bincount(shells.of_faces[is_first], minlength=count) > 1
    if not is_tangle.any():
        return solids
    owners = shells.of_faces[sides.faces]
    keys, uses = np.unique(sides.edges * count + owners, return_counts=True)
    is_tangle &= ~marked(count, keys[uses % 2 == 1] % count)  # which no winding could close
    is_closed = is_tangle & shells.is_closed
    faces, _, behind = _probes(solids, shells.patches, is_closed[shells.of_faces])
    is_empty = solids.windings(is_closed, behind) < 1
    is_wrong = marked(count, shells.of_faces[faces[is_empty]]) | (is_tangle & ~is_closed)
    if not is_wrong.any():
        return solids
    from plotter.topology.tangles import patches_to_turn

    sides = sides._replace(ways=sides.ways * shells.signs[sides.faces])
    costs = np.bincount(shells.patches, _volumes(solids)).astype(np.float64)
    is_turned = np.zeros(len(is_first), bool)
    rows = np.flatnonzero(is_wrong[owners])
    rows = rows[np.argsort(owners[rows], kind="stable")]
    for own in np.split(rows, np.flatnonzero(np.diff(owners[rows])) + 1):
        patches, numbers = np.unique(shells.patches[sides.faces[own]], return_inverse=True)
        if (found := patches_to_turn(sides.only(own), numbers, costs[patches])) is not None:
            is_turned[patches], is_wrong[owners[own[0]]] = found, False
    # What is turned of a closed tangle is closed too, and may yet prove to be a hollow.
    is_turned, was_closed = is_turned[shells.patches], shells.is_closed[shells.of_faces]
    signs = np.where(is_turned & ~was_closed, -1, 1)
    sides = sides._replace(ways=sides.ways * signs[sides.faces])
    parted = shells_of(sides, 2 * shells.of_faces + (is_turned & was_closed))
    signs, tangled = shells.signs * signs * parted.signs, np.flatnonzero(is_wrong[shells.of_faces])
    return Solids(mesh, parted.of_faces, signs, parted.is_closed, tangled)


def _with_hollows(solids: Solids, turns: Ints) -> Ints:
    """`turns` would make each shell face outwards. But one that others surround keeps its winding
    against theirs, and so may bound a hollow."""
    mesh, count, outward = solids.mesh, len(turns), solids.turned(turns)
    faces, before, behind = _probes(outward, solids.shells, np.ones(len(mesh.faces), bool))
    owners = solids.shells[faces]
    outer, inner = outward.windings(solids.is_closed, np.r_[before, behind]).reshape(2, -1)
    is_bare = (outer < 1) | (inner < 1 + solids.is_closed[owners])
    is_held = marked(count, owners) & ~marked(count, owners[is_bare])
    is_held &= np.bincount(solids.shells, solids.signs - AGREED) > 0  # or its winding says nothing
    if is_held.any():  # what cuts through another surface is a part, and no hollow
        is_held &= ~marked(count, solids.shells[mesh.crossings[1]].ravel())
    if not is_held.any():
        return turns
    held = is_held[owners]
    around = solids.windings(solids.is_closed & ~is_held, before[held])
    is_mirrored, is_plain = (marked(count, owners[held][sign * around > 0]) for sign in (-1, 1))
    # One that lies between solids of both windings is a hollow in neither.
    return np.where(is_held & ~(is_mirrored & is_plain), np.where(is_mirrored, -1, 1), turns)
