"""How a picture is laid on a screen."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Flags, Floats, Ints
from plotter.ink.clipping import clipped
from plotter.view import Box


@dataclass(frozen=True)
class Viewport:
    """A screen's origin is its bottom left corner, and pixel (i, j) runs from i to i + 1."""

    size: tuple[int, int]  # width and height, in pixels
    centre: tuple[float, float]  # the point of the picture that is at the middle of the screen
    scale: float  # pixels to one unit of the picture

    @classmethod
    def fitting(cls, box: Box, size: tuple[int, int], margin: float = 0.04) -> "Viewport":
        """The box as large as it goes. `margin` is the share of the screen left at each side."""
        left, bottom, right, top = box
        per_pixel = max((right - left) / size[0], (top - bottom) / size[1])
        scale = (1 - 2 * margin) / per_pixel if per_pixel > 1e-300 else 1.0
        return cls(size, (left / 2 + right / 2, bottom / 2 + top / 2), scale)

    def to_screen(self, points: ArrayLike) -> Floats:
        return (np.asarray(points) - self.centre) * self.scale + np.divide(self.size, 2)

    def to_picture(self, points: ArrayLike) -> Floats:
        return (np.asarray(points) - np.divide(self.size, 2)) / self.scale + self.centre

    def zoomed(self, factor: float, about: ArrayLike) -> "Viewport":
        """Enlarged, with the screen point `about` staying where it is."""
        fixed = self.to_picture(about)
        x, y = (fixed + (self.centre - fixed) / factor).tolist()
        return Viewport(self.size, (x, y), self.scale * factor)

    def panned(self, pixels: ArrayLike) -> "Viewport":
        x, y = (self.centre - np.asarray(pixels) / self.scale).tolist()
        return replace(self, centre=(x, y))

    @property
    def box(self) -> Box:
        """The part of the picture that the screen shows."""
        left, bottom, right, top = self.to_picture([(0, 0), self.size]).ravel().tolist()
        return (left, bottom, right, top)

    def clipped(self, segments: Floats) -> tuple[Floats, Ints]:
        """The parts of (n, 2, 2) segments that show, in screen units, and which they came from."""
        placed = self.to_screen(segments)
        if ((placed >= 0) & (placed <= self.size)).all():
            return placed, np.arange(len(placed))
        return clipped(placed, (0, 0, *self.size))

    def addresses(self, segments: Floats) -> tuple[Ints, Ints]:
        """As `clipped`, in the whole numbers that a vector display takes."""
        placed, kept = self.clipped(segments)
        return np.clip(placed.astype(np.int64), 0, np.subtract(self.size, 1)), kept


def needs_move(segments: Ints) -> Flags:
    """For each segment, whether it starts away from the end of the one before."""
    moves = np.ones(len(segments), bool)
    moves[1:] = (segments[1:, 0] != segments[:-1, 1]).any(axis=1)
    return moves


def adds_ink(segments: Ints) -> Flags:
    """False for a segment that has shrunk to a dot on the end of the one before."""
    return (segments[:, 0] != segments[:, 1]).any(axis=1) | needs_move(segments)
