"""The thesis's claims about time, each tried on our runs and on its own tables alike."""

from collections.abc import Callable, Sequence
from statistics import median

import numpy as np

from maskline.studies.findings import Claim
from maskline.studies.thesis.experiments import Row, select

# What the thesis's "linear", "half", "twice" and "about 5 %" are taken to allow.
STEEPEST_POWER = 1.25
HALF, TWICE, FIVE_PERCENT = (0.4, 0.6), (1.6, 2.4), (0.025, 0.075)

Pair = tuple[Row, Row]
SecondsOf = Callable[[Row], float]


def _ours(row: Row) -> float:
    return row.pdp11_seconds or np.nan


def _browns(row: Row) -> float:
    return row.thesis_seconds or np.nan


def judge(rows: Sequence[Row]) -> list[Claim]:
    timed = [row for row in rows if row.solids >= 8 and row.error is not None]
    return [
        _growth(select(timed, "VII", variant="original"), "cubes"),
        _growth(select(timed, "VIII", variant="original"), "the long boxes that we inferred"),
        _back_faces(timed),
        _angle(timed),
        _cell_depth(timed),
    ]


def _growth(column: Sequence[Row], solids: str) -> Claim:
    def power(seconds: SecondsOf) -> float:
        counts, times = np.log([(row.solids, seconds(row)) for row in column]).T
        return float(np.polyfit(counts, times, 1)[0])

    return Claim(
        f"Near-linear growth, on {solids}",
        power(_ours) <= STEEPEST_POWER,
        f"Time grows as the power {power(_ours):.2f} of their number (we allow up to "
        f"{STEEPEST_POWER}); the thesis's table gives {power(_browns):.2f}.",
    )


def _back_faces(rows: Sequence[Row]) -> Claim:
    pairs = _against_original(rows, "back-faces", "VII", "VIII")
    ours, browns = _ratios(pairs, _ours), _ratios(pairs, _browns)
    return Claim(
        "Half the time without back faces",
        HALF[0] <= median(ours) <= HALF[1],
        f"The ratio is {_spread(ours, '.2f')}; the thesis's tables give {_spread(browns, '.2f')}.",
    )


def _angle(rows: Sequence[Row]) -> Claim:
    level = {row.solids: row for row in select(rows, "VI", degrees=5)}
    pairs = [(row, level[row.solids]) for row in select(rows, "VI") if row.degrees != 5]
    ours, browns = _ratios(pairs, _ours), _ratios(pairs, _browns)
    return Claim(
        "Twice the time at 30° to 45°",
        TWICE[0] <= median(ours) <= TWICE[1],
        f"The ratio to 5° is {_spread(ours, '.2f')} with the boxes that we inferred; the thesis's "
        f"table gives {_spread(browns, '.2f')}, and nears 2 only from 60 solids up.",
    )


def _cell_depth(rows: Sequence[Row]) -> Claim:
    def savings(seconds: SecondsOf, *tables: str) -> list[float]:
        pairs = _against_original(rows, "cell-depth", *tables)
        return [1 - ratio for ratio in _ratios(pairs, seconds)]

    return Claim(
        "About 5 % from the cell depth test",
        FIVE_PERCENT[0] <= median(savings(_ours, "IX")) <= FIVE_PERCENT[1],
        f"In table IX's views it saves {median(savings(_ours, 'IX')):z.1%}, against the thesis's "
        f"{median(savings(_browns, 'IX')):z.1%}. Elsewhere it saves "
        f"{_spread(savings(_ours, 'VII', 'VIII'), 'z.1%')}, against "
        f"{_spread(savings(_browns, 'VII', 'VIII'), 'z.1%')}.",
    )


def _against_original(rows: Sequence[Row], variant: str, *tables: str) -> list[Pair]:
    return [
        (row, original)
        for table in tables
        for row in select(rows, table, variant=variant)
        for original in select(rows, table, variant="original", solids=row.solids, view=row.view)
    ]


def _ratios(pairs: Sequence[Pair], seconds: SecondsOf) -> list[float]:
    return [seconds(one) / seconds(other) for one, other in pairs]


def _spread(values: Sequence[float], form: str) -> str:
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"
