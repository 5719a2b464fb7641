"""A sweep as a table, as CSV, and as a verdict on the thesis's two claims about resolution."""

from collections.abc import Sequence
from dataclasses import astuple, fields

from devices.tables import csv_bytes
from maskline.studies.findings import Claim, Table, shown
from maskline.studies.resolution.sweep import Row

CLAIMED_BITS = 10  # ±1024, for no visible distortion
CLAIMED_SAFE_BITS = {16: 7, 24: 11}  # ±128 and ±2048, for no overflow
PEN_MM = 0.3  # a vertex that moves less than the pen's width is not seen to
VISIBLE_PIECE_MM = 1.0
_LASTING = (
    " More bits do not cure overflow, solids that touch or cross, or depth in a close perspective."
)


def table(rows: Sequence[Row], title: str) -> Table:
    columns = {
        "bits": [str(row.bits) for row in rows],
        "word": [str(row.word_size) for row in rows],
        "view": [str(row.view) for row in rows],
        "missing": [f"{row.missing:.2%}" for row in rows],
        "extra": [f"{row.extra:.2%}" for row in rows],
        "longest\nwrong mm": [f"{row.longest_wrong_mm:.1f}" for row in rows],
        "moved\nmm": [f"{row.displacement_mm:.3f}" for row in rows],
        "skew °": [shown(row.skew_degrees, ".2f") for row in rows],
        "overflows": [f"{row.overflows:,}" for row in rows],
        "if in\nintegers": [f"{row.integer_overflows:,}" for row in rows],
    }
    for name in ("word", "view"):
        if len(set(columns[name])) == 1:
            del columns[name]
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)))


def as_csv(rows: Sequence[Row]) -> bytes:
    return csv_bytes([field.name for field in fields(Row)], map(astuple, rows))


def judge(rows: Sequence[Row]) -> list[Claim]:
    word_sizes = sorted({row.word_size for row in rows} & CLAIMED_SAFE_BITS.keys())
    return [_distortion(rows), *(_overflow(rows, word_size) for word_size in word_sizes)]


def _distortion(rows: Sequence[Row]) -> Claim:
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
        f"{longest:.1f} mm; {PEN_MM:g} mm and {VISIBLE_PIECE_MM:g} mm count as visible."
        + is_lasting
        * _LASTING,
    )


def _overflow(rows: Sequence[Row], word_size: int) -> Claim:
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
