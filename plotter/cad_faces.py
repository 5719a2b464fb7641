"""The faces of a CAD model, as its polygons remember them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats, Ints, frozen, offsets_of, unit

OTHER, PLANE, CYLINDER = range(3)


@dataclass(frozen=True, eq=False)
class CadFaces:
    """Each placed part has faces of its own. A round hole is often two faces, a half in each."""

    numbers: Ints  # (n_polygons,): the CAD face of each; -1 for one that came from a mesh
    kinds: Ints  # (n_cad_faces,): OTHER, PLANE or CYLINDER
    origins: Floats  # (n_cad_faces, 3): a point of the plane, or of the axis
    axes: Floats  # (n_cad_faces, 3): the unit normal or axis, pointing either way
    radii: Floats  # (n_cad_faces,): 0 but for a cylinder

    def __post_init__(self) -> None:
        for array in vars(self).values():
            frozen(array)

    @classmethod
    def unknown(cls, polygon_count: int) -> "CadFaces":
        none = np.empty((0, 3))
        return cls(np.full(polygon_count, -1), np.empty(0, np.int64), none, none, np.empty(0))

    @classmethod
    def joined(cls, parts: Sequence["CadFaces"]) -> "CadFaces":
        firsts = offsets_of([len(part.kinds) for part in parts])
        numbers = [
            np.where(part.numbers < 0, -1, part.numbers + first)
            for part, first in zip(parts, firsts, strict=False)
        ]
        rest = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("kinds", "origins", "axes", "radii")
        )
        return cls(np.concatenate(numbers), *rest)

    def of(self, polygons: Ints) -> "CadFaces":
        """For a model of just these polygons. The faces keep their numbers."""
        return replace(self, numbers=self.numbers[polygons])

    def moved(self, moves: Floats) -> "CadFaces":
        """With each face moved as its polygons are, by these (n_polygons, 3)."""
        origins, known = self.origins.copy(), self.numbers >= 0
        origins[self.numbers[known]] = self.origins[self.numbers[known]] + moves[known]
        return replace(self, origins=origins)

    def transformed(self, affine: Floats) -> "CadFaces":
        """A cylinder that is stretched out of round becomes OTHER."""
        linear, is_cylinder = affine[:3, :3], self.kinds == CYLINDER
        along, normals = unit(self.axes @ linear.T), unit(self.axes @ np.linalg.pinv(linear))
        across = unit(np.cross(self.axes, np.eye(3)[np.abs(self.axes).argmin(axis=1)]))
        spokes = np.stack([across, np.cross(self.axes, across)], axis=1) @ linear.T
        spokes -= (spokes @ along[:, :, None]) * along[:, None]
        most, least = np.linalg.svd(spokes, compute_uv=False).T
        most = np.where(np.abs(most - 1) < 1e-6, 1, most)  # a turn keeps a radius to the last digit
        is_round = is_cylinder & (most - least < 1e-6 * most)
        return CadFaces(
            self.numbers,
            np.where(is_cylinder & ~is_round, OTHER, self.kinds),
            self.origins @ linear.T + affine[:3, 3],
            np.where(is_cylinder[:, None], along, normals),
            np.where(is_round, self.radii * most, 0.0),
        )
