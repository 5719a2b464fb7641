"""Dealing the ink into layers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.drawing import Drawing, Layer, Strokes, box_around
from plotter.linework.extra import ExtraLines
from plotter.linework.kinds import HIDDEN, KINDS, VISIBLE, Kind, row_of
from plotter.linework.pens import line_layers, with_pens
from plotter.linework.stage import Finish, Lines, Stage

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
        self.kinds.append(KINDS[row_of(lines.kind)])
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
    layers = _line_layers(
        seen.only(~is_apart) if len(apart.labels) else seen, labels, stage, object_names
    )
    if hidden is not None:
        strokes = Strokes.from_segments(camera.in_picture(hidden.segments))
        layers.append(Layer(HIDDEN, strokes, dashed=True))

    def strokes_of(label: int) -> Strokes:
        own = apart.only(apart.labels == label)
        finish = labels.finishes.get(label)
        strokes = (
            finish(own.segments, own.owners) if finish else Strokes.from_segments(own.segments)
        )
        return strokes.mapped(camera.in_picture)

    parts: dict[str, list[Strokes]] = {}
    for label in sorted({*labels.finishes, *np.unique(apart.labels).tolist()} - {*labels.extra}):
        parts.setdefault(labels.kinds[label].layer, []).append(strokes_of(label))
    layers += [Layer(name, Strokes.joined(strokes)) for name, strokes in parts.items()]
    layers += [lines.layer(strokes_of(label)) for label, lines in labels.extra.items()]
    layers = with_pens(layers, style.pens, style.pens_by, object_names)
    return Drawing(tuple(layers), frame=camera.window, needs_ordering=True)


def _line_layers(
    ink: Ink, labels: Labels, stage: Stage, object_names: Sequence[str]
) -> list[Layer]:
    camera, style = stage.camera, stage.style
    segments, detail = camera.in_picture(ink.segments), 0.0
    if style.detail_mm and len(labels.finishes):
        detail = style.detail_mm / stage.scale
    elif style.detail_mm:
        frame = camera.window or box_around(segments.reshape(-1, 2))
        detail = style.detail_mm / stage.paper_scale(frame)
    names = line_layers(style.pens_by, object_names)
    distinct = {name: number for number, name in enumerate(dict.fromkeys(names))}
    numbers = np.array([distinct[name] for name in names], np.int32)
    owners = numbers[ink.owners if style.pens_by == "object" else ink.labels]
    used = np.flatnonzero(np.bincount(owners, minlength=len(distinct))).tolist()
    names = list(distinct)
    if len(used) == 1 and not detail:
        pairs = np.arange(0, 2 * len(segments) + 1, 2)
        return [Layer(names[used[0]], Strokes(segments.reshape(-1, 2), pairs))]

    is_smooth = labels.having("is_smooth")[ink.labels] & (detail > 0)
    layers = []
    for number in used:
        own = owners == number
        strokes = _strokes(segments[own & ~is_smooth], segments[own & is_smooth], detail)
        layers.append(Layer(names[number], strokes))
    return layers or [Layer(VISIBLE, Strokes.from_segments([]))]


def _strokes(exact: Floats, smooth: Floats, detail: float) -> Strokes:
    if not len(smooth):
        return Strokes.from_segments(exact)
    from plotter.ink.tidying import clean_outlines

    return Strokes.joined([Strokes.from_segments(exact), clean_outlines(smooth, exact, detail)])
