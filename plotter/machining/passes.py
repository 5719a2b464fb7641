"""A finishing path: passes along x, closer together on slopes and in hollows.

It cannot gouge. The ball that is lowered onto the mesh is larger than the cutter by four margins:
the mesh's tolerance; what a straight move between two near, clear points can cut from a corner;
the thinning of those points; and the rounding of the G-code.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from plotter.base import progress
from plotter.base.arrays import Flags, Floats
from plotter.base.compiled import on_all_cores
from plotter.errors import MasklineError
from plotter.machining.drop import Terrain
from plotter.surfaces import Surface, tessellate
from plotter.surfaces.tessellation import FINEST_TOLERANCE

CLEARANCE_MM = 5.0
MOST_SAMPLES = 20_000_000
HALVINGS = 4  # of the step between passes, which holds the scallop up to a slope of 86°
# Shares of the allowance. The mesh, the thinning and the rounding can each err both ways.
_MESH, _CORNER, _THINNING, _ROUNDING = 0.3, 0.2, 0.075, 0.025
_WINDOW = 200  # passes among which the nearest is taken next

_Run = tuple[Floats, Floats]  # the (x, y) of the two ends of a pass


@dataclass(frozen=True)
class Cutter:
    diameter_mm: float = 6.0
    scallop_mm: float = 0.05
    allowance_mm: float = 0.02  # the most that is left on, under the scallops, for safety's sake

    def __post_init__(self) -> None:
        if not 0.05 <= self.diameter_mm <= 1000:
            raise MasklineError(
                f"the cutter is from 0.05 to 1000 mm across, not {self.diameter_mm:g}"
            )
        for what, least in (("scallop", 1e-4), ("allowance", 0.004)):
            if not least <= (value := getattr(self, f"{what}_mm")) <= self.radius / 2:
                limits = f"from {least:g} mm to a quarter of the cutter's diameter"
                raise MasklineError(f"the {what} must be {limits}, not {value:g}")

    @property
    def radius(self) -> float:
        return self.diameter_mm / 2

    @property
    def step_over(self) -> float:
        """A little under what leaves the scallop on a flat, so that gentle slopes need no more."""
        return 0.9 * 2 * math.sqrt(self.scallop_mm * (self.diameter_mm - self.scallop_mm))

    @property
    def longest_move(self) -> float:
        """Between points that clear the part by the corner's margin, this much stays clear."""
        return 2 * math.sqrt(self.diameter_mm * _CORNER * self.allowance_mm)


@dataclass(frozen=True, eq=False)
class Toolpath:
    """Cuts, as (n, 3) positions of the cutter's tip. Between them it rises to `safe_z`."""

    cutter: Cutter
    cuts: list[Floats]
    safe_z: float

    @property
    def length_mm(self) -> float:
        return float(sum(np.linalg.norm(np.diff(cut, axis=0), axis=1).sum() for cut in self.cuts))


def mounted(surface: Surface, mm_per_unit: float, upside_down: bool = False) -> Surface:
    """In millimetres, and perhaps turned over about x."""
    turn = -1 if upside_down else 1
    return surface.transformed(np.diag([1.0, turn, turn, 1.0]) * mm_per_unit)


def finishing_path(part: Surface, cutter: Cutter, floor: float | None = None) -> Toolpath:
    """For all that can be reached from above. The tip stays above `floor`, or the part's bottom."""
    low, high = part.bounds
    floor = float(low[2]) if floor is None else floor
    if floor > high[2]:
        raise MasklineError(f"the floor, at z = {floor:g} mm, is above the part's top, {high[2]:g}")
    width, depth = high[:2] - low[:2] + cutter.diameter_mm
    tolerance = _MESH * cutter.allowance_mm / max(part.diagonal, 1e-9)
    samples = width / cutter.longest_move * depth / cutter.step_over
    if samples > MOST_SAMPLES or tolerance < FINEST_TOLERANCE:
        raise MasklineError(
            f"a part of {width:,.0f} × {depth:,.0f} mm is too large for so fine a finish: "
            "give a smaller --scale, or a larger --cutter, --scallop or --allowance"
        )
    mesh = tessellate(part, min(tolerance, 1))
    xs, ys = (
        np.linspace(low[k] - cutter.radius, high[k] + cutter.radius, math.ceil(size / step) + 1)
        for k, size, step in ((0, width, 0.8 * cutter.longest_move), (1, depth, cutter.step_over))
    )
    mill = _Mill(Terrain.of(mesh.vertices[mesh.faces.indices.reshape(-1, 3)]), cutter, floor, xs)
    bands = progress.track("Spacing passes", on_all_cores(mill.band, pairwise(ys)), len(ys) - 1)
    routes = _routes([run for band in bands for run in band], cutter.diameter_mm)
    cuts = list(progress.track("Following passes", on_all_cores(mill.cut, routes), len(routes)))
    if not cuts:
        raise MasklineError("the cutter touches nothing above the floor")
    return Toolpath(cutter, cuts, float(mesh.bounds[1, 2]) + cutter.allowance_mm + CLEARANCE_MM)


@dataclass(frozen=True, eq=False)
class _Mill:
    """Heights are those of the ball's centre."""

    terrain: Terrain
    cutter: Cutter
    floor: float
    xs: Floats  # where passes are compared

    @property
    def lowest(self) -> float:
        return self.floor + self.cutter.radius

    def heights(self, x: Floats, y: Floats | float) -> Floats:
        margin = (_MESH + _CORNER + _THINNING + _ROUNDING) * self.cutter.allowance_mm
        return self.terrain.heights(x, y, self.cutter.radius + margin, self.lowest)

    def band(self, ys: tuple[float, float]) -> list[_Run]:
        """The pass at the first y, and those that are needed before the second."""
        near, far = (self.heights(self.xs, y) for y in ys)
        everywhere = np.ones(len(self.xs), bool)
        between = self._between(ys, near, far, everywhere, HALVINGS)
        return [*self._runs(ys[0], near > self.lowest), *between]

    def _between(
        self, ys: tuple[float, float], near: Floats, far: Floats, asked: Flags, halvings: int
    ) -> Iterator[_Run]:
        if not halvings or not asked.any():
            return
        y, middle = (ys[0] + ys[1]) / 2, np.full(len(self.xs), self.lowest)
        middle[asked] = self.heights(self.xs[asked], y)
        rough = self._scallops(ys[1] - ys[0], near, middle, far) > self.cutter.scallop_mm
        at_rim = (np.minimum(near, far) <= self.lowest) & (
            np.max([near, middle, far], 0) > self.lowest
        )
        needed = asked & self._widened(asked & (rough | at_rim))
        yield from self._between((ys[0], y), near, middle, needed, halvings - 1)
        yield from self._runs(y, needed & (middle > self.lowest))
        yield from self._between((y, ys[1]), middle, far, needed, halvings - 1)

    def _scallops(self, step: float, near: Floats, middle: Floats, far: Floats) -> Floats:
        """The ridge between two passes, in the plane across them. A hollow makes it higher."""
        rises = np.abs(np.diff(middle)) / (self.xs[1] - self.xs[0])
        cosine = 1 / np.hypot(1, np.minimum(np.r_[0, rises], np.r_[rises, 0]))
        apart, radius = np.hypot(step, (far - near) * cosine), self.cutter.radius
        hollow = np.maximum((near + far) / 2 - middle, 0) * cosine * step / apart
        # A sharp valley that lies off the middle is up to twice as deep as it seems there.
        return radius - np.sqrt(np.maximum(radius**2 - apart**2 / 4, 0)) + 2 * hollow

    def _widened(self, flags: Flags) -> Flags:
        """By the cutter's radius each way, so that short passes become fewer and longer."""
        reach = math.ceil(self.cutter.radius / (self.xs[1] - self.xs[0]))
        return np.convolve(flags, np.ones(2 * reach + 1))[reach:-reach] > 0

    def _runs(self, y: float, flags: Flags) -> Iterator[_Run]:
        """Each goes on for a step, or to where the ball is about to roll off the part."""
        starts, stops = np.flatnonzero(np.diff(np.r_[0, flags, 0])).reshape(-1, 2).T
        on, off = (
            self.xs[np.concatenate([starts, stops - 1])],
            self.xs.take(np.concatenate([starts - 1, stops]), mode="clip"),
        )
        for _ in range(8):
            middle = (on + off) / 2
            touches = self.heights(middle, y) > self.lowest
            on, off = np.where(touches, middle, on), np.where(touches, off, middle)
        for start, end in on.reshape(2, -1).T:
            yield np.array([start, y]), np.array([end, y])

    def cut(self, route: list[Floats]) -> Floats:
        legs = [self._follow(start, end) for start, end in pairwise(route)]
        return np.concatenate([legs[0][:1], *(leg[1:] for leg in legs)]) - (
            0,
            0,
            self.cutter.radius,
        )

    def _follow(self, start: Floats, end: Floats) -> Floats:
        """(n, 3): the ball rolls over the part, along a line that is straight in plan."""
        length, longest = max(math.dist(start, end), 1e-12), self.cutter.longest_move

        def plan(along: Floats) -> Floats:
            return start + along[:, None] / length * (end - start)

        along = np.linspace(0, length, math.ceil(length / (0.8 * longest)) + 1)
        z = self.heights(*plan(along).T)
        for last_try in (False,) * 8 + (True,):
            long = np.flatnonzero(np.hypot(np.diff(along), np.diff(z)) > longest)
            if not len(long):
                break
            if last_try:  # a cliff: go straight up or down on its low side
                more, high = along[long + (z[long] > z[long + 1])], np.maximum(z[long], z[long + 1])
            else:
                more = (along[long] + along[long + 1]) / 2
                high = self.heights(*plan(more).T)
            along, z = np.insert(along, long + 1, more), np.insert(z, long + 1, high)
        thinning = _THINNING * self.cutter.allowance_mm
        line = shapely.simplify(shapely.linestrings(along, z), thinning, preserve_topology=False)
        along, z = shapely.get_coordinates(line).T
        return np.column_stack([plan(along), z])


def _routes(runs: list[_Run], longest_link: float) -> list[list[Floats]]:
    """The passes, back and forth. The cutter stays down where the next one starts nearby."""
    ends, waiting = np.array(runs), list(range(min(len(runs), _WINDOW)))
    routes: list[list[Floats]] = []
    for following in range(_WINDOW, _WINDOW + len(runs)):
        here = routes[-1][-1] if routes else ends[0, 0]
        gaps = np.linalg.norm(ends[waiting] - here, axis=2)
        choice, side = divmod(int(gaps.argmin()), 2)
        if not routes or gaps.min() > longest_link:
            routes.append([])
        routes[-1].extend(ends[waiting.pop(choice), [side, 1 - side]])
        waiting += [following] * (following < len(runs))
    return routes
