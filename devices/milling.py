"""A toolpath as G-code (RS-274): millimetres, absolute, and straight moves of the cutter's tip."""

import re
from dataclasses import dataclass

from plotter.errors import MasklineError
from plotter.machining.passes import Toolpath


@dataclass(frozen=True)
class Feeds:
    feed: float = 800.0  # mm a minute; a plunge goes at half of it
    spindle: float = 10_000.0  # turns a minute

    def __post_init__(self) -> None:
        for what, value in vars(self).items():
            if not 2 <= value <= 1e6:
                raise MasklineError(f"the {what} must be from 2 to 1,000,000, not {value:g}")

    def seconds(self, path: Toolpath) -> float:
        """Of cutting and plunging, without rapid moves or acceleration."""
        plunges = sum(path.safe_z - cut[0, 2] for cut in path.cuts)
        return 60 * (path.length_mm + 2 * plunges) / self.feed


def write_gcode(path: Toolpath, feeds: Feeds, title: str) -> bytes:
    cutter, rise = path.cutter, f"G0 Z{path.safe_z:.4f}"
    name = re.sub(r"[^A-Za-z0-9 ._-]", "_", title[:60])  # nothing that could end the comment
    lines = [
        f"(part {name})",
        f"(finishing, ball end {cutter.diameter_mm:g} mm, scallop {cutter.scallop_mm:g} mm)",
        "(Z is the tip of the cutter)",
        "G21 G90 G17 G94",
        rise,
        f"S{feeds.spindle:.0f} M3",
    ]
    for cut in path.cuts:
        (x, y, z), *rest = (cut.round(4) + 0).tolist()
        lines += [
            f"G0 X{x:.4f} Y{y:.4f}",
            f"G1 Z{z:.4f} F{feeds.feed / 2:.0f}",
            f"F{feeds.feed:.0f}",
        ]
        lines += [f"G1 X{x:.4f} Y{y:.4f} Z{z:.4f}" for x, y, z in rest]
        lines.append(rise)
    return "\n".join([*lines, "M5", "M2", ""]).encode("ascii")
