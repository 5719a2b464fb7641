"""The walk through an SVG file's elements, which gathers their curves by layer and ink."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from legacy_inputs import limits
from legacy_inputs.hpgl.shapes import clipped, dashes
from legacy_inputs.source import Source
from legacy_inputs.svg import values
from legacy_inputs.svg.curves import SHAPES, Curves, curves_of
from legacy_inputs.svg.styles import GEOMETRY, INITIAL, Style, StyleSheet
from legacy_inputs.xml_tree import ELEMENTS, line_of
from plotter.base.arrays import Floats

POINTS = limits.Limit(20_000_000, "points")
TOLERANCE_MM = 0.01
_EDGE = 1e-6  # of a viewport's side: ink on its very edge is within it
_HOLDERS = ("svg", "g", "a", "switch", "symbol")
_BLACK, _UNKNOWN = "#000000", "unknown"
_TO_PATHS = "turn it into paths first"
LOSSES = {
    "text": f"is not drawn: {_TO_PATHS}, as Inkscape's Hershey Text does",
    "image": "is not drawn: trace it first",
    "embedded object": f"is not drawn: {_TO_PATHS}",
    "fill": "is drawn as its outline only: hatch it first",
    "clip": "is not applied, so all that it hides is drawn: cut the paths first",
    "mask": "is not applied, so all that it hides is drawn: cut the paths first",
    "filter": "is not applied",
    "marker": f"is not drawn: {_TO_PATHS}",
    "transform's origin": "is taken as the page's, so the shape may be misplaced",
    "geometry in a style": "is not applied: give it as the shape's attributes",
    "use of another file": "is not followed: put the shapes in this file",
    "use of a missing element": "is left out",
    "hidden layer": "is left out: show it to have it drawn",
    "shape with no ink": "is left out: give it a stroke to have it drawn",
    "background": "is left out: give it a stroke to have it drawn",
    "gradient or unknown colour": "is drawn black",
}
_UNDRAWN = {
    "text": "text",
    "flowRoot": "text",
    "image": "image",
    "foreignObject": "embedded object",
}


class ShapeInk(NamedTuple):
    layer: Element | None  # Inkscape's, the outermost
    name: str  # of our own layer within that
    colour: str | None
    width_mm: float | None


@dataclass(frozen=True, eq=False)
class _Place:
    matrix: Floats  # to millimetres on the page, with y up
    viewport: tuple[float, float]
    style: Style
    layer: Element | None = None
    is_clear: bool = False  # its opacity is 0
    windows: tuple[Floats, ...] = ()  # matrices from the unit square to each viewport that cuts it


class Gathering:
    def __init__(self, source: Source, root: Element) -> None:
        self.inks: dict[ShapeInk, list[Curves]] = defaultdict(list)
        self.unseen: list[tuple[str, Element, ShapeInk, Curves]] = []
        self.losses: dict[str, int] = {}  # the line of the first of each kind
        self.loss_counts: Counter[str] = Counter()
        self._source, self._root, self._sheet = source, root, StyleSheet(source, root)
        self._ids = {
            one.attrib["id"]: one for one in reversed([*root.iter()]) if "id" in one.attrib
        }
        self._shapes: dict[tuple[Element, tuple[float, float]], Curves] = {}
        self._page: tuple[float, float] | None = None
        self._points = 0.0
        self._census(root, {}, 0)

    def gather(
        self, matrix: Floats, viewport: tuple[float, float], page: tuple[float, float] | None
    ) -> None:
        self._page = page
        self._visit(self._root, _Place(matrix, viewport, INITIAL))

    def spend(self, points: float) -> None:
        self._points += points
        POINTS.check(self._points, self._source.name)

    def lose(self, kind: str, element: Element) -> None:
        self.losses.setdefault(kind, line_of(element))
        self.loss_counts[kind] += 1

    def _census(
        self, element: Element, known: dict[Element, tuple[int, int]], depth: int
    ) -> tuple[int, int]:
        """Its elements and levels. Ten uses of ten uses fit in a few lines, so they are counted."""
        if depth + known.get(element, (0, 0))[1] > limits.NESTING.most:
            raise self._source.error(
                line_of(element), "a use holds itself, or is nested too deeply"
            )
        if element not in known:
            inner = list(element) if element.tag in _HOLDERS else []
            if element.tag == "use" and (used := self._used(element)) is not None:
                inner = [used]
            sizes = [self._census(one, known, depth + 1) for one in inner]
            levels = max((levels + 1 for _, levels in sizes), default=0)
            known[element] = 1 + sum(count for count, _ in sizes), levels
            ELEMENTS.check(known[element][0], self._source.name, line_of(element))
        return known[element]

    def _used(self, use: Element) -> Element | None:
        address = _address(use)
        return self._ids.get(address[1:]) if address.startswith("#") else None

    def _visit(self, element: Element, outer: _Place, user: Element | None = None) -> None:
        tag = element.tag
        if tag not in (*SHAPES, *_HOLDERS, *_UNDRAWN, "use") or (tag == "symbol" and user is None):
            return
        style = self._sheet.style_of(element, outer.style)
        is_layer = element.get(":groupmode") == "layer"
        # A label that begins with % marks a layer of remarks, for AxiDraw's software.
        if style.get("display") == "none" or (is_layer and element.get(":label", "")[:1] == "%"):
            if is_layer:
                self.lose("hidden layer", element)
            return
        try:
            place = self._within(element, outer, style)
            if is_layer and place.layer is None:
                place = replace(place, layer=element)
            if tag in ("svg", "symbol") and element is not self._root:
                place = self._in_viewport(element, place, user)
            if tag == "use":
                self._use(element, place)
            elif tag in _HOLDERS:
                for child in _shown(element):
                    self._visit(child, place)
            elif style["visibility"] in ("hidden", "collapse"):
                return
            elif tag in SHAPES:
                self._draw(element, place)
            elif _UNDRAWN[tag] != "text" or "".join(element.itertext()).strip():
                self.lose(_UNDRAWN[tag], element)
        except values.BadValue as error:
            raise self._source.error(line_of(element), f"in <{tag}>, {error}") from None

    def _within(self, element: Element, outer: _Place, style: Style) -> _Place:
        for key, kind in (("clip-path", "clip"), ("mask", "mask"), ("filter", "filter")):
            if style.get(key, "none") != "none":
                self.lose(kind, element)
        matrix = outer.matrix
        if "transform" in style:
            x, y = _origin(style.get("transform-origin", "0 0"), outer.viewport)
            if style.get("transform-box", "view-box") != "view-box":
                self.lose("transform's origin", element)
            step = values.transform(style["transform"])
            matrix = matrix @ values.shift(x, y) @ step @ values.shift(-x, -y)
        is_clear = outer.is_clear or _is_zero(style.get("opacity", "1"))
        return _Place(matrix, outer.viewport, style, outer.layer, is_clear, outer.windows)

    def _use(self, element: Element, place: _Place) -> None:
        if (used := self._used(element)) is None:
            is_outside = _address(element)[:1] not in ("#", "")
            self.lose("use of another file" if is_outside else "use of a missing element", element)
            return
        self.spend(1)
        self._visit(used, replace(place, matrix=place.matrix @ _offset(element, place)), element)

    def _in_viewport(self, element: Element, place: _Place, user: Element | None) -> _Place:
        given = element.attrib | ({} if user is None else user.attrib)
        width, height = (
            values.length(given.get(key, "100%").replace("auto", "100%"), whole)
            for key, whole in zip(("width", "height"), place.viewport, strict=True)
        )
        if place.style.get("overflow") not in ("visible", "auto"):
            window = place.matrix @ _offset(element, place) @ np.diag([width, height, 1])
            place = replace(place, windows=(*place.windows, window))
        matrix = _offset(element, place) @ values.fitting(element.attrib, width, height)
        *_, width, height = values.view_box(element.attrib) or (width, height)
        return replace(place, matrix=place.matrix @ matrix, viewport=(width, height))

    def _draw(self, element: Element, place: _Place) -> None:
        if (key := (element, place.viewport)) not in self._shapes:
            self._shapes[key] = curves_of(element, *place.viewport)
        curves, style = self._shapes[key], place.style
        if any(_is_restyled(element, name, style[name]) for name in GEOMETRY if name in style):
            self.lose("geometry in a style", element)
        if not len(curves.begins):
            return
        self.spend(len(curves.begins))
        stroke, fill = _paint(place, "stroke"), _paint(place, "fill")
        if (stroke or fill) == _UNKNOWN:
            self.lose("gradient or unknown colour", element)
        if any(style[key] != "none" for key in style if key.startswith("marker")):
            self.lose("marker", element)
        (a, b), (c, d) = place.matrix[:2, :2].tolist()
        scale = math.sqrt(abs(a * d - b * c))
        if stroke and style["stroke-dasharray"] != "none" and 0 < scale < math.inf:
            curves = self._dashed(curves, place, scale, element.get("pathLength"))
        placed, name = curves.transformed(place.matrix), element.get("data-layer", "")
        for window in place.windows:
            placed = self._cut_to(window, placed)
        if not len(placed.begins):
            return
        if stroke:
            is_fixed = style.get("vector-effect") == "non-scaling-stroke"
            width = values.length(style["stroke-width"], math.hypot(*place.viewport) / 2**0.5)
            width *= values.MM_PER_PIXEL if is_fixed else scale
            width_mm = min(max(round(width, 4), 0.01), 50.0) if width > 0 else None
            self.inks[
                ShapeInk(place.layer, name, _BLACK if stroke == _UNKNOWN else stroke, width_mm)
            ].append(placed)
        elif not fill or self._covers_the_page(element, placed):
            kind = "background" if fill else "shape with no ink"
            self.unseen.append((kind, element, ShapeInk(place.layer, name, None, None), placed))
            return
        else:
            colour = _BLACK if fill in (_UNKNOWN, "#ffffff") else fill  # white would need a pen
            self.inks[ShapeInk(place.layer, name, colour, None)].append(placed)
        if fill and _has_area(self._shapes[key]):
            self.lose("fill", element)

    def _cut_to(self, window: Floats, placed: Curves) -> Curves:
        self.spend(len(placed.begins))
        if not 1e-18 < abs(np.linalg.det(window)) < math.inf:
            return Curves.of([])
        inverse, low, high = np.linalg.inv(window).astype(np.float64), -_EDGE, 1 + _EDGE
        corners = placed.transformed(inverse).controls.view(np.float64)
        if not ((corners < low) | (corners > high)).any():
            return placed
        strokes = placed.strokes(TOLERANCE_MM / 4, lambda points: self.spend(10 * points))
        within = strokes.mapped(lambda points: points @ inverse[:2, :2].T + inverse[:2, 2])
        paths = [(path @ (1, 1j)).tolist() for path in within.paths()]
        return _through(clipped(paths, (low, low, high, high))).transformed(window)

    def _covers_the_page(self, element: Element, placed: Curves) -> bool:
        if self._page is None or len(placed.begins) > 5 or element.tag == "line":
            return False
        x, y = placed.controls.real, placed.controls.imag
        return bool(max(x.min(), y.min(), self._page[0] - x.max(), self._page[1] - y.max()) < 0.3)

    def _dashed(self, curves: Curves, place: _Place, scale: float, told: str | None) -> Curves:
        whole = math.hypot(*place.viewport) / math.sqrt(2)
        words = re.split(r"[\s,]+", place.style["stroke-dasharray"].strip(", "))
        pattern = [values.length(word, whole) for word in words] * (1 + len(words) % 2)
        stretch = 1.0
        if told and (told_length := values.length(told, 0)) > 1e-9:
            own = curves.strokes(TOLERANCE_MM / 4 / scale, self.spend).pen_down_length()
            stretch = own / told_length
            pattern = [stretch * part for part in pattern]
        if (
            min(pattern) < 0
            or not TOLERANCE_MM < sum(pattern) * scale < math.inf
            or not any(pattern[1::2])
        ):
            return curves
        phase = stretch * values.length(place.style["stroke-dashoffset"], whole) % sum(pattern)

        def spend(points: float) -> None:
            self.spend(10 * points)  # they are slow to cut

        paths = curves.strokes(TOLERANCE_MM / 4 / scale, spend).paths()
        cut = [dashes((path @ (1, 1j)).tolist(), pattern, phase, spend)[0] for path in paths]
        return _through([dash for own in cut for dash in own])


def _through(paths: list[list[complex]]) -> Curves:
    points = np.array([point for path in paths for point in path], np.complex128)
    begins = [not step for path in paths for step in range(len(path))]
    return Curves.through(points, np.array(begins, bool))


def _paint(place: _Place, key: str) -> str | None:
    if place.is_clear or _is_zero(place.style[f"{key}-opacity"]):
        return None
    word = place.style[key]
    return _colour(place.style["color"] if word.lower() == "currentcolor" else word)


def _shown(holder: Element) -> list[Element]:
    if holder.tag != "switch":
        return list(holder)
    drawn = (one for one in holder if one.tag in (*SHAPES, *_HOLDERS, *_UNDRAWN, "use"))
    usable = [one for one in drawn if "requiredExtensions" not in one.attrib]
    return ([one for one in usable if "systemLanguage" not in one.attrib] or usable)[:1]


def _is_restyled(element: Element, name: str, value: str) -> bool:
    """Editors repeat a shape's attributes in its style, which changes nothing."""
    if name == "d":
        return "d" not in element.attrib
    is_its_own = name in {"circle": ("cx", "cy", "r"), "ellipse": ("cx", "cy", "rx", "ry")}.get(
        element.tag, ("x", "y", "width", "height", "rx", "ry") if element.tag == "rect" else ()
    )
    return is_its_own and value.removesuffix("px") != element.get(name, "0").removesuffix("px")


def _address(use: Element) -> str:
    return use.get("href", use.get(":href", "")).strip()


def _offset(element: Element, place: _Place) -> Floats:
    x, y = map(values.length, (element.get("x", "0"), element.get("y", "0")), place.viewport)
    return values.shift(x, y)


def _origin(text: str, viewport: tuple[float, float]) -> list[float]:
    shares = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    words = [*text.split(), "center", "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    return list(map(values.length, (shares.get(word, word) for word in words), viewport))


def _is_zero(text: str) -> bool:
    return bool(re.fullmatch(r"0*+\.?0*+%?", text))


def _has_area(curves: Curves) -> bool:
    """Whether a fill would show. Lone straight lines are filled by default, and show nothing."""
    return not curves.begins.all() or bool(np.abs(np.diff(curves.controls, 2)).max() > 1e-9)


@lru_cache(maxsize=1024)
def _colour(word: str) -> str | None:
    """As #rrggbb; None for no paint, and `_UNKNOWN` for a gradient or a word that is not known."""
    if word.lower() in ("none", "transparent"):
        return None
    if re.fullmatch("#[0-9a-fA-F]{6}", word):
        return word.lower()
    from svgelements import Color

    try:
        colour = Color(word)
    except (ArithmeticError, IndexError, TypeError, ValueError):
        return _UNKNOWN
    is_black = re.fullmatch(r"(?i)black|#0+f*|(rgb|hsl).*", word)
    if colour.value is None or (colour.hexrgb == "#000000" and not is_black):
        return _UNKNOWN
    return str(colour.hexrgb) if colour.alpha else None
