"""The thesis's third open problem: a structure larger than memory, drawn a tile at a time."""

from plotter.tiles.drawing import draw_in_tiles
from plotter.tiles.stock import ModelStock, Stock

__all__ = ["ModelStock", "Stock", "draw_in_tiles"]
