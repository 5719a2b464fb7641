"""What Eichner's own test and stepped checking miss, and what each costs."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from maskline.robot.trials import FAMILIES, Trial, trial
from plotter.base import progress
from plotter.collision.bodies import Bodies
from plotter.collision.search import Method, first_hit, stepped_hit
from plotter.errors import MasklineError

MOST_TURNS, FINEST_STEP = 100_000, 0.001
_IN_PLACE, _PAIR = np.array([np.eye(4), np.eye(4)]), np.array([[0, 1]])


@dataclass(frozen=True)
class Finding:
    family: str
    method: str
    turns: int
    collisions: int  # as the exact method finds them
    missed: int
    false_alarms: int
    milliseconds: float  # of processor time, for a turn


def study(turns: int, steps: Sequence[float]) -> list[Finding]:
    """So many seeded turns of each family, by each method. `steps` are in degrees."""
    if not 1 <= turns <= MOST_TURNS:
        raise MasklineError(f"a study has from 1 to {MOST_TURNS:,} turns of each kind, not {turns}")
    if min(steps, default=FINEST_STEP) < FINEST_STEP:
        raise MasklineError(f"a step is at least {FINEST_STEP}°, not {min(steps):g}°")
    methods: dict[str, Callable[[Trial, Bodies], bool]] = {
        "exact": partial(_in_one_step, "exact"),
        "thesis": partial(_in_one_step, "thesis"),
    }
    methods |= {f"every {step:g}°": partial(_in_steps, step) for step in steps}
    return [finding for family in FAMILIES for finding in _findings(family, turns, methods)]


def _findings(
    family: str, turns: int, methods: dict[str, Callable[[Trial, Bodies], bool]]
) -> list[Finding]:
    hits, seconds = np.zeros((len(methods), turns), bool), np.zeros(len(methods))
    for seed in progress.track(family.capitalize(), range(turns), turns):
        case = trial(family, seed)
        bodies = Bodies.of([case.moving, case.fixed])
        for row, collides in enumerate(methods.values()):
            if seed == 0:
                collides(case, bodies)  # loads the kernels, off the clock
            start = time.process_time()
            hits[row, seed] = collides(case, bodies)
            seconds[row] += time.process_time() - start
    truth = hits[0]
    counts = np.stack([(truth & ~hits).sum(axis=1), (hits & ~truth).sum(axis=1)], axis=1).tolist()
    return [
        Finding(family, name, turns, int(truth.sum()), missed, false, 1000 * spent / turns)
        for name, (missed, false), spent in zip(methods, counts, seconds.tolist(), strict=True)
    ]


def _in_one_step(method: Method, case: Trial, bodies: Bodies) -> bool:
    return first_hit(bodies, _IN_PLACE, _PAIR, case.turn, method) is not None


def _in_steps(degrees: float, case: Trial, bodies: Bodies) -> bool:
    return stepped_hit(bodies, _IN_PLACE, _PAIR, case.turn, math.radians(degrees)) is not None
