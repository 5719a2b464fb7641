"""A sweep as a chart, and as a contact sheet with the wrong ink in red."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from devices.charts import new_figure
from maskline.studies.resolution.report import CLAIMED_BITS
from maskline.studies.resolution.sweep import Row, Trial
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes
from plotter.sheets.lettering import letter, text_width

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RED = "#d50000"
KEY = "RED: EXTRA INK    RED DASHES: MISSING INK"
_TILE = np.array([1.12, 1.25])  # a picture takes a unit square of it
_MEASURES = {
    "missing ink, %": lambda row: 100 * row.missing,
    "extra ink, %": lambda row: 100 * row.extra,
    "longest wrong piece, mm": lambda row: row.longest_wrong_mm,
    "worst displacement, mm": lambda row: row.displacement_mm,
    "skew of parallel lines, degrees": lambda row: row.skew_degrees,
    "overflows in integers": lambda row: row.integer_overflows,
}


def chart_of(rows: Sequence[Row]) -> "Figure":
    """A line for each view and word size. The dotted line is the thesis's ±1024."""
    figure = new_figure(10, 5.6)
    word_sizes = sorted({row.word_size for row in rows})
    lines = [list(line) for _, line in groupby(rows, key=lambda row: (row.view, row.word_size))]
    for axes, (title, measure) in zip(figure.subplots(2, 3).flat, _MEASURES.items(), strict=True):
        for line in lines:
            view, word_size = line[0].view, line[0].word_size
            axes.plot(
                [row.bits for row in line],
                np.array([measure(row) for row in line], float),
                ".-",
                color=f"C{word_sizes.index(word_size)}",
                linewidth=1,
                label=f"words of {word_size} bits" if view == 1 else None,
            )
        axes.axvline(CLAIMED_BITS, color="0.4", linestyle=":")
        axes.set_yscale("symlog", linthresh=1 if "overflows" in title else 0.01)
        axes.set(title=title, xlabel="bits")
        axes.set_ylim(0, 2 * max((measure(row) or 0.005) for row in rows))
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.locator_params("x", integer=True)
    figure.axes[0].legend(frameon=False)
    return figure


def sheet_of(trials: Sequence[Trial]) -> Drawing:
    rows = [trial.row for trial in trials]
    columns = math.ceil(math.sqrt(1.4 * len(trials)) - 0.2)
    inks: dict[str, list[Floats]] = {"right": [], "missing": [], "extra": []}
    captions = [letter(KEY, (0, 0.3), min(0.06, columns / text_width(KEY)))]
    for number, trial in enumerate(trials):
        corner = _TILE * (number % columns, -(number // columns)) - (0, 0.85)
        points = np.concatenate([getattr(trial, name) for name in inks]).reshape(-1, 2)
        low, high = points.min(axis=0), points.max(axis=0)
        for name, parts in inks.items():
            parts.append((getattr(trial, name) - (low + high) / 2) / max(high - low) + corner + 0.5)
        caption = _caption(trial.row, rows)
        captions.append(letter(caption, corner + np.array([0.5, -0.12]), 0.055, align="centre"))
    right, missing, extra = (Strokes.from_segments(np.concatenate(ink)) for ink in inks.values())
    return Drawing(
        (
            Layer("extra", extra, pen=2, colour=RED),
            Layer("missing", missing, pen=2, colour=RED, dashed=True),
            Layer("visible", right, width_mm=0.15),
            Layer("captions", Strokes.joined(captions), width_mm=0.2),
        )
    )


def _caption(row: Row, rows: Sequence[Row]) -> str:
    word = f" OF {row.word_size}" * any(other.word_size != row.word_size for other in rows)
    view = f", VIEW {row.view}" * any(other.view != row.view for other in rows)
    return f"{row.bits} BITS{word}{view}"
