"""The 1980 engine at each resolution, word size and view, against the exact one."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from devices.paper import Layout
from maskline.studies.resolution.truth import JudgedInk, Truth
from plotter import pdp11
from plotter.base import progress
from plotter.base.arrays import frozen
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.pdp11.settings import most_bits
from plotter.view import UPRIGHT, View

FEWEST_BITS = 3
INK_TOLERANCE = 0.002  # of the longer side of the exact drawing
VIEW_STEP = 180 * (3 - math.sqrt(5))  # the golden angle, which repeats no view of a regular model


@dataclass(frozen=True)
class ResolutionRow:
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
    wrongly_hidden: float  # shares too, but judged along each edge
    wrongly_shown: float
    rounded_missing: float  # of the same run with true rounding
    rounded_displacement_mm: float
    rounded_wrongly_hidden: float
    rounded_wrongly_shown: float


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


def views_around(view: View, count: int) -> list[View]:
    """The view itself, and others from farther round the up axis."""
    views = [view]
    for number in range(1, count):
        cos, sin = (part(math.radians(number * VIEW_STEP)) for part in (math.cos, math.sin))
        turn = (
            UPRIGHT[view.up].T
            @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
            @ UPRIGHT[view.up]
        )
        views.append(replace(view, axes=frozen(view.axes @ turn)))
    return views


@dataclass(frozen=True, eq=False)
class ResolutionSweep:
    """Every one of the settings, from every view. A run's ink is large, so none of it is kept."""

    model: Model
    views: Sequence[View]
    settings: Sequence[pdp11.Settings]
    tolerance: float = INK_TOLERANCE
    paper: str | None = None

    def __post_init__(self) -> None:
        if not 0 < self.tolerance < 1:
            raise MasklineError(
                f"the ink tolerance must lie between 0 and 1, not {self.tolerance:g}"
            )

    def rows(self) -> list[ResolutionRow]:
        return [self._row(*trial) for trial in self._trials("Sweeping")]

    def inks(self) -> Iterator[JudgedInk]:
        """In the order of the rows."""
        return (truth.ink_of(run) for _, truth, _, run in self._trials("Drawing the runs"))

    def _trials(self, title: str) -> Iterable[tuple[int, Truth, pdp11.Settings, pdp11.Run]]:
        def trials() -> Iterator[tuple[int, Truth, pdp11.Settings, pdp11.Run]]:
            layout = Layout(paper=self.paper)
            for number, view in enumerate(self.views, 1):
                truth = None
                for settings in self.settings:
                    run = self._run(view, settings)  # first, so that a refusal is quick
                    truth = truth or Truth(self.model, view, layout, self.tolerance)
                    yield number, truth, settings, run

        return progress.track(title, trials(), len(self.views) * len(self.settings))

    def _run(self, view: View, settings: pdp11.Settings) -> pdp11.Run:
        # Dozens of runs repay the loading of the kernels for all but a model of a few faces.
        compiled = True if len(self.model.faces) > 12 else None
        return pdp11.run(self.model, view, settings, compiled=compiled, notes_overflow=False)

    def _row(
        self, number: int, truth: Truth, settings: pdp11.Settings, run: pdp11.Run
    ) -> ResolutionRow:
        roomy = replace(settings, store_size=None)  # these two runs may need a few words more
        overflows = run.overflows
        if settings.arithmetic != "integer":
            overflows = self._run(truth.view, replace(roomy, arithmetic="integer")).overflows
        rounded = self._run(truth.view, replace(roomy, rounding="nearest"))
        ink, rounded_ink = truth.ink_of(run), truth.ink_of(rounded)
        return ResolutionRow(
            view=number,
            word_size=settings.word_size,
            bits=settings.bits,
            missing=truth.share(ink.missing),
            extra=truth.share(ink.extra),
            longest_wrong_mm=truth.longest_mm(np.r_[ink.missing, ink.extra]),
            displacement_mm=truth.displacement_mm(run),
            skew_degrees=truth.picture.skew_degrees(run.node_places),
            overflows=run.overflows,
            integer_overflows=overflows,
            wrongly_hidden=truth.share(ink.wrongly_hidden),
            wrongly_shown=truth.share(ink.wrongly_shown),
            rounded_missing=truth.share(rounded_ink.missing),
            rounded_displacement_mm=truth.displacement_mm(rounded),
            rounded_wrongly_hidden=truth.share(rounded_ink.wrongly_hidden),
            rounded_wrongly_shown=truth.share(rounded_ink.wrongly_shown),
        )
