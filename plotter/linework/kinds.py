"""The table of the kinds of line. It loads no numpy, since the commands' help is made from it."""

from dataclasses import dataclass
from functools import partial

VISIBLE, HIDDEN, UNDRAWN = "visible", "hidden", ""  # layers
TONE_LAYERS = tuple(f"hatch-{tone}" for tone in range(1, 6))  # from light to dark
SECTION_HATCH = "section-hatch"  # of cut faces, where it is kept apart


@dataclass(frozen=True)
class Kind:
    """Why a line is drawn."""

    name: str
    source: str  # the module of `sources` whose `lines(stage)` finds it
    asked_by: str = "lines"  # the setting that lists it or turns it on; "" for always
    choices: tuple[str, ...] = ()  # the values of that setting which ask for it, if not all
    is_usual: bool = False  # among the default `lines`
    layer: str = VISIBLE  # unless the pens go by kind or by object
    width_mm: float | None = None  # of its own layer, unless its pen is given one
    is_apart: bool = False  # it keeps that layer even then
    is_edge: bool = False  # of the solids: fusing takes its seams away
    is_dashed_behind: bool = False  # the setting `hidden` shows what is hidden of it
    is_shading: bool = False  # hidden lines are drawn through it
    is_smooth: bool = False  # `detail_mm` may tidy it
    is_meant: bool = False  # but never takes it for a whisker
    tells_shape: bool = False  # it gives way to any line that runs close beside it
    is_local: bool = False  # a face and its neighbours decide it, so it can be drawn in tiles


_line = partial(Kind, is_dashed_behind=True, is_local=True)
_edge = partial(_line, is_edge=True, is_usual=True)
_shape = partial(Kind, is_smooth=True, tells_shape=True)
_shading = partial(Kind, is_apart=True, is_shading=True)

# Where a line is of several kinds, the first names it.
KINDS = (
    _line("sections", "cut_outlines", asked_by="cut", is_local=False),
    _edge("silhouettes", "edges"),
    _edge("silhouettes", "edges", is_smooth=True),  # those that are not also creases
    _edge("silhouettes", "edges", is_smooth=True, is_meant=True),  # as up the side of a boss
    _edge("borders", "edges"),
    _edge("borders", "edges", is_smooth=True),  # the ragged ones of a scan
    _edge("creases", "edges"),
    _edge("creases", "edges", is_smooth=True),
    _edge("intersections", "intersections"),
    _edge("intersections", "intersections", is_smooth=True),
    _line("lines", "polylines", asked_by=""),
    _edge("edges", "edges", is_usual=False),
    Kind("tangents", "tangents", layer="tangents", width_mm=0.18, is_apart=True),
    _line("contours", "contours", asked_by="contours", layer="contours"),
    _shape("suggestive", "suggestive"),
    _shape("valleys", "ridges"),
    _shape("ridges", "ridges"),
    _shading("hatch", "flat_hatch", asked_by="shading", choices=("hatch", "cross"), layer="hatch"),
    _shading("hatch", "form_hatch", asked_by="shading", choices=("form",), layer="hatch"),
    _shading("shadows", "cast_shadows", asked_by="shadows", layer="shadows"),
    _shading("hatch", "cut_hatch", asked_by="cut", layer="hatch"),
    _shading(SECTION_HATCH, "cut_hatch", asked_by="cut", layer=SECTION_HATCH),
    Kind("soundings", "soundings", "detail_mm", layer=UNDRAWN, is_shading=True, is_local=True),
)

LINE_KINDS = tuple(dict.fromkeys(["edges", *(k.name for k in KINDS if k.asked_by == "lines")]))
SHADINGS = tuple(choice for k in KINDS if k.asked_by == "shading" for choice in k.choices)
DEFAULT_LINE_KINDS = tuple(dict.fromkeys(kind.name for kind in KINDS if kind.is_usual))


def row_of(name: str, is_smooth: bool = False, is_meant: bool = False) -> int:
    """A kind's place in the table."""
    return [(k.name, k.is_smooth, k.is_meant) for k in KINDS].index((name, is_smooth, is_meant))
