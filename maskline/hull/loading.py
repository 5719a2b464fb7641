"""From a file to a hull: offsets are fitted, and a .hull file or a mesh is taken as it is."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from legacy_inputs.formats import FORMATS, MODEL_FORMATS, format_of
from legacy_inputs.hulls import FORMAT_NAMES, read_offsets
from legacy_inputs.hulls.hull_file import is_hull_file, read_hull_file
from legacy_inputs.hulls.offsets import Offsets
from legacy_inputs.hulls.profile_file import checked_profile, read_profile
from legacy_inputs.source import FilePath, Source
from maskline.hull.fitted import fitted_hull, stray_notes
from maskline.hull.hull import Hull
from maskline.loading import load
from plotter.base.arrays import Floats, frozen
from plotter.base.units import UNITS_MM
from plotter.errors import MasklineError, note
from plotter.splines.spline import SplineSurface
from plotter.surfaces import Surface

_LONGEST_SHIP = 500  # metres
_FACETS = 5e-5  # the tolerance, for a file of curved surfaces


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
    station_spacing: float | None = None,
    waterline_spacing: float | None = None,
    upward: str | None = None,
    rake: tuple[float, float] | None = None,
    profile: FilePath | ArrayLike | None = None,
) -> Hull:
    """The hull in a table of offsets, a .mgf or GHS file, a .hull file, or any mesh.

    `units` says what a table's unit is (by default metres), or converts a file that has its own.
    `bow` is at "low" or "high" x; by default it is the finer end. `size` is the length, breadth and
    draught of a Series 60 hull. `stations_in` is "rows" or "columns", and `sheet` a workbook's.
    `knuckles` are heights at which every section turns a corner. Gross typing errors are mended
    unless `keep_outliers`; either way the hull's `outliers` name them.

    The spacings turn a table's station and waterline numbers into lengths. `upward` is the axis
    that points up, such as "-z". `rake` is the degrees by which the bow's and the stern's end
    stations overhang. `profile` is (n, 2) points of x and z along the centre line, or their file.
    """
    if units not in (None, *UNITS_MM):
        raise MasklineError(f"the units are one of {', '.join(UNITS_MM)}, not {units!r}")
    if bow not in (None, "low", "high"):
        raise MasklineError(f"the bow is at low or high x, not {bow!r}")
    source = path if isinstance(path, Source) else Source.open(path)
    reading = {
        "stations_in": stations_in,
        "size": size,
        "sheet": sheet,
        "station_spacing": station_spacing,
        "waterline_spacing": waterline_spacing,
    }
    shaping = len(knuckles) or rake or profile is not None
    if format == "hull" or (format is None and (source.suffix == ".hull" or is_hull_file(source))):
        if any(reading.values()) or shaping or upward:
            raise source.error(None, "is already fitted: the options for offsets do not apply")
        with source.blamed():
            hull = _stored(read_hull_file(source))
    elif _is_mesh(source, format):
        if any(reading.values()) or shaping:
            raise source.error(None, "is a mesh: the options for offsets do not apply")
        return _told(source, _mesh_hull(source, format, units, bow, upward))
    else:
        offsets = read_offsets(source, format, upward=upward, **reading)
        if not (offsets.units or units):
            _doubt_metres(source, offsets.sections[-1].x - offsets.sections[0].x)
        offsets = replace(offsets, units=offsets.units or units or "m")
        if bow:
            offsets = replace(offsets, bow_at_low_x=bow == "low")
        given = _profile(profile)
        with source.blamed():
            hull = fitted_hull(offsets, knuckles, not keep_outliers, rake, given)
    return _told(source, replace(_converted(hull, units or hull.units), bow=bow or hull.bow))


def surface_of(source: Source, content: Offsets | dict[str, Any]) -> Surface:
    """Both sides, for the commands that take any model."""
    hull = fitted_hull(content) if isinstance(content, Offsets) else _stored(content)
    return _told(source, hull).half.with_mirror_image()


def _told(source: Source, hull: Hull) -> Hull:
    for remark in (*hull.notes, *hull.outliers):
        note(f"{source.name}: {remark}")
    return hull


def _doubt_metres(source: Source, length: float) -> None:
    if length > _LONGEST_SHIP:
        source.note(None, f"is taken to be in metres, and so {length:,.0f} m long: give --units")


def _profile(given: FilePath | ArrayLike | None) -> Floats | None:
    if isinstance(given, str | PathLike):
        return read_profile(Source.open(given))
    return None if given is None else checked_profile(given)


def _is_mesh(source: Source, format: str | None) -> bool:
    models = [one for one in FORMATS if one.holds not in ("hull", "drawing")]
    if format:
        return format not in FORMAT_NAMES and any(format.lower() == one.name for one in models)
    if any(source.suffix in one.suffixes for one in FORMATS if one.holds == "hull"):
        return False
    if source.suffix != ".dat" and any(source.suffix in one.suffixes for one in models):
        return True
    return any(one.recognises(source) for one in models if one.holds != "definition")


def _mesh_hull(
    source: Source, format: str | None, units: str | None, bow: str | None, upward: str | None
) -> Hull:
    from maskline.hull.mesh_hull import MeshHull
    from maskline.hull.mesh_sections import offsets_of
    from maskline.hull.mesh_setting import set_up

    def fit(hull: Hull) -> Hull:
        with source.blamed():
            return _told(source, fitted_hull(offsets_of(hull), mend=None))

    is_curved = format_of(source, format, MODEL_FORMATS).holds != "model"
    model = load(source, format, _FACETS if is_curved else None)
    if not (model.unit_mm or units):
        _doubt_metres(source, float(np.ptp(model.bounds, axis=0).max()))
    units = units or "m"
    scale = model.unit_mm / UNITS_MM[units] if model.unit_mm else 1.0
    with source.blamed():
        return MeshHull(set_up(model, upward, scale), fit, source.stem, units, bow)


def _stored(fields: dict[str, Any]) -> Hull:
    surface = SplineSurface(*(fields.pop(name) for name in ("net", "u_knots", "v_knots")))
    ends, draft = fields.pop("perpendiculars"), fields.pop("design_draft")
    hull = Hull(
        surface,
        perpendiculars=None if ends is None else tuple(ends.tolist()),
        design_draft=None if draft is None else float(draft),
        **fields,
    )
    return replace(hull, notes=tuple(stray_notes(hull)))


def _converted(hull: Hull, units: str) -> Hull:
    if units == hull.units:
        return hull
    factor, surface, ends = hull.unit_mm / UNITS_MM[units], hull.surface, hull.perpendiculars
    left_out = hull.left_out
    return replace(
        hull,
        surface=SplineSurface(surface.net * factor, surface.u_knots * factor, surface.v_knots),
        units=units,
        stations=frozen(hull.stations * factor),
        offsets=frozen(hull.offsets * factor),
        perpendiculars=ends and (ends[0] * factor, ends[1] * factor),
        design_draft=hull.design_draft and hull.design_draft * factor,
        left_out=left_out and (lambda: left_out() * factor),
    )
