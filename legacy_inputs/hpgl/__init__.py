"""Reading HP-GL and HP-GL/2. The same interpreter moves the virtual plotter's pen."""

from legacy_inputs.hpgl.axes import Bed
from legacy_inputs.hpgl.reader import Plot, is_hpgl, read_hpgl, read_noting, read_plot

__all__ = ["Bed", "Plot", "is_hpgl", "read_hpgl", "read_noting", "read_plot"]
