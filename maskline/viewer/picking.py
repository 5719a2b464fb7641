"""Which edge or vertex of a model the light pen is on."""

from dataclasses import dataclass

import numpy as np

from devices.framebuffer.depth import nearness
from devices.refresh.light_pen import APERTURE, nearest_points
from devices.screen import Viewport
from maskline.viewer.wire_frame import WireFrame
from plotter.base.arrays import Floats
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.view import View

MOST_TRIED = 40  # edges under the pen, of which each costs a ray
SAME_PLACE = 1.5  # pixels: of edges that lie on one another in the picture, the nearest is meant


@dataclass(frozen=True, eq=False)
class Pick:
    vertices: tuple[int, ...]  # one for a vertex, and two for an edge; from 0
    points: Floats  # (1, 3) or (2, 3)
    object_name: str

    def __str__(self) -> str:
        """Vertices are counted from 1, as model files count them."""
        numbers = [vertex + 1 for vertex in self.vertices]
        if len(numbers) == 1:
            x, y, z = self.points[0] + 0.0
            return f"{self.object_name}: vertex {numbers[0]} at {x:.6g} {y:.6g} {z:.6g}"
        length = np.linalg.norm(self.points[1] - self.points[0])
        return f"{self.object_name}: edge {numbers[0]} to {numbers[1]}, length {length:.6g}"


def pick(model: Model, view: View, pen: Floats, scale: float, hides: bool) -> Pick | None:
    """`pen` is a point of the picture, and `scale` is pixels to a unit. Faces hide if `hides`."""
    wires = WireFrame.of(model, view)
    points, shares = nearest_points(wires.segments, pen)
    distances = np.hypot(*(points - pen).T) * scale
    near = np.flatnonzero(distances <= APERTURE)
    if not len(near):
        return None
    heights = wires.heights_at(near, shares[near])
    ranks = np.maximum(distances[near], distances[near].min() + SAME_PLACE)

    def shows(point: Floats, height: float) -> bool:
        return not hides or _is_seen(model, view, point, height, scale)

    for at in np.lexsort((-heights, ranks))[:MOST_TRIED]:
        edge = near[at]
        if shows(points[edge], heights[at]):
            segment, end = wires.segments[edge], round(shares[edge])
            # The middle of an edge stays its own, however short it is.
            reach = min(APERTURE / scale, float(np.linalg.norm(segment[1] - segment[0])) / 3)
            on_end = np.linalg.norm(segment[end] - points[edge]) <= reach
            is_vertex = on_end and shows(segment[end], wires.heights[edge, end])
            ends = wires.ends[edge].tolist()
            vertices = [ends[end]] if is_vertex else ends
            return Pick(tuple(vertices), model.vertices[vertices], _owner(model, ends))
    return None


def _is_seen(model: Model, view: View, point: Floats, height: float, scale: float) -> bool:
    surface = nearness(model, view, Viewport((1, 1), (point[0], point[1]), scale))[0, 0]
    return bool(surface <= height + 1e-6 * mesh_of(model).size)


def _owner(model: Model, ends: list[int]) -> str:
    mesh = mesh_of(model)
    for lists, objects in ((mesh.faces, model.face_objects), (mesh.lines, model.line_objects)):
        users = [
            np.searchsorted(lists.offsets, np.flatnonzero(lists.indices == end), "right") - 1
            for end in ends
        ]
        if len(both := np.intersect1d(users[0], users[1])):
            return model.object_names[objects[both[0]]]
    return model.object_names[0]
