"""From the units of a mesh to screen space, and from there to the picture.

Screen space has x and y of about unit size, and a depth that grows away from the eye. In
perspective the depth is linear in 1 / distance, so that facets stay plane and lines stay straight.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats
from plotter.exact.cells import Tolerances
from plotter.exact.scene import LinesAndFacets
from plotter.topology import Mesh
from plotter.view import Box, View

INSIDE_FOV = 90.0  # degrees, where part of the model is behind the eye and no frame is given
NEAR = 1e-6  # of the model's size: nothing nearer to the eye is seen …
NEAR_SHARE = 1e-3  # … or of the distance to the target, as on a huge floor
FRINGE = 0.01  # facets are kept this far beyond the frame, so that its rim is hidden like the rest
INK, INK_SHARE = 2e-6, 1e-5  # see Tolerances
_ROWS_A_PRODUCT = 2048


@dataclass(frozen=True, eq=False)
class Camera:
    axes: Floats  # (3, 3), as in a view
    eye: Floats  # (x, y, z, 1) in the mesh's units; for a parallel view, its direction and 0
    aim: Floats  # (2,): the target along the picture's axes, which a distant eye would round
    reference: float  # from the eye to where screen space has the mesh's own scale
    picture_scale: float
    picture_origin: Floats  # (2,)
    window: Box | None  # in the picture
    tolerances: Tolerances
    near: float = NEAR

    @classmethod
    def of(cls, view: View, mesh: Mesh) -> "Camera":
        axes, target = view.axes, (view.target - mesh.centre) / mesh.size
        if view.is_perspective:
            eye = np.r_[target + view.distance / mesh.size * axes[2], 1]
            reference = _usual_distance(view, mesh, eye[:3])
            scale, origin = view.distance / reference, np.zeros(2)
        else:
            eye, reference = np.r_[axes[2], 0], math.inf
            scale, origin = mesh.size, view.project(mesh.centre)
        tolerances = Tolerances(mesh.tolerance, INK, INK_SHARE, 1 / reference)
        near = min(NEAR, max(NEAR_SHARE * view.distance / mesh.size, NEAR**2)) if eye[3] else NEAR
        aim = axes[:2] @ target
        return cls(axes, eye, aim, reference, scale, origin, view.window, tolerances, near)

    def facing(self, points: Floats) -> "Camera":
        """With a frame, if it has none and some of the points are not in front of the eye."""
        if self.window or not self.eye[3] or self._ahead(points).min(initial=1.0) > self.near:
            return self
        half = self.picture_scale * self.reference * math.tan(math.radians(INSIDE_FOV / 2))
        return replace(self, window=(-half, -half, half, half))

    def to_eye(self, points: Floats) -> Floats:
        return self.eye[:3] - self.eye[3] * points

    def walls(self, fringe: float = 0.0) -> list[Floats]:
        """The planes (a, b, c, d) that bound the view: ax + by + cz + d is positive inside."""
        if self.window is None:
            return []
        box = (np.reshape(self.window, (2, 2)) - self.picture_origin) / self.picture_scale
        # What lies along the frame is inside it.
        slack = fringe * (box[1] - box[0]) + self.tolerances.touching / 2
        forward = -self.axes[2]
        walls = []
        for axis in (0, 1):
            for sign, limit in ((1, box[0, axis] - slack[axis]), (-1, box[1, axis] + slack[axis])):
                if self.eye[3]:
                    normal = sign * (self.axes[axis] - forward * limit / self.reference)
                    walls.append(np.r_[normal, -normal @ self.eye[:3]])
                else:
                    walls.append(sign * np.r_[self.axes[axis], -limit])
        if self.eye[3]:
            walls.append(np.r_[forward, -forward @ self.eye[:3] - self.near])
        return walls

    def shoot(self, scene: LinesAndFacets) -> LinesAndFacets:
        """What is within the frame, in screen space."""
        for wall in self.walls():
            scene = scene.lines_above(heights_above(wall, scene.points))
        for wall in self.walls(FRINGE):
            scene = scene.facets_above(heights_above(wall, scene.points))
        return replace(scene, points=self.on_screen(scene.points))

    def tolerances_for(self, scene: LinesAndFacets) -> Tolerances:
        touching = scene.slack.least or self.tolerances.touching
        return self.tolerances._replace(touching=touching, of_points=scene.slack.own)

    def on_screen(self, points: Floats) -> Floats:
        screen = _products(points, self.axes * np.array([[1], [1], [-1]]))
        if self.eye[3]:
            setback = self.axes[2] @ self.eye[:3]
            # Points behind the eye are left over from clipping, and nothing uses them.
            magnified = self.reference / np.maximum(screen[:, 2] + setback, self.near / 2)
            for axis, origin in enumerate((*self.aim, self.reference - setback)):
                screen[:, axis] = (screen[:, axis] - origin) * magnified
        return screen

    def in_space(self, screen: Floats) -> Floats:
        """The inverse of `on_screen`, for (…, 3) points."""
        local = screen.reshape(-1, 3)
        if self.eye[3]:
            origin = np.r_[self.aim, self.reference - self.axes[2] @ self.eye[:3]]
            local = local / (1 - local[:, 2:] / self.reference) + origin
        return _products(local, np.linalg.inv(self.axes) * (1, 1, -1)).reshape(screen.shape)

    def in_picture(self, points: Floats) -> Floats:
        """(…, 2) points of the screen, in the units of the drawing."""
        picture = points * self.picture_scale
        for axis in (0, 1):
            column = picture[..., axis]
            column += self.picture_origin[axis]
            if self.window:
                column.clip(self.window[axis], self.window[axis + 2], out=column)
        return picture

    def _ahead(self, points: Floats) -> Floats:
        return self.eye[:3] @ self.axes[2] - _products(points, self.axes[2:])[:, 0]


def _usual_distance(view: View, mesh: Mesh, eye: Floats) -> float:
    """Of the vertices in the frame. Tolerances and feature sizes then suit what is looked at, and
    not a huge floor or a distant object."""
    x, y, z = (_products(mesh.points, view.axes) - view.axes @ eye).T
    is_seen = z < -(NEAR**2)
    if view.window:
        left, bottom, right, top = np.divide(view.window, -view.distance)
        is_seen &= (x > left * z) & (y > bottom * z) & (x < right * z) & (y < top * z)
    if np.count_nonzero(is_seen) < 3:
        return max(float(eye @ view.axes[2]), 1.0)
    return -float(np.median(z[is_seen]))


def heights_above(plane: Floats, points: Floats) -> Floats:
    return _products(points, plane[None, :3])[:, 0] + plane[3]


def _products(points: Floats, vectors: Floats) -> Floats:
    """`points @ vectors.T`, in parts so small that BLAS starts no threads to spin on our cores."""
    products = np.empty((len(points), len(vectors)))
    for first in range(0, len(points), _ROWS_A_PRODUCT):
        part = slice(first, first + _ROWS_A_PRODUCT)
        np.matmul(points[part, :3], vectors.T, out=products[part])
    return products
