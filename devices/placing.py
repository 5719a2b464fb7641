"""Where on its sheet a drawing goes, how often, and with which of its pens."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from typing import Self

import numpy as np

from plotter.base.arrays import Floats
from plotter.base.colours import colour_of_pen
from plotter.base.placing import numbers
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError, note

CORNERS = {
    "bottom-left": (-1, -1),
    "bottom-right": (1, -1),
    "top-left": (-1, 1),
    "top-right": (1, 1),
}
GAP_MM = 5.0  # between copies
MOST_COPIES = 100  # each way


@dataclass(frozen=True, kw_only=True)
class Placing:
    """The part of a `Layout` that is decided at the plotter."""

    turn_degrees: float = 0.0  # anticlockwise, on a sheet that stays as it was
    copies: Sequence[int] = (1, 1)  # across and up
    corner: str | None = None  # of the margins; by default, the middle
    offset_mm: Sequence[float] = (0.0, 0.0)  # to the right and up, from there
    only_pens: Collection[int] = ()  # the rest of the drawing keeps its place
    pen_map: Mapping[int, int] = field(default_factory=dict, hash=False)
    split: bool = False  # over as many sheets as it needs

    def __post_init__(self) -> None:
        if self.corner is not None and self.corner not in tuple(CORNERS):
            raise MasklineError(f"the corner is one of {', '.join(CORNERS)}, not {self.corner!r}")
        if not isinstance(self.pen_map, Mapping):
            raise MasklineError(f"pen_map is such as {{2: 1}}, not {self.pen_map!r}")
        _whole_numbers([*self.pen_map, *self.pen_map.values()], "pens", 255)
        vars(self).update(
            turn_degrees=numbers(self.turn_degrees, "turn_degrees", 1).item(),
            offset_mm=tuple(numbers(self.offset_mm, "the offset", 2).tolist()),
            copies=_whole_numbers(self.copies, "copies", MOST_COPIES),
            only_pens=_whole_numbers(self.only_pens, "pens", 255),
        )
        if len(self.copies) != 2:
            raise MasklineError(f"copies are two numbers, across and up, not {self.copies}")
        if self.split and (self.corner or any(self.offset_mm) or self.copies != (1, 1)):
            raise MasklineError("--split lays out its own sheets: give no corner, offset or copies")

    @property
    def is_rearranged(self) -> bool:
        """Whether more changes than the offset and the pens."""
        return bool(self.turn_degrees or self.corner or self.split or self.copies != (1, 1))

    def unplaced(self) -> Self:
        plain = Placing()
        return replace(self, **{one.name: getattr(plain, one.name) for one in fields(plain)})

    def with_every_pen(self) -> Self:
        return replace(self, only_pens=(), pen_map={})

    def new_pens(self, used: Iterable[int]) -> dict[int, int]:
        """For each of the drawing's pens that is wanted, the pen that is to draw for it."""
        pens = sorted(set(used))
        wanted = [pen for pen in pens if pen in self.only_pens or not self.only_pens]
        has = f"the drawing's pens are {', '.join(map(str, pens))}"
        if pens and not wanted:
            raise MasklineError(f"nothing is drawn with pen {min(self.only_pens)}: {has}")
        for pen in sorted({*self.only_pens, *self.pen_map} - {*pens}) if pens else ():
            note(f"pen {pen} is named, but draws nothing: {has}")
        return {pen: self.pen_map.get(pen, pen) for pen in wanted}

    def with_chosen_pens(self, drawing: Drawing) -> Drawing:
        if not self.only_pens and not self.pen_map:
            return drawing
        pens = self.new_pens(layer.pen for layer in drawing.layers if len(layer.strokes))
        layers = [_in_pen(layer, pens[layer.pen]) for layer in drawing.layers if layer.pen in pens]
        return drawing.with_layers(sorted(layers, key=lambda layer: layer.pen))

    def block_mm(self, extent_mm: Floats) -> Floats:
        """The size of all the copies."""
        return (extent_mm + GAP_MM) * self.copies - GAP_MM

    def repeated(self, drawing: Drawing, extent_mm: Floats) -> Drawing:
        """Copies about where the drawing lies, in rows that run to and fro."""
        across, up = self.copies
        if across * up == 1:
            return drawing
        places = [(x, y) for y in range(up) for x in range(across)[:: -1 if y % 2 else 1]]
        shifts = (places - np.array([across - 1, up - 1]) / 2) * (extent_mm + GAP_MM)

        def copied(one: Strokes) -> Strokes:
            return Strokes.joined(Strokes(one.points + shift, one.offsets) for shift in shifts)

        layers = [replace(layer, strokes=copied(layer.strokes)) for layer in drawing.layers]
        return replace(drawing, layers=tuple(layers), frame=None)


def _in_pen(layer: Layer, pen: int) -> Layer:
    is_pens_own = layer.colour == colour_of_pen(layer.pen)
    return replace(layer, pen=pen, colour=colour_of_pen(pen) if is_pens_own else layer.colour)


def _whole_numbers(given: object, what: str, most: int) -> tuple[int, ...]:
    values = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(value, Integral) and 1 <= int(value) <= most for value in values):
        raise MasklineError(f"{what} are whole numbers from 1 to {most}, not {given!r}")
    return tuple(map(int, values))
