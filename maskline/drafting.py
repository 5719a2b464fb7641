"""From a model and a view to a drawing, by either engine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from os import PathLike
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, cast

from legacy_inputs.source import FilePath
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.linework.options import Number, check_names, wrong
from plotter.linework.style import OPTIONS, StyleKeywords, checked_style
from plotter.model import Model
from plotter.view import Box, View

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.exact.tiles import FaceSource
    from plotter.linework.extra import ExtraLines
    from plotter.pdp11 import Settings


class Pdp11Keywords(TypedDict, total=False):
    """The fields of `plotter.pdp11.Settings`, for callers' type checkers."""

    bits: int
    variant: str
    vertices_per_cell: int
    word_size: int
    store_size: int | None
    arithmetic: str
    on_overflow: str
    rounding: str


class DrawKeywords(StyleKeywords, Pdp11Keywords):
    """The settings of both engines."""


def draw(
    model: "Model | FilePath | FaceSource",
    view: View | None = None,
    lines: Iterable[str] | str | None = None,
    *,
    engine: str = "exact",
    layout: "Layout | None" = None,
    memory: int | None = None,
    extra: "Sequence[ExtraLines]" = (),
    **settings: Unpack[DrawKeywords],
) -> Drawing:
    """What can be seen of a model, in model units.

    `lines` are kinds of line, such as "edges" or ["silhouettes", "creases"]. The model's own
    polylines are always drawn. The exact engine's settings are the options of `maskline draw`, as
    docs/api.md lists them; what is in millimetres is spaced for the paper of `layout`. The pdp11
    engine draws all edges, and takes `bits`, `variant` and the rest of its settings.

    With `memory`, in bytes, the exact engine works through the picture in tiles. `model` may be a
    file's name: a binary STL file is then never in memory as a whole. `extra` is for the
    applications: lines of their own, which are hidden with the model's and get a layer each.
    """
    _check_arguments(model, view, layout, memory)
    _check_engine(engine, settings)
    style = checked_style({"lines": lines, **(settings if engine == "exact" else {})})
    if extra and (engine != "exact" or memory is not None):
        raise MasklineError("extra lines need the exact engine, and the whole model in memory")
    view = view or View.parallel()
    if memory is None and not isinstance(model, Model):
        from maskline.loading import load

        model = load(cast(FilePath, model))
    if engine == "pdp11":
        from plotter import pdp11

        if lines is not None and style.lines != ("edges",):
            raise MasklineError("the pdp11 engine draws edges, and no other kind of line")
        if memory is not None or not isinstance(model, Model):
            raise MasklineError("the pdp11 engine has its own store: --memory is for the exact one")
        return pdp11.run(model, view, _pdp11_settings(settings)).drawing
    from plotter.linework import pipeline
    from plotter.linework.sources.tangents import needs_tangents

    if memory is None:
        if lines is None and not extra and needs_tangents(cast(Model, model), style):
            style = replace(style, lines=(*style.lines, "tangents"))
        return pipeline.draw(cast(Model, model), view, style, partial(_paper_scale, layout), extra)
    from plotter.linework.tiled import draw_in_tiles

    return draw_in_tiles(_face_source(model), view, style, partial(_paper_scale, layout), memory)


def _check_arguments(model: object, view: object, layout: object, memory: object) -> None:
    if not isinstance(model, Model | str | PathLike) and not hasattr(model, "batches"):
        raise wrong("model", "a maskline.Model or a file's name", model)
    if not isinstance(view, View | None):
        raise wrong("view", "a maskline.View, such as View.named('front')", view)
    if layout is not None:
        from devices.paper import Layout

        if not isinstance(layout, Layout):
            raise wrong("layout", "a maskline.Layout, such as Layout(paper='a3')", layout)
    if memory is not None:
        Number("BYTES").checked("memory", memory)


def _check_engine(engine: str, settings: Mapping[str, object]) -> None:
    """That each setting is one of this engine's."""
    owners = dict.fromkeys(OPTIONS, "exact") | dict.fromkeys(Pdp11Keywords.__annotations__, "pdp11")
    if engine not in ("exact", "pdp11"):
        raise wrong("engine", "exact or pdp11", engine)
    check_names(settings, [*owners, "engine", "layout", "memory", "view"])
    for name in settings:
        if owners[name] != engine:
            raise MasklineError(f"{name} is a setting of engine={owners[name]!r}, not {engine!r}")


def _pdp11_settings(settings: Mapping[str, Any]) -> "Settings":
    from plotter.pdp11 import Settings

    for name, given in settings.items():
        kind = Pdp11Keywords.__annotations__[name]
        as_python = int(given) if isinstance(given, Integral) and kind is not bool else given
        if not isinstance(as_python, kind) or (isinstance(given, bool) and kind is not bool):
            expected = {str: "a name", bool: "True or False"}.get(kind, "a whole number")
            raise wrong(name, expected, given)
    try:
        return Settings(**settings)
    except MasklineError as error:
        given = ", ".join(f"{name}={value!r}" for name, value in settings.items())
        raise MasklineError(f"{error} ({given})") from None


def _face_source(model: "Model | FilePath | FaceSource") -> "FaceSource":
    from maskline.large_models import face_source_of
    from plotter.exact.tiles import ModelFaces

    if isinstance(model, str | PathLike):
        return face_source_of(model)
    return ModelFaces(model) if isinstance(model, Model) else model


def _paper_scale(layout: "Layout | None", bounds: Box) -> float:
    from devices.paper import Layout
    from maskline.saving import Job

    return Job(Drawing((), frame=bounds), layout or Layout()).page.scale
