"""The thesis's claims about time, each tried on our runs and on its own tables alike."""

from collections.abc import Callable, Sequence
from statistics import median

import numpy as np

from maskline.studies.findings import Claim
from maskline.studies.thesis.experiments import ExperimentRow, select

# What the thesis's "linear" and "half" are taken to allow.
STEEPEST_POWER = 1.25
HALF = (0.4, 0.6)

Pair = tuple[ExperimentRow, ExperimentRow]
SecondsOf = Callable[[ExperimentRow], float]


def _ours(row: ExperimentRow) -> float:
    return row.pdp11_seconds or np.nan


def _browns(row: ExperimentRow) -> float:
    return row.thesis_seconds or np.nan


def judge(rows: Sequence[ExperimentRow]) -> list[Claim]:
    timed = [row for row in rows if row.solids >= 8 and row.error is not None]
    power, evidence = _growth(select(timed, "VII", variant="original"))
    with_boxes = _growth(select(timed, "VIII", variant="original"))[1]
    return [
        Claim("Near-linear growth, on cubes", power <= STEEPEST_POWER, evidence),
        _undetermined("Near-linear growth, with long boxes", with_boxes),
        _back_faces(timed),
        _undetermined("Twice the time at 30° to 45°", _angle(timed)),
        _undetermined("About 5 % from the cell depth test", _cell_depth(timed)),
    ]


def _undetermined(claim: str, evidence: str) -> Claim:
    """Scenes that fit the words used equally well give other times, so ours decide nothing."""
    why = "It rests on long boxes and a view that the thesis does not give."
    return Claim(claim, None, f"{why} {evidence}", "undetermined")


def _growth(column: Sequence[ExperimentRow]) -> tuple[float, str]:
    def power(seconds: SecondsOf) -> float:
        counts, times = np.log([(row.solids, seconds(row)) for row in column]).T
        return float(np.polyfit(counts, times, 1)[0])

    return power(_ours), (
        f"Our time grows as the power {power(_ours):.2f} of the number of solids (we allow up to "
        f"{STEEPEST_POWER}); the thesis's table gives {power(_browns):.2f}."
    )


def _back_faces(rows: Sequence[ExperimentRow]) -> Claim:
    pairs = _against_original(rows, "back-faces", "VII")
    ours, browns = _ratios(pairs, _ours), _ratios(pairs, _browns)
    return Claim(
        "Half the time without back faces",
        HALF[0] <= median(ours) <= HALF[1],
        f"On cubes the ratio is {_spread(ours, '.2f')}; the thesis's table gives "
        f"{_spread(browns, '.2f')}.",
    )


def _angle(rows: Sequence[ExperimentRow]) -> str:
    level = {row.solids: row for row in select(rows, "VI", degrees=5)}
    pairs = [(row, level[row.solids]) for row in select(rows, "VI") if row.degrees != 5]
    ours, browns = _ratios(pairs, _ours), _ratios(pairs, _browns)
    return (
        f"With ours the ratio to 5° is {_spread(ours, '.2f')}; the thesis's table gives "
        f"{_spread(browns, '.2f')}, and nears 2 only from 60 solids up."
    )


def _cell_depth(rows: Sequence[ExperimentRow]) -> str:
    def savings(seconds: SecondsOf, table: str) -> str:
        pairs = _against_original(rows, "cell-depth", table)
        return _spread([1 - ratio for ratio in _ratios(pairs, seconds)], "z.1%")

    return (
        f"In our views for table IX it saves {savings(_ours, 'IX')}, against the thesis's "
        f"{savings(_browns, 'IX')}. On cubes it saves {savings(_ours, 'VII')}, against "
        f"{savings(_browns, 'VII')}."
    )


def _against_original(rows: Sequence[ExperimentRow], variant: str, table: str) -> list[Pair]:
    return [
        (row, original)
        for row in select(rows, table, variant=variant)
        for original in select(rows, table, variant="original", solids=row.solids, view=row.view)
    ]


def _ratios(pairs: Sequence[Pair], seconds: SecondsOf) -> list[float]:
    return [seconds(one) / seconds(other) for one, other in pairs]


def _spread(values: Sequence[float], form: str) -> str:
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"
