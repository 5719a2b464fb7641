"""From a model and a view to a drawing, by either engine."""

from collections.abc import Iterable
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

from legacy_inputs.source import FilePath
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.view import Box, View

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.exact.tiles import Stock


def draw(
    model: "Model | FilePath | Stock",
    view: View | None = None,
    lines: Iterable[str] | str | None = None,
    *,
    engine: str = "exact",
    layout: "Layout | None" = None,
    memory: int | None = None,
    **settings: Any,
) -> Drawing:
    """What can be seen of a model, in model units.

    `lines` are kinds: edges, silhouettes, creases, borders and intersections; by default all but
    the first. The model's own polylines are always drawn. The exact engine takes `crease_degrees`,
    `fuse`, `hidden`, `cut`, `contours`, `contour_axis`, `shading`, `lights`, `hatch_mm`,
    `detail_mm`, `pens_by` and `pens`; what is in millimetres is spaced for the paper of `layout`.
    The pdp11 engine draws all edges, and takes `bits`, `variant` and the rest of its settings.

    With `memory`, in bytes, the exact engine works through the picture in tiles. `model` may be a
    file's name: a binary STL file is then never in memory as a whole.
    """
    view = view or View.parallel()
    if memory is None and not isinstance(model, Model):
        from maskline.loading import load

        model = load(cast(FilePath, model))
    if lines is not None:
        lines = tuple(lines.split(",") if isinstance(lines, str) else lines)
    if engine == "pdp11":
        from plotter import pdp11

        if lines not in (None, ("edges",)):
            raise MasklineError("the pdp11 engine draws edges, and no other kind of line")
        if memory is not None or not isinstance(model, Model):
            raise MasklineError("the pdp11 engine has its own store: --memory is for the exact one")
        return pdp11.run(model, view, pdp11.Settings(**settings)).drawing
    if engine != "exact":
        raise MasklineError(f"the engine is exact or pdp11, not {engine!r}")
    from plotter.linework import pipeline
    from plotter.linework.style import Style

    style = Style(**settings) if lines is None else Style(lines=lines, **settings)
    if memory is None:
        return pipeline.draw(cast(Model, model), view, style, partial(_paper_scale, layout))
    from plotter.linework.tiled import draw_in_tiles

    return draw_in_tiles(_stock(model), view, style, partial(_paper_scale, layout), memory)


def _stock(model: "Model | FilePath | Stock") -> "Stock":
    from maskline.large_models import stock_of
    from plotter.exact.tiles import ModelStock

    if isinstance(model, str | PathLike):
        return stock_of(model)
    return ModelStock(model) if isinstance(model, Model) else model


def _paper_scale(layout: "Layout | None", bounds: Box) -> float:
    from devices.paper import Layout
    from maskline.saving import Job

    return Job(Drawing((), frame=bounds), layout or Layout()).page.scale
