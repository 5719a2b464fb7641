"""How far the integer world moves a model's vertices, and turns its edges."""

import numpy as np

from plotter.base.arrays import Floats, link_starts
from plotter.model import Model
from plotter.pdp11.program_input import node_numbers
from plotter.topology import edges_of
from plotter.view import View

SHORTEST = 0.02  # of the picture's size: a shorter edge turns far, and nobody sees it
_SAME_DIRECTION = 4  # decimals


class TruePicture:
    """Where the vertex nodes belong, hidden or not, and which edges are parallel in space."""

    def __init__(self, model: Model, view: View) -> None:
        numbers = node_numbers(model)
        vertices = np.empty((numbers.max() + 1, 3))
        vertices[numbers[numbers >= 0]] = model.vertices[numbers >= 0]
        self.places = view.project(vertices)
        ends = numbers[edges_of(model).ends]
        ends = ends[(ends >= 0).all(axis=1)]
        starts = link_starts(model.lines.offsets)
        self.edges = np.r_[ends, numbers[model.lines.indices[np.c_[starts, starts + 1]]]]
        size = np.ptp(self.places, axis=0).max()
        self._ends = ends[np.abs(_runs(self.places, ends)) > SHORTEST * size]
        self._families = _families(vertices[self._ends[:, 1]] - vertices[self._ends[:, 0]])

    def displacement(self, places: Floats) -> float:
        """Of the vertex that has moved farthest."""
        return float(np.hypot(*(places - self.places).T).max())

    def skew_degrees(self, places: Floats) -> float | None:
        """The most by which two parallel edges have turned apart. None if no two are parallel."""
        runs = _runs(places, self._ends)
        turns = np.angle(runs / _runs(self.places, self._ends), deg=True)[runs != 0]
        families = self._families[runs != 0]
        if len(np.unique(families)) == len(families):
            return None
        order = np.argsort(families)
        firsts = np.unique(families[order], return_index=True)[1]
        most, least = (end.reduceat(turns[order], firsts) for end in (np.maximum, np.minimum))
        return float((most - least).max())


def _runs(places: Floats, ends: np.ndarray) -> np.ndarray:
    """As complex numbers."""
    return (places[ends[:, 1]] - places[ends[:, 0]]) @ np.array([1, 1j])


def _families(directions: Floats) -> np.ndarray:
    """A number for each direction, which opposite ones share."""
    units = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    products = (units[:, :, None] * units[:, None, :]).reshape(-1, 9).round(_SAME_DIRECTION)
    return np.unique(products + 0.0, axis=0, return_inverse=True)[1].ravel()
