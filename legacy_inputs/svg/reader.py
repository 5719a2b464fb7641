"""A whole SVG file: its page, its pens, and a note on all that a pen cannot draw."""

import re
from collections.abc import Hashable, Sequence
from itertools import count
from xml.etree.ElementTree import Element

import numpy as np

from legacy_inputs import limits
from legacy_inputs.hpgl.shapes import clipped
from legacy_inputs.source import Source
from legacy_inputs.svg import values
from legacy_inputs.svg.curves import Curves
from legacy_inputs.svg.ink import LOSSES, TOLERANCE_MM, Gathering, ShapeInk
from legacy_inputs.xml_tree import line_of, read_xml
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes
from plotter.sheets.paper_sizes import LONGEST_SIDE_MM

SVG_BYTES = limits.Limit(200_000_000, "bytes of SVG")
MOST_PENS = 256
FARTHEST_MM = 1e9
_FINEST_SHARE = 3e-5  # of its diagonal, so that a small drawing stays smooth when it is enlarged
_SLACK_MM = 0.002  # ink on the very edge of the page is on it
_START = re.compile(r"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+svg|(?:\w+:)?svg)\b")

Size = tuple[float, float]


def is_svg(source: Source) -> bool:
    return bool(_START.match(source.head) or _START.match(source.data[:4096].decode("latin-1")))


def read_svg(source: Source) -> Drawing:
    """In millimetres, where it is on its page."""
    SVG_BYTES.check(len(source.data), source.name)
    root = read_xml(source)
    if root.tag != "svg":
        raise source.error(line_of(root), "is XML, but not SVG")
    with np.errstate(all="ignore"):
        try:
            matrix, viewport, page = _page(source, root)
        except values.BadValue as error:
            raise source.error(line_of(root), f"in <svg>, {error}") from None
        gathering = Gathering(source, root)
        gathering.gather(matrix, viewport, page)
        inks = _inks(source, gathering)
        layers = _layers(source, inks, gathering, page)
    for kind, line in gathering.losses.items():
        more = gathering.loss_counts[kind] - 1
        source.note(line, f"{kind}{f' (and {more:,} more)' * bool(more)} {LOSSES[kind]}")
    is_paper = page is not None and 1 <= min(page) <= max(page) <= LONGEST_SIDE_MM
    return Drawing(layers, in_mm=True, paper_mm=page if is_paper else None)


def _page(source: Source, root: Element) -> tuple[Floats, Size, Size | None]:
    """The matrix from user units to the page, the viewport in those units, and the page in mm."""
    box = values.view_box(root.attrib)
    width, height = (
        None if text in ("", "auto") or text.endswith("%") else values.length(text, 0)
        for text in (root.get(key, "").strip() for key in ("width", "height"))
    )
    if any(side is not None and side < 1e-9 for side in (width, height)):
        raise source.error(line_of(root), "its width and height must be above 0")
    if width is None and height is None:
        source.note(None, "gives no size, so a unit is taken as 1/96 inch; --fit fills the paper")
    if box:
        width = width or (height or box[3]) * box[2] / box[3]
        height = height or width * box[3] / box[2]
    to_paper = np.diag([values.MM_PER_PIXEL, -values.MM_PER_PIXEL, 1])
    if not width or not height:
        return to_paper, (width or 1000, height or 1000), None
    page = (round(width * values.MM_PER_PIXEL, 9), round(height * values.MM_PER_PIXEL, 9))
    matrix = values.shift(0, page[1]) @ to_paper @ values.fitting(root.attrib, width, height)
    return matrix, (box[2], box[3]) if box else (width, height), page


def _inks(source: Source, gathering: Gathering) -> dict[ShapeInk, Curves]:
    is_blank = not gathering.inks
    for kind, element, ink, curves in gathering.unseen:
        if is_blank:
            gathering.inks[ink].append(curves)
        else:
            gathering.lose(kind, element)
    if is_blank and gathering.unseen:
        source.note(None, "no shape has a stroke, so their outlines are drawn; no fill is")
    limits.LAYERS.check(len(gathering.inks), source.name)
    inks = {ink: Curves.joined(parts) for ink, parts in gathering.inks.items()}
    if not all((np.abs(curves.controls) < FARTHEST_MM).all() for curves in inks.values()):
        raise source.error(None, "draws more than 1,000 km from its page")
    return {ink: curves for ink, curves in inks.items() if len(curves.begins)}


def _layers(
    source: Source, inks: dict[ShapeInk, Curves], gathering: Gathering, page: Size | None
) -> tuple[Layer, ...]:
    ends = np.concatenate([[], *(curves.controls[:, ::3].ravel() for curves in inks.values())])
    size_mm = float(np.hypot(np.ptp(ends.real), np.ptp(ends.imag))) if len(ends) else 0
    tolerance = min(TOLERANCE_MM, _FINEST_SHARE * size_mm) if size_mm > 1e-3 else TOLERANCE_MM
    drawn, lost_mm = {}, 0.0
    for ink, curves in inks.items():
        whole = curves.strokes(tolerance, gathering.spend)
        strokes = _on_page(whole, page) if page else whole
        lost_mm += 0 if strokes is whole else whole.pen_down_length() - strokes.pen_down_length()
        if len(strokes):
            drawn[ink] = strokes
    if lost_mm > 0.05:
        advice = "enlarge the page to keep it"
        source.note(None, f"{lost_mm:,.1f} mm of line is off its page, and is left out: {advice}")
    has_layers = any(ink.layer is not None for ink in drawn)
    owners = [ink.layer if has_layers else ink.colour for ink in drawn]
    pens = _pens(source, owners)
    layers = [
        Layer(ink.name or _name(owner, pens[owner]), strokes, pens[owner], ink.colour, ink.width_mm)
        for (ink, strokes), owner in zip(drawn.items(), owners, strict=True)
    ]
    return tuple(sorted(layers, key=lambda layer: layer.pen)) or (
        Layer("pen 1", Strokes.from_paths([])),
    )


def _on_page(strokes: Strokes, page: Size) -> Strokes:
    is_off = ((strokes.points < -_SLACK_MM) | (strokes.points > np.add(page, _SLACK_MM))).any(1)
    if is_off.any():
        crossing = np.logical_or.reduceat(is_off, strokes.offsets[:-1])
        paths: list[Floats] = []
        for path, crosses in zip(strokes.paths(), crossing, strict=True):
            pieces = clipped([(path @ (1, 1j)).tolist()], (0, 0, *page)) if crosses else ()
            paths += [np.array(one).view(np.float64).reshape(-1, 2) for one in pieces]
            paths += [] if crosses else [path]
        strokes = Strokes.from_paths(paths)
    return strokes.mapped(lambda points: np.clip(points, 0, page))


def _label(owner: Hashable) -> tuple[int | None, str]:
    """The pen's number with which a layer's label begins, and the rest of the label."""
    label = owner.get(":label", owner.get("id", "")).strip() if isinstance(owner, Element) else ""
    match = re.fullmatch(r"(?s)([0-9]{1,3})(?![0-9])[\s.:_-]*(.*)", label)
    return (int(match[1]), match[2]) if match and 0 < int(match[1]) <= MOST_PENS else (None, label)


def _name(owner: Hashable, pen: int) -> str:
    return _label(owner)[1] or f"pen {pen}"


def _pens(source: Source, owners: Sequence[Hashable]) -> dict[Hashable, int]:
    """For each layer or colour, the pen that it names, or else the first that is free."""
    named = {owner: _label(owner)[0] for owner in owners}
    taken = set(named.values())
    free = (pen for pen in count(1) if pen not in taken)
    pens = {owner: pen or next(free) for owner, pen in named.items()}
    if max(pens.values(), default=0) > MOST_PENS:
        source.note(None, f"has more than {MOST_PENS} colours or layers, so some share a pen")
    return {owner: (pen - 1) % MOST_PENS + 1 for owner, pen in pens.items()}
