"""The surfaces that a model is made of: as its CAD file has them, or as they are found."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Flags, Ints
from plotter.features.cylinders import Cylinder, cylinder_numbers, find_cylinders
from plotter.features.skin import Skin, skin_of
from plotter.model import Model
from plotter.topology import Mesh

_BROAD = 6.0  # times the area of the facets beside it: such a flat is a plane, and no facet


@dataclass(frozen=True, eq=False)
class Shape:
    skin: Skin
    cylinders: list[Cylinder]

    @cached_property
    def is_plane(self) -> Flags:
        """For each triangle, whether it is of a face that is meant to be flat."""
        skin = self.skin
        flats, areas = skin.flats[skin.pairs[skin.is_smooth]], np.bincount(skin.flats, skin.areas)
        flats = flats[flats[:, 0] != flats[:, 1]]
        beside = np.bincount(flats.ravel(), areas[flats[:, ::-1]].ravel(), len(areas))
        counts = np.bincount(flats.ravel(), minlength=len(areas))
        is_broad = (areas * counts > _BROAD * beside) & (np.bincount(skin.flats) > 1)
        return (is_broad | (counts == 0))[skin.flats] & (self._numbers < 0)

    @cached_property
    def surfaces(self) -> Ints:
        """For each triangle, a number for its plane or cylinder; -1 for any other surface."""
        return np.where(self.is_plane, len(self.cylinders) + self.skin.flats, self._numbers)

    @cached_property
    def _numbers(self) -> Ints:
        return cylinder_numbers(self.skin, self.cylinders)


_shapes: WeakKeyDictionary[Mesh, Shape] = WeakKeyDictionary()


def shape_of(model: Model, mesh: Mesh) -> Shape:
    """Kept for as long as the mesh is, so that a second view reuses it."""
    if mesh not in _shapes:
        skin = skin_of(model, mesh)
        _shapes[mesh] = Shape(skin, find_cylinders(skin) if len(skin.pairs) else [])
    return _shapes[mesh]
