"""An aircraft as its file defines it, with the components that were asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from legacy_inputs.aircraft.definition import Definition
from legacy_inputs.formats import SURFACE_FORMATS, format_of
from legacy_inputs.source import FilePath, Source
from maskline.loading import read
from plotter.base.names import matching
from plotter.base.units import UNITS_MM, unit_named
from plotter.errors import InputError, MasklineError
from plotter.model import Model
from plotter.surfaces import Surface, tessellate
from plotter.surfaces.grids import CORNER_DEGREES, PointGrid, with_images
from plotter.surfaces.sections import Component


@dataclass(frozen=True, eq=False, repr=False)
class Airframe:
    """Get one from `load_airframe`. x runs from nose to tail, y to the right wing, and z up."""

    file: str  # as messages call it
    title: str
    definition: Definition
    corner_degrees: float
    mirror: int | None  # the axis along which the file's shape is doubled
    names: tuple[str, ...]  # of the components in use
    wakes: tuple[str, ...]  # of those that were left out unasked
    units: str | None = None  # where the file or its user says

    @property
    def unit_mm(self) -> float:
        return UNITS_MM[self.units or "mm"]

    def model(self, tolerance: float | None = None) -> Model:
        """As a mesh, for `draw`, `shade` and `save`."""
        return tessellate(self.surface, tolerance)

    def __repr__(self) -> str:
        return f"<Airframe {self.title!r}: {len(self.names)} components>"

    @cached_property
    def grids(self) -> list[PointGrid]:
        """All the file's, in use or not, and their images."""
        grids = list(self.definition.grids)
        return grids if self.mirror is None else with_images(grids, self.mirror)

    @cached_property
    def surface(self) -> Surface:
        grids = tuple(grid for grid in self.grids if grid.name in self.names)
        components, mirror = self.definition.components, self.mirror
        if components and mirror == 1:  # the loft itself does it, so that the halves join smoothly
            components, mirror = tuple(map(_mirrored, components)), None
        chosen = replace(self.definition, grids=grids, components=components)
        try:
            whole = chosen.surface(self.corner_degrees)
        except MasklineError as error:
            raise InputError(self.file, None, str(error)) from None
        kept = Surface.from_nets(net for net in whole.nets() if net[0] in self.names)
        return kept if grids or mirror is None else kept.with_mirror_image(mirror)


def _mirrored(component: Component) -> Component:
    """Unless it lies on both sides of the plane already, as a fin does."""
    y = np.concatenate([section.points[:, 1] for section in component.sections])
    return replace(component, mirrored=component.mirrored or y.min() * y.max() >= 0)


def load_airframe(
    path: FilePath | Source,
    format: str | None = None,
    *,
    units: str | None = None,
    corner_degrees: float | None = None,
    mirror: str | None = None,
    only: Sequence[str] = (),
    without: Sequence[str] = (),
) -> Airframe:
    """Any file of surfaces. Names may have * and ?. Wakes stay only if `only` names them.

    `units` overrules the file's; with neither, lengths are millimetres. `mirror` is the axis across
    which to complete a half model. A grid stays sharp where it turns by over `corner_degrees`.
    """
    if mirror not in (None, "x", "y", "z"):
        raise MasklineError(f"a model is mirrored in x, y or z, not {mirror!r}")
    only, without = ([own] if isinstance(own, str) else own for own in (only, without))
    source = path if isinstance(path, Source) else Source.open(path)
    definition = _definition(source, format)
    parts = definition.grids or definition.components
    every = list(dict.fromkeys(part.name for part in parts))
    every = list(definition.patches.object_names) if definition.patches else every
    wakes = [] if only else _wakes(definition)
    unwanted = {*wakes, *matching(without, every, "component")}
    wanted = matching(only or "*", every, "component")
    names = tuple(name for name in wanted if name not in unwanted)
    if not names:
        raise source.error(None, "no component is left: name one with --only")
    axis = None if mirror is None else "xyz".index(mirror)
    title = definition.title or source.stem
    if wakes:
        count = f"{len(wakes)} wake{'s' * (len(wakes) > 1)}"
        source.note(None, f"left out {count}; --only '*' keeps them")
    if corner_degrees is not None and not definition.grids:
        source.note(None, "holds no grids of points, so --corner-angle has no effect")
    if axis is not None and _is_whole(definition, axis):
        source.note(None, f"lies on both sides of {mirror} = 0 already: leave out --mirror")
    corners = CORNER_DEGREES if corner_degrees is None else corner_degrees
    units = unit_named(units) if units else definition.units
    return Airframe(source.name, title, definition, corners, axis, names, tuple(wakes), units)


def _is_whole(definition: Definition, axis: int) -> bool:
    along = [grid.points[..., axis].ravel() for grid in definition.grids]
    reach = np.concatenate(along) if along else definition.surface().bounds[:, axis]
    return bool(min(-reach.min(), reach.max()) > 0.49 * np.ptp(reach))


def _definition(source: Source, format: str | None) -> Definition:
    chosen = format_of(source, format, SURFACE_FORMATS)
    if chosen.holds == "definition":
        return chosen.read(source)
    content = read(source, chosen.name)
    if not isinstance(content, Surface):
        names = ", ".join(one.name for one in SURFACE_FORMATS)
        raise source.error(None, f"is {chosen.name}, which holds no curved surface, unlike {names}")
    return Definition(patches=content)


def _wakes(definition: Definition) -> list[str]:
    """Networks that are named so; or, in a solver's file, strips that trail far behind the rest."""
    grids = definition.grids
    found = [grid.name for grid in grids if "wake" in grid.name.lower()]
    skin = [grid.points[..., 0] for grid in grids if min(grid.points.shape[:2]) > 2]
    if definition.values and skin:
        nose, tail = min(x.min() for x in skin), max(x.max() for x in skin)
        found += [grid.name for grid in grids if grid.points[..., 0].max() > 2 * tail - nose]
    return list(dict.fromkeys(found))
