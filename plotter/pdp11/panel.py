"""The column of figures that stands beside each of the thesis's drawings."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from plotter.drawing import Drawing, Layer, Strokes, box_around, outline_of
from plotter.errors import MasklineError
from plotter.sheets.lettering import LINE_PITCH, letter, text_width

# The drawing's facts, in the order of the panel and of DRAW.DAT's trailer.
CAPTIONS = {
    "pdp11_seconds": "TIME TAKEN",
    "words_used": "WORDS USED",
    "resolution": "SIZE OF\nRESOLUTION",
    "vertices": "ORIGINAL NUMBER\nOF VERTICES",
    "faces": "ORIGINAL NUMBER\nOF FACES",
    "vertices_per_cell": "VERTICES/CELL",
}


def panel_text(facts: Mapping[str, float]) -> str:
    if not facts.keys() >= CAPTIONS.keys():
        raise MasklineError("a panel needs a drawing from the pdp11 engine, or from DRAW.DAT")
    word_size = facts.get("word_size", 16)
    entries = ["SYSTEM\nPDP 11/34" + (word_size != 16) * f"\n{word_size:.0f}-BIT WORDS"]
    for name, caption in CAPTIONS.items():
        entries.append(f"{caption}\n{facts[name]:.{4 if name == 'pdp11_seconds' else 0}f}")
    return "\n\n".join(entries)


def with_panel(drawing: Drawing) -> Drawing:
    """With the layer "panel": the run's figures to the left of the picture, and a border."""
    text = panel_text(drawing.facts)
    left, bottom, right, top = drawing.bounds()
    side = max(top - bottom, (right - left) / 1.4) or 1.0
    middle, gap = (bottom + top) / 2, side / 20
    height = side / (LINE_PITCH * text.count("\n") + 1)
    start = left - 2 * gap - text_width(text, height)
    low, high = middle - side / 2 - gap, middle + side / 2 + gap
    border = outline_of((start - gap, low, max(right, left + side / 2) + gap, high))
    rules = Strokes.from_paths([border, np.array([[left - gap, low], [left - gap, high]])])
    lettering = letter(text, (start, middle), height, vertical="middle")
    layer = Layer("panel", Strokes.joined([rules, lettering]))
    return replace(drawing, layers=(*drawing.layers, layer), frame=box_around(border))
