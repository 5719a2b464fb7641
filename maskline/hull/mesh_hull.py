"""A hull that is a mesh. Its lines, offsets and hydrostatics are those of the facets themselves."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from maskline.hull.hull import WIDE, Hull, direction_of
from maskline.hull.mesh_setting import SetMesh
from maskline.hull.wetted import Body, Triangles
from plotter.base.arrays import Floats, Ints, frozen, unit
from plotter.base.union_find import groups_of
from plotter.ink.chaining import chains_of, mates_at_bends
from plotter.model import Model
from plotter.splines.plane_sections import DEFAULT_TOLERANCE
from plotter.splines.spline import SplineSurface
from plotter.topology.isolines import isolines

_STATIONS, _SCRAP = 21, 0.04  # the second is a share of the diagonal
_CREASE = np.cos(np.radians(28))


class MeshHull(Hull):
    """What needs a smooth surface, such as fairing, gets one that is fitted to its sections."""

    mesh: SetMesh

    def __init__(
        self,
        mesh: SetMesh,
        fit: Callable[["MeshHull"], Hull],
        name: str,
        units: str,
        bow: str | None,
    ) -> None:
        vars(self).update(mesh=mesh, _fit=fit, name=name, units=units, notes=mesh.notes)
        vars(self).update(
            stations=frozen(np.linspace(self.bounds[0], self.bounds[1], _STATIONS)[:, 0])
        )
        vars(self).update(bow=bow or self._finer_end())

    @cached_property
    def fitted(self) -> Hull:
        return vars(self)["_fit"](self)

    @cached_property
    def surface(self) -> SplineSurface:  # type: ignore[override]
        return self.fitted.surface

    @cached_property
    def offsets(self) -> Floats:  # type: ignore[override]
        return self.fitted.offsets

    @cached_property
    def bounds(self) -> Floats:
        points = self.mesh.points
        low = points.min(axis=0)
        return np.array(
            [(low[0], np.abs(points[:, 1]).min() * self._is_twin, low[2]), points.max(axis=0)]
        )

    @property
    def _is_twin(self) -> bool:
        y = self.mesh.points[self.mesh.triangles, 1]
        return not ((y.min(axis=1) <= 0) & (y.max(axis=1) >= 0)).any()

    @cached_property
    def body(self) -> Body:
        return Triangles(self.mesh.points[np.r_[self.mesh.triangles, self.mesh.lids]])

    @cached_property
    def _tops(self) -> Floats:
        """(n, 3): the highest point of each station, and its greatest half-breadth."""
        cuts = [np.concatenate(own) for own in self.sections("x", self.stations) if own]
        return np.array([(own[0, 0], own[:, 1].max(), own[:, 2].max()) for own in cuts])

    def _finer_end(self) -> str:
        x, y, _ = self._tops.T
        low, high = np.interp(x[0] + np.ptp(x) * np.array([[0, 0.05], [0.95, 1]]), x, y).sum(axis=1)
        return "low" if low < 0.999 * high else "high"

    @cached_property
    def sheer(self) -> Floats:
        if len(self.mesh.rim):
            return self.mesh.points[self.mesh.rim.ravel()]
        highest = self.mesh.points[[self.mesh.points[:, 2].argmax()]]
        return np.r_[self._tops[self._tops[:, 1] >= WIDE * self.bounds[1, 1]], highest]

    @property
    def is_watertight(self) -> bool:
        return not len(self.mesh.rim)

    def sections(
        self, normal: str | ArrayLike, levels: ArrayLike, tolerance: float = DEFAULT_TOLERANCE
    ) -> list[list[Floats]]:
        return [_curves(_outboard(own)) for own in self._cut(normal, levels)]

    def whole_sections(self, normal: str | ArrayLike, levels: ArrayLike) -> list[list[Floats]]:
        return [_curves(own) for own in self._cut(normal, levels)]

    def _cut(self, normal: str | ArrayLike, levels: ArrayLike) -> list[Floats]:
        points, triangles = self.mesh.points, self.mesh.triangles
        along, found = points @ direction_of(normal), []
        low, high = along[triangles].min(axis=1), along[triangles].max(axis=1)
        slack = 1e-6 * np.ptp(along)  # an end may be typed as a message shows it
        for level in np.atleast_1d(np.asarray(levels, np.float64)).tolist():
            level = next(
                (end for end in (low.min(), high.max()) if abs(end - level) < slack), level
            )
            way = -1 if level == low.min() else 1  # what is on the level counts as above it
            near = triangles[(low <= level) & (level <= high)]
            found.append(isolines(points, near, way * along, [way * level])[0])
        return found

    @cached_property
    def _normals(self) -> Floats:
        a, b, c = self.mesh.points[self.mesh.triangles].swapaxes(0, 1)
        return unit(np.cross(b - a, c - a))

    @cached_property
    def edges(self) -> list[Floats]:
        mesh = self.mesh
        one, other = self._normals[mesh.neighbours.T]
        is_sharp = (np.vecdot(one, other) < _CREASE) & one.any(axis=1) & other.any(axis=1)
        creases, rim = (mesh.points[own] for own in (mesh.shared[is_sharp], mesh.rim))
        creases = _outboard(creases[creases[..., 1].any(axis=1)])
        # A scrap of a crease, that joins no other, is only a coarse facet.
        ends = np.unique(creases.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)[1].reshape(
            -1, 2
        )
        groups = groups_of(ends, 2 * len(ends))[ends[:, 0]]
        lengths = np.bincount(groups, np.linalg.norm(creases[:, 1] - creases[:, 0], axis=1))
        creases = creases[lengths[groups] > _SCRAP * self.diagonal]
        return _curves(np.r_[creases, _outboard(rim), self._cut("y", [0.0])[0] * (1, 0, 1)])

    def normals_at(self, points: Floats) -> Floats:
        """Of a facet that each lies on, and of the one that faces most outboard."""
        corners = self.mesh.points[self.mesh.triangles]
        low, high = corners.min(axis=1), corners.max(axis=1)
        slack, found = 1e-6 * self.diagonal, np.empty_like(points)
        for x in np.unique(points[:, 0]):
            near = np.flatnonzero((low[:, 0] <= x + slack) & (x - slack <= high[:, 0]))
            for n in np.flatnonzero(points[:, 0] == x):
                sides = np.cross(
                    np.roll(corners[near], -1, axis=1) - corners[near], points[n] - corners[near]
                )
                outside = np.vecdot(sides, self._normals[near, None]).min(axis=1).clip(max=0)
                off = np.abs(np.vecdot(points[n] - corners[near, 0], self._normals[near]))
                gaps = off - outside / self.diagonal + slack * (1 - self._normals[near, 1])
                found[n] = self._normals[
                    near[(gaps + ~self._normals[near].any(axis=1) * self.diagonal).argmin()]
                ]
        return found

    def model(self, tolerance: float | None = None) -> Model:
        return Model(self.mesh.points, self.mesh.triangles)

    def __repr__(self) -> str:
        return f"<Hull {self.name!r}: {len(self.mesh.triangles):,} facets>"


def _outboard(segments: Floats) -> Floats:
    """The parts of (n, 2, 3) segments whose y is not negative."""
    kept = segments[(segments[..., 1].max(axis=1) > 0) | ~segments[..., 1].any(axis=1)]
    for end in (0, 1):
        across = kept[:, end, 1] < 0
        inner, outer = kept[across, end], kept[across, 1 - end]
        share = inner[:, 1:2] / (inner[:, 1:2] - outer[:, 1:2])
        kept[across, end] = (inner + share * (outer - inner)) * (1, 0, 1)
    return kept


def _curves(segments: Floats) -> list[Floats]:
    if not len(segments):
        return []
    points, numbers = np.unique(segments.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    pairs: Ints = np.unique(np.sort(numbers.reshape(-1, 2), axis=1), axis=0)
    ends = pairs.ravel()
    return [points[ends[[*chain, chain[-1] ^ 1]]] for chain in chains_of(mates_at_bends(pairs))]
