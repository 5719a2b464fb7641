"""Phase 2: each edge walks its cells, meets the faces that could hide it, and draws the rest."""

from typing import NamedTuple

from fixedpoint import Axis, Real, Store, Word
from fixedpoint.world import out_of_world
from plotter.pdp11.masking import Edge, compare_with_face
from plotter.pdp11.nodes import (
    END_VERTEX,
    FIRST_FACE,
    ITEM,
    L1,
    L2,
    MARK,
    NEAREST_Z,
    NEXT_EDGE,
    NEXT_ENTRY,
    SECOND_FACE,
    Constants,
    Positions,
    StoredGrid,
    Structure,
    Z,
    as_reals,
    cell_address,
    cell_along,
    picture_point,
)
from plotter.pdp11.steps import Tally
from plotter.pdp11.witness import Witness

# x1, y1, x2, y2; then its edge's two vertex nodes, and the positions along it of its own two ends.
Segment = tuple[float, float, float, float, float, float, float, float]


class Walk(NamedTuple):
    """An edge's progress through the grid, along x or along y."""

    cell: int
    last_cell: int
    leaves_at: Real  # the share of the edge at which it leaves this column or row
    stride: Real  # the share of the edge that a whole column or row takes


def remove_hidden_lines(
    store: Store, constants: Constants, structure: Structure, vertex: int, count: int, steps: Tally
) -> tuple[list[Segment], int]:
    """What is visible of the edges of `count` vertices along L1, and the vertex that comes next."""
    segments = []
    while vertex and count:
        node = store.link(vertex + L2)
        steps["starting_vertices"] += int(node != 0)
        while node:
            edge = edge_at(store, vertex, node)
            visible = visible_part(store, constants, structure, edge, steps, None)
            if visible.end > visible.first:
                steps["edges_drawn"] += 1
                nodes = float(vertex), float(store.link(node + END_VERTEX))
                x, x_rate = _in_picture(constants, structure.x_axis, edge.start[0], edge.run[0])
                y, y_rate = _in_picture(constants, structure.y_axis, edge.start[1], edge.run[1])
                for pair in range(visible.first, visible.end, 2):
                    down, up = store[pair].real(), store[pair + 1].real()
                    x1, y1 = x + x_rate * down, y + y_rate * down
                    x2, y2 = x + x_rate * up, y + y_rate * up
                    ends = x1.value, y1.value, x2.value, y2.value
                    segments.append((*ends, *nodes, down.value, up.value))
                    steps["strokes"] += 1
            node = store.link(node + NEXT_EDGE)
        vertex, count = store.link(vertex + L1), count - 1
    return segments, vertex


def _in_picture(constants: Constants, axis: Axis, start: Real, run: Real) -> tuple[Real, Real]:
    """Where an edge starts in the picture, and how far one position takes it."""
    return out_of_world(axis, start), run * axis.back_scale / constants.span


def edge_at(store: Store, vertex: int, node: int) -> Edge:
    far_vertex = store.link(node + END_VERTEX)
    start, end = picture_point(store, vertex), picture_point(store, far_vertex)
    run = (end[0] - start[0], end[1] - start[1])
    z = store[vertex + Z]
    rise = store[far_vertex + Z] - z
    return Edge(node, as_reals(start), as_reals(run), z.real(), rise.real(), start, run)


def visible_part(
    store: Store,
    constants: Constants,
    structure: Structure,
    edge: Edge,
    steps: Tally,
    trace: Witness | None,
) -> Positions:
    """The pairs of positions between which an edge is seen, left at the foot of the work space."""
    first, grid = structure.work_space, structure.grid
    if edge.run[0] == 0 and edge.run[1] == 0:  # it points at the eye
        return Positions(first, first)
    store[first], store[first + 1], store[first + 2] = 0, constants.span, constants.limit
    visible = Positions(first, first + 2)
    _mark_own_faces(store, edge)
    across = _begin_walk(grid, edge.start[0], edge.run[0])
    up = _begin_walk(grid, edge.start[1], edge.run[1])
    z_in, z_out = edge.z, edge.z + edge.rise
    farthest = _lesser(z_in, z_out).fix()
    while True:
        columns_left, rows_left = across.cell != across.last_cell, up.cell != up.last_cell
        sideways = columns_left and (not rows_left or across.leaves_at < up.leaves_at)
        steps["cell_visits"] += 1
        if not constants.cell_depth_test:
            steps["added_crossings"] += 1
        else:
            steps["cell_depths"] += 1
            share = across.leaves_at if sideways else up.leaves_at
            z_out = edge.z + (share * edge.rise if sideways or rows_left else edge.rise)
            farthest, z_in = _lesser(z_in, z_out).fix(), z_out
        if trace is not None:
            trace.cell(across.cell, up.cell, farthest)
        cell = cell_address(grid, across.cell, up.cell)
        visible = _search_cell(store, constants, edge, cell, farthest, visible, steps, trace)
        if visible.end == first or not (columns_left or rows_left):
            return visible
        if sideways:
            across = _walk_on(constants, grid, across, edge.start[0], edge.run[0])
        else:
            up = _walk_on(constants, grid, up, edge.start[1], edge.run[1])


def _lesser(a: Real, b: Real) -> Real:
    return b if b < a else a


def _mark_own_faces(store: Store, edge: Edge) -> None:
    """A face cannot hide its own edge. The mark is negative, so no old link is taken for it."""
    for field in (FIRST_FACE, SECOND_FACE):
        face = store.link(edge.node + field)
        if face:
            store[face + MARK] = -edge.node


def _begin_walk(grid: StoredGrid, start: Real, run: Real) -> Walk:
    cell, last_cell = cell_along(grid, start), cell_along(grid, start + run)
    if cell == last_cell:
        never = Real(1.0, start.machine)
        return Walk(cell, last_cell, never, never)
    leaves_at = _meets_grid_line(grid, cell + (last_cell > cell), start, run)
    return Walk(cell, last_cell, leaves_at, 1.0 / ((run if run > 0 else -run) * grid.step))


def _walk_on(constants: Constants, grid: StoredGrid, walk: Walk, start: Real, run: Real) -> Walk:
    """Griffith finds the next cell by adding. Brown's depth test needs the crossing solved for."""
    rising = walk.last_cell > walk.cell
    cell = walk.cell + (1 if rising else -1)
    if constants.cell_depth_test:
        leaves_at = _meets_grid_line(grid, cell + rising, start, run)
    else:
        leaves_at = walk.leaves_at + walk.stride
    return Walk(cell, walk.last_cell, leaves_at, walk.stride)


def _meets_grid_line(grid: StoredGrid, line: int, start: Real, run: Real) -> Real:
    return (Word(line, start.machine).real() / grid.step + grid.start - start) / run


def _search_cell(
    store: Store,
    constants: Constants,
    edge: Edge,
    cell: int,
    farthest: Word,
    visible: Positions,
    steps: Tally,
    trace: Witness | None,
) -> Positions:
    entry = store.link(cell)
    while entry and visible.end > visible.first:
        face = store.link(entry + ITEM)
        steps["maxmin_tests"] += 1
        if store[face + NEAREST_Z] <= farthest:  # the maxmin test
            if trace is not None:
                trace.behind(face)
            break
        steps["mark_tests"] += 1
        if store[face + MARK] != -edge.node:
            store[face + MARK] = -edge.node
            visible = compare_with_face(store, constants, edge, face, visible, steps, trace)
        elif trace is not None:
            trace.marked(face)
        entry = store.link(entry + NEXT_ENTRY)
    return visible
