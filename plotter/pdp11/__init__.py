"""Griffith's algorithm as Brown ran it on a PDP-11/34 in 1980, with its limits and distortions.

`structure`, `removal`, `masking` and `switches` are the program, in plain Python on `fixedpoint`.
`native` and `kernels` compile that same text. `engine` runs it.
"""

from plotter.pdp11.angles import view_by_angles
from plotter.pdp11.engine import DoesNotFit, Run, run
from plotter.pdp11.panel import with_panel
from plotter.pdp11.settings import VARIANTS, Settings

__all__ = ["VARIANTS", "DoesNotFit", "Run", "Settings", "run", "view_by_angles", "with_panel"]
