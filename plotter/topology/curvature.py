"""How a mesh bends, seen at a chosen scale. Bending away from the normal counts as positive."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.topology.blurring import Blur, exceeded_on
from plotter.topology.skin import Skin

BROAD = 3.0  # in scales: the shape without its texture


@dataclass(frozen=True, eq=False)
class Relief:
    """All is given at the skin's points."""

    skin: Skin
    scale: float  # the deviation of the blur
    axes: Floats  # (3, 3): the view's

    @cached_property
    def _places(self) -> Floats:
        return self.skin.places(self.axes)

    def blur_of(self, scales: float) -> Blur:
        return Blur(self.skin, self._places, scales * self.scale)

    @cached_property
    def blur(self) -> Blur:
        return self.blur_of(1)

    @cached_property
    def normals(self) -> Floats:
        return unit(self.blur(self.skin.normals))

    @cached_property
    def frames(self) -> Floats:
        """(n, 2, 3): two directions along the surface, at right angles."""
        first = unit(np.cross(self.normals, np.eye(3)[np.abs(self.normals).argmin(axis=1)]))
        return np.stack([first, np.cross(self.normals, first)], axis=1)

    @cached_property
    def bending(self) -> Floats:
        """(n, 3, 3): the curvature in a direction t along the surface is t · bending · t."""
        turning = self.skin.gradient(self.skin.normals)
        return self.blur(turning + turning.transpose(0, 2, 1)) / 2

    @cached_property
    def texture(self) -> Floats:
        """The usual size of the curvature that a broader view would lose."""
        rest = self._flat(self.bending - self.blur_of(BROAD)(self.bending))
        return self.exceeded_on(0.5, np.linalg.norm(rest, axis=(1, 2)))

    def exceeded_on(self, share: float, values: Floats) -> Floats:
        """For each point, the value that is exceeded on this share of its piece's area."""
        return exceeded_on(share, values, self.skin.areas, self.skin.pieces)[self.skin.pieces]

    def principal(self, tensors: Floats) -> tuple[Floats, Floats]:
        """Of (n, 3, 3) tensors along the surface: (n, 2) values, greatest first; (n, 2, 3) ways."""
        flat = self._flat(tensors)
        mean, half = (flat[:, 0, 0] + flat[:, 1, 1]) / 2, (flat[:, 0, 0] - flat[:, 1, 1]) / 2
        spread, angles = np.hypot(half, flat[:, 0, 1]), np.arctan2(flat[:, 0, 1], half) / 2
        cos, sin = np.cos(angles), np.sin(angles)
        turns = np.stack([cos, sin, -sin, cos], axis=1).reshape(-1, 2, 2)
        return np.column_stack([mean + spread, mean - spread]), turns @ self.frames

    def slope(self, values: Floats, ways: Floats) -> Floats:
        """How fast the values grow in these directions."""
        return np.einsum("ni,ni->n", self.blur(self.skin.gradient(values)), ways)

    def _flat(self, tensors: Floats) -> Floats:
        return self.frames @ tensors @ self.frames.transpose(0, 2, 1)
