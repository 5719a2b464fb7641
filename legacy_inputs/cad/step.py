"""STEP, ISO 10303-21."""

import re
from contextlib import suppress

import numpy as np

from legacy_inputs.cad.solids import UNKNOWN_SIZE_MM, read_solids
from legacy_inputs.source import Source
from plotter.model import Model

_START = re.compile(r"(?s)\s*(?:/\*.{0,4000}?\*/\s*)?(?=ISO-10303-21\s*;)")
_NUMBER = r"\s*([-+0-9.Ee]{1,40})\s*"
_POINT = re.compile(rf"CARTESIAN_POINT\s*\(\s*'[^']*'\s*,\s*\({_NUMBER},{_NUMBER},{_NUMBER}\)")
_RADIUS = re.compile(rf"(?:CIRCLE|ELLIPSE|AL_SURFACE)\s*\(\s*'[^']*'\s*,\s*#\d+\s*,{_NUMBER}")
_UNIT = re.compile(r"'(?i:(INCH|FOOT))'|SI_UNIT\s*\(\s*(\S{1,7}?)\s*,\s*\.METRE\.")
_UNITS_MM = {"INCH": 25.4, "FOOT": 304.8, ".MICRO.": 1e-3, ".MILLI.": 1, ".CENTI.": 10, "$": 1e3}
_COSTLY = re.compile("(?:SPHERICAL|TOROIDAL|CONICAL|SPLINE|BEZIER|OFFSET)_SURF|_REVOLUTION")
_FINE_TOLERANCE = 2e-5  # costs little on planes and cylinders, and brings sizes within 0.004 %
_OUTSIDE = re.compile(r"\b(?:DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT)\b")


def is_step(source: Source) -> bool:
    is_building = re.search(r"FILE_SCHEMA\s*\(\s*\(\s*'IFC", source.head)
    return bool(_START.match(source.head)) and not is_building


def read_step(source: Source, tolerance: float | None = None) -> Model:
    if not (start := _START.match(source.text)):
        raise source.error(None, "is not STEP: it does not begin with ISO-10303-21")
    text = source.text[start.end() :]
    if (end := text.rfind("END-ISO-10303-21")) < 0:
        raise source.error(None, "ends before END-ISO-10303-21: it is cut off")
    text = text[:end] + "END-ISO-10303-21;\n"
    if "DOCUMENT_FILE" in text:
        advice = "export the assembly as one file"
        if "_FACE" not in text:
            raise source.error(None, f"has its parts in other files, which are not read: {advice}")
        source.note(None, f"names other files, which are not read; if parts are missing, {advice}")
    if tolerance is None and not _COSTLY.search(text):
        tolerance = _FINE_TOLERANCE
    data = _OUTSIDE.sub("DOCUMENT", text).encode("utf-8", "replace")
    return read_solids(source, "step", data, _likely_size_mm(text), tolerance)


def _likely_size_mm(text: str) -> float:
    """Good enough to choose the facets' size, which must be chosen before there is a mesh."""
    units = {(named or prefix).upper() for named, prefix in _UNIT.findall(text)}
    unit_mm = next((mm for name, mm in _UNITS_MM.items() if name in units), None)
    with suppress(ValueError), np.errstate(all="ignore"):
        points = np.array(_POINT.findall(text), float).reshape(-1, 3)
        if unit_mm and len(points):
            extent = np.ptp(np.percentile(points, (1, 99), axis=0), axis=0)
            radius = np.median(np.array(_RADIUS.findall(text) or [0], float))
            size_mm = unit_mm * max(float(np.linalg.norm(extent)), 2 * float(radius))
            return size_mm if 0 < size_mm < UNKNOWN_SIZE_MM else UNKNOWN_SIZE_MM
    return UNKNOWN_SIZE_MM
