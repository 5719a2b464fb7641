"""Which sheet a plotter holds, by the limits that it reports."""

from dataclasses import replace

from devices.machines.placing import beyond
from devices.machines.profile import Paper, Profile, holds, likely_origin_mm, shared_by
from plotter.errors import MasklineError, note
from plotter.sheets.paper_sizes import paper_name, paper_size_mm
from plotter.view import Box

_SAME_PAPER_MM = 12  # the least difference between the limits of A4 and letter is 15 mm
_MARGINS_MM = (60, 40)  # the most that a plotter leaves of a sheet's length, and of its width
_TWINS = ({"a4", "letter"}, {"a3", "tabloid"})  # between which only a switch decides


def name_of(limits: Box, profile: Profile) -> str:
    """One of the profile's papers; or else the size of the limits themselves."""
    misfits = {
        name: max(abs(a - b) for a, b in zip(limits, paper.limits, strict=True))
        for name, paper in profile.papers.items()
    }
    nearest = min(misfits, key=misfits.__getitem__)
    if misfits[nearest] <= _SAME_PAPER_MM * profile.units_per_mm:
        return nearest
    width, height = (limits[side + 2] - limits[side] for side in (0, 1))
    return paper_name((width / profile.units_per_mm, height / profile.units_per_mm))


def refuse_a_larger_sheet(wanted: str, loaded: str, profile: Profile) -> None:
    long, short = paper_size_mm(loaded)
    if loaded not in profile.papers:
        long, short = long + _MARGINS_MM[0], short + _MARGINS_MM[1]
    if holds((long, short), paper_size_mm(wanted)):
        return
    setting = f"the {profile.title} is set for {loaded} paper, not {wanted}"
    if {wanted, loaded} not in _TWINS:
        raise MasklineError(
            f"{setting}: load that sheet and set the plotter for it, or give --paper {loaded}"
        )
    note(f"{setting}, so the drawing keeps to what both share; set its switch for US sizes")


def paper_within(limits: Box, profile: Profile, asked: str | None) -> tuple[str, Paper]:
    """The name of the paper to draw on, and the plotter's setting for it."""
    loaded = name_of(limits, profile)
    name = asked or loaded
    if loaded not in profile.papers:
        usual = profile.paper(asked).p1_p2 if asked else limits
        origin = likely_origin_mm(limits, name, profile.units_per_mm)
        return name, Paper(limits, usual if beyond(usual, limits) <= 0 else limits, "", origin)
    if name == loaded:
        return name, replace(profile.papers[loaded], limits=limits)
    wanted, origin = profile.paper(name), profile.papers[loaded].origin_mm
    return name, replace(wanted, limits=shared_by(wanted.limits, limits), origin_mm=origin)
