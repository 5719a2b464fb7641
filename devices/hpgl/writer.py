"""A page as strict HP-GL: whole absolute coordinates, short instructions, each ended by `;`."""

import numpy as np

from devices.link.stalls import note_lacking_pens, stalls_for
from devices.machines.catalogue import profile_for_file
from devices.machines.placing import check_reach, on_the_bed, rounded
from devices.machines.profile import Profile
from devices.paper import Page
from plotter.base.arrays import Ints, owners_of
from plotter.drawing import Strokes, box_around

CLOSING = ("PU;", "SP0;")
FILE_ADVICE = "--plotter names a model with more, and `maskline plot` stops to ask for each pen"


def write_hpgl(page: Page, plotter: str | None) -> bytes:
    profile = profile_for_file("hpgl", plotter)
    paper = profile.paper(page.paper)
    parts = opening(profile, paper.select)
    layers = in_plotter_units(page, profile)
    stalls = stalls_for((pen for pen, _ in layers), profile.pens)
    note_lacking_pens(stalls, profile.pens, profile.title, FILE_ADVICE)
    in_hand = None
    for pen, strokes in layers:
        check_reach(box_around(strokes.points), profile, page.paper)
        if stalls[pen] != in_hand:
            parts += ["PU;"] * (in_hand is not None) + [f"SP{stalls[pen]};"]
            in_hand = stalls[pen]
        parts.append(instructions_for(strokes, pairs_in_an_instruction(profile.buffer_bytes)))
    text = "".join([*parts, *CLOSING])
    return (text.replace(";", ";" + profile.line_end) if profile.line_end else text).encode("ascii")


def opening(profile: Profile, select: str) -> list[str]:
    """What puts a plotter into the state that our instructions count on."""
    return [part for part in ("IN;", select, profile.preamble, "PA;") if part]


def in_plotter_units(page: Page, profile: Profile) -> list[tuple[int, Strokes]]:
    """Each layer's pen and ink, where the sheet lies on the plotter."""
    return [
        (layer.pen, rounded(layer.strokes.mapped(lambda mm: on_the_bed(mm, page, profile))))
        for layer in page.drawing.layers
        if len(layer.strokes)
    ]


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
