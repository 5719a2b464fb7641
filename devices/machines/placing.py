"""From a drawing to its place on a plotter's bed."""

from dataclasses import replace

import numpy as np

from devices.machines.profile import Profile, centre_of
from devices.paper import Layout, Page, lay_out, sheets_of
from plotter.base.arrays import Floats, offsets_of
from plotter.drawing import Drawing, Strokes, box_around, outline_of
from plotter.errors import MasklineError, note
from plotter.view import Box


def lay_out_for(profile: Profile, drawing: Drawing, layout: Layout) -> Page:
    """Within the plotter's reach, and in the middle of the sheet unless its size forbids that."""
    keeps_size = not layout.fit and bool(layout.scale or drawing.in_mm or drawing.paper_mm)
    layout = _on_usual_paper(profile, drawing, layout)
    reach_mm = profile.reach_mm(layout.paper_for(drawing), centred=not keeps_size)
    page = lay_out(drawing, layout.with_every_pen(), reach_mm)
    if keeps_size and len(drawing.strokes()):
        page = _within_reach(page, profile)
    # Only now, so that a plot of one pen falls where a plot of all would put it.
    return replace(page, whole=layout.with_chosen_pens(page.whole))


def sheets_for(profile: Profile | None, drawing: Drawing, layout: Layout) -> dict[str, Drawing]:
    """A drawing that is to be split, each sheet within the plotter's reach if there is one."""
    if profile is None:
        return sheets_of(drawing, layout)
    layout = _on_usual_paper(profile, drawing, layout)
    return sheets_of(drawing, layout, profile.reach_mm(layout.paper_for(drawing), centred=True))


def _on_usual_paper(profile: Profile, drawing: Drawing, layout: Layout) -> Layout:
    if layout.paper is None and layout.paper_for(drawing) == "a4" and not profile.takes("a4"):
        return replace(layout, paper=profile.usual_paper)
    return layout


def _within_reach(page: Page, profile: Profile) -> Page:
    """The plotter's area is off the sheet's centre. The page may move that way, and that far."""
    area = np.array(profile.area(page.paper))
    ink = outline_of(box_around(page.drawing.strokes().points))
    box = np.array(box_around(on_the_bed(ink, page, profile)))
    needed = np.maximum(area[:2] - box[:2], 0) + np.minimum(area[2:] - box[2:], 0)
    allowed = np.subtract(centre_of(profile.area(page.paper)), profile.sheet_centre(page.paper))
    is_too_far = (needed * allowed < 0) | (np.abs(needed) > np.abs(allowed) + 0.5)
    if np.abs(needed).max() < 0.5 or is_too_far.any():
        return page
    x, y = needed / profile.units_per_mm
    note(
        f"the drawing is moved {np.hypot(x, y):.2g} mm on its sheet, to be within the reach of "
        f"the {profile.title}; a wider margin or a smaller scale keeps it in place"
    )
    shift = (y, -x) if page.size_mm[1] > page.size_mm[0] else (x, y)
    return replace(page, whole=page.whole.mapped(lambda points: points + shift))


def on_the_bed(points_mm: Floats, page: Page, profile: Profile) -> Floats:
    """In plotter units. An upright page is turned, since the sheet's long side lies along x."""
    width, height = page.size_mm
    points = (points_mm - (width / 2, height / 2)) * profile.units_per_mm
    turned = points[:, ::-1] * (-1, 1) if height > width else points
    return turned + profile.sheet_centre(page.paper)


def check_reach(box: Box, profile: Profile, paper: str) -> None:
    if beyond(box, profile.area(paper)) > 0.5:
        advice = "give --fit, a wider margin or a smaller scale"
        raise MasklineError(f"{excess_in_words(box, profile, paper)}; {advice}")


def excess_in_words(box: Box, profile: Profile, paper: str) -> str:
    excess_mm = beyond(box, profile.area(paper)) / profile.units_per_mm
    return (
        f"the drawing goes {excess_mm:.2f} mm beyond the reach of the {profile.title} "
        f"on {paper} paper"
    )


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
