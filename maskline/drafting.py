"""From a model and a view to a drawing, by either engine."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.view import Box, View

if TYPE_CHECKING:
    from devices.paper import Layout


def draw(
    model: Model,
    view: View | None = None,
    lines: Iterable[str] | str | None = None,
    *,
    engine: str = "exact",
    layout: "Layout | None" = None,
    **settings: Any,
) -> Drawing:
    """What can be seen of a model, in model units.

    `lines` are kinds: edges, silhouettes, creases, borders and intersections; by default all but
    the first. The model's own polylines are always drawn. The exact engine takes `crease_degrees`,
    `fuse`, `hidden`, `cut`, `contours`, `contour_axis`, `shading`, `lights`, `hatch_mm`,
    `detail_mm`, `pens_by` and `pens`; what is in millimetres is spaced for the paper of `layout`.
    The pdp11 engine draws all edges, and takes `bits`, `variant` and the rest of its settings.
    """
    view = view or View.parallel()
    if lines is not None:
        lines = tuple(lines.split(",") if isinstance(lines, str) else lines)
    if engine == "pdp11":
        from plotter import pdp11

        if lines not in (None, ("edges",)):
            raise MasklineError("the pdp11 engine draws edges, and no other kind of line")
        return pdp11.run(model, view, pdp11.Settings(**settings)).drawing
    if engine != "exact":
        raise MasklineError(f"the engine is exact or pdp11, not {engine!r}")
    from plotter.exact import engine as exact
    from plotter.exact.style import Style

    style = Style(**settings) if lines is None else Style(lines=lines, **settings)
    return exact.draw(model, view, style, lambda bounds: _paper_scale(bounds, layout))


def _paper_scale(bounds: Box, layout: "Layout | None") -> float:
    from devices.paper import Layout
    from maskline.saving import Job

    return Job(Drawing((), frame=bounds), layout or Layout()).page.scale
