"""Quadrilateral panels for flow codes, at any density."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from devices.tables import CsvTable
from devices.targets import Targets
from legacy_inputs.aircraft.value_table import PANEL_HEADINGS
from legacy_inputs.source import FilePath
from maskline.aircraft.airframe import Airframe
from plotter.base.arrays import Floats, unit
from plotter.base.names import matching
from plotter.errors import MasklineError, note
from plotter.model import Model
from plotter.surfaces import Surface
from plotter.surfaces.grids import PointGrid, welded
from plotter.surfaces.quadrilaterals import corners_of, faces_of
from plotter.surfaces.seams import Seams, faces_inward
from plotter.surfaces.spacing import points_at, ruled_places

MOST_PANELS = 2_000_000
_LOOSE_PATCH = (4, 4)


@dataclass(frozen=True)
class Density:
    """Panels from section to section, and round a section. By default, one for each patch."""

    counts: tuple[int, int] | None = None
    by_component: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    spacing: tuple[str, str] | None = None  # even or cosine, each way

    def __post_init__(self) -> None:
        if self.spacing and not (len(self.spacing) == 2 and {*self.spacing} <= {"even", "cosine"}):
            raise MasklineError(f"the spacing is even or cosine, each way, not {self.spacing!r}")

    def __bool__(self) -> bool:
        return bool(self.counts or self.by_component or self.spacing)

    def places(self, surface: Surface) -> list[tuple[Floats, Floats]]:
        """For each net, where it is ruled in u and in w."""
        is_loose = surface.net_shapes.max() == 1 and len(surface.object_names) < len(surface)
        if not self and not is_loose:
            return [(np.arange(u + 1.0), np.arange(w + 1.0)) for u, w in surface.net_shapes]
        usual = self.counts or (_LOOSE_PATCH if is_loose else (None, None))
        counts = dict.fromkeys(surface.object_names, usual)
        for pattern, own in self.by_component.items():
            counts |= dict.fromkeys(matching([pattern], surface.object_names, "component"), own)
        _check([counts[name] for name, _ in surface.nets()])
        cosine = [kind == "cosine" for kind in self.spacing or ("even", "even")]
        places = ruled_places(surface, list(counts.values()), cosine)
        _check([(len(u) - 1, len(w) - 1) for u, w in places])
        raised = dict.fromkeys(
            name
            for (name, _), own in zip(surface.nets(), places, strict=True)
            if any(
                count and len(one) > count + 1 for count, one in zip(counts[name], own, strict=True)
            )
        )
        if raised and self:
            some = ", ".join(list(raised)[:4]) + ", …" * (len(raised) > 4)
            note(f"{some}: more panels than were asked for, so that neighbours share their nodes")
        return places


def _check(counts: Sequence[tuple[int | None, int | None]]) -> None:
    given = [(u, w) for u, w in counts if u is not None and w is not None]
    if any(min(pair) < 1 for pair in given):
        raise MasklineError("there must be at least 1 panel each way")
    if sum(u * w for u, w in given) > MOST_PANELS:
        raise MasklineError(f"that could be over {MOST_PANELS:,} panels: ask for fewer")


@dataclass(frozen=True, eq=False)
class Panels:
    grids: list[PointGrid]  # each has a `name`, and (rows, columns, 3) `points`
    title: str

    def __len__(self) -> int:
        return panel_count(self.grids)

    def model(self) -> Model:
        return panel_model(self.grids)

    def save(self, *paths: FilePath) -> None:
        """As LaWGS (.wgs), PLOT3D (.p3d), polygons (.obj, .stl, .dat) or a table (.csv)."""
        self.write(Targets.checked(paths, "grids", "model", "table"))

    def write(self, targets: Targets) -> None:
        grids = self.grids
        targets.write(self, grids=grids, model=self.model, table=lambda: panel_table(grids))


def panel(airframe: Airframe, density: Density | None = None) -> Panels:
    """Quadrilaterals for a flow code, with every point on the surface."""
    return Panels(panel_grids(airframe.surface, density or Density()), airframe.title)


def panel_grids(surface: Surface, density: Density) -> list[PointGrid]:
    """A grid for each net, with every point on the surface. Row × column points outward."""
    inward = faces_inward(surface, Seams.of(surface))
    grids = []
    for numbers, (us, ws) in zip(surface.net_patches(), density.places(surface), strict=True):
        name = surface.object_names[surface.patch_objects[numbers[0, 0]]]
        is_inward = inward[numbers].mean() > 0.5
        grids.append(
            PointGrid(name, points_at(surface, numbers, us, ws[::-1] if is_inward else ws))
        )
    return grids


def panel_count(grids: Sequence[PointGrid]) -> int:
    return sum(grid.points[1:, 1:, 0].size for grid in grids)


def panel_model(grids: Sequence[PointGrid]) -> Model:
    """Welded, and with triangles at noses and tips."""
    points, numbers = welded(grids)
    faces, kept = faces_of(numbers)
    names = {name: number for number, name in enumerate(dict.fromkeys(g.name for g in grids))}
    objects = np.repeat([names[g.name] for g in grids], [panel_count([g]) for g in grids])
    return Model(points, faces, object_names=list(names), face_objects=objects[kept])


def panel_table(grids: Sequence[PointGrid]) -> CsvTable:
    rows = []
    for grid in grids:
        corners = corners_of(grid.points)
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
        figures = np.column_stack(
            [corners.mean(axis=1), unit(areas), np.linalg.norm(areas, axis=1)]
        )
        places = np.ndindex(*np.subtract(grid.points.shape[:2], 1))
        rows += [
            (grid.name, i + 1, j + 1, *own)
            for (i, j), own in zip(places, figures.tolist(), strict=True)
        ]
    return CsvTable(PANEL_HEADINGS, rows)
