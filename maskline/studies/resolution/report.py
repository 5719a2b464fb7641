"""A sweep as a table, as CSV, and as a verdict on the thesis's two claims about resolution."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from statistics import median

from devices.tables import csv_bytes
from maskline.studies.findings import Claim, Table, shown
from maskline.studies.resolution.summary import summaries
from maskline.studies.resolution.sweep import ResolutionRow

CLAIMED_BITS = 10  # ±1024, for no visible distortion
CLAIMED_SAFE_BITS = {16: 7, 24: 11}  # ±128 and ±2048, for no overflow
PEN_MM = 0.3  # a vertex that moves less than the pen's width is not seen to
VISIBLE_PIECE_MM = 1.0
_LASTING = (
    " More bits do not cure overflow, solids that touch or cross, or depth in a close perspective."
)
_COLUMNS = {
    "wrongly_hidden": ("wrongly\nhidden", ".2%"),
    "wrongly_shown": ("wrongly\nshown", ".2%"),
    "displacement_mm": ("moved\nmm", ".3f"),
    "skew_degrees": ("skew °", ".2f"),
    "missing": ("missing", ".2%"),
    "extra": ("extra", ".2%"),
    "longest_wrong_mm": ("longest\nmm", ".1f"),
    "overflows": ("over-\nflows", ",.0f"),
    "integer_overflows": ("if in\nintegers", ",.0f"),
}


def tables_of(rows: Sequence[ResolutionRow], title: str) -> list[Table]:
    """The runs, or their summary if there are several views; and then truncation and rounding."""
    summed = summaries(rows)
    means = [summary.mean for summary in summed]
    names = {"bits": [str(one.bits) for one in summed]}
    if len({one.word_size for one in summed}) > 1:
        names["word"] = [str(one.word_size) for one in summed]
    runs = {
        heading: [shown(mean[name], form) for mean in means]
        for name, (heading, form) in _COLUMNS.items()
    }
    rounding = {
        heading: [f"{mean[name]:{form}} / {mean[f'rounded_{name}']:{form}}" for mean in means]
        for name, (heading, form) in _COLUMNS.items()
        if f"rounded_{name}" in means[0]
    }
    views = summed[0].views
    over = f": mean of {views} views" * (views > 1)
    titled = {title + over: runs}
    if views > 1:
        titled[f"The worst of {views} views"] = {
            heading: [shown(one.worst[name], form) for one in summed]
            for name, (heading, form) in _COLUMNS.items()
        }
    titled[f"Brown's truncation / true rounding{over}"] = rounding
    return [
        Table(name, list(names | columns), list(zip(*(names | columns).values(), strict=True)))
        for name, columns in titled.items()
    ]


def remarks(rows: Sequence[ResolutionRow]) -> dict[str, list[str]]:
    def total(*names: str) -> list[float]:
        return [sum(getattr(row, name) for name in names) for row in rows]

    def ratio(*names: str) -> str:
        pairs = zip(total(*(f"rounded_{name}" for name in names)), total(*names), strict=True)
        ratios = [rounded / truncated for rounded, truncated in pairs if truncated]
        return f"{median(ratios):.2f} times" if ratios else "no ratio, since truncation has none"

    return {
        "Reading the tables": [
            "Wrongly hidden and wrongly shown are judged along each edge, so displacement does not "
            "count. Missing and extra ink is farther than the tolerance from the other drawing, "
            "for either reason. All are shares of the exact drawing's length.",
            "True rounding against truncation, in the median run: displacement "
            f"{ratio('displacement_mm')}; wrong visibility "
            f"{ratio('wrongly_hidden', 'wrongly_shown')}.",
        ],
        "The claims": list(map(str, judge(rows))),
    }


def as_csv(rows: Sequence[ResolutionRow]) -> bytes:
    return csv_bytes([field.name for field in fields(ResolutionRow)], map(astuple, rows))


def judge(rows: Sequence[ResolutionRow]) -> list[Claim]:
    word_sizes = sorted({row.word_size for row in rows} & CLAIMED_SAFE_BITS.keys())
    return [_distortion(rows), *(_overflow(rows, word_size) for word_size in word_sizes)]


def _distortion(rows: Sequence[ResolutionRow]) -> Claim:
    claim = f"No visible distortion from ±1024 ({CLAIMED_BITS} bits) up"
    fine = [row for row in rows if row.bits >= CLAIMED_BITS]
    if not fine:
        return Claim(claim, None, f"No run had {CLAIMED_BITS} bits or more.")
    moved = max(row.displacement_mm for row in fine)
    longest = max(row.longest_wrong_mm for row in fine)
    is_lasting = max(fine, key=lambda row: row.bits).longest_wrong_mm >= VISIBLE_PIECE_MM
    return Claim(
        claim,
        moved < PEN_MM and longest < VISIBLE_PIECE_MM,
        f"A vertex moves up to {moved:.2f} mm, and the longest piece of wrong ink is "
        f"{longest:.1f} mm; {PEN_MM:g} mm and {VISIBLE_PIECE_MM:g} mm count as visible. Up to "
        f"{max(row.wrongly_shown for row in fine):.2%} of the ink is hidden lines that show, and "
        f"{max(row.wrongly_hidden for row in fine):.2%} is wrongly hidden." + is_lasting * _LASTING,
    )


def _overflow(rows: Sequence[ResolutionRow], word_size: int) -> Claim:
    safe = CLAIMED_SAFE_BITS[word_size]
    claim = f"Integers are safe up to ±{2**safe} ({safe} bits) in words of {word_size}"
    own = [row for row in rows if row.word_size == word_size]
    first = min((row.bits for row in own if row.integer_overflows), default=None)
    if first is not None and first <= safe:
        return Claim(claim, False, f"They overflow at {first} bits.")
    if not any(row.bits == safe for row in own):
        return Claim(claim, None, f"No run had {safe} bits.")
    seen = "No run overflowed" if first is None else f"They first overflow at {first} bits"
    return Claim(claim, True, f"{seen} here; but only {safe - 1} bits are safe for every model.")
