"""One model of plotter, and the place of each size of sheet on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from legacy_inputs.hpgl.axes import Bed
from plotter.errors import MasklineError
from plotter.sheets.paper_sizes import paper_name, paper_size_mm
from plotter.view import Box

Pair = tuple[float, float]

SMALLEST_BUFFER = 40  # bytes: two short instructions and a reserve
SAME_SIZE_MM = 0.5  # sizes of paper are rounded by so much


@dataclass(frozen=True)
class Paper:
    """One size of sheet on one plotter, in plotter units with x along the long side."""

    limits: Box  # the hard clip
    p1_p2: Box  # the scaling points after IN
    select: str = ""  # HP-GL that tells the plotter of this size
    # How far the origin is from the sheet's left and bottom edges, which a smaller sheet shares.
    # Without it, any sheet is centred on the limits.
    origin_mm: Pair | None = None


@dataclass(frozen=True)
class Profile:
    """One model of plotter. The fields are the keys of `plotters.toml`."""

    name: str
    title: str = ""
    dialect: str = "hpgl"
    identities: tuple[str, ...] = ()  # its replies to OI
    baud: int = 9600
    units_per_mm: float = 40.0
    pens: int = 1
    speed_cm_s: float = 20.0
    travel_cm_s: float = 20.0
    acceleration_g: float = 1.0
    lift_seconds: float = 0.05  # to raise the pen, and again to lower it
    change_seconds: float = 3.0
    buffer_bytes: int = 255
    second_buffer_bytes: int | None = None  # what it holds behind that one; None if unknown
    instructions: frozenset[str] = frozenset()  # which of the optional ones it has
    answers: bool = True
    escapes: bool = True  # it obeys device control, the sequences that begin ESC .
    handshake: str = "poll"
    preamble: str = ""  # sent before the first move
    line_end: str = ""  # sent after each instruction of HP-GL
    papers: Mapping[str, Paper] = field(default_factory=dict)
    bed_mm: Pair | None = None  # travel in x and y. With no `papers`, it takes any sheet that fits
    pen_up: str = ""  # G-code, and the waits after it
    pen_down: str = ""
    pen_up_seconds: float = 0.0
    pen_down_seconds: float = 0.0
    travel_mm_min: float | None = None  # the feed with the pen up; None for the machine's fastest
    software: str = ""  # for a plotter with no dialect: the command that plots an SVG file on it
    unconfirmed: tuple[str, ...] = ()
    centres_sheets: bool = False  # the placing that a journal of maskline 0.1 may count on

    @property
    def paper_names(self) -> list[str]:
        return list(self.papers) or [paper_name(self.bed_mm) if self.bed_mm else "any"]

    @property
    def usual_paper(self) -> str:
        return "a4" if not self.papers and self.takes("a4") else self.paper_names[0]

    def takes(self, paper: str) -> bool:
        return self._setting_for(paper) is not None

    def paper(self, name: str) -> Paper:
        """The plotter's setting for a sheet: its own, or else the least that holds it."""
        if paper := self._setting_for(name):
            return paper
        from devices.machines.catalogue import all_profiles

        alike = (one for one in all_profiles().values() if one.dialect == self.dialect)
        able = [one.name for one in alike if one.takes(name) and (one.papers or one.bed_mm)]
        advice = f"; for {name}, try --plotter {' or '.join(able[:3])}" if able else ""
        sizes = f"{', '.join(self.papers)} paper" if self.papers else "paper up to {:g}x{:g} mm"
        sizes = sizes.format(*self.bed_mm or ())
        raise MasklineError(f"the {self.title} takes {sizes}, not {name}{advice}")

    def _setting_for(self, name: str) -> Paper | None:
        long, short = size = paper_size_mm(name)
        if not self.papers:
            limits = (0, 0, long * self.units_per_mm, short * self.units_per_mm)
            fits = not self.bed_mm or holds(sorted(self.bed_mm, reverse=True), size)
            return Paper(limits, limits, origin_mm=(0, 0)) if fits else None
        sizes = sorted((paper_size_mm(other), other) for other in self.papers)
        holding = (other for size, other in sizes if size[0] >= long and size[1] >= short)
        return self.papers.get(name) or self.papers.get(next(holding, ""))

    def paper_selected(self, code: int, loaded: str) -> str:
        """What PS makes of the loaded paper: 0 to 3 is the large size, in the same system."""
        select = "PS0;" if code < 4 else "PS4;"
        if self.takes(loaded) and self.paper(loaded).select == select:
            return loaded
        names = [name for name, paper in self.papers.items() if paper.select == select]
        alike = [name for name in names if name[1:].isdigit() == loaded[1:].isdigit()]
        return next(iter(alike or names), loaded)

    def bed(self, paper: str) -> Bed:
        """What an HP-GL file is read for."""
        if not self.papers:
            return Bed()
        setting = self.paper(paper)
        return Bed(setting.limits, setting.p1_p2, self.units_per_mm)

    def sheet_centre(self, paper: str) -> Pair:
        """In plotter units."""
        setting, (long, short) = self.paper(paper), paper_size_mm(paper)
        if setting.origin_mm is None or self.centres_sheets:
            return centre_of(setting.limits)
        x, y = setting.origin_mm
        return (long / 2 - x) * self.units_per_mm, (short / 2 - y) * self.units_per_mm

    def sheet_box(self, paper: str, spare_mm: float = 0.0) -> Box:
        """In plotter units, with the long side along x."""
        (x, y), units = self.sheet_centre(paper), self.units_per_mm
        across, up = ((side / 2 + spare_mm) * units for side in paper_size_mm(paper))
        return x - across, y - up, x + across, y + up

    def area(self, paper: str) -> Box:
        """The part of the sheet that the pen can reach."""
        limits = self.paper(paper).limits
        if self.centres_sheets:
            return limits
        return shared_by(limits, self.sheet_box(paper, SAME_SIZE_MM))

    def reach_mm(self, paper: str, centred: bool = True) -> Pair:
        """The long and the short side of that area; or of its part about the sheet's centre."""
        left, bottom, right, top = area = self.area(paper)
        x, y = self.sheet_centre(paper) if centred else centre_of(area)
        per_mm = self.units_per_mm / 2
        return min(x - left, right - x) / per_mm, min(y - bottom, top - y) / per_mm


def holds(outer_mm: Pair | list[float], inner_mm: Pair) -> bool:
    return all(a + SAME_SIZE_MM >= b for a, b in zip(outer_mm, inner_mm, strict=True))


def centre_of(box: Box) -> Pair:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def shared_by(a: Box, b: Box) -> Box:
    return max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def likely_origin_mm(limits: Box, paper: str, units_per_mm: float) -> Pair | None:
    """Where no figure is known: the limits lie in the middle of a sheet that is larger."""
    left, bottom, right, top = (side / units_per_mm for side in limits)
    if -left > right / 2 and -bottom > top / 2:
        return None
    long, short = paper_size_mm(paper)
    return max(long - (right - left), 0) / 2 - left, max(short - (top - bottom), 0) / 2 - bottom
