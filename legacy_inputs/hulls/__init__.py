"""Tables of offsets, and the files in which other programs keep a hull's sections."""

from typing import Any

from legacy_inputs.archives import is_archive
from legacy_inputs.hulls.boat_table import is_boat_table, read_boat_table
from legacy_inputs.hulls.ghs import is_ghs, read_ghs
from legacy_inputs.hulls.offsets import Offsets, Reading
from legacy_inputs.hulls.plain_table import read_plain_table
from legacy_inputs.hulls.series60 import is_series60, read_series60
from legacy_inputs.hulls.upright import upright
from legacy_inputs.hulls.veres import is_veres, read_veres
from legacy_inputs.source import Source, quoted
from legacy_inputs.tables import read_table
from plotter.errors import MasklineError

FORMAT_NAMES = ("offsets", "boat", "series60", "mgf", "ghs")
_MEANT_FOR = {
    "stations_in": ("offsets",),
    "station_spacing": ("offsets", "boat"),
    "waterline_spacing": ("offsets",),
}
_BY_SUFFIX = {".mgf": "mgf", ".gf": "ghs", ".gf1": "ghs"}


def read_offsets(source: Source, format: str | None = None, **said: Any) -> Offsets:
    """The keywords are the fields of `Reading`."""
    reading = Reading(**said)
    _check(format, reading)
    format = format or _listed_format(source)
    table = None if format in ("mgf", "ghs") else read_table(source, reading.sheet)
    if table and not format:
        format = "series60" if is_series60(table) else "boat" if is_boat_table(table) else "offsets"
    for name, formats in _MEANT_FOR.items():
        if getattr(reading, name) and format not in formats:
            source.note(None, f"is read as {format}, so --{name.replace('_', '-')} has no effect")
    if reading.sheet and not is_archive(source):
        source.note(None, "is no workbook, so --sheet has no effect")
    if reading.size and format != "series60":
        raise source.error(None, "has a size of its own: --size is for Series 60 tables")
    if table is None:
        offsets = read_veres(source) if format == "mgf" else read_ghs(source)
    elif format == "boat":
        return read_boat_table(source, table, reading)
    elif format == "series60":
        offsets = read_series60(source, table, reading.size)
    else:
        offsets = read_plain_table(source, table, reading)
    return upright(offsets, reading.upward)


def _check(format: str | None, reading: Reading) -> None:
    if format not in (None, *FORMAT_NAMES):
        names = ", ".join(FORMAT_NAMES)
        raise MasklineError(f"no format is named {quoted(str(format))}; choose from hull, {names}")
    if reading.stations_in not in (None, "rows", "columns"):
        raise MasklineError(f"the stations are in rows or columns, not {reading.stations_in!r}")
    if reading.upward not in (None, "z", "-z"):
        raise MasklineError(f"for offsets, upward is z or -z, not {reading.upward!r}")
    for spacing in (reading.station_spacing, reading.waterline_spacing):
        if spacing is not None and not 1e-6 <= spacing <= 1e6:
            raise MasklineError(f"a spacing must be from 0.000001 to 1,000,000, not {spacing:g}")


def _listed_format(source: Source) -> str | None:
    if is_archive(source):
        return None
    return "ghs" if is_ghs(source) else "mgf" if is_veres(source) else _BY_SUFFIX.get(source.suffix)
