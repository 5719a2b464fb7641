"""Non-uniform B-spline curves and tensor-product surfaces, of any order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, NdBSpline

from plotter.base.arrays import Floats, frozen, unit
from plotter.errors import MasklineError
from plotter.splines import knots as knot_vectors
from plotter.splines.knots import basis, for_bezier, halved, order_of, oslo
from plotter.surfaces import bezier
from plotter.surfaces.surface import LARGEST_COORDINATE, Surface

_DEPTH_FOR_CUBICS = 3  # each level brings cubics sixteen times closer to a higher order


@dataclass(frozen=True, eq=False, init=False)
class SplineCurve:
    """Without `knots`, it is uniform and of the given `order`, and runs from 0 to 1."""

    vertices: Floats  # (n, dimensions)
    knots: Floats  # (n + order,)

    def __init__(self, vertices: ArrayLike, knots: ArrayLike | None = None, order: int = 4) -> None:
        polygon = _checked_vertices(vertices, 2)
        vars(self).update(vertices=polygon, knots=_knots(knots, len(polygon), order))

    def points(self, at: ArrayLike, derivative: int = 0) -> Floats:
        return BSpline(self.knots, self.vertices, order_of(self.knots) - 1)(at, derivative)

    def refined(self, depth: int = 1) -> "SplineCurve":
        """The same curve, with every span halved `depth` times."""
        finer = halved(self.knots, depth)
        return SplineCurve(oslo(self.knots, finer) @ self.vertices, finer)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class SplineSurface:
    """Without knots, it is uniform and of the given `orders`, and u and v run from 0 to 1."""

    net: Floats  # (n_u, n_v, 3): the control vertices
    u_knots: Floats
    v_knots: Floats

    def __init__(
        self,
        net: ArrayLike,
        u_knots: ArrayLike | None = None,
        v_knots: ArrayLike | None = None,
        orders: tuple[int, int] = (4, 4),
    ) -> None:
        vertices = _checked_vertices(net, 3)
        if vertices.shape[2] != 3:
            raise MasklineError(f"a net must have the shape (m, n, 3), not {vertices.shape}")
        vars(self).update(
            net=vertices,
            u_knots=_knots(u_knots, vertices.shape[0], orders[0]),
            v_knots=_knots(v_knots, vertices.shape[1], orders[1]),
        )

    @property
    def orders(self) -> tuple[int, int]:
        return order_of(self.u_knots), order_of(self.v_knots)

    def points(self, u: ArrayLike, v: ArrayLike, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """(…, 3) points, or derivatives of these orders in u and v. The arguments broadcast."""
        degrees = tuple(order - 1 for order in self.orders)
        spline = NdBSpline((self.u_knots, self.v_knots), self.net.copy(), degrees)
        return spline(np.stack(np.broadcast_arrays(u, v), axis=-1), nu=derivative)

    def grid(self, u: ArrayLike, v: ArrayLike, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """(len(u), len(v), 3): `points` at every pair, and much quicker."""
        along_u = basis(self.u_knots, u, derivative[0])
        return _combined(along_u, self.net, basis(self.v_knots, v, derivative[1]))

    def normals(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """(…, 3) unit vectors along Pu × Pv; zero where the surface has no tangent plane."""
        return unit(np.cross(self.points(u, v, (1, 0)), self.points(u, v, (0, 1))))

    def with_net(self, net: ArrayLike) -> "SplineSurface":
        return SplineSurface(net, self.u_knots, self.v_knots)

    def with_knots(self, u_knots: Floats, v_knots: Floats) -> "SplineSurface":
        """The same surface on knots that include its own."""
        net = _combined(oslo(self.u_knots, u_knots), self.net, oslo(self.v_knots, v_knots))
        return SplineSurface(net, u_knots, v_knots)

    def refined(self, depth: int = 1) -> "SplineSurface":
        """The same surface with every span halved `depth` times, so that the net hugs it."""
        return self.with_knots(halved(self.u_knots, depth), halved(self.v_knots, depth))

    def bezier_nets(self) -> Floats:
        """(spans in u, spans in v, order in u, order in v, 3): each patch's Bézier points."""
        net = self.with_knots(for_bezier(self.u_knots), for_bezier(self.v_knots)).net
        windows = np.lib.stride_tricks.sliding_window_view(net, self.orders, axis=(0, 1))
        return np.moveaxis(windows[:: self.orders[0] - 1, :: self.orders[1] - 1], 2, -1)

    @cached_property
    def patches(self) -> Surface:
        """As bicubic Bézier patches: exactly up to order 4, and closely above it."""
        if self.orders == (4, 4):
            return Surface.from_nets([("surface", self.bezier_nets())])
        nets = self.refined(_DEPTH_FOR_CUBICS if max(self.orders) > 4 else 0).bezier_nets()
        along_u, along_v = map(_to_cubic, self.orders)
        return Surface.from_nets([("surface", _combined(along_u, nets, along_v))])

    def __repr__(self) -> str:
        return f"<SplineSurface: {self.net.shape[0]} × {self.net.shape[1]} vertices>"


def _combined(along_u: Floats, net: Floats, along_v: Floats) -> Floats:
    return bezier.in_w(along_v, bezier.in_u(along_u, net))


def _to_cubic(order: int) -> Floats:
    """From Bézier points of this order to those of the cubic with the same ends and end slopes."""
    ends = np.eye(order)
    slopes = (order - 1) * np.array([ends[1] - ends[0], ends[-1] - ends[-2]])
    return bezier.FROM_HERMITE @ np.vstack([ends[0], ends[-1], slopes])


def _knots(knots: ArrayLike | None, count: int, order: int) -> Floats:
    given = knot_vectors.uniform(count, order) if knots is None else knots
    return knot_vectors.checked(given, count)


def _checked_vertices(vertices: ArrayLike, dimensions: int) -> Floats:
    array = np.array(vertices, dtype=np.float64, order="C")
    if array.ndim != dimensions or not array.size:
        raise MasklineError(f"control vertices cannot have the shape {array.shape}")
    if not np.abs(array).max() <= LARGEST_COORDINATE:
        raise MasklineError(f"control vertices must be finite and within ±{LARGEST_COORDINATE:g}")
    return frozen(array)
