"""Dealing the ink into layers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.drawing import PEN_WIDTH_MM, Drawing, Layer, Strokes, box_around
from plotter.ink.chaining import strokes_in_order
from plotter.linework.extra import ExtraLines
from plotter.linework.kinds import HIDDEN, KINDS, VISIBLE, Kind, row_of
from plotter.linework.pens import line_layers, with_pens
from plotter.linework.stage import Finish, Lines, Stage
from plotter.linework.style import Style

CLEARANCE = 0.9  # of the feature size, that a line which tells shape keeps from others
EXTRA = Kind("extra", "", is_apart=True)


class Ink(NamedTuple):
    segments: Floats  # (n, 2, 2), on the screen
    labels: Ints  # (n,)
    owners: Ints  # (n,)

    def only(self, chosen: Flags) -> "Ink":
        return Ink(*(column[chosen] for column in self))  # type: ignore[arg-type]


class Labels:
    """What the numbers on the lines of one drawing mean. The first are the table's rows."""

    def __init__(self) -> None:
        self.kinds = list(KINDS)
        self.finishes: dict[int, Finish] = {}
        self.extra: dict[int, ExtraLines] = {}

    def of(self, lines: Lines) -> int | Ints:
        if not isinstance(lines.kind, str):
            return lines.kind
        if lines.finish is None:
            return row_of(lines.kind)
        self.finishes[len(self.kinds)] = lines.finish
        kind = KINDS[row_of(lines.kind)]
        self.kinds.append(replace(kind, layer=lines.layer or kind.layer))
        return len(self.kinds) - 1

    def of_extra(self, lines: ExtraLines) -> int:
        self.extra[len(self.kinds)] = lines
        self.kinds.append(EXTRA)
        return len(self.kinds) - 1

    def having(self, quality: str) -> Flags:
        """For each label, one of the flags of its kind."""
        return np.array([getattr(kind, quality) for kind in self.kinds])


def drawing_of(
    seen: Ink, hidden: Ink | None, labels: Labels, stage: Stage, object_names: Sequence[str]
) -> Drawing:
    camera, style = stage.camera, stage.style
    is_apart = labels.having("is_apart")[seen.labels]
    apart = seen.only(is_apart)
    lines = seen.only(~is_apart) if len(apart.labels) else seen
    layers = _line_layers(lines, hidden, labels, stage, object_names)

    def strokes_of(label: int) -> Strokes:
        own = apart.only(apart.labels == label)
        if finish := labels.finishes.get(label):
            return finish(own.segments, own.owners).mapped(camera.in_picture)
        return Strokes.from_segments(camera.in_picture(own.segments))

    parts: dict[str, list[Strokes]] = {}
    for label in sorted({*labels.finishes, *np.unique(apart.labels).tolist()} - {*labels.extra}):
        parts.setdefault(labels.kinds[label].layer, []).append(strokes_of(label))
    layers += [Layer(name, Strokes.joined(strokes)) for name, strokes in parts.items()]
    layers += [lines.layer(strokes_of(label)) for label, lines in labels.extra.items()]
    layers = with_pens(layers, style.pens, style.pens_by, object_names)
    return Drawing(tuple(layers), frame=camera.window, needs_ordering=True)


def _line_layers(
    seen: Ink, hidden: Ink | None, labels: Labels, stage: Stage, object_names: Sequence[str]
) -> list[Layer]:
    """Those of the lines that are seen, and then that of the hidden ones."""
    camera, style = stage.camera, stage.style
    soundings, names = np.empty((0, 2, 2)), line_layers(style.pens_by, object_names)
    distinct = {name: number for number, name in enumerate(dict.fromkeys(names))}
    numbers = np.array([distinct[name] for name in names], np.int32)
    layer_of = numbers[seen.owners if style.pens_by == "object" else seen.labels]
    if (is_sounding := seen.labels == row_of("soundings")).any():
        soundings = camera.in_picture(seen.segments[is_sounding])
        seen, layer_of = seen.only(~is_sounding), layer_of[~is_sounding]
    segments, kinds, names = camera.in_picture(seen.segments), seen.labels, [*distinct, HIDDEN]
    last, has_curves = len(distinct), False
    if hidden is not None:
        segments = np.concatenate([segments, camera.in_picture(hidden.segments)])
        layer_of = np.r_[layer_of, np.full(len(hidden.labels), last, np.int32)]
        kinds = np.r_[kinds, hidden.labels]
    if style.detail_mm:
        has_curves = bool(labels.having("is_smooth")[kinds].any())
        segments, layer_of = _tidied(segments, layer_of, kinds, soundings, names, labels, stage)

    def layer(number: int) -> Layer:
        is_own = layer_of == number
        own = segments if is_own.all() else segments[is_own]
        strokes = strokes_in_order(own) if has_curves else Strokes.from_segments(own)
        return Layer(names[number], strokes, dashed=number == last)

    used = np.flatnonzero(np.bincount(layer_of, minlength=last)[:last]).tolist()
    layers = list(map(layer, used)) or [Layer(VISIBLE, Strokes.from_segments([]))]
    return layers if hidden is None else [*layers, layer(last)]


def _tidied(
    segments: Floats,
    layer_of: Ints,
    kinds: Ints,
    soundings: Floats,
    names: list[str],
    labels: Labels,
    stage: Stage,
) -> tuple[Floats, Ints]:
    """The segments, and the layer of each. The last of the layers has the hidden lines."""
    from plotter.ink.tidying import Group, tidied
    from plotter.linework.sources.soundings import contours_of

    style, window = stage.style, stage.camera.window
    frame = window or box_around(segments.reshape(-1, 2))
    scale = stage.scale if labels.finishes else stage.paper_scale(frame)
    sorts = (labels.having("is_smooth").astype(int) + labels.having("tells_shape"))[kinds]
    groups = [
        Group(
            _width_mm(name, style) / scale, is_smooth, number == len(names) - 1, clearance / scale
        )
        for number, name in enumerate(names)
        for is_smooth, clearance in ((False, 0), (True, 0), (True, CLEARANCE * style.feature_mm))
    ]
    is_sure = (sorts > 0) & (kinds != row_of("silhouettes", is_smooth=True))
    detail = style.detail_mm / scale
    contours = np.concatenate([contours_of(soundings, stage, detail), segments[is_sure]])
    meant = segments[labels.having("is_meant")[kinds]]
    segments, owners = tidied(segments, 3 * layer_of + sorts, groups, contours, meant, detail)
    return segments.clip(window[:2], window[2:]) if window else segments, owners // 3


def _width_mm(layer: str, style: Style) -> float:
    """A finer detail than the usual pen's width stands for a finer pen."""
    pen = style.pens.get(layer)
    return (pen and pen.width_mm) or min(style.detail_mm, PEN_WIDTH_MM)
