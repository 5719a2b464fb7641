"""A sweep's rows, summed up over its views."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from statistics import fmean

from maskline.studies.resolution.sweep import ResolutionRow

MEASURES = [
    field.name for field in fields(ResolutionRow) if field.name not in ("view", "word_size", "bits")
]


@dataclass(frozen=True)
class Summary:
    word_size: int
    bits: int
    views: int
    mean: dict[str, float | None]  # by the name of each measure
    worst: dict[str, float | None]


def summaries(rows: Sequence[ResolutionRow]) -> list[Summary]:
    groups: dict[tuple[int, int], list[ResolutionRow]] = {}
    for row in rows:
        groups.setdefault((row.word_size, row.bits), []).append(row)
    return [
        Summary(*key, len(group), _over(group, fmean), _over(group, max))
        for key, group in groups.items()
    ]


def _over(
    rows: Sequence[ResolutionRow], summed: Callable[[list[float]], float]
) -> dict[str, float | None]:
    columns = {name: [getattr(row, name) for row in rows] for name in MEASURES}
    known = {name: [one for one in column if one is not None] for name, column in columns.items()}
    return {name: summed(column) if column else None for name, column in known.items()}
