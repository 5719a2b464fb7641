"""The hatching of shadows. It runs across that of any shading, and so darkens it."""

from collections.abc import Iterator

from plotter.errors import note
from plotter.linework.hatching import (
    SHORTEST,
    Ruling,
    middles_in,
    spacing_of,
    straight_strokes,
    without_crumbs,
)
from plotter.linework.shadows import shadows_on_ground, shadows_on_model
from plotter.linework.stage import Lines, Stage


def lines(stage: Stage) -> Iterator[Lines]:
    style = stage.style
    if style.ground and stage.ground is None:
        note("--ground shows no shadow, since the sun or the eye is not above it; raise that")
    level = Ruling(style.hatch_degrees - 45, spacing_of(stage, "shadows"), middles_in(stage))
    # Level lines would beat against strokes that follow the form, which are often nearly level.
    aslant = level._replace(degrees=style.hatch_degrees) if style.shading == "form" else level
    under_all = level._replace(middles=level.middles[:1])
    for shadows, ruling in ((shadows_on_model, aslant), (shadows_on_ground, under_all)):
        finish = straight_strokes(ruling.degrees, ruling.spacing)
        found = Lines("shadows", *shadows(stage, ruling), is_cut=True, finish=finish)
        yield without_crumbs(found, SHORTEST * style.detail_mm * stage.millimetre)
