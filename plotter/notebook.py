"""How a drawing shows itself in Jupyter: a picture of its own shape, for the screen alone."""

from typing import Any

import numpy as np

from plotter.base.colours import colour_of_pen

_LONG_SIDE, _MARGIN = 14_000, 500  # hundredths of a millimetre
_THIN_MM = 0.3  # of a layer that names no width


def notebook_svg(drawing: Any) -> str:  # a Drawing, whose module imports this one
    left, bottom, right, top = drawing.bounds()
    scale = _LONG_SIDE / (max(right - left, top - bottom) or 1)
    width, height = (round(side * scale) + 2 * _MARGIN for side in (right - left, top - bottom))
    paths = []
    for layer in drawing.layers:
        points = np.rint((layer.strokes.points - (left, top)) * (scale, -scale) + _MARGIN)
        moves = np.full(len(points), "L")
        moves[layer.strokes.offsets[:-1]] = "M"
        data = "".join(map("{}{:.0f},{:.0f}".format, moves.tolist(), *points.T.tolist()))
        pattern = "700 100 100 100" if layer.chain else "240 120"
        dashes = f' stroke-dasharray="{pattern}"' if layer.dashed else ""
        paths.append(
            f'<path d="{data}" stroke="{layer.colour or colour_of_pen(layer.pen)}" '
            f'stroke-width="{100 * (layer.width_mm or _THIN_MM):g}"{dashes}/>'
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width / 100}mm" '
        f'height="{height / 100}mm" viewBox="0 0 {width} {height}" style="background:white" '
        f'fill="none" stroke-linecap="round" stroke-linejoin="round">{"".join(paths)}</svg>'
    )
