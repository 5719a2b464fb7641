"""Experiments on the 1980 engine: the thesis's own, and what resolution does to a drawing."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from maskline.studies.findings import Claim, Table
    from maskline.studies.resolution.study import ResolutionStudy, sweep_resolution
    from maskline.studies.thesis.study import ThesisStudy, run_thesis

# Loaded on first use, so that whoever wants only a chart does not wait for the engines.
_HOMES = {
    "Claim": "findings",
    "ResolutionStudy": "resolution.study",
    "Table": "findings",
    "ThesisStudy": "thesis.study",
    "run_thesis": "thesis.study",
    "sweep_resolution": "resolution.study",
}
__all__ = ["Claim", "ResolutionStudy", "Table", "ThesisStudy", "run_thesis", "sweep_resolution"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return resolve_name(f"{__name__}.{_HOMES[name]}:{name}")
