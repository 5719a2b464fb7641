"""The 1980 engine at each resolution, word size and view, against the exact one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from devices.paper import Layout, lay_out
from maskline.drafting import draw
from maskline.studies.resolution.distortion import TruePicture
from plotter import pdp11
from plotter.base import progress
from plotter.base.arrays import Floats, frozen
from plotter.errors import MasklineError
from plotter.ink.nearness import length_of, parted
from plotter.model import Model
from plotter.pdp11.settings import most_bits
from plotter.view import UPRIGHT, View

FEWEST_BITS = 3
INK_TOLERANCE = 0.002  # of the longer side of the exact drawing
VIEW_STEP = 180 * (3 - math.sqrt(5))  # the golden angle, which repeats no view of a regular model


@dataclass(frozen=True)
class Row:
    view: int  # from 1
    word_size: int
    bits: int
    missing: float  # shares of the exact drawing's length
    extra: float
    longest_wrong_mm: float  # the longest piece of either
    displacement_mm: float
    skew_degrees: float | None
    overflows: int
    integer_overflows: int  # of the same run in Griffith's arithmetic


@dataclass(frozen=True, eq=False)
class Trial:
    row: Row
    right: Floats  # (n, 2, 2), in model units
    missing: Floats
    extra: Floats


def settings_to_try(
    word_sizes: Sequence[int], bits: Sequence[int] | None = None, **others: Any
) -> list[pdp11.Settings]:
    """Each word size at those of the bits that it can take; by default from 3 to its most."""
    tried = []
    for word_size in word_sizes:
        pdp11.Settings(word_size=word_size)  # refuses a size that would have no bits to try
        wanted = bits or range(FEWEST_BITS, most_bits(word_size) + 1)
        # Bits that not even the widest word can take stay in, to be refused.
        kept = [n for n in wanted if n <= most_bits(word_size) or word_size == max(word_sizes)]
        tried += [pdp11.Settings(word_size=word_size, bits=count, **others) for count in kept]
    return tried


def views_around(view: View, count: int, up: str = "z") -> list[View]:
    """The view itself, and others from farther round the up axis."""
    views = [view]
    for number in range(1, count):
        cos, sin = (part(math.radians(number * VIEW_STEP)) for part in (math.cos, math.sin))
        turn = UPRIGHT[up].T @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ UPRIGHT[up]
        views.append(replace(view, axes=frozen(view.axes @ turn)))
    return views


def sweep(
    model: Model,
    views: Sequence[View],
    settings: Sequence[pdp11.Settings],
    tolerance: float = INK_TOLERANCE,
    paper: str | None = None,
) -> list[Trial]:
    if not 0 < tolerance < 1:
        raise MasklineError(f"the ink tolerance must lie between 0 and 1, not {tolerance:g}")
    layout = Layout(paper=paper)
    trials = (
        trial
        for number, view in enumerate(views, 1)
        for trial in _trials(model, number, view, settings, tolerance, layout)
    )
    return list(progress.track("Sweeping", trials, len(views) * len(settings)))


def _trials(
    model: Model,
    number: int,
    view: View,
    all_settings: Sequence[pdp11.Settings],
    tolerance: float,
    layout: Layout,
) -> Iterator[Trial]:
    truth = None
    for settings in all_settings:
        run, in_integers = _both_runs(model, view, settings)
        truth = truth or _Truth(model, view, layout)  # after a run, so that a refusal is quick
        drawn, reach = run.drawing.segments(), tolerance * truth.size
        right, extra = parted(drawn, truth.segments, reach)
        missing = parted(truth.segments, drawn, reach)[1]
        row = Row(
            number,
            settings.word_size,
            settings.bits,
            float(length_of(missing).sum()) / truth.length,
            float(length_of(extra).sum()) / truth.length,
            float(length_of(np.r_[missing, extra]).max(initial=0)) * truth.scale,
            truth.picture.displacement(run.node_places) * truth.scale,
            truth.picture.skew_degrees(run.node_places),
            run.overflows,
            in_integers.overflows,
        )
        yield Trial(row, right, missing, extra)


def _both_runs(model: Model, view: View, settings: pdp11.Settings) -> tuple[pdp11.Run, pdp11.Run]:
    # Dozens of runs repay the loading of the kernels for all but a model of a few faces.
    compiled = True if len(model.faces) > 12 else None
    run_with = partial(pdp11.run, model, view, compiled=compiled, notes_overflow=False)
    run = run_with(settings)
    if settings.arithmetic == "integer":
        return run, run
    return run, run_with(replace(settings, arithmetic="integer"))


class _Truth:
    def __init__(self, model: Model, view: View, layout: Layout) -> None:
        drawing = draw(model, view, ["edges"])
        self.segments = drawing.segments()
        self.length = float(length_of(self.segments).sum())
        if not self.length:
            raise MasklineError("this view shows nothing of the model, so nothing can be compared")
        left, bottom, right, top = drawing.bounds()
        self.size = max(right - left, top - bottom)
        self.scale = lay_out(drawing, layout).scale  # millimetres to a unit
        self.picture = TruePicture(model, view)
