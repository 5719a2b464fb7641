"""Solids, surfaces and lines for scenes. Each is a `Model`, so they add, move, turn and scale.

`lines` rules a shape: so many equal steps each way, or one number for both. The lines are edges of
its own facets, so they are never broken.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plotter import shapes as plain
from plotter.base.arrays import Floats, Ints, offsets_of, unit
from plotter.base.placing import affine, numbers
from plotter.errors import MasklineError
from plotter.model import IndexLists, Model
from plotter.surfaces.grids import PointGrid, welded
from plotter.surfaces.quadrilaterals import faces_of

__all__ = [
    "box",
    "cone",
    "cylinder",
    "extrusion",
    "height_field",
    "parametric",
    "polylines",
    "sphere",
    "torus",
]

Counts = int | Sequence[int]
Span = tuple[float, float]
_MOST_FACES = 20_000_000
_TURN = (0.0, 2 * math.pi)


def box(
    low: ArrayLike = (0, 0, 0), high: ArrayLike = (1, 1, 1), *, lines: Counts = 0, name: str = "box"
) -> Model:
    """Between two opposite corners. `lines` are bands round it, across x, y and z."""
    corners = np.sort([numbers(low, "a corner"), numbers(high, "a corner")], axis=0)
    bands = []
    for axis, count in enumerate(_counts(lines, "lines", 3)):
        band = corners[
            np.roll([[0, 0, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [0, 0, 0]], axis, 1), [0, 1, 2]
        ]
        for level in np.linspace(corners[0, axis], corners[1, axis], count + 1)[1:-1]:
            bands.append(np.where(np.arange(3) == axis, level, band))
    return _with_paths(plain.box(corners[0], corners[1], name).replace(precision=0), bands)


def sphere(
    centre: ArrayLike = (0, 0, 0),
    radius: float = 1.0,
    *,
    lines: Counts = 0,
    sides: int = 96,
    name: str = "sphere",
) -> Model:
    """`lines` are meridians and parallels, about z."""
    size, (around,) = _length(radius, "the radius"), _counts(sides, "sides", 1, least=3)

    def at(turn: Floats, down: Floats) -> tuple[Floats, ...]:
        return np.sin(down) * np.cos(turn), np.sin(down) * np.sin(turn), -np.cos(down)

    steps = around, (around + 1) // 2
    ball = parametric(at, _TURN, (0, math.pi), lines=lines, steps=steps, name=name)
    return ball.transformed(affine(size * np.eye(3), shift=numbers(centre, "the centre")))


def cylinder(
    start: ArrayLike = (0, 0, 0),
    end: ArrayLike = (0, 0, 1),
    radius: float = 1.0,
    *,
    lines: Counts = 0,
    sides: int = 96,
    name: str = "cylinder",
) -> Model:
    """Between the middles of its two ends. `lines` run along it, and round it."""
    return cone(start, end, radius, radius, lines=lines, sides=sides, name=name)


def cone(
    start: ArrayLike = (0, 0, 0),
    end: ArrayLike = (0, 0, 1),
    radius: float = 1.0,
    end_radius: float = 0.0,
    *,
    lines: Counts = 0,
    sides: int = 96,
    name: str = "cone",
) -> Model:
    """From the middle of its base to its tip, or with an `end_radius` to a second flat end."""
    base = numbers(start, "the start")
    axis, wide = numbers(end, "the end") - base, _length(radius, "the radius")
    narrow = _length(end_radius, "the end's radius") if end_radius else 0.0
    if not axis.any():
        raise MasklineError(f"the start and the end are both {base.tolist()}")
    across = unit(np.cross(np.cross(axis, np.eye(3)[np.abs(axis).argmin()]), axis))
    frame = np.column_stack([across, np.cross(unit(axis), across), axis])

    def at(turn: Floats, up: Floats) -> Floats:
        reach = wide + (narrow - wide) * up
        return np.tensordot(frame, [reach * np.cos(turn), reach * np.sin(turn), up], 1)

    steps = _counts(sides, "sides", 1, least=3)[0], 1
    points = _sampled(at, _TURN, (0, 1), steps, lines)
    return _ruled(points, lines, name, is_capped=True).moved(*base)


def torus(
    centre: ArrayLike = (0, 0, 0),
    radius: float = 3.0,
    tube_radius: float = 1.0,
    *,
    lines: Counts = 0,
    sides: int = 128,
    name: str = "torus",
) -> Model:
    """About z, with `radius` to the middle of the tube. `lines` run round it, and along it."""
    large, small = _length(radius, "the radius"), _length(tube_radius, "the tube's radius")
    (around,) = _counts(sides, "sides", 1, least=6)

    def at(turn: Floats, roll: Floats) -> tuple[Floats, ...]:
        reach = large + small * np.cos(roll)
        return reach * np.cos(turn), reach * np.sin(turn), small * np.sin(roll)

    ring = parametric(at, _TURN, _TURN, lines=lines, steps=(around, around // 2), name=name)
    return ring.moved(*numbers(centre, "the centre"))


def extrusion(
    outline: ArrayLike,
    height: float = 1.0,
    *,
    holes: Iterable[ArrayLike] = (),
    lines: int = 0,
    name: str = "extrusion",
) -> Model:
    """An outline of (x, y) points, raised from z = 0. `lines` are level bands round it."""
    import shapely

    from plotter.ink.regions import triangles_in

    rings = [_path(ring, "an outline", 2, 3) for ring in (outline, *holes)]
    polygon = shapely.remove_repeated_points(shapely.Polygon(rings[0], rings[1:]))
    if not polygon.is_valid:
        raise MasklineError(f"the outline is no simple shape: {shapely.is_valid_reason(polygon)}")
    polygon, top = shapely.geometry.polygon.orient(polygon), _length(height, "the height")
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
    caps = list(triangles_in(polygon)) if rings[1:] else [rings[0][:-1]]
    caps = [cap if shapely.is_ccw(shapely.LinearRing(cap)) else cap[::-1] for cap in caps]

    def at(z: ArrayLike, flat: Floats) -> Floats:
        return np.insert(flat, 2, z, axis=1)

    faces = [at(0, cap[::-1]) for cap in caps] + [at(top, cap) for cap in caps]
    for ring in rings:
        sides = np.stack([ring[:-1], ring[1:], ring[1:], ring[:-1]], axis=1)
        faces += [at([0, 0, top, top], side) for side in sides]
    vertices, indices = np.unique(np.concatenate(faces), axis=0, return_inverse=True)
    lists = IndexLists(indices.ravel(), offsets_of([len(face) for face in faces]))
    levels = np.linspace(0, top, _counts(lines, "lines", 1)[0] + 1)[1:-1]
    solid = Model(vertices, lists, object_names=[name], precision=0)
    return _with_paths(solid, [at(z, ring) for z in levels for ring in rings])


def height_field(
    heights: ArrayLike | Callable[[Floats, Floats], ArrayLike],
    x: Span = (-1.0, 1.0),
    y: Span = (-1.0, 1.0),
    *,
    lines: Counts = 0,
    steps: Counts = 100,
    name: str = "height field",
) -> Model:
    """z = heights(x, y), of arrays; or a table of z, whose rows run along x, from the least y."""
    if callable(heights):
        return parametric(
            lambda u, v: (u, v, heights(u, v)), x, y, lines=lines, steps=steps, name=name
        )
    table = _path(heights, "a table of heights", None, 2).T
    own = len(table) - 1, table.shape[1] - 1
    return _ruled(_sampled(lambda u, v: (u, v, table), x, y, own, 0), lines, name)


def parametric(
    function: Callable[[Floats, Floats], Any],
    u: Span = (0.0, 1.0),
    v: Span = (0.0, 1.0),
    *,
    lines: Counts = 0,
    steps: Counts = 100,
    name: str = "surface",
) -> Model:
    """`function(u, v)` takes arrays, and gives x, y and z. Seams and poles close by themselves."""
    return _ruled(_sampled(function, u, v, steps, lines), lines, name)


def polylines(paths: Iterable[ArrayLike], *, on: Model | None = None, name: str = "lines") -> Model:
    """Lines alone, each from (n, 3) points. They can be laid `on` a model, and then added to it."""
    given = [_path(path, "each path", 3, 2) for path in paths]
    if on is not None and given:
        from plotter.topology.draping import draped

        given = draped(given, on)
    if not given:
        raise MasklineError("there are no lines" + ", once they are laid on the model" * bool(on))
    offsets = offsets_of([len(path) for path in given])
    lines = IndexLists(np.arange(offsets[-1]), offsets)
    return Model(np.concatenate(given), lines=lines, object_names=[name], precision=0)


def _with_paths(solid: Model, paths: Sequence[Floats]) -> Model:
    if not paths:
        return solid
    return (solid + polylines(paths)).replace(object_names=solid.object_names, line_objects=None)


def _sampled(
    function: Callable[..., Any], u: Span, v: Span, steps: Counts, lines: Counts
) -> Floats:
    """(rows, columns, 3), with so many more steps that each line falls on one."""
    pairs = zip(_counts(steps, "steps", least=1), _counts(lines, "lines"), strict=True)
    counts = [math.ceil(wanted / (ruled or 1)) * (ruled or 1) for wanted, ruled in pairs]
    if math.prod(counts) > _MOST_FACES:
        raise MasklineError(f"{counts[0]:,} × {counts[1]:,} steps make over {_MOST_FACES:,} faces")
    spans = numbers(u, "a range", 2), numbers(v, "a range", 2)
    places = [np.linspace(a, b, count + 1) for (a, b), count in zip(spans, counts, strict=True)]
    us, vs = np.meshgrid(*places, indexing="ij")
    found = function(us, vs)
    try:
        x, y, z = (np.broadcast_to(np.asarray(part, float), us.shape) for part in found)
    except (TypeError, ValueError):
        raise MasklineError("the function must give x, y and z, each shaped like u") from None
    points = np.stack([x, y, z], axis=-1)
    if (bad := ~np.isfinite(points).all(axis=-1)).any():
        raise MasklineError(f"the surface is not finite at ({us[bad][0]:g}, {vs[bad][0]:g})")
    return points


def _ruled(points: Floats, lines: Counts, name: str, is_capped: bool = False) -> Model:
    middle = points.mean(axis=(0, 1))
    vertices, (grid,) = welded([PointGrid(name, points - middle)])
    faces: IndexLists | list[Ints] = faces_of([grid])[0]
    if is_capped:
        faces = [*faces, *(cap for cap in (grid[:0:-1, 0], grid[1:, -1]) if cap[0] != cap[1])]
    paths: dict[bytes, Ints] = {}
    for rows, count in zip((grid, grid.T), _counts(lines, "lines"), strict=True):
        places = np.linspace(0, len(rows) - 1, count and count + 1).round().astype(int)
        paths |= {row.tobytes(): row for row in rows[places] if (row != row[0]).any()}
    return Model(
        vertices + middle, faces, lines=[*paths.values()], object_names=[name], precision=0
    )


def _counts(given: Counts, what: str, ways: int = 2, least: int = 0) -> list[int]:
    counts = list(given) if isinstance(given, Iterable) else [given] * ways
    if len(counts) != ways or not all(
        isinstance(n, Integral) and least <= n <= 1e6 for n in counts
    ):
        several = f", or {ways} of them" * (ways > 1)
        raise MasklineError(f"{what} is a whole number from {least}{several}, not {given!r}")
    return [int(count) for count in counts]


def _length(given: float, what: str) -> float:
    if not (length := float(numbers(given, what, 1)[0])) > 0:
        raise MasklineError(f"{what} must be above 0, not {given}")
    return length


def _path(given: ArrayLike, what: str, columns: int | None, least: int) -> Floats:
    try:
        array = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.empty(0)
    is_shaped = array.ndim == 2 and array.shape[1] == (columns or max(array.shape[1], 2))
    if not is_shaped or len(array) < least or not np.isfinite(array).all():
        raise MasklineError(
            f"{what} needs {least} rows or more, of {columns or 'its'} finite numbers"
        )
    return array
