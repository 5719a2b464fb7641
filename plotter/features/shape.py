"""The surfaces that a model is made of: as its CAD file has them, or as they are found."""

from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.cad_faces import CYLINDER, OTHER, PLANE, CadFaces
from plotter.features.cylinders import Cylinder, alike_pairs, cylinder_numbers, find_cylinders
from plotter.features.skin import JointedSkin, Members, skin_of
from plotter.model import Model
from plotter.topology import Mesh

_BROAD = 6.0  # times the area of the facets beside it: such a flat is a plane, and no facet
_BULGE = 0.05  # of its radius: the most by which a facet falls short of its cylinder


@dataclass(frozen=True, eq=False)
class Shape:
    skin: JointedSkin
    cad: CadFaces  # with a number for each triangle, and in the units of the mesh

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        cad, is_unknown = self.cad, self.cad.numbers < 0
        faces = Members(cad.numbers + 1, len(cad.kinds) + 1)
        known = [
            Cylinder(cad.origins[face], cad.axes[face], float(cad.radii[face]), triangles)
            for face in np.flatnonzero(cad.kinds == CYLINDER).tolist()
            if len(triangles := faces.of(face + 1))
        ]
        if not is_unknown.any() or not len(self.skin.pairs):
            return known
        return known + [one for one in find_cylinders(self.skin) if is_unknown[one.triangles[0]]]

    @cached_property
    def is_plane(self) -> Flags:
        """For each triangle, whether it is of a face that is meant to be flat."""
        is_known = np.r_[self.cad.kinds, OTHER][self.cad.numbers] == PLANE
        return np.where(self.cad.numbers < 0, self.is_broad & (self._numbers < 0), is_known)

    @cached_property
    def is_broad(self) -> Flags:
        """Whether its flat is far larger than the facets that go on from it, if any do."""
        skin = self.skin
        flats, areas = skin.flats[skin.pairs[skin.is_smooth]], np.bincount(skin.flats, skin.areas)
        flats = flats[flats[:, 0] != flats[:, 1]]
        beside = np.bincount(flats.ravel(), areas[flats[:, ::-1]].ravel(), len(areas))
        counts = np.bincount(flats.ravel(), minlength=len(areas))
        is_broad = (areas * counts > _BROAD * beside) & (np.bincount(skin.flats) > 1)
        return (is_broad | (counts == 0))[skin.flats]

    @cached_property
    def are_borders(self) -> Flags:
        """For each joint, whether two surfaces meet there. The halves of one are not two."""
        skin, first = self.skin, len(self.cylinders)
        others = np.where(self.cad.numbers < 0, -1, first + len(skin.areas) + self.cad.numbers)
        surfaces = np.where(self.is_plane, first + skin.flats, others)
        sides = np.where(self._numbers < 0, surfaces, self._numbers)[skin.pairs]
        halves = alike_pairs(self.cylinders, skin.tolerance)
        low, high = np.sort(sides).T
        is_seam = (low >= 0) & (high < first) & np.isin(low * first + high, halves @ (first, 1))
        return (low != high) & ~is_seam

    def are_in_fits(self, points: Floats) -> Flags:
        """Which points lie where a pin fills its hole. There facets cross, but faces do not."""
        found = np.zeros(len(points), bool)
        for one, low, high in self._fits:
            heights = points @ one.axis
            beside = np.flatnonzero(~found & (heights > low) & (heights < high))
            found[beside] = one.misses(points[beside]) < _BULGE * one.radius
        return found

    @cached_property
    def _fits(self) -> list[tuple[Cylinder, float, float]]:
        """Each cylinder that another solid's lies on, and between what heights along its axis."""
        skin, fits = self.skin, []
        shells = skin.shells[[one.triangles[0] for one in self.cylinders]]
        corners = [skin.corners(one.triangles) for one in self.cylinders]
        pairs = alike_pairs(self.cylinders, skin.tolerance)
        pairs = pairs[shells[pairs[:, 0]] != shells[pairs[:, 1]]]
        for number in np.unique(pairs[:, 0]).tolist():
            one, mates = self.cylinders[number], pairs[pairs[:, 0] == number, 1]
            own, its = corners[number] @ one.axis, np.vstack([corners[n] for n in mates]) @ one.axis
            low, high = max(own.min(), its.min()), min(own.max(), its.max())
            fits.append((one, low - skin.tolerance, high + skin.tolerance))
        return fits

    @cached_property
    def _numbers(self) -> Ints:
        return cylinder_numbers(self.skin, self.cylinders)


_shapes: WeakKeyDictionary[Mesh, Shape] = WeakKeyDictionary()


def shape_of(model: Model, mesh: Mesh) -> Shape:
    """Kept for as long as the mesh is, so that a second view reuses it."""
    if mesh not in _shapes:
        skin, cad = skin_of(model, mesh), model.cad_faces or CadFaces.unknown(len(model.faces))
        origins, radii = (cad.origins - mesh.centre) / mesh.size, cad.radii / mesh.size
        _shapes[mesh] = Shape(skin, replace(cad.of(skin.faces), origins=origins, radii=radii))
    return _shapes[mesh]
