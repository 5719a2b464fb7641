"""Hydrostatic curves for the pen, with the draught upwards; and curves of righting arms."""

import math
from collections.abc import Sequence

import numpy as np

from maskline.hull.hull import Hull
from maskline.hull.hydrostatics import Hydrostatics
from maskline.hull.lines import round_step
from maskline.hull.projections import figure
from maskline.hull.stability import RightingArm
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes, merged_layers
from plotter.errors import MasklineError
from plotter.sheets.lettering import letter

_CHARTS = {
    "Displacement, t": {"displacement_tonnes": ""},
    "Areas, {0}^2": {"wetted_area": "wetted", "waterplane_area": "waterplane"},
    "Centres along x, {0}": {"lcb": "LCB", "lcf": "LCF"},
    "Tonnes to the centimetre": {"tonnes_per_cm": ""},
    "Centre of buoyancy KB, {0}": {"kb": ""},
    "Transverse metacentre KM, {0}": {"km_transverse": ""},
    "Longitudinal metacentre KM, {0}": {"km_longitudinal": ""},
    "Coefficients": {
        "block_coefficient": "block",
        "prismatic_coefficient": "prismatic",
        "waterplane_coefficient": "waterplane",
        "midship_coefficient": "midship",
    },
}
_SIZE, _PITCH, _TEXT = np.array([52.0, 64.0]), np.array([68.0, 86.0]), 2.2
_WIDE_SIZE = np.array([170.0, 100.0])


def usual_drafts(hull: Hull, trim: float | None = None) -> list[float]:
    """At round figures from the keel, and last at the sheer."""
    low, high = hull.keel - hull.base, hull.lowest_sheer[1] - hull.base
    if not high > low:
        raise MasklineError("the sheer comes down to the keel, so the hull floats at no draught")
    high -= abs(trim or 0) * 0.6  # an end, with any overhang, is that much deeper
    if not high > low:
        raise MasklineError(f"a trim of {trim:g} puts the sheer under water at any draught")
    step = round_step((high - low) / 24, hull.units == "in")
    drafts = step * np.arange(math.ceil(low / step + 0.5), math.ceil(high / step - 0.01))
    return [float(f"{draft:.12g}") for draft in (*drafts, high)]


def curves_sheet(hull: Hull, rows: Sequence[Hydrostatics]) -> Drawing:
    if len({row.draft for row in rows}) < 2:
        raise MasklineError("curves need two draughts or more")
    rows = sorted(rows, key=lambda row: row.draft)
    heading = f"{' '.join(hull.name.split())[:50]}: hydrostatics against draught in {hull.units}"
    layers = [Layer("text", letter(heading, (0, _SIZE[1] + 8), 4))]
    for number, (title, names) in enumerate(_CHARTS.items()):
        corner = _PITCH * (number % 4, -(number // 4))
        layers += _chart(title.format(hull.units), names, rows).mapped(corner.__add__).layers
    return Drawing(merged_layers(layers), needs_ordering=True)


def _chart(title: str, names: dict[str, str], rows: Sequence[Hydrostatics]) -> Drawing:
    drafts = np.array([row.draft for row in rows])
    values = np.array([[getattr(row, name) for row in rows] for name in names])
    across, up = _ticks(values, 4), _ticks(np.r_[0, drafts], 6)
    xs, ys, layers, text = _axes(title, across, up, _SIZE)
    for number, (name, own) in enumerate(zip(names.values(), values, strict=True)):
        curve = np.c_[np.interp(own, across, xs), np.interp(drafts, up, ys)]
        x, y = curve[round((len(curve) - 1) * (0.85 - 0.2 * number))]
        side, align = (-1.5, "right") if x > _SIZE[0] / 2 else (1.5, "left")
        ink = [Strokes.from_paths([curve]), letter(name, (x + side, y), _TEXT, align=align)]
        layers.append(Layer(f"curves {number + 1}", Strokes.joined(ink), number + 1))
    return Drawing((*layers, Layer("text", Strokes.joined(text))))


def righting_sheet(
    hull: Hull, states: Sequence[Hydrostatics], curves: Sequence[Sequence[RightingArm]]
) -> Drawing:
    """A curve for each state of loading: of GZ, or without a centre of gravity, of KN."""
    name = "KN" if curves[0][0].gz is None else "GZ"
    points = [
        np.array(sorted((a.heel, a.kn if a.gz is None else a.gz) for a in own)) for own in curves
    ]
    heels, arms = np.concatenate(points).T
    across, up = _ticks(heels, 9), _ticks(np.r_[0, arms], 8)
    xs, ys, layers, text = _axes("Heel, degrees", across, up, _WIDE_SIZE)
    heading = f"{' '.join(hull.name.split())[:50]}: righting arm {name} in {hull.units}"
    text.append(letter(heading, (0, _WIDE_SIZE[1] + 8), 4))
    zero = float(np.interp(0, up, ys))
    text.append(Strokes.from_segments([[(0, zero), (_WIDE_SIZE[0], zero)]]))
    for number, (state, own) in enumerate(zip(states, points, strict=True)):
        curve = np.c_[np.interp(own[:, 0], across, xs), np.interp(own[:, 1], up, ys)]
        label, (x, y) = f"{figure(state.displacement_tonnes, 4)} t", curve[curve[:, 1].argmax()]
        ink = [Strokes.from_paths([curve]), letter(label, (x, y + 1.5), _TEXT, align="centre")]
        layers.append(Layer(f"curves {number + 1}", Strokes.joined(ink), 2 + number % 3))
    return Drawing((*layers, Layer("text", Strokes.joined(text))), needs_ordering=True)


def _axes(
    title: str, across: Floats, up: Floats, size: Floats
) -> tuple[Floats, Floats, list[Layer], list[Strokes]]:
    """Where the ticks are on the paper, the grid, and the lettering."""
    xs, ys = np.linspace(0, size[0], len(across)), np.linspace(0, size[1], len(up))
    grid = [[(x, 0), (x, size[1])] for x in xs] + [[(0, y), (size[0], y)] for y in ys]
    text = [letter(title, (size[0] / 2, -10), 1.15 * _TEXT, align="centre")]
    for tick, x in zip(across, xs, strict=True):
        text.append(letter(figure(tick), (x, -2), _TEXT, align="centre", vertical="top"))
    for tick, y in zip(up, ys, strict=True):
        text.append(letter(figure(tick), (-1.5, y), _TEXT, align="right", vertical="middle"))
    return xs, ys, [Layer("grid", Strokes.from_segments(grid), 5, "#b0b0b0", 0.13)], text


def _ticks(values: Floats, count: int) -> Floats:
    low, high = float(values.min()), float(values.max())
    step = round_step(max(high - low, 0.01 * abs(high), 1e-6) / count)
    first = math.floor(low / step + 1e-6)
    last = max(math.ceil(high / step - 1e-6), first + 1)
    return step * np.arange(first, last + 1, dtype=np.float64)
