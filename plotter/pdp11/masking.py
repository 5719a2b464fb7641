"""The masking line: where the plane through an edge and the eye cuts a face, and what it hides."""

import math
from typing import NamedTuple, TypeVar

from fixedpoint import Real, Store, Word
from plotter.pdp11.nodes import (
    CORNER_COUNT,
    CORNERS,
    Constants,
    MaskingLine,
    Positions,
    Z,
    as_reals,
    picture_point,
)
from plotter.pdp11.steps import Tally
from plotter.pdp11.switches import selection_sort, unmasked
from plotter.pdp11.witness import Witness

Number = TypeVar("Number", Word, Real)
RAY_DIRECTIONS = tuple((math.cos(radians), math.sin(radians)) for radians in (1, 2, 3, 4))
OUTSIDE, INSIDE, UNDECIDED = range(3)


class Edge(NamedTuple):
    """At the share λ of its length, an edge is at start + λ run, and its depth is z + λ rise."""

    node: int
    start: tuple[Real, Real]
    run: tuple[Real, Real]
    z: Real
    rise: Real
    start_words: tuple[Word, Word]
    run_words: tuple[Word, Word]


class Sums(NamedTuple):
    """Over the points (λ, z) at which the edge's line crosses the sides of a face."""

    shares: Real
    squares: Real
    depths: Real
    products: Real


def compare_with_face(
    store: Store,
    constants: Constants,
    edge: Edge,
    face: int,
    visible: Positions,
    steps: Tally,
    trace: Witness | None,
) -> Positions:
    """What is still visible of an edge, once this face has hidden what it can."""
    crossings, sums = _cross_sides(store, constants, edge, face, visible, steps)
    count = crossings.end - crossings.first
    steps["face_comparisons"] += 1
    steps["crossings"] += count
    if count > 1:
        steps["sorts"] += 1
        steps["sort_passes"] += count - 1
        steps["sort_comparisons"] += count * (count - 1) // 2
    selection_sort(store, crossings)
    if (
        count < 2
        or store[crossings.end - 1] <= store[visible.first]
        or store[crossings.first] >= store[visible.end - 1]
    ):
        if trace is not None:
            trace.missed(face, crossings)
        return visible
    steps["masking_lines"] += 1
    line = _least_squares(sums, Word(count, store.machine).real())
    if trace is not None:
        trace.masking_line(face, crossings, line)
    masks = _masks(store, constants, edge, face, line, crossings, steps, trace)
    if masks.end == masks.first:
        return visible
    return unmasked(store, constants.limit, visible, masks, steps, trace)


def cramer(
    start: tuple[Number, Number],
    run: tuple[Number, Number],
    corner: tuple[Number, Number],
    next_corner: tuple[Number, Number],
) -> tuple[Number, Number, Number]:
    """Where a line meets a side: the numerators along each of them, and their denominator.

    These are the thesis's I*J − K*L, and overflow first.
    """
    side_x, side_y = next_corner[0] - corner[0], next_corner[1] - corner[1]
    away_x, away_y = corner[0] - start[0], corner[1] - start[1]
    return (
        side_x * away_y - side_y * away_x,
        run[0] * away_y - run[1] * away_x,
        run[1] * side_x - run[0] * side_y,
    )


def _over_positive(terms: tuple[Number, Number, Number]) -> tuple[Number, Number, Number]:
    return (-terms[0], -terms[1], -terms[2]) if terms[2] < 0 else terms


def _cross_sides(
    store: Store, constants: Constants, edge: Edge, face: int, visible: Positions, steps: Tally
) -> tuple[Positions, Sums]:
    """List, above the visible positions, those where the edge's line crosses the face's sides."""
    first = end = visible.end + 1
    shares = squares = depths = products = Real(0.0, store.machine)
    count = store.link(face + CORNER_COUNT)
    steps["side_tests"] += count
    vertex = store.link(face + CORNERS + count - 1)
    for corner in range(count):
        previous, vertex = vertex, store.link(face + CORNERS + corner)
        on_edge, on_side, whole = _edge_against_side(store, constants, edge, previous, vertex)
        if on_side < 0 or on_side > whole or whole == 0:
            continue
        share, side_z = on_edge / whole, store[previous + Z]
        depth = side_z.real() + on_side / whole * (store[vertex + Z] - side_z).real()
        shares, squares = shares + share, squares + share * share
        depths, products = depths + depth, products + depth * share
        store[end] = _held_within(share * constants.span + 0.5, store, visible)
        end += 1
    return Positions(first, end), Sums(shares, squares, depths, products)


def _edge_against_side(
    store: Store, constants: Constants, edge: Edge, vertex: int, next_vertex: int
) -> tuple[Real, Real, Real]:
    corner, next_corner = picture_point(store, vertex), picture_point(store, next_vertex)
    if constants.all_integer:
        terms = _over_positive(cramer(edge.start_words, edge.run_words, corner, next_corner))
        return terms[0].real(), terms[1].real(), terms[2].real()
    return _over_positive(cramer(edge.start, edge.run, as_reals(corner), as_reals(next_corner)))


def _held_within(position: Real, store: Store, visible: Positions) -> Word:
    low, high = store[visible.first], store[visible.end - 1]
    if position <= low.real():
        return low
    return high if position >= high.real() else position.fix()


def _least_squares(sums: Sums, count: Real) -> MaskingLine:
    """The straight line through the crossings' depths, which spares the face's plane equation."""
    z, rise, weight = _over_positive(
        (
            sums.squares * sums.depths - sums.shares * sums.products,
            sums.products * count - sums.shares * sums.depths,
            sums.squares * count - sums.shares * sums.shares,
        )
    )
    return MaskingLine(z, rise, weight)


def _masks(
    store: Store,
    constants: Constants,
    edge: Edge,
    face: int,
    line: MaskingLine,
    crossings: Positions,
    steps: Tally,
    trace: Witness | None,
) -> Positions:
    """List the segments between crossings whose middles are before the edge and inside the face."""
    end, high = crossings.end, store[crossings.first]
    for address in range(crossings.first + 1, crossings.end):
        low, high = high, store[address]
        if low == high:
            continue
        steps["masking_segments"] += 1
        twice_middle = low + high
        in_front = _is_in_front(constants, edge, line, twice_middle)
        verdict = OUTSIDE
        if in_front:
            steps["segments_in_front"] += 1
            middle = _point_at(constants, edge, twice_middle / 2)
            verdict = _even_odd_test(store, constants, face, middle, steps)
        if trace is not None:
            trace.segment(low, high, in_front, verdict)
        if verdict == INSIDE:
            store[end], store[end + 1] = low, high
            end += 2
    return Positions(crossings.end, end)


def _is_in_front(constants: Constants, edge: Edge, line: MaskingLine, twice_middle: Word) -> bool:
    """One test serves a whole segment, since faces are taken not to pass through each other."""
    if constants.all_integer:
        middle = twice_middle / 2
        edge_z = edge.z.fix() + middle * edge.rise.fix() / constants.span
        return line.z + line.rise * middle.real() / constants.span > line.weight * edge_z.real()
    gain = twice_middle.real() * (line.rise - line.weight * edge.rise)
    return gain + (line.z - line.weight * edge.z) * (2 * constants.span) > 0


def _point_at(constants: Constants, edge: Edge, position: Word) -> tuple[Real, Real]:
    if constants.all_integer:
        return as_reals(_along(edge.start_words, edge.run_words, position, constants.span))
    return _along(edge.start, edge.run, position.real(), constants.span)


def _along(
    start: tuple[Number, Number], run: tuple[Number, Number], position: Number, span: int
) -> tuple[Number, Number]:
    return start[0] + position * run[0] / span, start[1] + position * run[1] / span


def _even_odd_test(
    store: Store, constants: Constants, face: int, point: tuple[Real, Real], steps: Tally
) -> int:
    """A ray that grazes a corner decides nothing, so another is tried, up to four."""
    span = Real(constants.span, store.machine)
    for cosine, sine in RAY_DIRECTIONS:
        steps["rays"] += 1
        verdict = _follow_ray(store, constants, face, point, (span * cosine, span * sine), steps)
        if verdict != UNDECIDED:
            return verdict
    return UNDECIDED


def _follow_ray(
    store: Store,
    constants: Constants,
    face: int,
    point: tuple[Real, Real],
    ray: tuple[Real, Real],
    steps: Tally,
) -> int:
    inside = False
    count = store.link(face + CORNER_COUNT)
    corner = picture_point(store, store.link(face + CORNERS + count - 1))
    for number in range(count):
        steps["ray_sides"] += 1
        previous, corner = corner, picture_point(store, store.link(face + CORNERS + number))
        terms = _ray_against_side(constants, point, ray, previous, corner)
        on_ray, on_side, whole = _over_positive(terms)
        if on_side < 0 or on_side > whole:
            continue
        if on_side == 0 or on_side == whole:
            return UNDECIDED
        if on_ray == 0:  # the point is on this side
            return INSIDE
        if on_ray > 0:
            inside = not inside
    return INSIDE if inside else OUTSIDE


def _ray_against_side(
    constants: Constants,
    point: tuple[Real, Real],
    ray: tuple[Real, Real],
    corner: tuple[Word, Word],
    next_corner: tuple[Word, Word],
) -> tuple[Word, Word, Word]:
    if constants.all_integer:
        return cramer(_as_words(point), _as_words(ray), corner, next_corner)
    terms = cramer(point, ray, as_reals(corner), as_reals(next_corner))
    return _shrunk(constants, terms[0]), _shrunk(constants, terms[1]), _shrunk(constants, terms[2])


def _as_words(point: tuple[Real, Real]) -> tuple[Word, Word]:
    return point[0].fix(), point[1].fix()


def _shrunk(constants: Constants, term: Real) -> Word:
    """Brown brings a product back into a word by dividing, which blurs the test on small faces."""
    return (term / constants.span + 0.5).fix()
