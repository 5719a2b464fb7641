"""A page as strict HP-GL: whole absolute coordinates, short instructions, each ended by `;`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from devices.hpgl.profiles import Profile
from devices.link.stalls import note_lacking_pens, stalls_for
from plotter.base.arrays import Floats, Ints, offsets_of, owners_of
from plotter.drawing import Strokes, box_around
from plotter.errors import MasklineError
from plotter.view import Box

if TYPE_CHECKING:
    from devices.paper import Page

CLOSING = ("PU;", "SP0;")
FILE_ADVICE = "--plotter names a model with more, and `maskline plot` stops to ask for each pen"


def write_hpgl(page: Page, profile: Profile) -> bytes:
    paper = profile.paper(page.paper)
    parts = opening(profile, paper.select)
    layers = in_plotter_units(page, profile, paper.limits)
    stalls = stalls_for((pen for pen, _ in layers), profile.pens)
    note_lacking_pens(stalls, profile.pens, profile.title, FILE_ADVICE)
    in_hand = None
    for pen, strokes in layers:
        if (excess := beyond(box_around(strokes.points), paper.limits)) > 0:
            raise MasklineError(
                f"the drawing goes {excess / profile.units_per_mm:.2f} mm beyond the reach of the "
                f"{profile.title} on {page.paper}; take a wider margin or a smaller scale"
            )
        if stalls[pen] != in_hand:
            parts += ["PU;"] * (in_hand is not None) + [f"SP{stalls[pen]};"]
            in_hand = stalls[pen]
        parts.append(instructions_for(strokes, pairs_in_an_instruction(profile.buffer_bytes)))
    text = "".join([*parts, *CLOSING])
    return (text.replace(";", ";" + profile.line_end) if profile.line_end else text).encode("ascii")


def opening(profile: Profile, select: str) -> list[str]:
    """What puts a plotter into the state that our instructions count on."""
    return [part for part in ("IN;", select, profile.preamble, "PA;") if part]


def in_plotter_units(page: Page, profile: Profile, limits: Box) -> list[tuple[int, Strokes]]:
    """Each layer's pen and ink, with the sheet's centre at the centre of the limits."""
    centre = np.add(limits[:2], limits[2:]) / 2
    width, height = page.size_mm

    def placed(points_mm: Floats) -> Floats:
        points = (points_mm - (width / 2, height / 2)) * profile.units_per_mm
        return centre + (points[:, ::-1] * (-1, 1) if height > width else points)

    inked = [layer for layer in page.drawing.layers if len(layer.strokes)]
    return [(layer.pen, rounded(layer.strokes.mapped(placed))) for layer in inked]


def beyond(box: Box, limits: Box) -> float:
    """How far a box sticks out of the limits; zero or less if it does not."""
    return max(limits[0] - box[0], limits[1] - box[1], box[2] - limits[2], box[3] - limits[3])


def rounded(strokes: Strokes) -> Strokes:
    """On whole plotter units, without the moves that then go nowhere. A speck stays as a dot."""
    points = np.rint(strokes.points)
    starts, ends = strokes.offsets[:-1], strokes.offsets[1:]
    kept = np.ones(len(points), bool)
    kept[1:] = (points[1:, 0] != points[:-1, 0]) | (points[1:, 1] != points[:-1, 1])
    kept[starts] = True
    sizes = np.diff(offsets_of(kept.astype(np.int64))[strokes.offsets])
    kept[ends[sizes == 1] - 1] = True
    return Strokes(points[kept], offsets_of(np.maximum(sizes, 2)))


def pairs_in_an_instruction(buffer_bytes: int) -> int:
    """Few enough that several instructions fit in the buffer, and none passes 60 bytes."""
    return min(max(buffer_bytes // 64, 1), 4)


def instruction_starts(strokes: Strokes, pairs: int) -> Ints:
    """The points that begin an instruction: each stroke is one PU, then PDs of so many pairs."""
    along = np.arange(len(strokes.points)) - strokes.offsets[owners_of(np.diff(strokes.offsets))]
    return np.flatnonzero((along == 0) | ((along - 1) % pairs == 0))


def instructions_for(strokes: Strokes, pairs: int) -> str:
    """PU and PD for strokes that are already rounded."""
    # One format string, filled in one call, is many times faster than a loop over the points.
    forms = np.array([",%d,%d", ";PD%d,%d", ";PU%d,%d"], dtype=object)
    form = np.zeros(len(strokes.points), np.intp)
    form[instruction_starts(strokes, pairs)] = 1
    form[strokes.offsets[:-1]] = 2
    coordinates = tuple(strokes.points.astype(np.int64).ravel().tolist())
    return ("".join(forms[form].tolist()) % coordinates + ";")[1:]
