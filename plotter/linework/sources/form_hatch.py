"""Shading that shows form: strokes along the surface's own directions, crossed where it is dark."""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.drawing import Strokes
from plotter.ink.chaining import strokes_in_order
from plotter.ink.tidying.fairing import simplified
from plotter.linework.form_flat import flat_strokes, true_flats
from plotter.linework.hatching import by_tone, spacing_of
from plotter.linework.stage import Lines, Stage


def lines(stage: Stage) -> Iterator[Lines]:
    spacing = spacing_of(stage)

    def finish(segments: Floats, _: Ints) -> Strokes:
        return simplified(strokes_in_order(segments, spacing / 20), spacing / 50)

    yield Lines("hatch", np.empty((0, 2, 3)), finish=finish)  # so that the layer is always there
    if not len(stage.mesh.faces):
        return
    is_flat = true_flats(stage)
    for segments, numbers, needed in flat_strokes(stage, is_flat):
        found = Lines("hatch", segments, numbers, is_cut=True, finish=finish)
        yield from by_tone(stage, found, needed, "cross")
    if not is_flat.all():
        from plotter.linework.form_curved import curved_strokes

        for segments, least in curved_strokes(stage, ~is_flat):
            found = Lines("hatch", segments, finish=finish)
            yield from by_tone(stage, found, np.full(len(segments), least), "cross")
