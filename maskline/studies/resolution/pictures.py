"""A sweep as a chart and as a contact sheet. Both keep wrong visibility apart from displacement."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from devices.charts import new_figure
from maskline.studies.resolution.report import CLAIMED_BITS
from maskline.studies.resolution.summary import summaries
from maskline.studies.resolution.sweep import ResolutionRow
from maskline.studies.resolution.truth import JudgedInk
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes
from plotter.ink.nearness import length_of
from plotter.sheets.lettering import letter, text_width

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KEY = (
    "LEFT, AS DRAWN. ORANGE: OUT OF PLACE.    "
    "RIGHT, ON THE TRUE EDGES. RED: WRONGLY SHOWN. BLUE: WRONGLY HIDDEN."
)
_TILE = np.array([2.3, 1.25])  # each of its two pictures takes a unit square of it
_SPECK = 0.001  # of a picture: the pen would make a shorter piece look many times its size
_PENS: dict[str, dict[str, Any]] = {
    "visible": {"width_mm": 0.1},
    "displaced": {"pen": 4, "colour": "#e68a00", "width_mm": 0.1},
    "wrongly_hidden": {"pen": 3, "colour": "#0050e0", "width_mm": 0.35},
    "wrongly_shown": {"pen": 2, "colour": "#d50000", "width_mm": 0.35},
}
_PANELS = {  # the title, and the factor to its unit
    "wrongly_shown": ("visibility: wrongly shown, %", 100),
    "wrongly_hidden": ("visibility: wrongly hidden, %", 100),
    "integer_overflows": ("overflows, if in integers", 1),
    "displacement_mm": ("distortion: farthest vertex moved, mm", 1),
    "skew_degrees": ("distortion: skew of parallels, degrees", 1),
    "missing": ("both: missing ink, %", 100),
}


def chart_of(rows: Sequence[ResolutionRow]) -> "Figure":
    """Means over the views, shaded up to the worst. The dotted upright is the thesis's ±1024."""
    figure, summed = new_figure(11, 6), summaries(rows)
    lines = [list(line) for _, line in groupby(summed, key=lambda one: one.word_size)]
    for axes, (name, (title, unit)) in zip(
        figure.subplots(2, 3).flat, _PANELS.items(), strict=True
    ):
        for number, line in enumerate(lines):
            bits, colour = [one.bits for one in line], f"C{number}"
            words = f", words of {line[0].word_size}" * (len(lines) > 1)
            mean, worst, rounded = (
                unit
                * np.array(
                    [
                        (one.mean[name], one.worst[name], one.mean.get(f"rounded_{name}"))
                        for one in line
                    ],
                    float,
                ).T
            )
            axes.plot(bits, mean, ".-", color=colour, linewidth=1.2, label=f"truncated{words}")
            axes.plot(bits, rounded, "x--", color=colour, linewidth=0.8, label=f"rounded{words}")
            if line[0].views > 1:
                label = f"up to the worst of {line[0].views} views" if not number else None
                axes.fill_between(bits, mean, worst, color=colour, alpha=0.15, lw=0, label=label)
        axes.axvline(CLAIMED_BITS, color="0.4", linestyle=":")
        least = 1 if "overflows" in name else 0.01
        axes.set_yscale("symlog", linthresh=least)
        axes.set(title=title, xlabel="bits")
        axes.set_ylim(0, max(least, 1.5 * axes.dataLim.y1))
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.locator_params("x", integer=True)
    figure.axes[0].legend(frameon=False)
    return figure


def sheet_of(rows: Sequence[ResolutionRow], inks: Iterable[JudgedInk]) -> Drawing:
    columns = math.ceil(math.sqrt(0.75 * len(rows)))
    parts: dict[str, list[Floats]] = {name: [] for name in _PENS}
    captions = [letter(KEY, (0, 0.3), min(0.06, columns * (_TILE[0] - 0.3) / text_width(KEY)))]
    for number, (row, ink) in enumerate(zip(rows, inks, strict=True)):
        left = _TILE * (number % columns, -(number // columns)) + (0.5, -0.35)
        right = left + np.array([1.05, 0])
        points = np.concatenate(ink).reshape(-1, 2)
        low, high = points.min(axis=0), points.max(axis=0)
        for name, segments, middle in (
            ("visible", ink.near, left),
            ("displaced", ink.extra, left),
            ("visible", ink.rightly_shown, right),
            ("wrongly_shown", ink.wrongly_shown, right),
            ("wrongly_hidden", ink.wrongly_hidden, right),
        ):
            placed = (segments - (low + high) / 2) / max(high - low) + middle
            parts[name].append(placed[length_of(placed) > _SPECK * name.startswith("wrongly")])
        under = (left + right) / 2 - (0, 0.62)
        captions.append(letter(_caption(row, rows), under, 0.055, align="centre"))
    layers = [
        Layer(name, Strokes.from_segments(np.concatenate(parts[name])), **pen)
        for name, pen in _PENS.items()
    ]
    return Drawing((Layer("captions", Strokes.joined(captions), width_mm=0.2), *layers))


def _caption(row: ResolutionRow, rows: Sequence[ResolutionRow]) -> str:
    word = f" OF {row.word_size}" * any(other.word_size != row.word_size for other in rows)
    view = f", VIEW {row.view}" * any(other.view != row.view for other in rows)
    return f"{row.bits} BITS{word}{view}: {row.wrongly_hidden + row.wrongly_shown:.2%} WRONG"
