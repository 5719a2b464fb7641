"""A fitted hull, and all that can be asked of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from devices.files import write_file
from legacy_inputs.hulls.hull_file import write_hull_file
from legacy_inputs.source import FilePath
from maskline.hull import shell
from maskline.hull.fairing import DEFAULT_SHARE, faired
from maskline.hull.hydrostatics import (
    SEA_WATER,
    Hydrostatics,
    floating,
    hydrostatics,
    righting_arms,
)
from maskline.hull.outliers import Outlier
from maskline.hull.stability import RightingArm
from maskline.hull.straying import Stray, strays_of
from maskline.hull.wetted import Body, Patches
from plotter.base.arrays import Floats, unit
from plotter.base.units import UNITS_MM
from plotter.errors import MasklineError
from plotter.splines import cubics
from plotter.splines.curvature import curvatures
from plotter.splines.intersection import intersection
from plotter.splines.plane_sections import DEFAULT_TOLERANCE, plane_sections
from plotter.splines.projection import nearest
from plotter.splines.spline import SplineSurface
from plotter.surfaces import Surface, tessellate
from plotter.surfaces.bezier import bernstein

if TYPE_CHECKING:
    from plotter.model import Model

VIEWS = {"xy": (0, 1), "yz": (1, 2), "zx": (2, 0)}
WIDE = 0.2  # of the greatest half-breadth: a narrower, lower top may be a bulb's, and is no sheer


@dataclass(frozen=True, eq=False, repr=False)
class Hull:
    """One side as a bicubic B-spline; the other is its mirror image. Get one from `load_hull`.

    x runs along the hull as in its table, y outboard and z up. The first index of the net, and u,
    rise with x; the second, and v, run from the keel to the sheer.
    """

    surface: SplineSurface
    name: str
    units: str
    bow: str  # at "low" or "high" x
    stations: Floats  # (n,): their x
    offsets: Floats  # (n, 3): the points that were fitted
    perpendiculars: tuple[float, float] | None = None
    design_draft: float | None = None
    outliers: tuple[Outlier, ...] = ()
    notes: tuple[str, ...] = ()  # what the reader assumed or left out
    named_rows: tuple[float, ...] = ()  # the v of each line that is drawn from end to end
    left_out: Callable[[], Floats] | None = field(
        default=None, kw_only=True
    )  # for `misses_between`

    def __post_init__(self) -> None:
        net = self.surface.net
        if self.surface.orders != (4, 4):
            raise MasklineError("a hull's surface must be bicubic")
        if net[..., 1].min() < 0:
            vertex = tuple(np.argwhere(net[..., 1] < 0)[0].tolist())
            raise MasklineError(f"vertex {vertex} is across the centre line: y cannot be negative")
        sizes = np.array([np.ptp(net[..., 0]), net[..., 1].max(), np.ptp(net[..., 2])])
        if sizes.min() <= max(1e-7 * sizes.max(), 1e-10):
            raise MasklineError("a hull must have length, breadth and depth")
        if self.perpendiculars and not self.perpendiculars[0] < self.perpendiculars[1]:
            raise MasklineError("the perpendiculars must be in order of rising x")

    @property
    def unit_mm(self) -> float:
        return UNITS_MM[self.units]

    @property
    def forward(self) -> int:
        """The way along x to the bow."""
        return 1 if self.bow == "high" else -1

    @property
    def is_fitted(self) -> bool:
        return type(self) is Hull

    @property
    def fitted(self) -> "Hull":
        """As a smooth surface, which a hull that is a mesh is not."""
        return self

    @cached_property
    def half(self) -> Surface:
        """As Bézier patches, with any transoms and a flat deck."""
        return shell.half_shell(self.surface)

    @cached_property
    def body(self) -> Body:
        """With level rulings in its transoms, on which quadrature is exact."""
        return Patches(shell.half_shell(self.surface, tilt=0).patches)

    @cached_property
    def skin(self) -> Surface:
        """`half`, without transoms and deck."""
        return Surface(shell.part(self.half, shell.HULL), object_names=[shell.HULL])

    @cached_property
    def sides(self) -> Surface:
        """Both, with any transoms."""
        return Surface(shell.part(self.half, shell.HULL, shell.TRANSOM)).with_mirror_image()

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): of this side."""
        return self.skin.bounds

    @property
    def diagonal(self) -> float:
        return float(np.linalg.norm(np.ptp(self.bounds, axis=0)))

    @property
    def keel(self) -> float:
        """The least z."""
        return float(self.bounds[0, 2])

    @property
    def base(self) -> float:
        """The z from which draughts are measured: 0, or the keel's if that is lower."""
        return min(self.keel, 0.0)

    @cached_property
    def sheer(self) -> Floats:
        """(n, 3) points along it, among which is the lowest."""
        nets = self.surface.bezier_nets()
        spans = nets[:, -1, :, 3]
        if shell.is_twin(self.surface):
            spans = np.r_[spans, nets[:, 0, :, 0]]
        wide = spans[:, ::3, 1].min(axis=1) >= WIDE * self.surface.net[..., 1].max()
        if wide.any():
            spans = spans[
                wide | (spans[..., 2].min(axis=1) >= spans[wide, :, 2].min() - 1e-9 * self.diagonal)
            ]
        at = np.c_[
            np.tile(np.linspace(0, 1, 9), (len(spans), 1)), cubics.turning_points(spans[..., 2])
        ]
        return (spans[:, :1] + bernstein(at) @ (spans - spans[:, :1])).reshape(-1, 3)

    @cached_property
    def lowest_sheer(self) -> tuple[float, float]:
        """Its x and z."""
        x, _, z = self.sheer[self.sheer[:, 2].argmin()].tolist()
        return x, z

    @property
    def is_watertight(self) -> bool:
        """Whether it closes over by itself, as a cylinder does, and needs no deck."""
        return bool(self.sheer[:, 1].max() == 0)

    @cached_property
    def edges(self) -> list[Floats]:
        """The sheer, the keel, the stem, the transom's edge, the knuckles and the named lines."""
        return shell.edges(self.skin, self.surface, self.named_rows)

    @cached_property
    def strays(self) -> list[Stray]:
        """For each bay, how far the surface is from what its sections suggest; the worst first."""
        ends = self.surface.u_knots[[0, -1]]
        return strays_of(self.surface, np.unique(np.clip(self.fitted.stations, *ends)))

    @cached_property
    def misses_between(self) -> Floats | None:
        """(n,): how far each of `offsets` is missed by a fit that lacks every other station.

        NaN at the ends and for zeros. None unless the surface is fresh from its offsets.
        """
        misses = self.fitted.left_out and self.fitted.left_out()
        return None if misses is None or np.isnan(misses).all() else misses

    @cached_property
    def misses(self) -> Floats:
        """(n,): how far each of `offsets` is from the surface; 0 for a zero that has no hull."""
        gaps = nearest(self.surface.patches, self.offsets).distance
        x, y, z = self.offsets.T
        empty = np.flatnonzero((y == 0) & (gaps > 1e-12 * self.half.diagonal))
        for station in np.unique(x[empty]):
            here = empty[x[empty] == station]
            heights = [curve[:, 2] for curve in self.sections("x", [station])[0]]
            inside = [(own.min() < z[here]) & (z[here] < own.max()) for own in heights]
            gaps[here[~np.any([np.zeros(len(here), bool), *inside], axis=0)]] = 0
        return gaps

    def sections(
        self, normal: str | ArrayLike, levels: ArrayLike, tolerance: float = DEFAULT_TOLERANCE
    ) -> list[list[Floats]]:
        """For each level, the (n, 3) curves in which a plane cuts this side.

        `normal` is "x" for stations, "y" for buttocks, "z" for waterlines, or any vector.
        """
        return plane_sections(self.skin, direction_of(normal), levels, tolerance)

    def whole_sections(self, normal: str | ArrayLike, levels: ArrayLike) -> list[list[Floats]]:
        """`sections` of both sides, and of any transoms."""
        return plane_sections(self.sides, direction_of(normal), levels)

    def normals_at(self, points: Floats) -> Floats:
        """Outward, and of length 1, at (n, 3) points of this side."""
        feet = nearest(self.skin, points)
        return 0.0 - self.skin.normals(feet.patch, *feet.uv.T)

    def hydrostatics(
        self,
        draft: float,
        *,
        density: float = SEA_WATER,
        kg: float | None = None,
        trim: float | None = None,
        heel: float | None = None,
    ) -> Hydrostatics:
        """`density` is in tonnes to the cubic metre; `kg` is the centre of gravity's height.

        `trim` is the draught aft less that forward. `heel`, in degrees, adds the righting arm.
        """
        return hydrostatics(self, draft, density, kg, trim, heel)

    def floating(
        self,
        tonnes: float,
        *,
        density: float = SEA_WATER,
        kg: float | None = None,
        lcg: float | None = None,
    ) -> Hydrostatics:
        """At the draught that this weight gives; and at its trim, if its x is given as `lcg`."""
        draft, trim = floating(self, tonnes, density, lcg, kg)
        return self.hydrostatics(draft, density=density, kg=kg, trim=trim)

    def righting_arms(
        self,
        draft: float,
        heels: Sequence[float] = range(0, 91, 5),
        *,
        kg: float | None = None,
        trim: float | None = None,
    ) -> list[RightingArm]:
        """At the displacement of the upright draught, and free to trim. `heels` are degrees."""
        return righting_arms(self, draft, heels, kg, trim)

    def moved(
        self, vertex: tuple[int, int], by: Sequence[float], view: str | None = None
    ) -> "Hull":
        """With one control vertex moved by (x, y, z), or by two lengths in view xy, yz or zx."""
        if view is not None and view not in VIEWS:
            raise MasklineError(f"the views are {', '.join(VIEWS)}, not {view!r}")
        axes, net = list(VIEWS[view]) if view else [0, 1, 2], self.surface.net.copy()
        if len(by) != len(axes):
            raise MasklineError(f"the move needs {len(axes)} lengths, but has {len(by)}")
        (i, j), (rows, columns) = vertex, net.shape[:2]
        if not (0 <= i < rows and 0 <= j < columns):
            last = (rows - 1, columns - 1)
            raise MasklineError(f"there is no vertex {(i, j)}: they run from (0, 0) to {last}")
        net[i, j, axes] += by
        return self.with_net(net)

    def with_net(self, net: ArrayLike) -> "Hull":
        return replace(self.fitted, surface=self.surface.with_net(net), left_out=None)

    def faired(self, within: float | None = None) -> "Hull":
        """With smoother curvature, and no point moved by more than `within`.

        By default that is a five-hundredth of the breadth.
        """
        breadth = 2 * float(self.bounds[1, 1])
        distance = DEFAULT_SHARE * breadth if within is None else within
        return self.with_net(faired(self.surface, distance).net)

    def curvatures(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """Gaussian and mean, at parameters of the surface. Both are positive where it is convex."""
        return curvatures(self.surface, u, v)

    def intersection(
        self, other: "Hull | Surface", tolerance: float = DEFAULT_TOLERANCE
    ) -> list[Floats]:
        """The (n, 3) curves in which this hull meets another, or a surface; decks are left out."""
        theirs = other.sides if isinstance(other, Hull) else other
        return intersection(self.sides, theirs, tolerance)

    def model(self, tolerance: float | None = None) -> "Model":
        """Both sides and the deck as a closed mesh, for `draw` and `shade`."""
        return tessellate(self.half.with_mirror_image(), tolerance)

    def save(self, path: FilePath) -> None:
        """As a .hull file, which `load_hull` and every command that takes a model can read."""
        write_file(path, self.file_bytes(), "hull")

    def file_bytes(self) -> bytes:
        names = ("name", "units", "bow", "perpendiculars", "design_draft", "stations", "offsets")
        spline = {name: getattr(self.surface, name) for name in ("u_knots", "v_knots", "net")}
        named = {"named_rows": self.named_rows} if self.named_rows else {}
        return write_hull_file(
            {name: getattr(self.fitted, name) for name in names} | spline | named
        )

    def __repr__(self) -> str:
        rows, columns = self.surface.net.shape[:2]
        return f"<Hull {self.name!r}: {rows} × {columns} control vertices>"


def direction_of(normal: str | ArrayLike) -> Floats:
    if isinstance(normal, str):
        if normal not in ("x", "y", "z"):
            raise MasklineError(f"a plane's normal is x, y, z or a vector, not {normal!r}")
        return np.eye(3)["xyz".index(normal)]
    vector = np.asarray(normal, np.float64)
    if vector.shape != (3,) or not 0 < np.abs(vector).max() < np.inf:
        raise MasklineError(f"a plane's normal must be three numbers, not all 0: {normal!s}")
    return unit(vector / np.abs(vector).max())
