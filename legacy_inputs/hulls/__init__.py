"""Tables of offsets, and the files in which other programs keep a hull's sections."""

from legacy_inputs.archives import is_archive
from legacy_inputs.hulls.boat_table import is_boat_table, read_boat_table
from legacy_inputs.hulls.ghs import is_ghs, read_ghs
from legacy_inputs.hulls.offsets import Offsets
from legacy_inputs.hulls.plain_table import read_plain_table
from legacy_inputs.hulls.series60 import is_series60, read_series60
from legacy_inputs.hulls.veres import is_veres, read_veres
from legacy_inputs.source import Source, quoted
from legacy_inputs.tables import read_table
from plotter.errors import MasklineError

FORMAT_NAMES = ("offsets", "boat", "series60", "mgf", "ghs")
_BY_SUFFIX = {".mgf": "mgf", ".gf": "ghs", ".gf1": "ghs"}


def read_offsets(
    source: Source,
    format: str | None = None,
    *,
    stations_in: str | None = None,
    size: tuple[float, float, float] | None = None,
    sheet: str | None = None,
) -> Offsets:
    """`stations_in` is for a plain table, `size` for Series 60, and `sheet` for a workbook."""
    if format not in (None, *FORMAT_NAMES):
        names = ", ".join(FORMAT_NAMES)
        raise MasklineError(f"no format is named {quoted(str(format))}; choose from hull, {names}")
    if stations_in not in (None, "rows", "columns"):
        raise MasklineError(f"the stations are in rows or columns, not {stations_in!r}")
    format = format or _listed_format(source)
    table = None if format in ("mgf", "ghs") else read_table(source, sheet)
    if table and not format:
        format = "series60" if is_series60(table) else "boat" if is_boat_table(table) else "offsets"
    if stations_in and format != "offsets":
        source.note(None, "is no plain table, so --stations-in has no effect")
    if sheet and not is_archive(source):
        source.note(None, "is no workbook, so --sheet has no effect")
    if table and format == "series60":
        return read_series60(source, table, size)
    if size:
        raise source.error(None, "has a size of its own: --size is for Series 60 tables")
    if table is None:
        return read_veres(source) if format == "mgf" else read_ghs(source)
    if format == "boat":
        return read_boat_table(source, table)
    return read_plain_table(source, table, stations_in)


def _listed_format(source: Source) -> str | None:
    if is_archive(source):
        return None
    return "ghs" if is_ghs(source) else "mgf" if is_veres(source) else _BY_SUFFIX.get(source.suffix)
