"""Stations at full size, on one large sheet or on pages that are taped together."""

import math
from collections.abc import Sequence

import numpy as np

from maskline.hull import lines
from maskline.hull.hull import Hull
from maskline.hull.projections import Projections, figure, inked_once, segments_of
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes, box_around
from plotter.errors import MasklineError, note
from plotter.sheets.composing import MARGIN_MM
from plotter.sheets.lettering import letter
from plotter.sheets.paper_sizes import LONGEST_SIDE_MM, paper_size_mm
from plotter.sheets.splitting import CROSS_MM, split

_TOLERANCE_MM, _TEXT_MM, _RULE_MM = 0.05, 6.0, 100.0


def templates(
    hull: Hull, stations: Sequence[float] | None = None, waterlines: Sequence[float] | None = None
) -> Drawing:
    """The stations at full size, with centre line and waterlines, on a sheet as large as they need.

    One station is drawn whole; several are nested, with those of the forebody on the right.
    """
    xs = (
        lines.usual_levels(hull, "x")
        if stations is None
        else lines.checked_levels(hull, "x", stations)
    )
    zs = (
        lines.usual_levels(hull, "z")
        if waterlines is None
        else lines.checked_levels(hull, "z", waterlines)
    )
    tolerance = np.clip(_TOLERANCE_MM / hull.unit_mm / hull.diagonal, 1e-8, 1e-4)
    frames, text, empty = [], [], []
    for x, curves in zip(xs.tolist(), hull.sections("x", xs, tolerance), strict=True):
        half = segments_of(curves)[..., 1:] * hull.unit_mm
        sides = [-1, 1] if len(xs) == 1 else [int(Projections.of(hull).side_of(x))]
        if stations is not None and not curves:
            empty.append(figure(x))
        for side in sides if curves else ():
            frames.append(half * (side, 1))
            tip = max(frames[-1].reshape(-1, 2).tolist(), key=lambda point: point[1])
            text.append(letter(f" x {figure(x)}", tip, _TEXT_MM, angle=90, vertical="middle"))
    if frames and empty:
        note(f"the hull has no breadth at x = {', '.join(empty)}, so there is no template for it")
    if not frames:
        raise MasklineError("the hull has no breadth at those stations")
    outlines = inked_once(np.concatenate(frames))
    rules, names = _rules(hull, zs, box_around(outlines.points))
    layers = (
        Layer("stations", outlines),
        Layer("grid", rules, 3),
        Layer("sheet", Strokes.joined(text + names)),
    )
    left, bottom, right, top = Drawing(layers).bounds()
    size = (math.ceil(right - left + 2 * MARGIN_MM), math.ceil(top - bottom + 2 * MARGIN_MM))
    if max(size) > LONGEST_SIDE_MM:
        raise MasklineError(
            f"at full size the stations take {max(size) / 1000:,.0f} m of paper, past the limit of "
            f"{LONGEST_SIDE_MM // 1000} m: are the units really {hull.units}?"
        )
    sheet = Drawing(layers, paper_mm=size, needs_ordering=True)
    return sheet.mapped(lambda points: points - (left, bottom) + MARGIN_MM)


def _rules(
    hull: Hull, zs: Floats, box: tuple[float, float, float, float]
) -> tuple[Strokes, list[Strokes]]:
    """The centre line, the waterlines, and a rule by which to check that nothing was scaled."""
    left, bottom, right, top = box
    levels = [(z, z * hull.unit_mm) for z in zs.tolist() if bottom <= z * hull.unit_mm <= top]
    under = bottom - 4 * _TEXT_MM
    rules: list[list[tuple[float, float]]] = [[(0, bottom - _TEXT_MM), (0, top)]]
    rules += [[(left, y), (right, y)] for _, y in levels]
    rules.append([(0, under + 3), (0, under), (_RULE_MM, under), (_RULE_MM, under + 3)])
    names = [letter(f" WL {figure(z)}", (0, y + 2), _TEXT_MM) for z, y in levels]
    names.append(letter(f"{_RULE_MM:g} mm", (_RULE_MM / 2, under + 2), 4, align="centre"))
    title = f"{' '.join(hull.name.split())[:40]}, full size, lengths in {hull.units}  "
    names.append(letter(title, (0, under), 4, align="right"))
    return Strokes.from_paths(rules), names


def pages(sheet: Drawing, paper: str) -> dict[str, Drawing]:
    """A sheet cut into pages, by names such as "r1c2", with crosses where their corners meet.

    Rows count from the bottom. A page on which there would be only the grid is left out.
    """
    size = paper_size_mm(paper)
    step = np.array(size) - 2 * (MARGIN_MM + CROSS_MM / 2)
    if step.min() < 50:
        raise MasklineError(f"{paper} paper is too small for templates")
    return split(sheet, size, step, sheet.bounds()[:2], background=["grid"])
