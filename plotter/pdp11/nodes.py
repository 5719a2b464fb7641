"""What lies where in the store (the thesis's figures 5 and 6), and the constants of a run.

From address 1: vertex nodes; the grid; face and edge nodes; cell lists; the work space.
A link is an address, and 0 ends a list.
"""

from typing import NamedTuple

from fixedpoint import Axis, Real, Store, Word

# A vertex node. L1 is the next vertex in drawing order; L2 is the first edge that starts here.
X, Y, Z, L1, L2 = range(5)
VERTEX_SIZE = 5

# A face node, whose corners are vertex nodes. One field links faces while they are sorted, and
# afterwards marks the last edge that met the face.
NEAREST_Z, MARK, CORNER_COUNT, CORNERS = range(4)
NEXT_FACE = MARK

# An edge node. The text gives it four words; the listing allots five, and the counts are of that.
END_VERTEX, FIRST_FACE, SECOND_FACE, NEXT_EDGE = range(4)
EDGE_SIZE = 5

# An entry of a cell's list.
ITEM, NEXT_ENTRY = range(2)
ENTRY_SIZE = 2


class Constants(NamedTuple):
    reach: int  # coordinates lie within ± this
    span: int  # positions along an edge run from 0 to this
    limit: int  # above every position; the figures' "size of resolution"
    cell_depth_test: bool
    removes_back_faces: bool
    all_integer: bool  # Griffith's arithmetic, where Brown changed to reals
    rounds: bool  # to the nearest integer, where Brown truncates


class StoredGrid(NamedTuple):
    address: int
    side: int  # cells along each axis
    start: float  # where the first cell begins, in the integer world
    step: float  # cells to a unit of the integer world


class Structure(NamedTuple):
    """What the removal of hidden lines must know of a store that has been set up."""

    grid: StoredGrid
    x_axis: Axis
    y_axis: Axis
    first_vertex: int
    work_space: int


class Positions(NamedTuple):
    """The words from address `first` up to, but not including, `end`."""

    first: int
    end: int


class MaskingLine(NamedTuple):
    """Its depth at λ is (z + λ rise) / weight. The weight is never divided by, as it can be 0."""

    z: Real
    rise: Real
    weight: Real


def vertex_node(number: int) -> int:
    """The address of a vertex, counted from 0."""
    return 1 + VERTEX_SIZE * number


def picture_point(store: Store, vertex: int) -> tuple[Word, Word]:
    return store[vertex + X], store[vertex + Y]


def as_reals(point: tuple[Word, Word]) -> tuple[Real, Real]:
    return point[0].real(), point[1].real()


def cell_along(grid: StoredGrid, coordinate: Real) -> int:
    """The column of an x, or the row of a y."""
    return ((coordinate - grid.start) * grid.step).fix().value


def cell_address(grid: StoredGrid, column: int, row: int) -> int:
    return grid.address + row * grid.side + column
