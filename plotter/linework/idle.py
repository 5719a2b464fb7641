"""Settings that have no effect on a drawing, and a note for each."""

import math
from collections.abc import Mapping
from typing import Any

from plotter.base.arrays import Floats
from plotter.errors import note
from plotter.linework.kinds import HIDDEN, SECTION_HATCH
from plotter.linework.style import OPTIONS, Style

# A setting, or a layer's pen, counts only with one of these turned on.
NEEDS = {
    "section_hatch": ("cut",),
    "contour_axis": ("contours",),
    "lights": ("shading", "shadows"),
    "sun": ("shading", "shadows"),
    "ground": ("shadows",),
    "hatch_degrees": ("shading", "shadows"),
    "hatch_mm": ("shading", "shadows", "cut"),
}
PEN_NEEDS = {
    SECTION_HATCH: ("cut",),
    HIDDEN: ("hidden",),
    "hatch": ("shading", "cut"),
    "shadows": ("shadows",),
    "contours": ("contours",),
}
_USUAL = Style()


def without(settings: Mapping[str, Any], name: str) -> dict[str, Any]:
    """The keywords of `draw`, less one of them and all that only it gave an effect."""
    rest = {key: value for key, value in settings.items() if key != name}

    def is_left_idle(needs: tuple[str, ...]) -> bool:
        return [need for need in needs if _is_on(settings.get(need))] == [name]

    if pens := rest.get("pens"):
        rest["pens"] = {key: pens[key] for key in pens if not is_left_idle(PEN_NEEDS.get(key, ()))}
    return {key: value for key, value in rest.items() if not is_left_idle(NEEDS.get(key, ()))}


def note_idle_settings(style: Style, bounds: Floats, face_count: int) -> None:
    def note_unless(needs: tuple[str, ...], what: str) -> None:
        if not any(_is_on(getattr(style, need)) for need in needs):
            remedy = " or ".join(OPTIONS[need].flag for need in needs)
            note(f"{what} has no effect here; add {remedy}")

    for name, needs in NEEDS.items():
        if getattr(style, name) != getattr(_USUAL, name):
            note_unless(needs, OPTIONS[name].flag)
    for layer, needs in PEN_NEEDS.items():
        if layer in style.pens and style.pens_by != "object":
            note_unless(needs, f"the pen of the layer {layer}")
    uses_creases = {"creases", "silhouettes"}.intersection(style.lines) or _is_on(style.shading)
    if style.crease_degrees != _USUAL.crease_degrees and not uses_creases:
        note("--crease has no effect here; add creases to --lines")
    uses_features = {"suggestive", "ridges", "valleys"}.intersection(style.lines) or style.shadows
    if style.feature_mm != _USUAL.feature_mm and not uses_features and not _is_on(style.shading):
        note("--feature-size has no effect here; add suggestive, ridges or valleys to --lines")
    if (
        style.hatch_degrees != _USUAL.hatch_degrees
        and style.shading == "form"
        and not style.shadows
    ):
        note(
            "--hatch-angle has no effect on --shading form, which follows the surface; leave it out"
        )
    if style.pens_by == "tone":
        note_unless(("shading",), "--pens-by tone")
    if not face_count and (_is_on(style.shading) or style.shadows or style.contours):
        note("the model has lines but no faces, so it takes no shade or contours; leave them out")
    elif style.contours:
        _note_sparse_contours(style.contours, style.contour_axis, bounds)


def _note_sparse_contours(step: float, axis: str, bounds: Floats) -> None:
    low, high = bounds[:, "xyz".index(axis)].tolist()
    if low == high:
        note(f"the model is flat along {axis}, so it has no contours; try another --contour-axis")
    elif (math.floor(low / step) + 1) * step >= high:
        note(
            f"contours {step:g} apart miss the model, which lies from {low:.6g} to {high:.6g} "
            f"along {axis}; try --contours {(high - low) / 10:.1g}"
        )


def _is_on(value: object) -> bool:
    return value not in (None, False, "none", (), [])
