"""One run of the 1980 program: a model and a view in, a drawing and its figures out."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fixedpoint import Machine, Overflow, Real, Store, StoreFull
from plotter.base import progress
from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing
from plotter.errors import MasklineError, note
from plotter.ink.clipping import clipped
from plotter.ink.pen_order.thesis import IN_LINK_ORDER
from plotter.model import Model
from plotter.pdp11.nodes import CORNERS, VERTEX_SIZE, Structure, X, Y, vertex_node
from plotter.pdp11.program_input import ProgramInput, prepare
from plotter.pdp11.removal import Segment, remove_hidden_lines
from plotter.pdp11.settings import THESIS_STORE, WIDE_STORE, Settings
from plotter.pdp11.steps import WORK, Tally, new_tally
from plotter.pdp11.structure import build_structure
from plotter.pdp11.timing import CLOCK, instruction_seconds
from plotter.view import View

PLAIN_CORNERS = 400  # up to sixteen cubes, plain Python has finished before numba has loaded
BATCH = 2000  # vertices between looks at the progress bar, and at Ctrl-C
WORK_SPACE = 100  # words: ample for any but an edge that is cut into dozens of pieces


@dataclass(frozen=True, eq=False)
class Run:
    drawing: Drawing  # in the order of links L1 and L2
    node_places: Floats  # (n_nodes, 2): where the integer world has put each vertex node
    segment_edges: Ints  # (n, 2): for each segment before any window, the nodes of its edge
    segment_shares: Floats  # (n, 2): how far along that edge it begins and ends
    words_used: int
    operations: Mapping[str, int]  # how often each instruction was executed
    steps: Mapping[str, int]  # how often each step of the algorithm was taken
    instruction_seconds: float
    overflows: int
    first_overflow: Overflow | None

    @property
    def pdp11_seconds(self) -> float:
        return CLOCK.seconds(self.instruction_seconds)


class DoesNotFit(MasklineError):
    """The store is too small for the model."""


class Phases(NamedTuple):
    set_up: Callable[..., Structure]
    remove_hidden_lines: Callable[..., tuple[list[Segment], int]]


def run(
    model: Model,
    view: View,
    settings: Settings | None = None,
    *,
    compiled: bool | None = None,
    notes_overflow: bool = True,
) -> Run:
    """Draw every side of every face. `compiled` changes the speed, and nothing else."""
    settings = settings or Settings()
    given, place = prepare(model, view)
    steps = new_tally()
    with refusing(given, settings):
        store, built = set_up(given, settings, steps, compiled)
        drawn = _visible_segments(store, settings, given, built, steps, compiled)
    segments = place(drawn[:, :2])
    if view.window is not None:
        segments = clipped(segments, view.window)[0]
    machine = store.machine
    if machine.overflows and notes_overflow:
        note(
            f"overflows: {machine.overflows:,}; the first: {machine.first_overflow}; "
            "lines may be wrong, so use fewer bits, wider words, or reals"
        )
    if settings.constants.removes_back_faces and not given.is_solid:
        note(
            "back faces were removed, but the model is open or its faces are wound both ways, "
            "so lines may be wrong; --variant cell-depth keeps every face"
        )
    counts = {name: int(steps[name]) for name in WORK}
    seconds = instruction_seconds(counts)
    words_used = int(steps["words_used"]) or store.high_water  # with no merge, the listing says 0
    facts = {
        "pdp11_seconds": CLOCK.seconds(seconds),
        "words_used": words_used,
        "resolution": settings.constants.limit,
        "vertices": len(model.vertices),
        "faces": len(model.faces),
        "vertices_per_cell": settings.vertices_per_cell,
        "word_size": settings.word_size,
        IN_LINK_ORDER: 1,
    }
    return Run(
        replace(Drawing.from_segments(segments), frame=view.window, facts=facts),
        place(_node_places(store, built, len(given.vertices))),
        drawn[:, 2].astype(np.int64) // VERTEX_SIZE,
        drawn[:, 3] / settings.constants.span,
        words_used,
        dict(machine.executed),
        counts,
        seconds,
        machine.overflows,
        machine.first_overflow,
    )


@contextmanager
def refusing(given: ProgramInput, settings: Settings) -> Iterator[None]:
    """Turn the machine's complaints into messages that give a way out."""
    try:
        yield
    except StoreFull:
        raise _refusal_of(given, settings) from None
    except Overflow as overflow:
        raise MasklineError(f"{overflow}: use fewer bits, wider words, or reals") from None


def set_up(
    given: ProgramInput, settings: Settings, steps: Tally, compiled: bool | None = None
) -> tuple[Store, Structure]:
    """A store that holds the whole data structure."""
    machine = Machine(settings.word_size, "trap" if settings.on_overflow == "trap" else "count")
    store = Store(settings.store_words, machine)
    if _fewest_words(given) > len(store):
        raise StoreFull(_fewest_words(given), len(store))
    cells = 1 / Real(settings.vertices_per_cell) * len(given.vertices)
    root = max(1, int(Real(math.sqrt(cells))))
    side = root + root % 2 + 1
    return store, _phases(given, compiled).set_up(store, settings.constants, given, side, steps)


def _phases(given: ProgramInput, compiled: bool | None) -> Phases:
    if compiled is None:
        is_large = max(len(given.corners), len(given.vertices)) > PLAIN_CORNERS
        compiled = is_large or "plotter.pdp11.kernels" in sys.modules
    if not compiled:
        return Phases(build_structure, remove_hidden_lines)
    from plotter.pdp11 import kernels

    return Phases(kernels.set_up, kernels.remove_hidden_lines)


def _visible_segments(
    store: Store,
    settings: Settings,
    given: ProgramInput,
    built: Structure,
    steps: Tally,
    compiled: bool | None,
) -> Floats:
    remove = _phases(given, compiled).remove_hidden_lines
    batches, vertex = [], built.first_vertex
    count = math.ceil(len(given.vertices) / BATCH)
    for _ in progress.track("Removing hidden lines", range(count), count):
        segments, vertex = remove(store, settings.constants, built, vertex, BATCH, steps)
        batches.append(np.array(segments, np.float64).reshape(-1, 4, 2))
    return np.concatenate(batches)


def _node_places(store: Store, built: Structure, count: int) -> Floats:
    nodes = store.words[vertex_node(0) : vertex_node(count)].reshape(count, VERTEX_SIZE)
    axes = {X: built.x_axis, Y: built.y_axis}
    return np.column_stack([nodes[:, f] * a.back_scale + a.back_bias for f, a in axes.items()])


def _fewest_words(given: ProgramInput) -> int:
    return VERTEX_SIZE * len(given.vertices) + CORNERS


def _words_needed(given: ProgramInput, settings: Settings) -> int | None:
    """Found by setting the model up in a wide store; None if even that is too small."""
    roomy = replace(settings, word_size=32, store_size=WIDE_STORE)
    try:
        return set_up(given, roomy, new_tally())[0].high_water
    except StoreFull:
        return None


def _refusal_of(given: ProgramInput, settings: Settings) -> DoesNotFit:
    """Say how many words are wanted, and what would make the model fit."""
    size, needed = settings.store_words, _words_needed(given, settings)
    known = max(size, needed or WIDE_STORE)
    need, ways = f"{'about' if needed and needed > size else 'more than'} {known:,}", []
    if given.is_solid and not settings.constants.removes_back_faces:
        fewer = _words_needed(given, replace(settings, variant="both"))
        if fewer and fewer + WORK_SPACE <= size:
            ways.append("remove back faces (--variant both)")
    if needed is None or known + WORK_SPACE > WIDE_STORE:
        ways.append("use --word-size 32 and a larger --store")
    elif settings.word_size == 16 and known + WORK_SPACE > THESIS_STORE:
        ways.append("use wider words (--word-size 24)" + (size != THESIS_STORE) * " and no --store")
    else:
        ways.append(f"use --store {known + WORK_SPACE}")
    return DoesNotFit(
        f"the store is full: {len(given.vertices):,} vertices and {len(given.offsets) - 1:,} faces "
        f"need {need} words, and it has {size:,}; {', '.join(ways)}, or the exact engine"
    )
