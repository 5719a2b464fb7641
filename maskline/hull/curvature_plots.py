"""Contours of curvature, on the hull and on its body plan: for the pen, and in colour."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from maskline.drafting import draw
from maskline.hull import lines, sampling
from maskline.hull.fairing import greatest_move
from maskline.hull.hull import Hull
from maskline.hull.projections import DEFAULT_PAPER, Projections, inked_once, segments_of, spaced
from maskline.hull.sampling import KINDS, SampledHull
from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError, note
from plotter.light import Material
from plotter.linework.extra import ExtraLines
from plotter.model import Model
from plotter.sheets.composing import Label, Panel, compose_sheet
from plotter.view import View

if TYPE_CHECKING:
    from PIL import Image

MOST_LEVELS = 40
_BODY_SHARE = 0.2  # of the hull's length: the most that a body plan's height may take
_PENS = {1: 2, -1: 3, 0: 4}  # by sign
_SHADES = {1: ((250, 170, 90), (170, 10, 20)), -1: ((120, 195, 240), (15, 45, 150))}
_ZERO_COLOUR, _STATION_COLOUR = "#2e9d42", "#a0a0a0"
_MATT = Material(ambient=0.75, diffuse=0.3, specular=0.0)  # so that a colour is the same all over


def usual_view(hull: Hull) -> View:
    """From below the bow, which is to the right."""
    return View.parallel(-72 if hull.bow == "high" else 108, -22)


def curvature_sheet(
    hull: Hull,
    kind: str = "gaussian",
    *,
    after: Hull | None = None,
    levels: Sequence[float] | None = None,
    view: View | None = None,
    paper: str | None = None,
) -> Drawing:
    """Contours of "gaussian" or "mean" curvature on the body plan and on the hull.

    With `after`, the sheet compares the two hulls at the same levels.
    """
    hulls = {"": hull.fitted} if after is None else {"BEFORE": hull.fitted, "AFTER": after}
    grids = [SampledHull.of(one.surface) for one in hulls.values()]
    values = [grid.curvature(kind) for grid in grids]
    chosen = sampling.contour_levels(values[0], kind) if levels is None else np.unique(levels)
    if not 0 < len(chosen) <= MOST_LEVELS:
        raise MasklineError(f"there must be from 1 to {MOST_LEVELS} levels")
    length, breadth, depth = np.ptp(hull.bounds, axis=0)
    times = max(1, int(min(_BODY_SHARE * length / depth, length / (2.3 * breadth * len(hulls)))))
    bodies, pictures = [], []
    for (name, one), grid, own in zip(hulls.items(), grids, values, strict=True):
        segments, numbers = grid.contours(own, chosen)
        contours = [segments[numbers == n] for n in range(len(chosen))]
        if levels is not None and len(absent := np.delete(chosen, numbers)):
            listed = ", ".join(f"{level:g}" for level in absent)
            note(
                f"the curvature is nowhere {listed}: most is within ±{sampling.usual_size(own):.2g}"
            )
        bodies.append(_body_plan(one, contours, chosen, times))
        picture = _on_hull(grid, contours, chosen, view or usual_view(hull))
        pictures.append([Panel(picture, name, aligned=False)])
    caption = "BODY PLAN" + (", BEFORE AND AFTER" if after else "")
    caption += f", {times} TIMES THE SCALE" if times > 1 else ""
    fields = {"Levels in": f"1/{hull.units}" + ("^2" if kind == "gaussian" else "")}
    if after is not None:
        fields["Greatest move"] = f"{greatest_move(hull.surface, after.surface):.3g} {hull.units}"
    return compose_sheet(
        [[_side_by_side(bodies, caption)], *pictures, [_legend(chosen, length)]],
        f"{hull.name}: {KINDS[kind]}",
        paper=paper or DEFAULT_PAPER,
        unit_mm=hull.unit_mm,
        fields=fields,
        any_scale=True,
    )


def _contour_layer(strokes: Strokes, level: float, levels: Floats) -> Layer:
    """A pen for each sign; on a screen, the stronger the curvature, the darker."""
    sign, colour = int(np.sign(level)), _ZERO_COLOUR
    if sign:
        sizes = np.sort(np.abs(levels[np.sign(levels) == sign]))
        share = np.searchsorted(sizes, abs(level)) / max(len(sizes) - 1, 1)
        pale, dark = np.array(_SHADES[sign])
        colour = "#" + bytes((pale + share * (dark - pale)).astype(np.uint8)).hex()
    return Layer(f"curvature {level:g}", strokes, _PENS[sign], colour, 0.25)


def _body_plan(hull: Hull, contours: list[Floats], levels: Floats, times: int) -> Panel:
    views = Projections.of(hull)
    stations = segments_of(curve for cut in lines.cuts(hull, "x") for curve in cut.curves)
    layers = [
        Layer("stations", inked_once(views.body(stations) * times), 5, _STATION_COLOUR, 0.13),
        Layer("outline", inked_once(views.body(segments_of(hull.edges)) * times)),
    ]
    labels = []
    for level, segments in zip(levels.tolist(), contours, strict=True):
        flat = views.body(segments) * times
        layers.append(_contour_layer(inked_once(flat), level, levels))
        if len(flat):
            labels.append(Label(f"{level:g}", _middle_of_longest(flat), height_mm=1.8))
    return Panel(
        Drawing(tuple(layers)),
        labels=spaced(labels, 30 / (times * np.ptp(hull.bounds[:, 2])), 7),
    )


def _middle_of_longest(segments: Floats) -> tuple[float, float]:
    curves = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(segments)))
    if not len(curves):
        return segments[0, 0, 0], segments[0, 0, 1]
    middle = curves[shapely.length(curves).argmax()].interpolate(0.5, normalized=True)
    return middle.x, middle.y


def _side_by_side(panels: list[Panel], caption: str) -> Panel:
    step = 1.12 * np.ptp(panels[0].drawing.bounds()[::2])
    layers, labels = list[Layer](), list[Label]()
    for number, panel in enumerate(panels):
        shift = np.array([number * step, 0])
        layers += panel.drawing.mapped(shift.__add__).layers
        labels += [replace(label, at=tuple(shift + label.at)) for label in panel.labels]
    return Panel(Drawing(tuple(layers)), caption, labels, aligned=False)


def _both_sides(grid: SampledHull) -> tuple[Floats, Ints]:
    mirrored = grid.triangles[:, ::-1] + len(grid.points)
    return np.r_[grid.points, grid.points * (1, -1, 1)], np.r_[grid.triangles, mirrored]


def _on_hull(grid: SampledHull, contours: list[Floats], levels: Floats, view: View) -> Drawing:
    points, triangles = _both_sides(grid)
    extra = []
    for level, segments in zip(levels.tolist(), contours, strict=True):
        ink = _contour_layer(Strokes.joined([]), level, levels)
        both = np.r_[segments, segments * (1, -1, 1)]
        if len(both):
            extra.append(ExtraLines(ink.name, both, ink.pen, ink.colour, ink.width_mm))
    seen = draw(Model(points, triangles), view, ["silhouettes", "borders", "creases"], extra=extra)
    renamed = (
        replace(one, name="outline") if one.name == "visible" else one for one in seen.layers
    )
    return Drawing(tuple(renamed))


def _legend(levels: Floats, length: float) -> Panel:
    step = min(0.09, 0.9 / len(levels)) * length
    layers, labels = [], []
    for n, level in enumerate(levels.tolist()):
        sample = Strokes.from_segments([[(n * step, 0), ((n + 0.7) * step, 0)]])
        layers.append(_contour_layer(sample, level, levels))
        labels.append(Label(f"{level:g}", ((n + 0.35) * step, 0), (0, -3)))
    return Panel(Drawing(tuple(layers)), labels=labels, aligned=False)


def curvature_picture(
    hull: Hull, kind: str = "gaussian", *, view: View | None = None, width: int = 1200
) -> "Image.Image":
    """The same in bands of colour: the body plan above, and the hull below. Convex is red."""
    from PIL import Image

    from maskline.shading import Values, shade

    grid, views = SampledHull.of(hull.surface), Projections.of(hull)
    values = grid.curvature(kind)
    most = float(f"{sampling.usual_size(values) / (4 if kind == 'gaussian' else 1):.1g}")
    label = f"{KINDS[kind]}, 1/{hull.units}" + ("²" if kind == "gaussian" else "")
    paint = Values(
        np.tile(values, 2),
        "vertex",
        label=label,
        colour_map="coolwarm",
        range=(-most, most),
        bands=21,
    )
    points, triangles = _both_sides(grid)
    size = (width, round(width * 0.36))
    # Seen from ahead, with the afterbody turned about so that it too faces the eye.
    fore = views.side_of(grid.points[grid.triangles, 0].mean(axis=1)) > 0
    halves = np.r_[triangles[: len(fore)][fore], triangles[len(fore) :][~fore]]
    ends = np.c_[np.abs(points[:, 0] - views.amidships), points[:, 1:]]
    parts = [
        shade(
            Model(ends, halves),
            View.named("side"),
            size=size,
            paint=replace(paint, bar=False),
            material=_MATT,
        ),
        shade(
            Model(points, triangles),
            view or usual_view(hull),
            size=size,
            paint=paint,
            material=_MATT,
        ),
    ]
    picture = Image.new("RGB", (width, 2 * size[1]))
    for number, part in enumerate(parts):
        picture.paste(part.image, (0, number * size[1]))
    return picture
