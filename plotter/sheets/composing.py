"""A drawing sheet: views in rows and columns at one stated scale, a border and a title block."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes, box_around, merged_layers, outline_of
from plotter.errors import MasklineError, note
from plotter.sheets.lettering import letter, text_width
from plotter.sheets.paper_sizes import paper_name, paper_size_mm, unit_hint
from plotter.sheets.title_block import title_block
from plotter.view import Box

MARGIN_MM = 15.0  # an HP 7475A reaches all that lies inside it
SHEET_LAYER = "sheet"  # the border, the title block and all lettering

_CAPTION_MM, _CAPTION_GAP_MM, _LEAST_GAP_MM = 3.0, 4.0, 6.0  # on A4
_SCALE_STEPS = (1.0, 1.5, 2.0, 2.5, 4.0, 5.0, 7.5)  # in each decade, but 1.5 and 7.5 from ten up
_SMALLEST_VIEWS = 1e-2  # of what would fill the paper


@dataclass(frozen=True)
class Label:
    """Text that goes with a point of a view, and keeps its size whatever the scale."""

    text: str
    at: tuple[float, float]  # in the view's units
    offset_mm: tuple[float, float] = (0.0, 0.0)
    height_mm: float = 2.0
    align: str = "centre"
    vertical: str = "middle"
    angle: float = 0.0

    def strokes(self, scale: float) -> Strokes:
        at = np.array(self.at) * scale + self.offset_mm
        return letter(
            self.text,
            at,
            self.height_mm,
            align=self.align,
            angle=self.angle,
            vertical=self.vertical,
        )


@dataclass(frozen=True, eq=False)
class Panel:
    """One view. Those in a column share their x, and those in a row their y, as projections do."""

    drawing: Drawing  # in model units
    caption: str = ""
    labels: Sequence[Label] = ()
    aligned: bool = True  # if not, it is centred in its place, as a pictorial view is


Rows = Sequence[Sequence[Panel | None]]


def compose_sheet(
    rows: Rows,
    title: str,
    *,
    paper: str | None = None,
    orientation: str = "auto",
    scale: float | None = None,
    unit_mm: float = 1.0,
    fields: Mapping[str, str] | None = None,
    projection: str | None = None,
    margin_mm: float = MARGIN_MM,
    any_scale: bool = False,
) -> Drawing:
    """The panels, from the top row down, on `paper` (by default A4), in millimetres.

    `scale` is a ratio, 0.1 for 1:10, for a model whose unit is `unit_mm` long; by default it is the
    largest that fits of the standard ones, or with `any_scale` of those with two figures. It is the
    fact `sheet_scale`. The title block states it, then `fields`, and has the symbol of the
    `projection`, "first" or "third" angle. Layers of one name become one layer.
    """
    if not any(panel for row in rows for panel in row):
        raise MasklineError("a sheet needs at least one view")
    long, short = paper_size_mm(paper or "a4")
    if short < 2 * margin_mm + 40:
        size = (long, short)
        raise MasklineError(
            f"{paper_name(size)} paper has no room inside the border{unit_hint(size)}"
        )
    landscape, portrait = (long, short), (short, long)
    sizes = {"landscape": [landscape], "portrait": [portrait]}.get(orientation)

    def first_that_fits(ratios: Iterator[float]) -> tuple[float, Drawing | None]:
        for ratio in ratios:
            facts = [("Scale", scale_name(ratio)), *(fields or {}).items()]
            block = title_block(title, facts, projection)
            for size in sizes or (landscape, portrait):
                if sheet := _Form(size, margin_mm, block).filled(rows, ratio * unit_mm):
                    return ratio, replace(sheet, facts={"sheet_scale": ratio})
        return 0.0, None

    largest = _filling_scale(rows, long) / unit_mm
    if scale is not None and (sheet := first_that_fits(iter([scale]))[1]):
        if any_scale:
            note("--fit has no effect beside --scale, which is kept; give one of them")
        if scale < largest * _SMALLEST_VIEWS:
            note(
                f"at {scale_name(scale)} the views are too small to read; "
                "give the model's unit with --units, or a larger scale"
            )
        return sheet
    ratio, sheet = first_that_fits(_scales(largest, any_scale))
    if sheet and scale is None:
        return sheet
    at_scale = "" if scale is None else f" at {scale_name(scale)}"
    way_out = f", or the scale {scale_name(ratio)}" if sheet else ""
    raise MasklineError(
        f"the views do not fit on {paper_name(landscape)} paper{at_scale}: "
        f"use larger paper{way_out}"
    )


def scale_name(ratio: float) -> str:
    """Such as 1:10 or 2:1."""
    return f"{ratio:.8g}:1" if ratio > 1 else f"1:{1 / ratio:.8g}"


def _scales(largest: float, is_fine: bool) -> Iterator[float]:
    """Downwards from `largest`, until the views would be too small to be worth drawing."""
    decade = math.floor(abs(math.log10(largest)))
    steps = [tenths / 10 for tenths in range(10, 100)] if is_fine else _SCALE_STEPS
    factors = {step * 10.0**n for n in range(max(decade - 3, 0), decade + 3) for step in steps}
    ratios = {
        r for factor in factors - (set() if is_fine else {1.5, 7.5}) for r in (factor, 1 / factor)
    }
    return (r for r in sorted(ratios, reverse=True) if _SMALLEST_VIEWS <= r / largest <= 1)


def _filling_scale(rows: Rows, length_mm: float) -> float:
    boxes = np.array([panel.drawing.bounds() for row in rows for panel in row if panel])
    longest = float((boxes[:, 2:] - boxes[:, :2]).max())
    return length_mm / longest if longest > 1e-200 else 1.0


@dataclass(frozen=True, eq=False)
class _Form:
    """A blank sheet."""

    size_mm: tuple[float, float]
    margin_mm: float
    block: Strokes

    @property
    def border(self) -> Box:
        width, height = self.size_mm
        return (self.margin_mm, self.margin_mm, width - self.margin_mm, height - self.margin_mm)

    @property
    def zoom(self) -> float:
        """How much larger than on A4 the lettering and gaps are."""
        across = self.border[2] - self.border[0]
        return min(math.sqrt(min(self.size_mm) / 210), across / -self.block.points[:, 0].min(), 2.0)

    def filled(self, rows: Rows, scale: float) -> Drawing | None:
        """With the panels at `scale` millimetres to their unit, or None if they do not fit."""
        left, bottom, right, top = self.border
        block = self.block.mapped(lambda points: points * self.zoom + (right, bottom))
        block_box = box_around(block.points)
        views = [
            _View.of(panel, (column, row), scale, self.zoom)
            for row, panels in enumerate(reversed(rows))
            for column, panel in enumerate(panels)
            if panel
        ]
        gap = _LEAST_GAP_MM * self.zoom
        # The views go above the title block, or else reach down beside it.
        for room in (
            (left, block_box[3], right, top),
            self.border,
            (left, bottom, block_box[0], top),
        ):
            placed = _arranged(views, room, gap)
            if placed and not any(_overlap(view.reach, block_box, gap / 2) for view in placed):
                form = Strokes.joined([Strokes.from_paths([outline_of(self.border)]), block])
                layers = [layer for view in placed for layer in view.layers()]
                merged = merged_layers([*layers, Layer(SHEET_LAYER, form)])
                return Drawing(merged, paper_mm=self.size_mm, needs_ordering=True)
        return None


@dataclass(frozen=True, eq=False)
class _View:
    """A panel at a scale. Lengths are millimetres from the panel's own origin."""

    panel: Panel
    cell: tuple[int, int]  # column from the left, row from the bottom
    scale: float
    zoom: float
    labels: Strokes
    box: Floats  # (2, 2): the lowest and highest corner of ink and labels
    shift: Floats  # (2,): where the origin lies on the paper
    caption_y: float = 0.0  # on the paper

    @classmethod
    def of(cls, panel: Panel, cell: tuple[int, int], scale: float, zoom: float) -> "_View":
        labels = Strokes.joined(label.strokes(scale) for label in panel.labels)
        ink = np.reshape(panel.drawing.bounds(), (2, 2)) * scale
        half_caption = np.array([text_width(panel.caption, _CAPTION_MM * zoom) / 2, 0])
        middle = ink.mean(axis=0)
        box = box_around(
            np.vstack([ink, labels.points, middle - half_caption, middle + half_caption])
        )
        return cls(panel, cell, scale, zoom, labels, np.reshape(box, (2, 2)), np.zeros(2))

    @property
    def caption_room(self) -> float:
        return (_CAPTION_MM + _CAPTION_GAP_MM) * self.zoom if self.panel.caption else 0.0

    @property
    def reach(self) -> Box:
        (left, bottom), (right, top) = self.box + self.shift
        return (left, self.caption_y if self.panel.caption else bottom, right, top)

    def layers(self) -> list[Layer]:
        ink = self.panel.drawing.mapped(lambda points: points * self.scale + self.shift)
        left, _, right, _ = ink.bounds() if len(ink.strokes()) else self.reach
        at, height = ((left + right) / 2, self.caption_y), _CAPTION_MM * self.zoom
        caption = letter(" ".join(self.panel.caption.split()), at, height, align="centre")
        text = Strokes.joined([self.labels.mapped(lambda points: points + self.shift), caption])
        return [*ink.layers, Layer(SHEET_LAYER, text)]


def _arranged(views: list[_View], room: Box, gap: float) -> list[_View] | None:
    """The views spread evenly over the room, with the captions of a row on one line."""
    shifts, floors = np.zeros((len(views), 2)), np.zeros(len(views))
    for axis in (0, 1):
        cells = np.array([view.cell[axis] for view in views])
        bands = [np.flatnonzero(cells == cell) for cell in np.unique(cells)]
        spans = [_band([views[n] for n in band], axis) for band in bands]
        below = [max(views[n].caption_room for n in band) * axis for band in bands]
        needed = sum(length for length, _ in spans) + sum(below)
        spacing = (room[axis + 2] - room[axis] - needed) / (len(bands) + 1)
        if not spacing >= gap:
            return None
        edge = room[axis] + spacing
        for band, (length, middles), caption_room in zip(bands, spans, below, strict=True):
            floors[band] = edge
            shifts[band, axis] = edge + caption_room + length / 2 - middles
            edge += caption_room + length + spacing
    return [
        replace(view, shift=shift, caption_y=float(floor))
        for view, shift, floor in zip(views, shifts, floors, strict=True)
    ]


def _band(views: list[_View], axis: int) -> tuple[float, Floats]:
    """A row's height or a column's width, and where in each view its middle falls."""
    spans = np.array([view.box[:, axis] for view in views])
    aligned = np.array([view.panel.aligned for view in views])
    if aligned.any():
        spans[aligned] = spans[aligned].min(), spans[aligned].max()
    return float(np.diff(spans).max()), spans.mean(axis=1)


def _overlap(one: Box, other: Box, gap: float) -> bool:
    return all(one[n] < other[n + 2] + gap and other[n] < one[n + 2] + gap for n in (0, 1))
