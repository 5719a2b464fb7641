"""The files that hold aircraft and patches."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from legacy_inputs.format import Format
from legacy_inputs.source import Source

if TYPE_CHECKING:
    from legacy_inputs.aircraft.definition import Definition


class AircraftFormat(Format):
    """Its reader gives a Definition, which is lofted for those who want only the Surface."""

    def define(self, source: Source) -> "Definition":
        return super().read(source)

    @property
    def read(self) -> Callable[..., Any]:
        return lambda source: self.define(source).surface()


def _format(name: str, suffixes: tuple[str, ...], module: str) -> AircraftFormat:
    home, key = f"legacy_inputs.aircraft.{module}", name.replace("-", "_")
    return AircraftFormat(name, suffixes, f"{home}:read_{key}", f"{home}:is_{key}")


PLOT3D_SUFFIXES = (".p3d", ".xyz", ".x", ".fmt")
FORMATS = (
    _format("loft", (".loft",), "loft_file"),
    _format("lawgs", (".wgs", ".lawgs"), "lawgs"),
    _format("agps", (".agps",), "agps"),
    _format("wave-drag", (".inp",), "wave_drag"),
    _format("newell", (), "patch_files"),
    _format("bpt", (".bpt",), "patch_files"),
    _format("plot3d", PLOT3D_SUFFIXES, "plot3d"),
    _format("airfoil", (".dat",), "airfoils"),
)
