"""Phase 1: the vertex, face and edge nodes, the links L1 and L2, and the grid's lists of faces."""

import numpy as np

from fixedpoint import Axis, Machine, Real, Store, Word
from fixedpoint.world import axis_between, into_world
from plotter.base.arrays import Floats
from plotter.pdp11.nodes import (
    CORNER_COUNT,
    CORNERS,
    EDGE_SIZE,
    END_VERTEX,
    ENTRY_SIZE,
    FIRST_FACE,
    ITEM,
    L1,
    L2,
    NEAREST_Z,
    NEXT_EDGE,
    NEXT_ENTRY,
    NEXT_FACE,
    SECOND_FACE,
    Constants,
    StoredGrid,
    Structure,
    X,
    Y,
    Z,
    as_reals,
    cell_address,
    cell_along,
    picture_point,
    vertex_node,
)
from plotter.pdp11.program_input import ProgramInput
from plotter.pdp11.steps import Tally

BUCKET_SIZE = 2  # a bucket is the head of a ring of faces, and looks like a face beyond them all


def build_structure(
    store: Store, constants: Constants, given: ProgramInput, side: int, steps: Tally
) -> Structure:
    """Build the whole data structure, with a grid of `side` cells each way, an odd number."""
    vertex_count = len(given.vertices)
    x_axis, y_axis = _make_vertex_nodes(store, constants, _viewed(store.machine, given))
    steps["vertices"] += vertex_count
    steps["cells"] += side * side
    grid = _make_grid(store.machine, constants, vertex_node(vertex_count), side)
    first_vertex = _link_vertices(store, grid, vertex_count)
    free = _make_face_and_edge_nodes(store, constants, given, grid, steps)
    work_space = _fill_cells(store, grid, _farthest_first(store, grid), free, steps)
    steps["cell_entries"] += (work_space - free) // ENTRY_SIZE
    return Structure(grid, x_axis, y_axis, first_vertex, work_space)


def _viewed(machine: Machine, given: ProgramInput) -> Floats:
    """The vertices, turned to face the eye. x and y are in perspective; depth is not."""
    seen = np.empty((len(given.vertices), 3))  # the original keeps these in a scratch file
    radius = Real(given.radius, machine)
    height = radius * (1.0 - Real(given.nearness, machine))
    for number in range(len(seen)):
        depth = _turned(machine, given, number, Z)
        perspective = height / (radius - depth * given.nearness)
        seen[number, X] = (_turned(machine, given, number, X) * perspective).value
        seen[number, Y] = (_turned(machine, given, number, Y) * perspective).value
        seen[number, Z] = depth.value
    return seen


def _turned(machine: Machine, given: ProgramInput, number: int, axis: int) -> Real:
    total = Real(0.0, machine)
    for along in range(3):
        total = total + Real(given.vertices[number, along], machine) * given.rotation[axis, along]
    return total


def _make_vertex_nodes(store: Store, constants: Constants, seen: Floats) -> tuple[Axis, Axis]:
    x_axis = _map_coordinate(store, constants, seen, X)
    y_axis = _map_coordinate(store, constants, seen, Y)
    _map_coordinate(store, constants, seen, Z)
    for number in range(len(seen)):
        store[vertex_node(number) + L1] = 0
        store[vertex_node(number) + L2] = 0
    return x_axis, y_axis


def _map_coordinate(store: Store, constants: Constants, seen: Floats, field: int) -> Axis:
    low = high = Real(seen[0, field], store.machine)
    for number in range(len(seen)):
        coordinate = Real(seen[number, field], store.machine)
        low = coordinate if coordinate < low else low
        high = coordinate if coordinate > high else high
    axis = axis_between(low, high, constants.reach)
    for number in range(len(seen)):
        coordinate = Real(seen[number, field], store.machine)
        integer = into_world(axis, coordinate)
        if constants.rounds and coordinate * axis.scale + axis.bias < integer.real():
            integer = integer if integer == -constants.reach else integer - 1
        store[vertex_node(number) + field] = integer
    return axis


def _make_grid(machine: Machine, constants: Constants, address: int, side: int) -> StoredGrid:
    """The outermost cells are centred on the bounds of the integer world."""
    gaps = Real(side - 1, machine)
    start = (1.0 + 1.0 / gaps) * constants.span * -0.5
    return StoredGrid(address, side, start.value, (gaps / constants.span).value)


def _grid_end(grid: StoredGrid) -> int:
    return grid.address + grid.side * grid.side


def _clear(store: Store, grid: StoredGrid) -> None:
    for cell in range(grid.address, _grid_end(grid)):
        store[cell] = 0


def _push(store: Store, cell: int, item: int, free: int) -> int:
    store[free + ITEM] = item
    store[free + NEXT_ENTRY] = store.link(cell)
    store[cell] = free
    return free + ENTRY_SIZE


def _link_vertices(store: Store, grid: StoredGrid, count: int) -> int:
    """Thread L1 through the cells, to and fro along the rows, to keep the pen's moves short."""
    _clear(store, grid)
    free = _grid_end(grid)  # these lists are soon overwritten
    for number in range(count):
        x, y = as_reals(picture_point(store, vertex_node(number)))
        column, row = cell_along(grid, x), cell_along(grid, y)
        if row % 2:
            column = grid.side - 1 - column
        free = _push(store, cell_address(grid, column, row), vertex_node(number), free)
    first = 0
    for cell in range(grid.address, _grid_end(grid)):
        entry = store.link(cell)
        while entry:
            vertex = store.link(entry + ITEM)
            store[vertex + L1] = first
            first, entry = vertex, store.link(entry + NEXT_ENTRY)
    return first


def _make_face_and_edge_nodes(
    store: Store, constants: Constants, given: ProgramInput, grid: StoredGrid, steps: Tally
) -> int:
    """Read the faces, and sort them into buckets, which borrow the grid's words."""
    for bucket in range(grid.address, _grid_end(grid) - 1, BUCKET_SIZE):
        store[bucket + NEAREST_Z] = -constants.limit
        store[bucket + NEXT_FACE] = bucket
    free = _grid_end(grid)
    for number in range(len(given.offsets) - 1):
        face, first = free, given.offsets[number]
        count = int(given.offsets[number + 1] - first)
        for corner in range(count):
            store[face + CORNERS + corner] = vertex_node(given.corners[first + corner])
        store[face + CORNER_COUNT] = count
        steps["faces_read"] += 1
        steps["back_face_tests"] += int(constants.removes_back_faces)
        if constants.removes_back_faces and _twice_area(store, face) >= 0:
            continue
        steps["faces"] += 1
        steps["corners"] += count
        store[face + NEAREST_Z] = _extent(store, face, Z)[1]
        _put_in_bucket(store, constants, grid, face, steps)
        free = face + CORNERS + count
        previous = store.link(free - 1)
        for corner in range(count):
            vertex = store.link(face + CORNERS + corner)
            free = _note_edge(store, previous, vertex, face, free, steps)
            previous = vertex
    for number in range(len(given.free_edges)):
        one, other = given.free_edges[number, 0], given.free_edges[number, 1]
        free = _note_edge(store, vertex_node(one), vertex_node(other), 0, free, steps)
    return free


def _twice_area(store: Store, face: int) -> Real:
    """Negative if clockwise. Of the whole face: three corners alone can be in line, or concave."""
    apex_x, apex_y = picture_point(store, store.link(face + CORNERS))
    area = last_x = last_y = Real(0.0, store.machine)
    for corner in range(1, store.link(face + CORNER_COUNT)):
        point = picture_point(store, store.link(face + CORNERS + corner))
        x, y = as_reals((point[0] - apex_x, point[1] - apex_y))
        if corner > 1:
            area = area + (last_x * y - last_y * x)
        last_x, last_y = x, y
    return area


def _extent(store: Store, face: int, field: int) -> tuple[Word, Word]:
    """The least and the greatest x, y or z of a face."""
    low = high = store[store.link(face + CORNERS) + field]
    for corner in range(1, store.link(face + CORNER_COUNT)):
        coordinate = store[store.link(face + CORNERS + corner) + field]
        low = coordinate if coordinate < low else low
        high = coordinate if coordinate > high else high
    return low, high


def _put_in_bucket(
    store: Store, constants: Constants, grid: StoredGrid, face: int, steps: Tally
) -> None:
    """The first bucket is the nearest, and each is kept nearest first."""
    buckets = grid.side * grid.side // BUCKET_SIZE
    nearest = store[face + NEAREST_Z]
    number = (nearest.real() * ((1 - buckets) / constants.span) + buckets / 2).fix().value
    before = grid.address + BUCKET_SIZE * min(number, buckets - 1)
    after = store.link(before + NEXT_FACE)
    steps["bucket_probes"] += 1
    while store[after + NEAREST_Z] > nearest:
        steps["bucket_probes"] += 1
        before, after = after, store.link(after + NEXT_FACE)
    store[before + NEXT_FACE] = face
    store[face + NEXT_FACE] = after


def _note_edge(store: Store, one: int, other: int, face: int, free: int, steps: Tally) -> int:
    """An edge starts at its later vertex, so the second face that has it finds it there."""
    start, end = max(one, other), min(one, other)
    edge = store.link(start + L2)
    while edge and store.link(edge + END_VERTEX) != end:
        steps["edge_probes"] += 1
        edge = store.link(edge + NEXT_EDGE)
    if edge:
        steps["shared_edges"] += 1
        if face:
            store[edge + SECOND_FACE] = face
        return free
    steps["edges"] += 1
    store[free + END_VERTEX] = end
    store[free + FIRST_FACE] = face
    store[free + SECOND_FACE] = face
    store[free + NEXT_EDGE] = store.link(start + L2)
    store[start + L2] = free
    return free + EDGE_SIZE


def _farthest_first(store: Store, grid: StoredGrid) -> int:
    """Empty the buckets into one list of faces, and give its head."""
    farthest = 0
    for bucket in range(grid.address, _grid_end(grid) - 1, BUCKET_SIZE):
        face = store.link(bucket + NEXT_FACE)
        while face != bucket:
            following = store.link(face + NEXT_FACE)
            store[face + NEXT_FACE] = farthest
            farthest, face = face, following
    return farthest


def _fill_cells(store: Store, grid: StoredGrid, face: int, free: int, steps: Tally) -> int:
    """Push each face onto every cell that its box touches, which leaves the nearest on top."""
    _clear(store, grid)
    while face:
        left, right = as_reals(_extent(store, face, X))
        bottom, top = as_reals(_extent(store, face, Y))
        first_column, last_column = cell_along(grid, left), cell_along(grid, right)
        for row in range(cell_along(grid, bottom), cell_along(grid, top) + 1):
            steps["cell_rows"] += 1
            for column in range(first_column, last_column + 1):
                free = _push(store, cell_address(grid, column, row), face, free)
        face = store.link(face + NEXT_FACE)
    return free
