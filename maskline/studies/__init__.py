"""Experiments on the 1980 engine: the thesis's own, and what resolution does to a drawing."""

from typing import TYPE_CHECKING

from maskline.lazy import loader

if TYPE_CHECKING:
    from maskline.studies.findings import Claim, Table
    from maskline.studies.resolution.study import ResolutionStudy, sweep_resolution
    from maskline.studies.thesis.study import ThesisStudy, run_thesis

# Loaded on first use, so that whoever wants only a chart does not wait for the engines.
_HOMES = {
    "Claim": ".findings",
    "ResolutionStudy": ".resolution.study",
    "Table": ".findings",
    "ThesisStudy": ".thesis.study",
    "run_thesis": ".thesis.study",
    "sweep_resolution": ".resolution.study",
}
__getattr__ = loader(__name__, _HOMES)
__all__ = ["Claim", "ResolutionStudy", "Table", "ThesisStudy", "run_thesis", "sweep_resolution"]
