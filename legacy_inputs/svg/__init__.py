"""Reading SVG, as the lines that a pen would draw."""

from legacy_inputs.svg.reader import is_svg, read_svg

__all__ = ["is_svg", "read_svg"]
