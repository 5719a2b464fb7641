"""A drawing sheet: views in rows and columns at one stated scale, a border and a title block."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats
from plotter.drawing import Drawing, box_around, merged_layers, outline_of
from plotter.errors import MasklineError, note
from plotter.sheets.lettering import text_width
from plotter.sheets.marks import lettered, together
from plotter.sheets.paper_sizes import paper_name, paper_size_mm, unit_hint
from plotter.sheets.scales import SMALLEST_VIEWS, scale_name, scales_below
from plotter.sheets.title_block import title_block
from plotter.view import Box

MARGIN_MM = 15.0  # an HP 7475A reaches all that lies inside it

_CAPTION_MM, _CAPTION_GAP_MM, _LEAST_GAP_MM = 3.0, 4.0, 6.0  # on A4
_LEAST_SHRUNK = 0.45  # of the sheet's scale, for a view that may have its own


class NoRoomError(MasklineError):
    """The views do not fit."""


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

    def drawing(self, scale: float) -> Drawing:
        at = np.array(self.at) * scale + self.offset_mm
        return lettered(self.text, at, self.height_mm, self.align, self.vertical, self.angle)


@dataclass(frozen=True, eq=False)
class Panel:
    """One view. Those in a column share their x, and those in a row their y, as projections do."""

    drawing: Drawing  # in model units
    caption: str = ""
    labels: Sequence[Label] = ()
    aligned: bool = True  # if not, it is centred in its place, as a pictorial view is
    may_shrink: bool = False  # to a scale of its own, if the others can then be larger
    # For a scale and a zoom: the millimetres, from the view's origin, that its marks will take.
    reach: Callable[[float, float], Box] | None = None


Rows = Sequence[Sequence[Panel | None]]


@dataclass(frozen=True, eq=False)
class ScaledPanel:
    """A panel at a scale. Lengths are millimetres from the panel's own origin."""

    panel: Panel
    cell: tuple[int, int]  # column from the left, row from the bottom
    scale: float  # millimetres to a unit
    zoom: float  # how much larger than on A4 the lettering and gaps are
    caption: str
    labels: Drawing
    box: Floats  # (2, 2): the lowest and highest corner of ink, labels and marks
    shift: Floats  # (2,): where the origin lies on the paper
    caption_y: float = 0.0  # on the paper
    has_marks: bool = False  # outside its ink

    @classmethod
    def of(
        cls, panel: Panel, cell: tuple[int, int], scale: float, zoom: float, caption: str
    ) -> "ScaledPanel":
        labels = together([label.drawing(scale) for label in panel.labels])
        ink = np.reshape(panel.drawing.bounds(), (2, 2)) * scale
        half_caption = np.array([text_width(caption, _CAPTION_MM * zoom) / 2, 0])
        middle = ink.mean(axis=0)
        box = box_around(
            np.vstack([ink, labels.strokes().points, middle - half_caption, middle + half_caption])
        )
        return cls(panel, cell, scale, zoom, caption, labels, np.reshape(box, (2, 2)), np.zeros(2))

    def with_marks(self) -> "ScaledPanel":
        if self.panel.reach is None:
            return self
        corners = np.reshape([self.box.ravel(), self.panel.reach(self.scale, self.zoom)], (-1, 2))
        box = np.reshape(box_around(corners), (2, 2))
        return replace(self, box=box, has_marks=bool(np.abs(box - self.box).max() > _LEAST_GAP_MM))

    @property
    def caption_room(self) -> float:
        return (_CAPTION_MM + _CAPTION_GAP_MM) * self.zoom if self.caption else 0.0

    @property
    def reach(self) -> Box:
        (left, bottom), (right, top) = self.box + self.shift
        return (left, self.caption_y if self.caption else bottom, right, top)

    def parts(self, ink: Drawing, marks: Drawing) -> list[Drawing]:
        """On the paper."""
        ink = ink.mapped(lambda points: points * self.scale + self.shift)
        left, _, right, _ = ink.bounds() if ink.frame or len(ink.strokes()) else self.reach
        at, height = ((left + right) / 2, self.caption_y), _CAPTION_MM * self.zoom
        caption = lettered(" ".join(self.caption.split()), at, height, "centre")
        return [ink, marks.moved(*self.shift), self.labels.moved(*self.shift), caption]


@dataclass(frozen=True, eq=False)
class SheetPlan:
    """Where everything goes. It needs only the panels' frames, so their ink can come later."""

    ratio: float
    size_mm: tuple[float, float]
    form: Drawing  # the border and the title block
    places: Sequence[ScaledPanel]

    def drawing(
        self, fill: Callable[[ScaledPanel], tuple[Drawing, Drawing]] | None = None
    ) -> Drawing:
        """`fill` gives a view's ink, in its own units, and its marks, in millimetres."""
        parts = []
        for place in self.places:
            parts += place.parts(*(fill(place) if fill else (place.panel.drawing, Drawing(()))))
        parts.append(self.form)
        return Drawing(
            merged_layers(layer for part in parts for layer in part.layers),
            paper_mm=self.size_mm,
            needs_ordering=True,
            facts={"sheet_scale": self.ratio},
            words=tuple(words for part in parts for words in part.words),
        )


def compose_sheet(
    rows: Rows,
    title: str,
    *,
    paper: str | None = None,
    scale: float | None = None,
    unit_mm: float = 1.0,
    fields: Mapping[str, str] | None = None,
    projection: str | None = None,
    any_scale: bool = False,
) -> Drawing:
    """The panels on their sheet, as `plan_sheet` lays them. Layers of one name become one."""
    series = "any" if any_scale else "standard"
    plan = plan_sheet(
        rows,
        title,
        paper=paper,
        scale=scale,
        unit_mm=unit_mm,
        fields=fields,
        projection=projection,
        series=series,
    )
    return plan.drawing()


def plan_sheet(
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
    series: str = "standard",
) -> SheetPlan:
    """The panels, from the top row down, on `paper` (by default A4), in millimetres.

    `scale` is a ratio, 0.1 for 1:10, for a model whose unit is `unit_mm` long; by default it is the
    largest of the `series` that fits. The title block states it, then `fields`, and has the symbol
    of the `projection`, "first" or "third" angle.
    """
    if not any(panel for row in rows for panel in row):
        raise MasklineError("a sheet needs at least one view")
    landscape = long, short = paper_size_mm(paper or "a4")
    if short < 2 * margin_mm + 40:
        raise MasklineError(
            f"{paper_name(landscape)} paper has no room inside the border{unit_hint(landscape)}"
        )
    portrait = (short, long)
    sizes = {"landscape": [landscape], "portrait": [portrait]}.get(orientation)
    may_shrink = any(panel.may_shrink for row in rows for panel in row if panel)

    def first_that_fits(ratios: Iterable[float]) -> SheetPlan | None:
        for ratio in ratios:
            facts = [("Scale", scale_name(ratio)), *(fields or {}).items()]
            block = title_block(title, facts, projection)
            smaller = scales_below(0.99 * ratio, "round") if may_shrink else []
            for size in sizes or (landscape, portrait):
                form = _Form(size, margin_mm, block)
                for own in [ratio, *(r for r in smaller if r > _LEAST_SHRUNK * ratio)]:
                    if places := form.arranged(list(form.places(rows, ratio, own, unit_mm))):
                        return SheetPlan(ratio, size, form.drawing(), places)
        return None

    largest = _filling_scale(rows, long) / unit_mm
    if scale is not None and (plan := first_that_fits([scale])):
        if series == "any":
            note("--fit has no effect beside --scale, which is kept; give one of them")
        if scale < largest * SMALLEST_VIEWS:
            note(
                f"at {scale_name(scale)} the views are too small to read; "
                "give the model's unit with --units, or a larger scale"
            )
        return plan
    plan = first_that_fits(scales_below(largest, series))
    if plan and scale is None:
        return plan
    at_scale = "" if scale is None else f" at {scale_name(scale)}"
    way_out = f", or the scale {scale_name(plan.ratio)}" if plan else ""
    raise NoRoomError(
        f"the views do not fit on {paper_name(landscape)} paper{at_scale}: "
        f"use larger paper{way_out}"
    )


def _filling_scale(rows: Rows, length_mm: float) -> float:
    boxes = np.array([panel.drawing.bounds() for row in rows for panel in row if panel])
    longest = float((boxes[:, 2:] - boxes[:, :2]).max())
    return length_mm / longest if longest > 1e-200 else 1.0


class _Form:
    """A blank sheet."""

    def __init__(self, size_mm: tuple[float, float], margin_mm: float, block: Drawing) -> None:
        width, height = size_mm
        self.border = left, bottom, right, _ = (
            margin_mm,
            margin_mm,
            width - margin_mm,
            height - margin_mm,
        )
        self.zoom = min(math.sqrt(min(size_mm) / 210), (right - left) / -block.bounds()[0], 2.0)
        self.block = block.mapped(lambda points: points * self.zoom + (right, bottom))

    def drawing(self) -> Drawing:
        return together([Drawing.from_paths([outline_of(self.border)]), self.block])

    def places(
        self, rows: Rows, ratio: float, shrunk: float, unit_mm: float
    ) -> Iterator[ScaledPanel]:
        for row, panels in enumerate(reversed(rows)):
            for column, panel in enumerate(panels):
                if panel:
                    own = shrunk if panel.may_shrink else ratio
                    caption = panel.caption + f" ({scale_name(own)})" * (own != ratio)
                    yield ScaledPanel.of(panel, (column, row), own * unit_mm, self.zoom, caption)

    def arranged(self, places: list[ScaledPanel]) -> list[ScaledPanel] | None:
        """None if they do not fit. Marks are slow to place, so the bare views are tried first."""
        return self._fitted(places) and self._fitted([place.with_marks() for place in places])

    def _fitted(self, places: list[ScaledPanel]) -> list[ScaledPanel] | None:
        left, bottom, right, top = self.border
        block, gap = self.block.bounds(), _LEAST_GAP_MM * self.zoom
        if any(place.has_marks for place in places):  # which leave much of their box blank
            gap /= 2
        # The views go above the title block, or else reach down beside it.
        for room in ((left, block[3], right, top), self.border, (left, bottom, block[0], top)):
            placed = _arranged(places, room, gap)
            if placed and not any(_overlap(place.reach, block, gap / 2) for place in placed):
                return placed
        return None


def _arranged(places: list[ScaledPanel], room: Box, gap: float) -> list[ScaledPanel] | None:
    """The views spread evenly over the room, with the captions of a row on one line."""
    shifts, floors = np.zeros((len(places), 2)), np.zeros(len(places))
    for axis in (0, 1):
        cells = np.array([place.cell[axis] for place in places])
        bands = [np.flatnonzero(cells == cell) for cell in np.unique(cells)]
        spans = [_band([places[n] for n in band], axis) for band in bands]
        below = [max(places[n].caption_room for n in band) * axis for band in bands]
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
        replace(place, shift=shift, caption_y=float(floor))
        for place, shift, floor in zip(places, shifts, floors, strict=True)
    ]


def _band(places: list[ScaledPanel], axis: int) -> tuple[float, Floats]:
    """A row's height or a column's width, and where in each view its middle falls."""
    spans = np.array([place.box[:, axis] for place in places])
    aligned = np.array([place.panel.aligned for place in places])
    if aligned.any():
        spans[aligned] = spans[aligned].min(), spans[aligned].max()
    return float(np.diff(spans).max()), spans.mean(axis=1)


def _overlap(one: Box, other: Box, gap: float) -> bool:
    return all(one[n] < other[n + 2] + gap and other[n] < one[n + 2] + gap for n in (0, 1))
