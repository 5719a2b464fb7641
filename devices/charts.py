"""Charts as files, with no window and none of pyplot's global state."""

import io
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(width_inches: float, height_inches: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure((width_inches, height_inches), dpi=110, layout="constrained")


def write_png(figure: "Figure") -> bytes:
    return _saved(figure, "png", {})


def write_svg(figure: "Figure") -> bytes:
    return _saved(figure, "svg", {"Date": None})


def write_pdf(figure: "Figure") -> bytes:
    return _saved(figure, "pdf", {"CreationDate": None})


def _saved(figure: "Figure", format: str, metadata: dict[str, None]) -> bytes:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
    file = io.BytesIO()
    figure.savefig(file, format=format, metadata=metadata)
    return file.getvalue()
