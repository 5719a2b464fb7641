"""The pen: where it is, and how a path becomes ink through line type, rotation and window."""

from itertools import pairwise

from legacy_inputs.hpgl import shapes
from legacy_inputs.hpgl.axes import Axes
from legacy_inputs.hpgl.marks import Figure, MarkStyle, Path, Sheets
from legacy_inputs.hpgl.rejection import require
from plotter.view import Box

FARTHEST = 2.0**30  # plotter units: HP-GL/2's own range
OFF_THE_PAGE = "it goes off the page that the file asks for"

PATTERNS: dict[int, tuple[float, ...]] = {  # per cent, down and up by turns
    1: (0, 100),
    2: (50, 50),
    3: (70, 30),
    4: (80, 10, 0, 10),
    5: (70, 10, 10, 10),
    6: (50, 10, 10, 10, 10, 10),
    7: (70, 10, 0, 10, 0, 10),
    8: (50, 10, 0, 10, 10, 10, 0, 10),
}


class TracingPen:
    """Takes points along the turned axes."""

    def __init__(self, axes: Axes, sheets: Sheets, spend: shapes.Spend) -> None:
        self.axes, self.sheets, self.spend = axes, sheets, spend
        self.at = 0j
        self.is_down = False
        self.has_pen_0 = True  # once it has a colour
        self.style = MarkStyle()
        self.lost_ink = ""  # why some was not drawn, until the reader has noted it
        self.polygon: list[Path] = []  # the rings of the last one
        self.is_recording = False
        self.hard_clip: Box | None = None
        self.set_defaults()

    def set_defaults(self) -> None:
        self._patterns = dict(PATTERNS)
        self._line_type: int | None = None
        self._period, self._period_is_mm = 4.0, False
        self._phase = 0.0

    def set_line_type(
        self, kind: float | None = None, period: float | None = None, in_mm: float = 0
    ) -> None:
        require(kind is None or abs(kind) <= 8)
        if period is not None:
            require(period > 0)
            self._period, self._period_is_mm = period, in_mm == 1
        self._line_type, self._phase = None if kind is None else int(kind), 0.0

    def define_pattern(self, kind: int, lengths: tuple[float, ...]) -> None:
        """With no lengths, back to the usual pattern; with kind 0, all of them."""
        if not kind:
            self._patterns = dict(PATTERNS)
        elif not lengths:
            self._patterns[kind] = PATTERNS[kind]
        else:
            require(min(lengths) >= 0 and sum(lengths) > 1e-9)
            self._patterns[kind] = tuple(100 * length / sum(lengths) for length in lengths)

    def lift(self) -> None:
        self.is_down, self._phase = False, 0.0
        self.sheets.lift()

    def lower(self, leaves_a_dot: bool) -> None:
        if leaves_a_dot and not self.is_down and not self.is_recording:
            self.ink([[self.at, self.at]])
        self.is_down = True

    def follow(self, points: Path, figure: Figure | None = None) -> None:
        """Go through the points, drawing if the pen is down."""
        require(all(abs(p.real) < FARTHEST > abs(p.imag) for p in points))
        if self.is_recording:
            self._record(points)
        elif self.is_down:
            self.outline([[self.at, *points]], figure)
        else:
            for point in points:
                self.sheets.travel(self.axes.on_bed(point))
        self.at = points[-1]

    def outline(self, paths: list[Path], figure: Figure | None = None) -> None:
        """Draw in the line type."""
        if self._line_type is None:
            self.ink(paths, figure)
        else:
            for path in paths:
                self.ink(self._dashed(path, self._line_type))

    def ink(self, paths: list[Path], figure: Figure | None = None) -> None:
        """Draw solid lines. A figure stays one only if no window cuts it."""
        if not self.style.pen and (self.style.colour in (None, "#ffffff") or not self.has_pen_0):
            if any(len(set(path)) > 1 for path in paths):
                self.lost_ink = "it draws with pen 0, which is no pen"
            return
        if self.axes.turn != 1:
            paths = [[self.axes.on_bed(point) for point in path] for path in paths]
        whole = paths
        in_window = shapes.clipped(paths, self.axes.window)
        paths = shapes.clipped(in_window, self.hard_clip)
        if paths != in_window:
            self.lost_ink = OFF_THE_PAGE
        if figure and paths and paths == whole:
            self.sheets.draw_figure(paths, self.style, figure)
        else:
            for path in paths:
                self.sheets.draw(path, self.style)

    def _record(self, points: Path) -> None:
        if self.is_down:
            self.polygon[-1] += points
        else:
            self.polygon.append([points[-1]])

    def _dashed(self, path: Path, kind: int) -> list[Path]:
        if kind == 0:
            return [[point, point] for point in path[1:]]
        unit = self.axes.bed.units_per_mm if self._period_is_mm else abs(self.axes.span) / 100
        period, shares = max(self._period * unit, 1e-9), self._patterns[abs(kind)]
        if kind > 0:
            pattern = [share * period / 100 for share in shares]
            pieces, self._phase = shapes.dashes(path, pattern, self._phase % period, self.spend)
            return pieces
        # An adaptive type fits whole patterns to each line, with half the first dash at each end.
        pieces = []
        for a, b in pairwise(path):
            if (length := abs(b - a)) > 1e-9:
                pattern = [
                    share * length / max(1, round(length / period)) / 100 for share in shares
                ]
                pieces += shapes.dashes([a, b], pattern, pattern[0] / 2, self.spend)[0]
        return pieces
