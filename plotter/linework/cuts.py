"""What one plane lays open: the outline, the cut faces, and how each of those is hatched."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from plotter.base.arrays import Floats, Ints, lengths_of, unit
from plotter.errors import note
from plotter.exact.camera import heights_above
from plotter.exact.clipping import chords_of, clip_facets, clip_lines
from plotter.ink.regions import sides_of, triangles_in_all
from plotter.linework.style import Plane
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.cut_faces import CutFaces, cut_faces_of
from plotter.topology.facets import triangles_of
from plotter.topology.line_pairs import points_near
from plotter.topology.mending import named
from plotter.topology.solids import solids_of
from plotter.topology.tolerances import COARSEST_OF_A_FACE, GRAZING, LYING, Slack

HATCHES = 6  # different ones
NEIGHBOURHOOD = 0.02  # of the smaller part's width: parts this near are hatched differently


class Marks(NamedTuple):
    """Segments or triangles in space."""

    corners: Floats  # (n, 2, 3) or (n, 3, 3)
    tolerances: Floats  # (n,)
    objects: Ints  # (n,)
    hatches: Ints  # (n,): neighbouring parts have different numbers

    @classmethod
    def none(cls, corners: int) -> "Marks":
        return cls(np.empty((0, corners, 3)), np.empty(0), np.empty(0, int), np.empty(0, int))

    def of_rows(self, corners: Floats, rows: Ints) -> "Marks":
        return Marks(corners, self.tolerances[rows], self.objects[rows], self.hatches[rows])

    def joined(self, other: "Marks") -> "Marks":
        return Marks._make(np.r_[mine, its] for mine, its in zip(self, other, strict=True))

    def as_facets(self) -> tuple[Floats, Ints]:
        facets = 3 * np.arange(len(self.corners))[:, None] + np.array([0, 1, 2, 2])
        return self.corners.reshape(-1, 3), facets


@dataclass(frozen=True, eq=False)
class Cut:
    """In the units of the mesh."""

    plane: Floats  # (4,): heights above it are positive on the side that stays
    tolerance: float  # the mesh's least
    outline: Marks
    caps: Marks  # the cut faces of solids

    def heights(self, points: Floats, slack: Slack) -> Floats:
        heights = heights_above(self.plane, points)
        within = slack.at(np.arange(len(points))) if len(slack.own) else self.tolerance
        return np.where(np.abs(heights) > within, heights, 0.0)

    def trimmed(self, other: "Cut", with_corner: bool) -> "Cut":
        """Less what another takes away; if asked, with the line where their cut faces meet."""
        corners, facets = self.caps.as_facets()
        heights = other.heights(corners, Slack(0.0, np.repeat(self.caps.tolerances, 3)))
        points, parts, rows = clip_facets(corners, facets, heights)
        triangles, whole = triangles_of(parts)
        ends = self.outline.corners.reshape(-1, 3)
        at_ends = other.heights(ends, Slack(0.0, np.repeat(self.outline.tolerances, 2)))
        ends, lines, kept = clip_lines(ends, np.arange(len(ends)).reshape(-1, 2), at_ends)
        outline = self.outline.of_rows(ends[lines], kept)
        if with_corner:
            outline = outline.joined(self.caps.of_rows(*chords_of(corners, facets, heights)))
        return replace(
            self, outline=outline, caps=self.caps.of_rows(points[triangles], rows[whole])
        )


def cut_of(model: Model, mesh: Mesh, plane: Plane, fuse: bool) -> Cut:
    """The plane's normal has length 1."""
    normal = np.array(plane.normal)
    offset = (plane.offset - normal @ mesh.centre) / mesh.size
    bare = Cut(np.r_[-normal, offset], mesh.tolerance, Marks.none(2), Marks.none(3))
    facets = mesh.facets
    chords, rows = chords_of(mesh.points, facets.vertices, bare.heights(mesh.points, mesh.slack))
    if not len(chords):
        return bare

    solids, faces = solids_of(mesh), facets.faces[rows]
    chords = np.where(solids.signs[faces, None, None] > 0, chords[:, ::-1], chords)
    basis, objects = _basis(normal, chords), model.face_objects[faces]
    tolerances = LYING * mesh.slack.at(facets.vertices[rows, 0])
    doubts = _doubts(chords, tolerances, mesh.points[facets.vertices[rows]], normal)
    found = cut_faces_of(chords @ basis.T, doubts, solids.shells[faces], solids.is_closed)

    def in_space(flat: Floats) -> Floats:
        return flat @ basis + offset * normal

    network, count = found.network, len(solids.is_closed)
    of_shells = Marks(np.empty(0), np.zeros(count), np.zeros(count, int), np.zeros(count, int))
    np.maximum.at(of_shells.tolerances, solids.shells[faces], tolerances)
    of_shells.objects[solids.shells[faces[::-1]]] = objects[::-1]
    if not fuse:
        _choose_hatches(found, of_shells)
    triangles, regions = triangles_in_all(found.regions, mesh.tolerance)
    caps = of_shells.of_rows(in_space(triangles), found.shells[regions])
    edges, sources = network.points[network.edges, :2], network.sources
    outline = Marks(in_space(edges), tolerances[sources], objects[sources], np.zeros_like(sources))
    _note_open_loops(model, outline.objects[found.is_loose], of_shells.objects[found.bridged])
    if fuse and len(found.regions):
        rim = _rim(found)
        nearest = shapely.STRtree(shapely.linestrings(edges)).nearest(
            shapely.points(rim.mean(axis=1))
        )
        loose = np.flatnonzero(found.is_loose)
        outline = outline.of_rows(in_space(np.r_[rim, edges[loose]]), np.r_[nearest, loose])
    return replace(bare, outline=outline, caps=caps)


def _basis(normal: Floats, chords: Floats) -> Floats:
    """Along the longest chord, since shapely sorts by boxes, and slanting lines' overlap."""
    steps = chords[:, 1] - chords[:, 0]
    longest = np.cross(normal, steps[np.vecdot(steps, steps).argmax()])
    across = unit(
        longest if longest.any() else np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
    )
    return np.array([across, np.cross(normal, across)])


def _doubts(chords: Floats, tolerances: Floats, corners: Floats, normal: Floats) -> Floats:
    """Rounding shifts a chord the more, the nearer to parallel its facet and the plane are. But a
    curve of short chords must keep its shape."""
    normals = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    sines = np.linalg.norm(np.cross(normals, normal), axis=1)
    most = np.maximum(tolerances, COARSEST_OF_A_FACE * lengths_of(chords[:, 1] - chords[:, 0]))
    return np.minimum(tolerances / np.maximum(sines, GRAZING), most)


def _rim(found: CutFaces) -> Floats:
    """The sides that only one solid region has."""
    sides = sides_of(found.regions)[0]
    ends = np.sort(sides @ (1, 1j), axis=1)
    order = np.lexsort((ends[:, 1], ends[:, 0]))
    is_twin = (ends[order[1:]] == ends[order[:-1]]).all(axis=1)
    return sides[np.sort(order[~(np.r_[is_twin, False] | np.r_[False, is_twin])])]


def _choose_hatches(found: CutFaces, of_shells: Marks) -> None:
    """In the model's order, each part takes the hatch that least of its outline would lie beside;
    and among those, the one that its object has already."""
    parts = np.unique(found.shells).tolist()
    if len(parts) < 2:
        return
    beside: dict[int, list[tuple[int, float]]] = {part: [] for part in parts}
    for earlier, later, weight in zip(*_neighbours(found), strict=True):
        beside[later].append((earlier, weight))
    of_objects: dict[int, int] = {}
    for part in parts:
        costs, its_object = [0.0] * HATCHES, int(of_shells.objects[part])
        for other, weight in beside[part]:
            costs[of_shells.hatches[other]] += weight
        usual = of_objects.get(its_object, 0)
        hatch = usual if costs[usual] == min(costs) else costs.index(min(costs))
        of_shells.hatches[part] = hatch
        of_objects.setdefault(its_object, hatch)


def _neighbours(found: CutFaces) -> tuple[list[int], list[int], list[float]]:
    """Pairs of shells, the lower first, and the length along which they touch or nearly do."""
    outlines = shapely.normalize(found.regions)  # so that the outside is on each side's left
    sides, regions = sides_of(outlines)
    steps = sides[:, 1] - sides[:, 0]
    lengths, widths = np.hypot(*steps.T), 4 * shapely.area(outlines) / shapely.length(outlines)
    starts = sides[:, 0] + 0.4763 * steps
    reaches = NEIGHBOURHOOD * widths[regions]
    feelers = starts + unit(steps[:, ::-1] * (-1, 1)) * (7 / 16 * reaches[:, None])
    points, count = np.insert(np.r_[feelers, sides.reshape(-1, 2)], 2, 0.0, axis=1), len(sides)
    lines = count + np.arange(2 * count).reshape(-1, 2)
    met, own, _, _ = points_near(points, lines, np.arange(count), Slack(0.0, 9 / 16 * reaches))
    pairs = np.sort(found.shells[regions[np.column_stack([own, met])]], axis=1)
    apart = pairs[:, 0] != pairs[:, 1]
    pairs, numbers = np.unique(pairs[apart], axis=0, return_inverse=True)
    weights = np.bincount(numbers.ravel(), lengths[own[apart]])
    return pairs[:, 0].tolist(), pairs[:, 1].tolist(), weights.tolist()


def _note_open_loops(model: Model, loose: Ints, bridged: Ints) -> None:
    if len(bridged):
        note(
            f"the cut outline of {named(model, bridged)} does not close, and is hatched as if its "
            "gaps were straight; move the cut off its holes, or give --section-hatch none"
        )
    if len(loose):
        note(
            f"the cut outline of {named(model, loose)} does not close, so it is not hatched there; "
            "if that is meant as a solid, move the cut off its holes, or close them with --weld"
        )
