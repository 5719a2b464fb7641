"""The one table of plotters' languages. A profile names its own with `dialect`."""

from collections.abc import Collection
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from devices.machines.profile import Profile
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from devices.link.dialect import Dialect
    from devices.paper import Page


@dataclass(frozen=True)
class Language:
    """Code is named as "module:name", so that saving a drawing loads none of the link."""

    title: str
    format: str  # the name of the writer of its files
    usual_plotter: str
    dialect: str
    seconds: str  # a function of a page and a profile
    keys: str = ""  # of a profile, beyond those that every language has
    other_bauds: tuple[int, ...] = ()  # to try, in a search for a plotter


DIALECTS = {
    "hpgl": Language(
        "HP-GL",
        "hpgl",
        "hp7475a",
        "devices.hpgl.dialect:HPGL",
        "devices.hpgl.timing:plot_seconds",
        "identities instructions answers escapes handshake line_end papers second_buffer_bytes",
        (4800, 2400, 1200, 19200, 300),
    ),
    "grbl": Language(
        "G-code",
        "gcode",
        "grbl",
        "devices.gcode.dialect:GRBL",
        "devices.gcode.timing:plot_seconds",
        "pen_up pen_down pen_up_seconds pen_down_seconds travel_mm_min",
        (9600, 57600, 250000),
    ),
}
NO_DIALECT = "none"  # of a plotter that only its maker's software drives


def dialect_of(profile: Profile) -> "Dialect":
    if profile.dialect == NO_DIALECT:
        raise MasklineError(
            f"the {profile.title} is driven by its own software: save the drawing with "
            f"--plotter {profile.name} -o FILE.svg, and run {profile.software or 'that on it'}"
        )
    return resolve_name(DIALECTS[profile.dialect].dialect)


def usual_plotters(formats: Collection[str]) -> list[str]:
    """Those that files of these formats are for, unless told. The first has the least reach."""
    return [one.usual_plotter for one in DIALECTS.values() if one.format in formats]


def plot_seconds(page: "Page", profile: Profile) -> float:
    """An estimate. Other makers' software plans its moves much as GRBL does."""
    return resolve_name(DIALECTS.get(profile.dialect, DIALECTS["grbl"]).seconds)(page, profile)
