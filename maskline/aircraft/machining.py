"""An aircraft as a part for the milling machine."""

from dataclasses import dataclass, replace

import numpy as np

from devices.milling import Feeds, write_gcode
from devices.targets import Targets
from legacy_inputs.source import FilePath
from maskline.aircraft.airframe import Airframe
from maskline.drafting import draw
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.linework.extra import ExtraLines
from plotter.machining.passes import Cutter, Toolpath, finishing_path, mounted
from plotter.surfaces import Surface, tessellate
from plotter.view import View


@dataclass(frozen=True, eq=False)
class Machining:
    part: Surface  # in millimetres, as it lies on the machine
    path: Toolpath
    feeds: Feeds
    title: str

    def report(self) -> dict[str, object]:
        return {
            "size_mm": np.ptp(self.part.bounds, axis=0).tolist(),
            "cuts": len(self.path.cuts),
            "path_mm": self.path.length_mm,
            "seconds": self.feeds.seconds(self.path),
        }

    def gcode(self) -> bytes:
        return write_gcode(self.path, self.feeds, self.title)

    def save(self, *paths: FilePath) -> None:
        """As G-code: .nc, .ngc, .gcode, .tap or .cnc."""
        Targets.checked(paths, "toolpath").write(toolpath=self.gcode)

    def drawing(self, view: View | None = None) -> Drawing:
        """The part's outline in pen 1, and in pen 2 the path of the cutter's tip, where seen."""
        moves = np.concatenate([np.stack([cut[:-1], cut[1:]], axis=1) for cut in self.path.cuts])
        # Lifted clear of the preview's own facets, which are coarser than those that were machined.
        moves[..., 2] += 4e-4 * self.part.diagonal
        path = ExtraLines("toolpath", moves, 2, "#1565c0", 0.1)
        seen = draw(tessellate(self.part), view, extra=[path])
        under_the_outline = sorted(seen.layers, key=lambda layer: layer.name != path.name)
        return replace(seen, layers=tuple(under_the_outline), frame=None)


def machine(
    airframe: Airframe,
    scale: float = 1.0,
    *,
    cutter_mm: float = 6.0,
    scallop_mm: float = 0.05,
    allowance_mm: float = 0.02,
    side: str = "top",
    floor_mm: float | None = None,
    feed: float = 800.0,
    spindle: float = 10_000.0,
) -> Machining:
    """A three-axis finishing path for a ball end. `scale` is a ratio, 0.01 for 1:100.

    `feed` is in millimetres a minute, and `spindle` in turns a minute.
    """
    if side not in ("top", "bottom"):
        raise MasklineError(f"the side is top or bottom, not {side!r}")
    if not 0 < scale < np.inf:
        raise MasklineError(f"the scale must be above 0, not {scale:g}")
    cutter, feeds = Cutter(cutter_mm, scallop_mm, allowance_mm), Feeds(feed, spindle)
    part = mounted(airframe.surface, scale * airframe.unit_mm, side == "bottom")
    return Machining(part, finishing_path(part, cutter, floor_mm), feeds, airframe.title)
