"""Our own format for a fitted hull: JSON that holds the B-spline and the offsets behind it."""

import json
import re
from typing import Any

import numpy as np

from legacy_inputs.hulls.offsets import LARGEST_LENGTH, POINTS
from legacy_inputs.inputs import remember_format
from legacy_inputs.json_text import read_json
from legacy_inputs.limits import Limit
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.base.units import UNITS_MM

FORMAT, VERSION = "maskline-hull", 1
KNOTS = Limit(2_000, "knots")
CONTROL_VERTICES = Limit(300_000, "control vertices")


def is_hull_file(source: Source) -> bool:
    return bool(re.search(rf'"format"\s*:\s*"{FORMAT}"', source.head))


def write_hull_file(fields: dict[str, Any]) -> bytes:
    """One key to a line. Numbers keep every digit."""
    whole = {"format": FORMAT, "version": VERSION} | fields
    lines = [
        f"{json.dumps(key)}: {json.dumps(value, default=np.ndarray.tolist)}"
        for key, value in whole.items()
    ]
    return ("{" + ",\n ".join(lines) + "}\n").encode()


def read_hull_file(source: Source) -> dict[str, Any]:
    """The fields, each checked on its own."""
    remember_format(source.name, "hull")
    stored = read_json(source, float)
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise source.error(None, f'is not a fitted hull: its "format" is not "{FORMAT}"')
    version = stored.get("version")
    if version != VERSION:
        newer = isinstance(version, float) and version > VERSION
        cause = "is from a newer maskline: upgrade to read it" if newer else "has no valid version"
        raise source.error(None, cause)
    fields: dict[str, Any] = {
        "name": str(stored.get("name", source.stem)).encode(errors="replace").decode(),
        "units": _one_of(source, stored, "units", tuple(UNITS_MM)),
        "bow": _one_of(source, stored, "bow", ("low", "high")),
    }
    for key, shape in (("u_knots", (-1,)), ("v_knots", (-1,)), ("stations", (-1,))):
        fields[key] = _numbers(source, stored, key, shape)
        KNOTS.check(len(fields[key]), source.name, f'"{key}"')
    fields["net"] = _numbers(source, stored, "net", (-1, -1, 3))
    CONTROL_VERTICES.check(fields["net"].size // 3, source.name)
    fields["offsets"] = _numbers(source, stored, "offsets", (-1, 3))
    POINTS.check(len(fields["offsets"]), source.name)
    optional: dict[str, tuple[int, ...]] = {"perpendiculars": (2,), "design_draft": ()}
    for key, sizes in optional.items():
        fields[key] = None if stored.get(key) is None else _numbers(source, stored, key, sizes)
    if "named_rows" in stored:
        fields["named_rows"] = tuple(_numbers(source, stored, "named_rows", (-1,)).tolist())
    return fields


def _one_of(source: Source, stored: dict[str, Any], key: str, choices: tuple[str, ...]) -> str:
    if stored.get(key) not in choices:
        raise source.error(f'"{key}"', f"must be one of {', '.join(choices)}")
    return str(stored[key])


def _numbers(source: Source, stored: dict[str, Any], key: str, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.array(stored.get(key))
    except ValueError:
        array = np.array(None)
    sizes = zip(shape, array.shape, strict=False)
    fits = array.ndim == len(shape) and all(wanted in (-1, size) for wanted, size in sizes)
    if array.dtype != np.float64 or not fits or not array.size:
        layout = " × ".join("n" if size < 0 else str(size) for size in shape)
        raise source.error(f'"{key}"', f"must be {layout} numbers" if shape else "must be a number")
    if not np.abs(array).max() <= LARGEST_LENGTH:
        raise source.error(f'"{key}"', f"numbers must be finite and within ±{LARGEST_LENGTH:g}")
    return array
