"""An eye that orbits a point."""

import math
from dataclasses import dataclass, replace

import numpy as np

from maskline.shading import used_vertices
from plotter.base.arrays import Floats
from plotter.drawing import box_around
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.view import UPRIGHT, Box, View

Point = tuple[float, float, float]
STEEPEST = 89.9  # from straight above, a perspective view has no heading
SWEPT_POINTS = 30_000


@dataclass(frozen=True)
class ViewerCamera:
    """Its numbers are kept short, so that a command which quotes them gives the very same view."""

    azimuth: float
    elevation: float
    pivot: Point
    distance: float = math.inf  # to the pivot, in a perspective view
    up: str = "z"

    @classmethod
    def of(cls, view: View, model: Model, up: str = "z") -> "ViewerCamera":
        (across_x, across_y, _), upward, towards = view.axes @ UPRIGHT[up].T
        azimuth = round(math.degrees(math.atan2(-across_x, across_y)), 10)
        elevation = round(math.degrees(math.atan2(towards[2], upward[2])), 10)
        x, y, z = (view.target if view.is_perspective else model.bounds.mean(axis=0)).tolist()
        if not np.allclose(View.parallel(azimuth, elevation, up=up).axes, view.axes, atol=1e-6):
            raise MasklineError("the display orbits upright: it has no roll, cabinet or cavalier")
        return cls(azimuth, elevation, (x, y, z), view.distance, up)

    @property
    def view(self) -> View:
        if math.isinf(self.distance):
            return View.parallel(self.azimuth, self.elevation, up=self.up)
        return View.perspective(self._eye, self.pivot, up=self.up)

    @property
    def pivot_in_picture(self) -> Floats:
        return self.view.project(np.array(self.pivot))

    def turned(self, azimuth: float, elevation: float) -> "ViewerCamera":
        heading = (self.azimuth + azimuth + 180) % 360 - 180
        height = min(max(self.elevation + elevation, -90.0), 90.0)
        return replace(self, azimuth=round(heading, 2), elevation=round(height, 2))

    def sweep(self, model: Model) -> Box | None:
        """The box that holds the picture through a whole turn; None if the eye comes too near."""
        used = used_vertices(model)
        points = used[:: len(used) // SWEPT_POINTS + 1]
        corners = []
        for azimuth in range(0, 360, 15):
            camera = self.turned(azimuth, 0)
            if camera.view.local(points)[:, 2].max() >= 0.9 * self.distance:
                return None
            corners.append(box_around(camera.view.project(points) - camera.pivot_in_picture))
        return box_around(np.reshape(corners, (-1, 2)) + self.pivot_in_picture)

    def options(self, window: Box | None = None) -> list[str]:
        """This view, as the commands take it."""
        if math.isinf(self.distance):
            words = ["--azimuth", *_spelt(self.azimuth), "--elevation", *_spelt(self.elevation)]
        else:
            words = ["--eye", *_spelt(*self._eye), "--target", *_spelt(*self.pivot)]
        words += ["--window", *_spelt(*window)] if window else []
        return words + (["--up", self.up] if self.up != "z" else [])

    @property
    def _eye(self) -> tuple[float, ...]:
        elevation = min(max(self.elevation, -STEEPEST), STEEPEST)
        towards = View.parallel(self.azimuth, elevation, up=self.up).axes[2]
        return rounded(self.pivot + self.distance * towards, self.distance)


def rounded(numbers: Floats, size: float) -> tuple[float, ...]:
    """To about a millionth of `size`."""
    digits = 6 - math.ceil(math.log10(size))
    return tuple(round(number, digits) + 0.0 for number in numbers.tolist())


def _spelt(*numbers: float) -> list[str]:
    return [repr(float(number) + 0.0).removesuffix(".0") for number in numbers]
