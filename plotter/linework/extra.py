"""Lines that a caller finds for itself, to be hidden with the model's own."""

from dataclasses import dataclass

from plotter.base.arrays import Floats
from plotter.drawing import Layer, Strokes


@dataclass(frozen=True, eq=False)
class ExtraLines:
    """What is seen of them becomes a layer, even if that is empty. They hide nothing."""

    name: str
    segments: Floats  # (n, 2, 3), in the model's units
    pen: int = 1
    colour: str | None = None
    width_mm: float | None = None
    dashed: bool = False

    def layer(self, strokes: Strokes) -> Layer:
        return Layer(self.name, strokes, self.pen, self.colour, self.width_mm, self.dashed)
