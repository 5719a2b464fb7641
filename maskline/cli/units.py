"""What --units means for a file that gives its own size."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from maskline.cli.terminal import note
from plotter.base.units import UNITS_MM

if TYPE_CHECKING:
    from plotter.model import Model

_CONVERTED = ("step", "iges", "collada")


def told_unit() -> str:
    """The running command's --units."""
    context = click.get_current_context(silent=True)
    return (context and context.params.get("units")) or "mm"


def in_told_unit(model: "Model", path: str, format: str | None) -> "Model":
    """At its true size, where it has one. glTF and 3MF are often saved in the wrong unit, so for
    them --units overrules the file.
    """
    units = told_unit()
    if model.unit_mm in (None, UNITS_MM[units]):
        return model
    if model.cad_faces or _is_among(_CONVERTED, path, format):
        return model.scaled((model.unit_mm or 1) / UNITS_MM[units])
    _note_enlarged(path)
    return model


def note_idle_unit(path: str | None, format: str | None) -> None:
    """For the commands in which the unit serves --scale."""
    if told_unit() == "mm" or _is_among(_CONVERTED, path, format):
        return
    if click.get_current_context().params["scale"] is None:
        note("--units has no effect without --scale; add such as --scale 1:1, or leave it out")
    elif path and _is_among(("svg", "hpgl"), path, format):
        _note_enlarged(path)


def _note_enlarged(path: str) -> None:
    note(
        f"{path} gives its own size, which --units {told_unit()} enlarges "
        f"{UNITS_MM[told_unit()]:g} times: leave that out, unless the file is wrong"
    )


def _is_among(names: tuple[str, ...], path: str | None, format: str | None) -> bool:
    from legacy_inputs.formats import suffixes_of

    word = (format or Path(path or "").suffix).lower().lstrip(".")
    return any(word == name or f".{word}" in suffixes_of(name) for name in names)
