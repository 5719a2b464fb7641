"""Ship hulls: from offsets or a mesh to a faired surface and a lines plan."""

from typing import TYPE_CHECKING

from maskline.lazy import loader

if TYPE_CHECKING:
    from maskline.hull.curvature_plots import curvature_picture, curvature_sheet
    from maskline.hull.full_size import templates
    from maskline.hull.hull import Hull
    from maskline.hull.loading import load_hull
    from maskline.hull.plan import lines_plan
    from maskline.hull.tabulation import offset_table

# Loaded on first use, so that loading a hull as a model does not wait for the drawing office.
_HOMES = {
    "Hull": ".hull",
    "curvature_picture": ".curvature_plots",
    "curvature_sheet": ".curvature_plots",
    "lines_plan": ".plan",
    "load_hull": ".loading",
    "offset_table": ".tabulation",
    "templates": ".full_size",
}
__getattr__ = loader(__name__, _HOMES)
__all__ = [
    "Hull",
    "curvature_picture",
    "curvature_sheet",
    "lines_plan",
    "load_hull",
    "offset_table",
    "templates",
]
