"""Cutting a model by planes, and closing the solids that the cut opens."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from plotter.base.arrays import Floats, Ints, marked
from plotter.errors import note
from plotter.exact.clipping import clip_facets
from plotter.exact.scene import LinesAndFacets
from plotter.linework.cuts import Cut, cut_of
from plotter.linework.style import Plane
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.tolerances import Slack


@dataclass(frozen=True, eq=False)
class Section:
    """Each plane takes away its side."""

    cuts: tuple[Cut, ...]

    def clipped(self, points: Floats, facets: Ints) -> tuple[Floats, Ints, Ints]:
        """The points, which may have more columns; what is left of the facets; and their rows."""
        rows = np.arange(len(facets))
        for cut in self.cuts:
            points, facets, kept = clip_facets(
                points, facets, cut.heights(points, Slack(cut.tolerance))
            )
            rows = rows[kept]
        return points, facets, rows

    def cut_lines(self, scene: LinesAndFacets) -> LinesAndFacets:
        for cut in self.cuts:
            scene = scene.lines_above(cut.heights(scene.points, scene.slack))
        return scene

    def cut_facets(self, scene: LinesAndFacets) -> LinesAndFacets:
        """With the cut faces, which hide like any other."""
        for cut in self.cuts:
            scene = scene.facets_above(cut.heights(scene.points, scene.slack))
        for cut in self.cuts:
            scene = scene.with_triangles(cut.caps.corners, cut.caps.tolerances)
        return scene


def section_of(model: Model, mesh: Mesh, planes: Sequence[Plane], fuse: bool) -> Section:
    used = marked(len(model.vertices), model.faces.indices, model.lines.indices)
    vertices, cuts = model.vertices[used], list[Cut]()
    for plane in planes:
        cut = cut_of(model, mesh, _placed(plane, vertices), fuse)
        if all(np.abs(cut.plane - other.plane).max() > mesh.tolerance for other in cuts):
            cuts.append(cut)
    whole = list(cuts)
    for own, other in permutations(range(len(cuts)), 2):
        cuts[own] = cuts[own].trimmed(whole[other], with_corner=own < other)
    if len(cuts) > 1 and any(len(cut.outline.corners) for cut in whole):
        _note_idle_cuts(whole, cuts)
    return Section(tuple(cuts))


def _placed(plane: Plane, vertices: Floats) -> Plane:
    """With a normal of length 1, and an offset."""
    placed, length = plane.placed(vertices), math.hypot(*plane.normal)
    levels = vertices @ plane.normal
    low, high = float(levels.min()), float(levels.max())
    if not low <= placed.offset <= high:
        outcome = "nothing is cut" if placed.offset > high else "nothing is left"
        note(
            f"--cut misses the model, which lies from {low + 0:.6g} to {high + 0:.6g} along the "
            f"plane's normal, so {outcome}; a share, as in z=50%, always meets it"
        )
    x, y, z = (part / length for part in plane.normal)
    spare = high - low + abs(low) + abs(high) + length  # so that a far plane overflows nothing
    return Plane((x, y, z), min(max(placed.offset, low - spare), high + spare) / length)


def _note_idle_cuts(whole: list[Cut], trimmed: list[Cut]) -> None:
    met = [len(after.outline.corners) + len(after.caps.corners) for after in trimmed]
    if not any(met):
        note("the cuts leave no cut face: each takes away its side, so turn one about, as in -z=3")
    elif any(
        len(before.outline.corners) and not count for before, count in zip(whole, met, strict=True)
    ):
        note("one --cut has no effect, since the others take away all that it meets; leave it out")
