"""What link L1 saves the pen: one run's segments, with its vertices visited in other orders."""

from dataclasses import dataclass

import numpy as np

from devices.machines import find_profile
from devices.machines.dialects import plot_seconds
from devices.paper import lay_out
from plotter.drawing import Drawing
from plotter.ink.pen_order import order
from plotter.pdp11 import Run

ORDERS = ("vertex links", "file", "shuffled file", "--order short")


@dataclass(frozen=True)
class Travel:
    solids: int
    order: str
    pen_up_mm: float
    plot_seconds: float


def travels_of(run: Run, solids: int) -> list[Travel]:
    """Without L1 the program would take each vertex's edges in the order of the file's vertices."""
    segments, starts = run.drawing.segments(), run.segment_edges[:, 0]
    shuffled = np.random.default_rng(1980).permutation(len(run.node_places))[starts]
    unlinked = (segments[np.argsort(turns, kind="stable")] for turns in (starts, shuffled))
    drawings = [run.drawing, *map(Drawing.from_segments, unlinked), order(run.drawing)]
    return [
        Travel(solids, name, page.pen_up_mm(), plot_seconds(page, find_profile("hp7475a")))
        for name, page in zip(ORDERS, map(lay_out, drawings), strict=True)
    ]
