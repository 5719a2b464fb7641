"""Units of length. This imports nothing heavy, since the commands' help needs it."""

from plotter.errors import MasklineError

UNITS_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}

_METRIC = {"mm": "milli", "cm": "centi", "m": ""}
_SPELLINGS = {
    **{unit: unit for unit in UNITS_MM},
    **{
        prefix + word: unit
        for unit, prefix in _METRIC.items()
        for word in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(("inch", "inches", '"', "″"), "in"),
    **dict.fromkeys(("foot", "feet", "'", "′"), "ft"),
}


def unit_named(word: str) -> str:
    """The key in `UNITS_MM` of such as "in", "Inches" or "metre"."""
    if unit := _SPELLINGS.get(str(word).strip().lower()):
        return unit
    raise MasklineError(f"the units are one of {', '.join(UNITS_MM)}, not {word!r}")


def unit_of_length(length_mm: float) -> str | None:
    """The unit that is this long, if there is one."""
    return next((unit for unit, mm in UNITS_MM.items() if abs(mm - length_mm) < 1e-9 * mm), None)
