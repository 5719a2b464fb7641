"""Aircraft surfaces, after Cozzolongo 1982: draw, check, measure, panel, paint and machine."""

from typing import TYPE_CHECKING

from maskline.lazy import loader

if TYPE_CHECKING:
    from maskline.aircraft.airframe import Airframe, load_airframe
    from maskline.aircraft.flaws import Flaw, find_flaws
    from maskline.aircraft.gaps import Gap, find_gaps
    from maskline.aircraft.isobars import draw_isobars
    from maskline.aircraft.machining import Machining, machine
    from maskline.aircraft.measures import Measures, measure
    from maskline.aircraft.panels import Density, Panels, panel
    from maskline.aircraft.pressures import Pressures, load_pressures
    from maskline.aircraft.three_view import three_view_sheet
    from maskline.aircraft.wire import wire_model

# Loaded on first use, so that a command waits only for what it needs.
_HOMES = {
    "Airframe": ".airframe",
    "Density": ".panels",
    "Flaw": ".flaws",
    "Gap": ".gaps",
    "Machining": ".machining",
    "Measures": ".measures",
    "Panels": ".panels",
    "Pressures": ".pressures",
    "draw_isobars": ".isobars",
    "find_flaws": ".flaws",
    "find_gaps": ".gaps",
    "load_airframe": ".airframe",
    "load_pressures": ".pressures",
    "machine": ".machining",
    "measure": ".measures",
    "panel": ".panels",
    "three_view_sheet": ".three_view",
    "wire_model": ".wire",
}
__getattr__ = loader(__name__, _HOMES)
__all__ = [
    "Airframe",
    "Density",
    "Flaw",
    "Gap",
    "Machining",
    "Measures",
    "Panels",
    "Pressures",
    "draw_isobars",
    "find_flaws",
    "find_gaps",
    "load_airframe",
    "load_pressures",
    "machine",
    "measure",
    "panel",
    "three_view_sheet",
    "wire_model",
]


def __dir__() -> list[str]:
    return __all__
