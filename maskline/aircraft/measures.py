"""Wetted area, volume, and the distribution of area along x.

Areas are integrated on the patches themselves. Slices of a fine mesh then show what lies buried
in another component, as a wing's root does in the fuselage, which is neither wet nor counted twice.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from devices.tables import CsvTable
from devices.targets import Targets
from legacy_inputs.source import FilePath
from maskline.aircraft.airframe import Airframe
from maskline.aircraft.area_chart import area_chart
from maskline.aircraft.slices import Slice
from plotter.base import progress
from plotter.base.arrays import Floats, Ints, lengths_of, offsets_of, owners_of, ranges
from plotter.errors import note
from plotter.surfaces import Surface
from plotter.surfaces.seams import Seams, faces_inward, shells, sides_of
from plotter.surfaces.tessellation import tessellate_with_sources
from plotter.topology.isolines import isolines

STATIONS = 400
TOLERANCE = 5e-5
_STEEP = 0.9  # the x of a normal, above which slices seldom cross a face
_HAIR = 1e-7  # of the diagonal


@dataclass(frozen=True, eq=False)
class Measures:
    size: Floats  # (3,): of the bounding box
    skin_areas: dict[str, float]  # of each component, buried or not
    wetted_areas: dict[str, float]
    volume: float
    is_closed: bool  # if not, each slice was closed by straight lines
    stations: Floats  # (n,): x
    areas: Floats  # (n,): of the cross-section at each
    title: str = ""
    units: str | None = None

    def save(self, *paths: FilePath) -> None:
        """The areas along x, as a .csv table or a .png, .svg or .pdf chart."""
        self.write(Targets.checked(paths, "table", "chart"))

    def write(self, targets: Targets) -> None:
        targets.write(
            table=CsvTable(("x", "area"), list(zip(self.stations, self.areas, strict=True))),
            chart=lambda: area_chart(self.stations, self.areas, self.title, self.units),
        )

    @property
    def wetted_area(self) -> float:
        return sum(self.wetted_areas.values())

    def report(self) -> dict[str, Any]:
        return {
            **dict(zip(("length", "span", "height"), self.size.tolist(), strict=True)),
            "wetted_area": self.wetted_area,
            "volume": self.volume,
            "closed": self.is_closed,
            "largest_area": float(self.areas.max()),
            "largest_area_x": float(
                self.stations[np.argmax(self.areas >= self.areas.max() * (1 - 1e-9))]
            ),
            "components": [
                {"name": name, "skin_area": skin, "wetted_area": self.wetted_areas[name]}
                for name, skin in self.skin_areas.items()
            ],
            "area_distribution": np.column_stack([self.stations, self.areas]).tolist(),
            "units": self.units,
        }


def measure(airframe: Airframe, tolerance: float | None = None) -> Measures:
    """What one component buries of another is not wet, and is counted once."""
    axis = None if airframe.mirror is not None else _plane_of_symmetry(airframe.surface)
    whole = airframe if axis is None else replace(airframe, mirror=axis)
    found = measure_surface(whole.surface, tolerance)
    if not found.is_closed:
        note(f"{airframe.file}: the skin has openings, which each slice closes with straight lines")
    if axis is not None:
        name = "xyz"[axis]
        note(
            f"{airframe.file}: is a half model, open at {name} = 0, so it has half of the whole's "
            f"areas and volume; --mirror {name} gives the whole's"
        )
        found = _halved(found, np.ptp(airframe.surface.bounds, axis=0))
    return replace(found, title=airframe.title, units=airframe.units)


def _plane_of_symmetry(surface: Surface) -> int | None:
    """The axis, y or z, on one side of whose zero the skin lies, and at whose zero it is open."""
    slack, is_open = 1e-4 * surface.diagonal, Seams.of(surface).open_sides
    for axis in (1, 2):
        corners = surface.patches[:, ::3, ::3, axis]
        is_in_plane = np.abs(sides_of(surface.patches)[..., ::3, axis]).max(axis=-1) <= slack
        leaves_plane = np.abs(corners).max(axis=(1, 2)) > slack
        if (
            min(corners.max(), -corners.min()) <= slack
            and (is_open & is_in_plane)[leaves_plane].any()
        ):
            return axis
    return None


def _halved(whole: Measures, size: Floats) -> Measures:
    return replace(
        whole,
        size=size,
        skin_areas={name: area / 2 for name, area in whole.skin_areas.items()},
        wetted_areas={name: area / 2 for name, area in whole.wetted_areas.items()},
        volume=whole.volume / 2,
        is_closed=False,
        areas=whole.areas / 2,
    )


def measure_surface(surface: Surface, tolerance: float | None = None) -> Measures:
    seams = Seams.of(surface)
    patch_areas, patch_volumes = _integrals(surface)
    mesh = _SlicedMesh.of(surface, shells(seams)[0], TOLERANCE if tolerance is None else tolerance)
    areas, overlaps = np.array([(one.area, one.overlap) for one in mesh.slices]).T
    is_closed = not (np.bincount(seams.edges[~seams.collapsed]) % 2).any()
    if is_closed:
        volume = (
            patch_volumes @ np.where(faces_inward(surface, seams), -1, 1) - overlaps @ mesh.widths
        )
    else:
        volume = areas @ mesh.widths
    count = len(surface.object_names)
    skin = np.bincount(surface.patch_objects, patch_areas, count)
    buried = np.bincount(surface.patch_objects[mesh.patches], mesh.buried_areas(), count)
    skins, wetted = (
        dict(zip(surface.object_names, own.tolist(), strict=True))
        for own in (skin, np.maximum(skin - buried, 0))
    )
    return Measures(
        np.ptp(surface.bounds, axis=0),
        skins,
        wetted,
        max(float(volume), 0.0),
        is_closed,
        mesh.stations,
        areas,
    )


def _integrals(surface: Surface) -> tuple[Floats, Floats]:
    """Of each patch, by Gauss's rule: its area, and the volume of its cone to the middle."""
    nodes, weights = np.polynomial.legendre.leggauss(5 if len(surface) > 5000 else 12)
    every, t = np.arange(len(surface))[:, None], (nodes + 1) / 2
    areas, volumes = np.zeros((2, len(surface)))
    for u, weight in zip(t, weights / 4, strict=True):
        normals = np.cross(surface.points(every, u, t, (1, 0)), surface.points(every, u, t, (0, 1)))
        reach = surface.points(every, u, t) - surface.bounds.mean(axis=0)
        areas += weight * lengths_of(normals) @ weights
        volumes += weight * (normals * reach).sum(axis=2) @ weights / 3
    return areas, volumes


@dataclass(frozen=True, eq=False)
class _SlicedMesh:
    corners: Floats  # (n_triangles, 3, 3)
    patches: Ints  # (n_triangles,)
    stations: Floats
    widths: Floats  # of the slab that each station stands for
    slices: list[Slice]
    segments: Floats  # (n, 2, 2), station by station
    segment_stations: Ints
    segment_triangles: Ints

    @classmethod
    def of(cls, surface: Surface, patch_shells: Ints, tolerance: float) -> "_SlicedMesh":
        model, patches, _ = tessellate_with_sources(surface, tolerance)
        triangles, x = model.faces.indices.reshape(-1, 3), model.vertices[:, 0]
        bounds = _slab_bounds(surface, x.min(), x.max())
        stations = (bounds[1:] + bounds[:-1]) / 2
        segments, at, owners = isolines(model.vertices[:, 1:], triangles, x, stations)
        order = np.argsort(at, kind="stable")
        segments, at, owners = segments[order], at[order], owners[order]
        runs = pairwise(offsets_of(np.bincount(at, minlength=len(stations))))
        slices = [
            Slice.of(segments[a:b], patch_shells[patches[owners[a:b]]], _HAIR * surface.diagonal)
            for a, b in progress.track("Slicing", runs, len(stations))
        ]
        corners = model.vertices[triangles]
        return cls(corners, patches, stations, np.diff(bounds), slices, segments, at, owners)

    def buried_areas(self) -> Floats:
        """Of each triangle."""
        normals = np.cross(*np.diff(self.corners, axis=1).swapaxes(0, 1))
        doubled = np.maximum(lengths_of(normals), np.finfo(float).tiny)
        facing = np.abs(normals[:, 0]) / doubled
        steep = facing > _STEEP
        buried = self._buried_shadows() / np.sqrt(1 - np.minimum(facing, _STEEP) ** 2)
        buried[steep] = self._buried_shares(self.corners[steep]) * doubled[steep] / 2
        return buried

    def _buried_shadows(self) -> Floats:
        """For each triangle, the buried length of its cuts, times the widths of their slabs."""
        starts, chords = self.segments[:, 0], self.segments[:, 1] - self.segments[:, 0]
        lengths = lengths_of(chords)
        counts = np.ceil(lengths / np.ptp(self.corners) * 500 + 1e-9).astype(int)
        owner = owners_of(counts)
        shares = (ranges(np.zeros_like(counts), counts) + 0.5) / counts[owner]
        at = self.segment_stations[owner]
        buried = self._buries(at, starts[owner] + shares[:, None] * chords[owner])
        weights = buried * (lengths / counts)[owner] * self.widths[at]
        return np.bincount(self.segment_triangles[owner], weights, len(self.corners)).astype(float)

    def _buried_shares(self, corners: Floats) -> Floats:
        """A face that looks along x is buried where there is solid both before and behind it."""
        i, j = np.nonzero(np.add.outer(np.arange(6), np.arange(6)) < 6)
        weights = (np.column_stack([i, j, 5 - i - j]) + 1 / 3) / 6
        points = (weights @ corners).reshape(-1, 3)
        behind = np.searchsorted(self.stations, points[:, 0])
        buried = self._buries(behind - 1, points[:, 1:]) & self._buries(behind, points[:, 1:])
        return buried.reshape(-1, len(weights)).mean(axis=1)

    def _buries(self, stations: Ints, points: Floats) -> np.ndarray:
        buried, order = np.zeros(len(points), bool), np.argsort(stations, kind="stable")
        runs = pairwise(np.searchsorted(stations[order], np.arange(len(self.slices) + 1)))
        for one, (start, stop) in zip(self.slices, runs, strict=True):
            buried[order[start:stop]] = one.buries(points[order[start:stop]])
        return buried


def _slab_bounds(surface: Surface, nose: float, tail: float) -> Floats:
    """Even, and also wherever a net ends in a plane of x, since the area may jump there."""
    hair = _HAIR * surface.diagonal
    rims = [
        rim[..., 0]
        for _, net in surface.nets()
        for rim in (net[0, :, 0], net[-1, :, 3], net[:, 0, :, 0], net[:, -1, :, 3])
    ]
    steps = np.unique([rim.mean() for rim in rims if np.ptp(rim) <= hair])[:STATIONS]
    bounds = np.union1d(np.linspace(nose, max(tail, nose + 2 * hair), STATIONS + 1), steps)
    return bounds[np.r_[np.diff(bounds) > hair, True]] if tail - nose > 1e4 * hair else bounds
