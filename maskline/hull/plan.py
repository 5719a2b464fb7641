"""The lines plan: profile, half-breadth plan with diagonals, and body plan, on one sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from maskline.hull import lines
from maskline.hull.hull import Hull
from maskline.hull.lines import HullCut
from maskline.hull.projections import (
    DEFAULT_PAPER,
    LABEL_MM,
    Projections,
    figure,
    inked_once,
    rough_scale,
    segments_of,
    spaced,
)
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer
from plotter.errors import MasklineError
from plotter.sheets.composing import Label, Panel, compose_sheet, scale_name

_PENS = {"outline": 1, "stations": 1, "waterlines": 3, "buttocks": 4, "diagonals": 2, "grid": 5}
_WIDTHS_MM = {"outline": 0.4, "grid": 0.13}
_GRID_COLOUR = "#8a8a8a"
_ENLARGEMENTS = (10, 5, 4, 2)
_SHAPE = 0.5  # the height that the views may take, for their length
_MOST_DIAGONALS = 26

_above = partial(Label, offset_mm=(0, 1.5), height_mm=LABEL_MM, align="left", angle=90)
_below = partial(Label, offset_mm=(0, -1.5), height_mm=LABEL_MM, align="right", angle=90)
_left = partial(Label, offset_mm=(-1.5, 0), height_mm=LABEL_MM, align="right")
_right = partial(Label, offset_mm=(1.5, 0), height_mm=LABEL_MM, align="left")


@dataclass(frozen=True, eq=False)
class _Lines:
    hull: Hull
    views: Projections
    stations: list[HullCut]
    waterlines: list[HullCut]
    buttocks: list[HullCut]
    diagonals: Sequence[tuple[float, float]]
    edges: Floats  # (n, 2, 3)
    scale: float  # roughly, in millimetres to a unit

    @property
    def ends(self) -> tuple[float, float]:
        left, right = sorted(self.hull.bounds[:, 0] * self.views.forward)
        return left, right

    @property
    def breadth(self) -> float:
        return float(self.hull.bounds[1, 1])

    @property
    def top(self) -> float:
        return float(self.hull.bounds[1, 2])


def lines_plan(
    hull: Hull,
    *,
    stations: Sequence[float] | None = None,
    waterlines: Sequence[float] | None = None,
    buttocks: Sequence[float] | None = None,
    diagonals: Sequence[tuple[float, float]] | None = None,
    paper: str | None = None,
    scale: float | None = None,
    title: str | None = None,
) -> Drawing:
    """Profile, half-breadth plan, diagonals and body plan on one sheet, by default A3.

    Each diagonal is its height on the centre line and its half-breadth on the base line. `scale`
    is a ratio, 0.01 for 1:100; by default it is the largest standard one that fits.
    """
    if diagonals is not None and len(diagonals) > _MOST_DIAGONALS:
        raise MasklineError(f"there can be at most {_MOST_DIAGONALS} diagonals")
    plan = _Lines(
        hull,
        Projections.of(hull),
        lines.cuts(hull, "x", stations),
        lines.cuts(hull, "z", waterlines),
        lines.cuts(hull, "y", buttocks),
        lines.usual_diagonals(hull) if diagonals is None else diagonals,
        segments_of(hull.edges),
        rough_scale(hull, paper, scale),
    )
    profile, half_breadth = _profile(plan), _half_breadth_plan(plan)
    times = _enlargement(plan, [profile, half_breadth])

    def sheet(ratio: float | None) -> Drawing:
        body = _body_plan(plan, _to_round_scale(times or 1, ratio), ratio or 1 / 1000)
        body = replace(body, aligned=not times)
        return compose_sheet(
            [[body], [profile], [half_breadth]] if times else [[profile, body], [half_breadth]],
            title or f"{hull.name}: lines plan",
            paper=paper or DEFAULT_PAPER,
            scale=ratio,
            unit_mm=hull.unit_mm,
            fields=_particulars(plan),
        )

    # An enlarged body plan states its own scale, which the first sheet finds.
    return sheet(scale or sheet(None).facts["sheet_scale"]) if times else sheet(scale)


def _enlargement(plan: _Lines, others: list[Panel]) -> int | None:
    """A slim hull leaves room for its body plan above the profile, and larger."""
    length = plan.ends[1] - plan.ends[0]
    room = _SHAPE * length - sum(np.ptp(panel.drawing.bounds()[1::2]) for panel in others)
    depth = plan.top - plan.hull.base
    fitting = (n for n in _ENLARGEMENTS if n * depth <= room and 2 * n * plan.breadth <= length)
    return next(fitting, 1 if depth <= room else None)


def _to_round_scale(times: int, ratio: float | None) -> int:
    """As many times, or a few less, if that makes a scale such as 1:250 and not 1:187.5."""
    whole = (
        n for n in range(times, times // 2, -1) if ratio and round(1 / (ratio * n), 6) % 1 == 0
    )
    return next(whole, times)


def _particulars(plan: _Lines) -> dict[str, str]:
    hull = plan.hull
    sizes = {"Length overall": plan.ends[1] - plan.ends[0], "Breadth": 2 * plan.breadth}
    sizes["Depth"] = hull.lowest_sheer[1] - hull.base
    if hull.design_draft:
        sizes["Draught"] = hull.design_draft
    return {name: f"{figure(size, 4)} {hull.units}" for name, size in sizes.items()}


def _drawing(**segments: Floats) -> Drawing:
    return Drawing(
        tuple(
            Layer(name, inked_once(own), _PENS[name], colour, _WIDTHS_MM.get(name, 0.25))
            for name, own in segments.items()
            for colour in [_GRID_COLOUR if name == "grid" else None]
        )
    )


def _curves(cuts: list[HullCut]) -> Floats:
    return segments_of(curve for cut in cuts for curve in cut.curves)


def _grid(xs: list[float], ys: list[float], box: tuple[float, float, float, float]) -> Floats:
    left, bottom, right, top = box
    rules = [[(x, bottom), (x, top)] for x in xs] + [[(left, y), (right, y)] for y in ys]
    return np.array(rules, dtype=np.float64)


def _station_labels(plan: _Lines, y: float) -> list[Label]:
    forward = plan.views.forward
    labels = [_below(figure(cut.level), (cut.level * forward, y)) for cut in plan.stations]
    return spaced(labels, plan.scale)


def _level_labels(name: str, cuts: list[HullCut], x: float, scale: float) -> list[Label]:
    return spaced([_left(f"{name} {figure(cut.level)}", (x, cut.level)) for cut in cuts], scale)


def _profile(plan: _Lines) -> Panel:
    (left, right), base, views = plan.ends, plan.hull.base, plan.views
    xs = [cut.level * views.forward for cut in plan.stations]
    zs = [base, *(cut.level for cut in plan.waterlines)]
    drawing = _drawing(
        grid=_grid(xs, zs, (left, base, right, plan.top)),
        buttocks=views.profile(_curves(plan.buttocks)),
        outline=views.profile(plan.edges),
    )
    tops = [_above(f"B {figure(level)}", (x, plan.top)) for level, x in _buttock_ends(plan)]
    labels = [*spaced(tops, plan.scale), *_level_labels("WL", plan.waterlines, left, plan.scale)]
    return Panel(drawing, "PROFILE", [*labels, *_station_labels(plan, base)])


def _buttock_ends(plan: _Lines) -> list[tuple[float, float]]:
    """Each buttock, and how far forward it runs."""
    return [
        (cut.level, max(float(plan.views.profile(curve)[:, 0].max()) for curve in cut.curves))
        for cut in plan.buttocks
        if cut.curves
    ]


def _half_breadth_plan(plan: _Lines) -> Panel:
    """With the diagonals laid off below the centre line."""
    (left, right), views = plan.ends, plan.views
    laid_off = [
        segments_of(lines.diagonal(plan.hull, *ends), 2) * (views.forward, -1)
        for ends in plan.diagonals
    ]
    below = np.concatenate([np.empty((0, 2, 2)), *laid_off])
    bottom = float(below[..., 1].min(initial=0))
    xs = [cut.level * views.forward for cut in plan.stations]
    ys = [0, *(cut.level for cut in plan.buttocks)]
    flat_of_bottom = lines.cuts(plan.hull, "z", [plan.hull.keel])
    drawing = _drawing(
        grid=_grid(xs, ys, (left, bottom, right, plan.breadth)),
        waterlines=views.half_breadth(_curves(flat_of_bottom + plan.waterlines)),
        diagonals=below,
        outline=views.half_breadth(plan.edges),
    )
    names = [
        _left(_diagonal_name(n), (left, own[..., 1].min()))
        for n, own in enumerate(laid_off)
        if len(own)
    ]
    labels = [_left("CL", (left, 0)), *_level_labels("B", plan.buttocks, left, plan.scale), *names]
    caption = "HALF-BREADTH PLAN" + (" AND DIAGONALS" if len(below) else "")
    return Panel(drawing, caption, spaced(labels, plan.scale) + _station_labels(plan, bottom))


def _diagonal_name(number: int) -> str:
    return f"DIAG {chr(ord('A') + number)}"


def _body_plan(plan: _Lines, times: int, ratio: float) -> Panel:
    base, wide, scale = plan.hull.base, plan.breadth, plan.scale * times
    ys = [0, *(side * cut.level for cut in plan.buttocks for side in (-1, 1))]
    zs = [base, *(cut.level for cut in plan.waterlines)]
    rays = [_ray(plan, *ends) for ends in plan.diagonals]
    drawing = _drawing(
        grid=_grid(ys, zs, (-wide, base, wide, plan.top)),
        diagonals=np.reshape([ray * (side, 1) for ray in rays for side in (-1, 1)], (-1, 2, 2)),
        stations=plan.views.body(_curves(plan.stations)),
        outline=plan.views.body(plan.edges),
    )
    tips = [(cut, _breadth_at_top(cut)) for cut in plan.stations if cut.curves]
    names = [
        _above(figure(cut.level), (float(plan.views.side_of(cut.level)) * y, plan.top))
        for cut, y in tips
    ]
    under = [_below(f"B {figure(abs(y))}" if y else "CL", (y, base)) for y in ys]
    diagonals = [_right(_diagonal_name(n), tuple(ray[1])) for n, ray in enumerate(rays)]
    diagonals = [replace(one, offset_mm=(1.5, 2)) for one in diagonals]
    labels = _level_labels("WL", plan.waterlines, -wide, scale) + diagonals
    labels += spaced(names, scale) + spaced(under, scale)
    return Panel(
        drawing.mapped(lambda points: points * times),
        "BODY PLAN" + (f", SCALE {scale_name(ratio * times)}" if times > 1 else ""),
        [replace(label, at=(label.at[0] * times, label.at[1] * times)) for label in labels],
    )


def _ray(plan: _Lines, height: float, breadth: float) -> Floats:
    """A diagonal in the body plan, as far as the grid goes."""
    drop = height - plan.hull.base
    shares = np.array([max(0, (height - plan.top) / drop), min(1, plan.breadth / breadth)])
    return np.c_[shares * breadth, height - shares * drop]


def _breadth_at_top(cut: HullCut) -> float:
    points = np.concatenate(cut.curves)
    return float(points[points[:, 2].argmax(), 1])
