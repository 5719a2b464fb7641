"""Laying a drawing on a sheet: scale, orientation, margins, pens and dashes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real

import numpy as np

from devices.dashes import CHAIN_MM, DASHES_MM, cut_dashes
from devices.placing import CORNERS, GAP_MM, Placing
from plotter.base.colours import colour_of_pen
from plotter.drawing import PEN_WIDTH_MM, Drawing, Layer, box_around
from plotter.errors import MasklineError, note
from plotter.sheets.paper_sizes import (
    LONGEST_SIDE_MM,
    PAPERS_MM,
    paper_name,
    paper_size_mm,
    unit_hint,
)
from plotter.sheets.splitting import CROSS_MM, split
from plotter.view import Box

Size = tuple[float, float]

WIDEST_PEN_MM = 50.0
ORIENTATIONS = ("auto", "landscape", "portrait")
USUAL_MARGIN_MM = 15.0
_EXTREME_SCALE = 1e150  # beyond it, lengths on paper overflow
_SLACK = 1 + 1e-9  # a drawing that fits exactly is not refused for its rounding


@dataclass(frozen=True, kw_only=True)
class Layout(Placing):
    """How a drawing goes on paper. By default it fills A4, turned the better way.

    A drawing whose true size is known (a sheet, or one read from HP-GL) keeps that size.
    """

    paper: str | None = None  # "a3", "letter", or a size: "500x350" in millimetres, "11x17in"
    margin_mm: float = USUAL_MARGIN_MM
    orientation: str = "auto"
    scale: float | None = None  # millimetres on paper to a unit of the drawing
    fit: bool = False  # fill the paper, even where the true size is known
    plotter: str | None = None  # a profile's name or file; HP-GL is for the hp7475a without one

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.paper is not None:
            paper_size_mm(self.paper)
        if not (isinstance(self.margin_mm, Real) and 0 <= self.margin_mm < math.inf):
            raise MasklineError(f"the margin must be 0 mm or more, not {self.margin_mm!r}")
        if self.scale is not None and not (isinstance(self.scale, Real) and self.scale > 0):
            raise MasklineError(f"the scale must be a number above 0, not {self.scale!r}")
        if self.scale is not None and not 1 / _EXTREME_SCALE <= self.scale <= _EXTREME_SCALE:
            way = "large" if self.scale > 1 else "small"
            raise MasklineError(f"the scale is too {way} for any model to be drawn at it")
        if self.orientation not in ORIENTATIONS:
            raise MasklineError(f"the orientation is one of {', '.join(ORIENTATIONS)}")

    def paper_for(self, drawing: Drawing) -> str:
        """The paper asked for; or else the drawing's own, or the least that holds its true size."""
        if self.paper is not None:
            return paper_name(paper_size_mm(self.paper))
        if self._keeps_true_size(drawing) and not self.split:
            if drawing.paper_mm:
                return paper_name(drawing.paper_mm)
            extent = tuple(self.block_mm(np.array(_extent(_box(drawing)))))
            return _least_paper(extent, 0) or _paper_around(extent, self.margin_mm)
        return "a4"

    def of_one_sheet(self) -> "Layout":
        """For a sheet that has been split off: the plotter and the pens are all that is left."""
        return Layout(plotter=self.plotter, only_pens=self.only_pens, pen_map=self.pen_map)

    def _keeps_true_size(self, drawing: Drawing) -> bool:
        return bool(drawing.in_mm or drawing.paper_mm) and not self.fit and self.scale is None


@dataclass(frozen=True, eq=False)
class Page:
    """What every paper device takes: millimetres from the sheet's bottom left.

    All the ink is on the sheet.
    """

    whole: Drawing  # each layer has its colour and width
    size_mm: Size  # width, height
    paper: str
    scale: float  # millimetres to a unit of the original drawing

    @cached_property
    def drawing(self) -> Drawing:
        """With the dashes cut, as a pen draws them."""
        return self.whole.with_layers([_with_dashes_cut(layer) for layer in self.whole.layers])

    def pen_down_mm(self) -> float:
        return self.drawing.strokes().pen_down_length()

    def pen_up_mm(self) -> float:
        return self.drawing.strokes().pen_up_length()


def lay_out(drawing: Drawing, layout: Layout | None = None, reach_mm: Size | None = None) -> Page:
    """The drawing on its paper. `reach_mm` is a plotter's area, long side first.

    One that is to be split comes whole, on as large a sheet as it needs.
    """
    layout = layout or Layout()
    if layout.turn_degrees or layout.copies != (1, 1):
        drawing, layout = _rearranged(drawing, layout)
    if layout.split and (layout.scale or layout._keeps_true_size(drawing)):
        scale = layout.scale or 1.0
        width, height = (side * scale for side in _extent(_box(drawing)))
        if not max(width, height) <= LONGEST_SIDE_MM:
            raise MasklineError(f"at this scale the drawing is over {LONGEST_SIDE_MM:,} mm across")
        page = _centred(drawing, layout, (width, height), _paper_around((width, height), 0), scale)
    else:
        page = _shifted(_on_one_sheet(drawing, layout, reach_mm), layout, reach_mm)
    return replace(page, whole=layout.with_chosen_pens(page.whole))


def _on_one_sheet(drawing: Drawing, layout: Layout, reach_mm: Size | None) -> Page:
    paper = layout.paper_for(drawing)
    true_size = layout._keeps_true_size(drawing)
    left, bottom, right, top = box = _box(drawing)
    if true_size and (own := drawing.paper_mm) and paper == paper_name(own):
        is_on_sheet = min(left, bottom, own[0] - right, own[1] - top) >= 0
        if is_on_sheet and max(own) <= LONGEST_SIDE_MM:
            _note_idle_settings(layout, drawing, own)
            return _page(drawing, own, paper, 1.0)
    size, scale = placement(_extent(box), layout, paper, reach_mm, true_size)
    _note_idle_settings(layout, drawing, size)
    if layout.scale and 0 < max(_extent(box)) * scale < PEN_WIDTH_MM:
        note(
            f"at this scale the drawing is {max(_extent(box)) * scale:.2g} mm across, which is a "
            "dot; give the model's unit with --units, or a larger scale"
        )
    return _centred(drawing, layout, size, paper, scale)


def _centred(drawing: Drawing, layout: Layout, size_mm: Size, paper: str, scale: float) -> Page:
    box = _box(drawing)
    centre = np.array(box[:2]) / 2 + np.array(box[2:]) / 2
    placed = drawing.mapped(lambda points: (points - centre) * scale + np.array(size_mm) / 2)
    return _page(layout.repeated(placed, np.array(_extent(box)) * scale), size_mm, paper, scale)


def _rearranged(drawing: Drawing, layout: Layout) -> tuple[Drawing, Layout]:
    """Turned, or freed from its place for copies; the sheet stays as it would have been."""
    own = drawing.paper_mm if layout._keeps_true_size(drawing) else None
    width, height = own or _extent(_box(drawing))
    if own and layout.paper is None and not layout.split:
        layout = replace(layout, paper=layout.paper_for(drawing))
    if layout.orientation == "auto" and not layout.split and (own or layout.turn_degrees):
        layout = replace(layout, orientation="portrait" if height > width * _SLACK else "landscape")
    drawing = drawing.turned(layout.turn_degrees, (width / 2, height / 2) if own else (0, 0))
    if own and layout.copies != (1, 1):
        drawing = replace(drawing, paper_mm=None, in_mm=True)
    return drawing, layout


def _shifted(page: Page, layout: Layout, reach_mm: Size | None) -> Page:
    """To its corner, and by its offset."""
    if not layout.corner and not any(layout.offset_mm):
        return page
    size, shift = np.array(page.size_mm), np.array(layout.offset_mm)
    if layout.corner:
        box = np.reshape(_box(page.whole), (2, 2))
        slack = np.maximum(_room(page.size_mm, layout, reach_mm) - (box[1] - box[0]), 0)
        shift += (size + slack * CORNERS[layout.corner]) / 2 - box.mean(axis=0)
    moved = page.whole.mapped(lambda points: points + shift)
    left, bottom, right, top = box_around(moved.strokes().points)
    beyond = {"left": -left, "bottom": -bottom, "right": right - size[0], "top": top - size[1]}
    edge = max(beyond, key=beyond.__getitem__)
    if beyond[edge] > 1e-6:
        raise MasklineError(
            f"with this offset the drawing goes {beyond[edge]:.3g} mm over the {edge} edge of the "
            f"{page.paper} sheet: give a smaller offset or scale, or larger paper"
        )
    return replace(page, whole=moved)


def _room(size_mm: Size, layout: Layout, reach_mm: Size | None, spare_mm: float = 0) -> np.ndarray:
    """The width and height that are within the margins, and within reach with so much to spare."""
    reach = np.array(reach_mm or sorted(size_mm, reverse=True))[
        :: 1 if size_mm[0] >= size_mm[1] else -1
    ]
    return np.minimum(np.subtract(size_mm, 2 * layout.margin_mm), reach - spare_mm)


def sheets_of(drawing: Drawing, layout: Layout, reach_mm: Size | None = None) -> dict[str, Drawing]:
    """A large drawing at its scale, on the fewest sheets of the layout's paper."""
    if not layout.scale and not layout._keeps_true_size(drawing):
        raise MasklineError("--split needs the drawing's size: give --scale, and leave out --fit")
    layout.new_pens(layer.pen for layer in drawing.layers if len(layer.strokes))
    whole, paper = lay_out(drawing, layout.with_every_pen()), layout.paper_for(drawing)
    long, short = paper_size_mm(paper)
    sizes = {"landscape": (long, short), "portrait": (short, long)}
    ways = [size for name, size in sizes.items() if layout.orientation in ("auto", name)]
    steps = [_room(size, layout, reach_mm, CROSS_MM + 1) for size in ways]
    if min(steps[0]) < 4 * CROSS_MM:
        raise MasklineError(
            f"{paper} paper, less its margins, is too small to split a drawing over"
        )
    if not len(whole.drawing.strokes()):
        raise MasklineError("the drawing is empty: there is nothing to split")
    counts = [np.array(whole.size_mm) * _SLACK // step + 1 for step in steps]
    size, step, count = min(zip(ways, steps, counts, strict=True), key=lambda way: way[2].prod())
    return split(whole.drawing, size, step, (whole.size_mm - step * count) / 2)


def placement(
    extent: Size, layout: Layout, paper: str, reach_mm: Size | None, true_size: bool = False
) -> tuple[Size, float]:
    """The sheet's width and height, and the scale, for a picture this wide and high."""
    margin = 0 if true_size else layout.margin_mm
    sheet = paper_size_mm(paper)
    long, short = map(min, (side - 2 * margin for side in sheet), reach_mm or sheet)
    if short <= 0:
        raise MasklineError(
            f"a margin of {margin:g} mm leaves no room on {paper} paper{unit_hint(sheet)}"
        )
    extent = (extent[0] * layout.copies[0], extent[1] * layout.copies[1])
    upright = layout.orientation == "portrait" or (
        layout.orientation == "auto" and extent[1] > extent[0] * _SLACK
    )
    width, height = (short, long) if upright else (long, short)
    room = (width - GAP_MM * (layout.copies[0] - 1), height - GAP_MM * (layout.copies[1] - 1))
    if min(room) <= 0:
        raise MasklineError(f"so many copies leave no room on {paper} paper")
    largest = _largest_scale(extent, room)
    scale = layout.scale or (1.0 if true_size or math.isinf(largest) else largest)
    if scale > largest * _SLACK:
        needed = (extent[0] * scale, extent[1] * scale)
        larger = _least_paper(needed, margin, above_mm=sheet[0])
        way_out = f"use {larger} paper, or " if larger else ""
        way_out += "fit it to the paper with --fit, or " if true_size else ""
        way_out += "spread it over sheets with --split, or " * (layout.copies == (1, 1))
        size = " × ".join(format(side, ".1f" if side < 1e9 else ".3g") for side in needed)
        raise MasklineError(
            f"at this scale the drawing is {size} mm, but {paper} paper "
            f"has room for {room[0]:.1f} × {room[1]:.1f} mm: {way_out}"
            f"draw it at most {_rounded_down(largest / scale):g} times as large"
        )
    return (sheet[1], sheet[0]) if upright else sheet, scale


def _note_idle_settings(layout: Layout, drawing: Drawing, size_mm: Size) -> None:
    if layout.fit and layout.scale is not None:
        note("--fit has no effect beside --scale, which is kept; give one of them")
    if not layout._keeps_true_size(drawing):
        return
    has = "portrait" if size_mm[1] > size_mm[0] else "landscape"
    if layout.orientation not in ("auto", has) and size_mm[0] != size_mm[1]:
        note(
            f"--orientation {layout.orientation} cannot apply, since the drawing is a finished "
            f"{has} sheet; add --fit to lay it out again"
        )
    is_cut_to_size = not (layout.paper or drawing.paper_mm or paper_name(size_mm) in PAPERS_MM)
    if layout.margin_mm not in (0, USUAL_MARGIN_MM) and not (is_cut_to_size or layout.corner):
        note(
            "--margin has no effect, since the drawing keeps its true size; "
            "add --fit to fill the paper within the margin"
        )


def _page(drawing: Drawing, size_mm: Size, paper: str, scale: float) -> Page:
    layers = tuple(_inked(layer) for layer in drawing.layers)
    return Page(replace(drawing, layers=layers, paper_mm=size_mm), size_mm, paper, scale)


def _inked(layer: Layer) -> Layer:
    width_mm = layer.width_mm or PEN_WIDTH_MM
    if not 0 < width_mm <= WIDEST_PEN_MM:
        raise MasklineError(
            f"layer {layer.name!r}: a pen is from 0 to {WIDEST_PEN_MM:g} mm wide, not {width_mm:g}"
        )
    return replace(layer, colour=layer.colour or colour_of_pen(layer.pen), width_mm=width_mm)


def _with_dashes_cut(layer: Layer) -> Layer:
    if not layer.dashed:
        return layer
    dashes = cut_dashes(layer.strokes, CHAIN_MM if layer.chain else DASHES_MM)
    return replace(layer, strokes=dashes, dashed=False, chain=False)


def _box(drawing: Drawing) -> Box:
    """Around the frame and the ink."""
    boxes = [box_around(layer.strokes.points) for layer in drawing.layers if len(layer.strokes)]
    return box_around(np.reshape([*boxes, drawing.frame] if drawing.frame else boxes, (-1, 2)))


def _extent(box: Box) -> Size:
    left, bottom, right, top = box
    if not math.isfinite(right - left) or not math.isfinite(top - bottom):
        raise MasklineError("the drawing's coordinates are too large to lay on paper")
    return right - left, top - bottom


def _largest_scale(extent: Size, room: Size) -> float:
    return min(room[axis] / extent[axis] if extent[axis] else math.inf for axis in (0, 1))


def _least_paper(needed_mm: Size, margin_mm: float, above_mm: float = 0.0) -> str | None:
    for name in ("a4", "a3", "a2", "a1", "a0"):
        long, short = PAPERS_MM[name]
        spare = min(long - max(needed_mm), short - min(needed_mm))
        if spare >= 2 * margin_mm and long > above_mm:
            return name
    return None


def _paper_around(extent_mm: Size, margin_mm: float) -> str:
    long, short = (
        math.ceil(min(side + 2 * margin_mm + 1, LONGEST_SIDE_MM))
        for side in sorted(extent_mm, reverse=True)
    )
    return f"{long}x{short}"


def _rounded_down(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 2) if value > 1e-300 else 1.0
    return math.floor(value * _SLACK**0.5 / step) * step
