"""Welding, edges, facets and contacts, each against brute force."""

from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from legacy_inputs.meshes.stl import write_stl
from legacy_inputs.source import Source
from maskline import load
from plotter.model import Model
from plotter.shapes import torus
from plotter.topology import edges_of, mesh_of, triangulate
from plotter.topology import pair_search as contacts
from plotter.topology.tolerances import Slack
from plotter.topology.welding import first_of_each, without_copies


@pytest.mark.parametrize("seed", range(4))
def test_points_within_the_tolerance_are_welded_and_no_others(seed):
    random = np.random.default_rng(seed)
    places = random.integers(0, 300, 2000)
    points = random.random((300, 3))[places] + random.uniform(-5e-5, 5e-5, (2000, 3))
    wanted = [places.tolist().index(place) for place in places]
    assert first_of_each(points, 1.8e-4).tolist() == wanted


@pytest.mark.parametrize("choices", [5, 1000])
def test_copies_are_dropped_whether_they_are_many_or_few(choices):
    rows = np.random.default_rng(0).integers(0, choices, (3000, 3)).astype(np.float32)
    distinct, numbers = without_copies(rows)
    assert np.array_equal(distinct[numbers], rows)
    assert len(distinct) == len(np.unique(rows, axis=0))


def test_a_large_stl_torus_comes_back_with_eulers_counts():
    model = load(Source("a.stl", write_stl(torus(200, 150))))
    counts = len(model.vertices), len(edges_of(model).ends), len(model.faces)
    assert counts == (30_000, 90_000, 60_000)


def test_edges_are_the_distinct_sides():
    random = np.random.default_rng(0)
    faces = [random.integers(0, 30, random.integers(3, 7)).tolist() for _ in range(100)]
    sides = {frozenset(side) for face in faces for side in zip(face, np.roll(face, 1), strict=True)}
    ends = edges_of(Model(random.random((30, 3)), faces)).ends.tolist()
    assert sorted(ends) == sorted(sorted(side) for side in sides if len(side) == 2)


@pytest.mark.parametrize("corners", [4, 5, 9, 60])
def test_triangles_tile_a_concave_face_and_keep_its_winding(corners):
    angles = np.arange(corners) * 2 * np.pi / corners
    rim = np.c_[np.cos(angles), np.sin(angles)] * (1 - 0.8 * (np.arange(corners) % 2))[:, None]
    a, b, c = (rim @ (1, 1j))[triangulate(Model(np.c_[rim, rim[:, 0]], [range(corners)]))[0]].T
    areas = ((b - a).conj() * (c - a)).imag / 2
    assert areas.min() >= 0
    assert areas.sum() == pytest.approx(shapely.Polygon(rim).area)


@pytest.mark.parametrize("seed", range(4))
def test_splitting_space_loses_no_contact(seed):
    random = np.random.default_rng(seed)
    corners = random.integers(0, 14, (250, 1, 3)) + random.integers(-3, 4, (250, 3, 3))
    corners[: 60 * (seed % 2), 0] = 7  # a fan, which only slanting walls can part
    mesh = mesh_of(Model(corners.reshape(-1, 3), np.arange(750).reshape(-1, 3)))
    facets, wanted = mesh.facets.vertices, set()
    for groups in combinations(np.split(np.arange(250), 10), 2):  # each too few to be split
        rows = np.concatenate(groups)
        found = contacts.facet_contacts(mesh.points, facets[rows], mesh.slack)
        wanted |= set(zip(rows[found.hosts], rows[found.guests], strict=True))
    found = contacts.facet_contacts(mesh.points, facets, mesh.slack)
    assert len(wanted) > 200
    assert set(zip(found.hosts, found.guests, strict=True)) == wanted


@pytest.mark.parametrize("seed", range(6))
def test_fans_that_fold_wind_twice_or_gape_lose_no_contact(seed):
    random, points, facets = np.random.default_rng(seed), [], []
    for fan in range(300):
        count, turns = random.integers(5, 10), random.choice([1, 2, 1.4])
        angles = np.arange(count) * 2 * np.pi * turns / count + random.normal(0, 0.3, count)
        rim = np.c_[np.cos(angles), np.sin(angles), random.normal(0, 0.2, count)]
        axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
        hub, spokes = len(points), len(points) + 1 + np.arange(count + 1) % count
        points += [*np.r_[[[0, 0, 0]], rim] @ axes / 1000 + (fan / 300, 0, 0)]
        facets += [(hub, p, q, q) for p, q in pairwise(spokes)][: count - (turns == 1.4)]
    points, facets, slack = np.array(points), np.array(facets, np.int32), Slack(1e-12)
    found = contacts.facet_contacts(points, facets, slack)

    # With a hub of its own for each facet, there are no fans.
    apart = facets.copy()
    apart[:, 0] = len(points) + np.arange(len(facets))
    every = contacts.facet_contacts(np.r_[points, points[facets[:, 0]]], apart, slack)
    pairs = zip(every.hosts, every.guests, strict=True)
    wanted = {(one, other) for one, other in pairs if len({*facets[one]} & {*facets[other]}) < 2}
    assert len(wanted) > 50
    assert set(zip(found.hosts, found.guests, strict=True)) == wanted
