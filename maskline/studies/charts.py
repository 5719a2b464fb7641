"""Charts as files, with no window and none of pyplot's global state."""

import io
from typing import TYPE_CHECKING

from legacy_inputs.source import FilePath, suffix_of
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")


def chart_format(path: FilePath) -> str:
    if suffix_of(path) not in SUFFIXES:
        raise MasklineError(f"{path}: a chart's suffix must be one of {', '.join(SUFFIXES)}")
    return suffix_of(path).lstrip(".")


def new_figure(width_inches: float, height_inches: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure((width_inches, height_inches), dpi=110, layout="constrained")


def chart_bytes(figure: "Figure", format: str = "png") -> bytes:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
    file = io.BytesIO()
    figure.savefig(file, format=format)
    return file.getvalue()
