"""From a file to a hull: offsets are fitted, and a .hull file is read as it is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from legacy_inputs.hulls import read_offsets
from legacy_inputs.hulls.hull_file import is_hull_file, read_hull_file
from legacy_inputs.hulls.offsets import Offsets
from legacy_inputs.source import FilePath, Source
from maskline.hull.fitting import fit_surface
from maskline.hull.hull import Hull
from maskline.hull.outliers import find_outliers
from plotter.base.arrays import frozen
from plotter.base.units import UNITS_MM
from plotter.errors import MasklineError, note
from plotter.splines.spline import SplineSurface
from plotter.surfaces import Surface


def load_hull(
    path: FilePath | Source,
    format: str | None = None,
    *,
    units: str | None = None,
    bow: str | None = None,
    size: tuple[float, float, float] | None = None,
    stations_in: str | None = None,
    sheet: str | None = None,
    knuckles: Sequence[float] = (),
    keep_outliers: bool = False,
) -> Hull:
    """The hull in a table of offsets, a .mgf or GHS file, or a .hull file.

    `units` says what a table's unit is (by default metres), or converts a file that has its own.
    `bow` is at "low" or "high" x; by default it is the finer end. `size` is the length, breadth and
    draught of a Series 60 hull. `stations_in` is "rows" or "columns", and `sheet` a workbook's.
    `knuckles` are heights at which every section turns a corner. Gross typing errors are mended
    unless `keep_outliers`; either way the hull's `outliers` name them.
    """
    if units not in (None, *UNITS_MM):
        raise MasklineError(f"the units are one of {', '.join(UNITS_MM)}, not {units!r}")
    if bow not in (None, "low", "high"):
        raise MasklineError(f"the bow is at low or high x, not {bow!r}")
    source = path if isinstance(path, Source) else Source.open(path)
    if format == "hull" or (format is None and (source.suffix == ".hull" or is_hull_file(source))):
        if size or stations_in or sheet or len(knuckles):
            raise source.error(None, "is already fitted: the options for offsets do not apply")
        with source.blamed():
            hull = _stored(read_hull_file(source))
    else:
        offsets = read_offsets(source, format, stations_in=stations_in, size=size, sheet=sheet)
        with source.blamed():
            hull = _fitted(offsets, offsets.units or units or "m", knuckles, not keep_outliers)
    _note_remarks(source, hull)
    return replace(_converted(hull, units or hull.units), bow=bow or hull.bow)


def surface_of(source: Source, content: Offsets | dict[str, Any]) -> Surface:
    """Both sides, for commands that take any model. They cannot keep an outlier, so they refuse."""
    if isinstance(content, Offsets):
        hull = _fitted(content, content.units or "m", (), mend=True)
    else:
        hull = _stored(content)
    for outlier in hull.outliers:
        if outlier.is_mended:
            cause = f"{outlier.found:g} looks like a typing error: run maskline hull fit first"
            raise source.error(outlier.place, cause)
    _note_remarks(source, hull)
    return hull.half.with_mirror_image()


def _note_remarks(source: Source, hull: Hull) -> None:
    for remark in (*hull.notes, *hull.outliers):
        note(f"{source.name}: {remark}")


def _fitted(offsets: Offsets, units: str, knuckles: Sequence[float], mend: bool) -> Hull:
    offsets, outliers = find_outliers(offsets, mend)
    surface = fit_surface(offsets.sections, knuckles)
    at_low_x = _is_finer_at_low_x(surface) if offsets.bow_at_low_x is None else offsets.bow_at_low_x
    return Hull(
        surface,
        offsets.name,
        units,
        "low" if at_low_x else "high",
        frozen(np.unique(surface.u_knots)),
        frozen(offsets.points()),
        offsets.perpendiculars,
        offsets.design_draft,
        outliers,
        offsets.notes,
    )


def _is_finer_at_low_x(surface: SplineSurface) -> bool:
    first, last = surface.u_knots[[0, -1]]
    near_ends = first + (last - first) * np.array([0, 0.05, 0.95, 1])
    sheer = surface.points(near_ends, 1.0)[:, 1]
    return bool(sheer[:2].sum() < 0.999 * sheer[2:].sum())


def _stored(fields: dict[str, Any]) -> Hull:
    surface = SplineSurface(*(fields.pop(name) for name in ("net", "u_knots", "v_knots")))
    ends, draft = fields.pop("perpendiculars"), fields.pop("design_draft")
    return Hull(
        surface,
        perpendiculars=None if ends is None else tuple(ends.tolist()),
        design_draft=None if draft is None else float(draft),
        **fields,
    )


def _converted(hull: Hull, units: str) -> Hull:
    if units == hull.units:
        return hull
    factor, surface, ends = hull.unit_mm / UNITS_MM[units], hull.surface, hull.perpendiculars
    return replace(
        hull,
        surface=SplineSurface(surface.net * factor, surface.u_knots * factor, surface.v_knots),
        units=units,
        stations=frozen(hull.stations * factor),
        offsets=frozen(hull.offsets * factor),
        perpendiculars=ends and (ends[0] * factor, ends[1] * factor),
        design_draft=hull.design_draft and hull.design_draft * factor,
    )
