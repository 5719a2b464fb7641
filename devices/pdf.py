"""Vector PDF at true size, with a page for each sheet."""

import io
from collections.abc import Iterable, Sequence

import numpy as np
import pydyf

from devices.paper import Page
from plotter.base.colours import rgb_of
from plotter.drawing import Strokes, Words

POINTS_PER_MM = 72 / 25.4
_LONGEST_SIDE = 14_400  # units; viewers refuse more, so a larger sheet has larger units
_COURIER_WIDTH, _COURIER_CAPITAL = 0.6, 0.562  # of its size


def write_pdf(page: Page) -> bytes:
    return write_pdf_pages([page])


def write_pdf_pages(pages: Sequence[Page]) -> bytes:
    document = pydyf.PDF()
    font = pydyf.Dictionary(
        {
            "Type": "/Font",
            "Subtype": "/Type1",
            "BaseFont": "/Courier",
            "Encoding": "/WinAnsiEncoding",
        }
    )
    document.add_object(font)
    for page in pages:
        unit = int(max(page.size_mm) * POINTS_PER_MM // _LONGEST_SIDE) + 1
        per_mm = POINTS_PER_MM / unit
        content = pydyf.Stream(list(_content(page, per_mm)), compress=True)
        document.add_object(content)
        entries = {
            "Type": "/Page",
            "Parent": document.pages.reference,
            "MediaBox": pydyf.Array([0, 0, *(side * per_mm for side in page.size_mm)]),
            "Contents": content.reference,
            "Resources": pydyf.Dictionary({"Font": pydyf.Dictionary({"F": font.reference})}),
        }
        document.add_page(pydyf.Dictionary(entries | ({"UserUnit": unit} if unit > 1 else {})))
    # Otherwise a viewer shrinks the page to the printer's margins.
    document.catalog["ViewerPreferences"] = pydyf.Dictionary({"PrintScaling": "/None"})
    file = io.BytesIO()
    document.write(file, version=b"1.6")
    return file.getvalue()


def _content(page: Page, per_mm: float) -> Iterable[str]:
    yield f"{per_mm:.9f} 0 0 {per_mm:.9f} 0 0 cm 1 J 1 j"
    for layer in reversed(page.drawing.layers):  # the first pen is the one to read
        if len(layer.strokes):
            colour = " ".join(f"{part / 255:.4f}" for part in rgb_of(str(layer.colour)))
            yield f"{colour} RG {layer.width_mm:.4f} w"
            yield _paths(layer.strokes)
    yield from map(_unseen_text, page.drawing.words)


def _paths(strokes: Strokes) -> str:
    steps = np.full(len(strokes.points), "%.3f %.3f l\n", object)
    steps[strokes.offsets[:-1]], steps[strokes.offsets[1:] - 1] = "%.3f %.3f m\n", "%.3f %.3f l S\n"
    return "".join(steps) % tuple(strokes.points.ravel().tolist())


def _unseen_text(words: Words) -> str:
    """Over the lettering's strokes, so that it can be found and copied. It is in hexadecimal."""
    start, end, top = words.corners
    shown = words.text.encode("cp1252", "replace")
    along, up = (end - start) / (_COURIER_WIDTH * len(shown)), (top - start) / _COURIER_CAPITAL
    matrix = " ".join(f"{number:.4f}" for number in (*along, *up, *start))
    actual = words.text.encode("utf-16-be", "replace").hex()
    text = f"{matrix} Tm <{shown.hex()}> Tj"
    return f"BT /F 1 Tf 3 Tr /Span <</ActualText <feff{actual}>>> BDC {text} EMC ET"
