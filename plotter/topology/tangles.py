"""Solids that share edges, and whose faces are in no order, when some are wound the wrong way.

Of all the ways to wind the patches of such a tangle so that it closes, the one in which every solid
faces outwards encloses the most. That is a small integer program.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from plotter.base.arrays import Flags, Floats, Ints
from plotter.topology.sides import Sides

MOST_PATCHES = 30_000  # take a second; three times as many take ten
MOST_NODES = 200  # of the search; the first nearly always settles it


def patches_to_turn(sides: Sides, patches: Ints, costs: Floats) -> Flags | None:
    """For the sides of one tangle, with the patch of each, and what it costs to turn each patch.

    None if it is too large, or no winding closes it.
    """
    if len(costs) > MOST_PATCHES:
        return None
    edges = np.unique(sides.edges, return_inverse=True)[1]
    rims = csr_array((sides.ways, (edges, patches)), shape=(edges.max() + 1, len(costs)))
    rims.eliminate_zeros()
    rims = rims[np.diff(rims.indptr) > 0]
    half = rims.sum(axis=1) / 2
    found = milp(
        costs / (np.abs(costs).max() or 1.0),
        integrality=np.ones(len(costs)),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(rims, half, half),
        options={"node_limit": MOST_NODES, "mip_rel_gap": 0.0},
    )
    return None if found.x is None else found.x > 0.5
