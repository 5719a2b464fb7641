"""The lines in which faces cut through each other. Faces that only touch make none."""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.topology.facet_pairs import ABOVE, BELOW
from plotter.topology.facets import Facets
from plotter.topology.pair_search import facet_contacts
from plotter.topology.tolerances import Slack


def find_intersections(points: Floats, facets: Facets, slack: Slack) -> tuple[Floats, Ints]:
    """(n, 2, 3) segments, and the (n, 2) faces that they lie in."""
    found = facet_contacts(points, facets.vertices, slack)
    if not len(found.hosts):
        return found.segments, np.empty((0, 2), facets.faces.dtype)
    crossing = facets.faces[found.hosts] != facets.faces[found.guests]
    # Each contact counts both ways: (one facet, the other, the one's reach, its side).
    ones, others = np.r_[found.guests, found.hosts], np.r_[found.hosts, found.guests]
    goes_through = _goes_through(
        facets.vertices, ones, others, found.reaches.T.ravel(), found.sides.T.ravel()
    )
    crossing &= goes_through.reshape(2, -1).all(axis=0)
    return found.segments[crossing], facets.faces[np.c_[found.hosts, found.guests][crossing]]


def _goes_through(facets: Ints, ones: Ints, others: Ints, reaches: Ints, sides: Ints) -> Flags:
    """Whether the surface goes on beyond the other facet: by itself, or past an edge in it."""
    through = reaches == ABOVE | BELOW
    stopped = np.flatnonzero(~through)
    if len(stopped):
        owners, corners = ones[stopped], sides[stopped]
        ends = np.column_stack([facets[owners, corners], facets[owners, (corners + 1) % 4]])
        keys = np.minimum(*ends.T).astype(np.int64) << 32 | np.maximum(*ends.T)
        edges = np.unique(keys, return_inverse=True)[1]
        groups = np.unique(edges << 32 | others[stopped], return_inverse=True)[1]
        reached = np.zeros(len(stopped), np.int8)
        np.bitwise_or.at(reached, groups, reaches[stopped])
        through[stopped] = reached[groups] == ABOVE | BELOW
    return through
