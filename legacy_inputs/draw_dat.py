"""DRAW.DAT, the 1980 program's output: records of 60 reals, and a trailer of 6.

The first four reals are a scale and three that are unused. Then each four are a segment, until four
zeros. We write F-floating reals with nothing between the records. We also read what the listing
writes if it is compiled today: IEEE reals, with each record between two counts of its bytes.
"""

import numpy as np

from fixedpoint import floating, pack_reals, unpack_reals
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import InputError, MasklineError

RECORD = 60  # reals
TRAILER = ("pdp11_seconds", "words_used", "resolution", "vertices", "faces", "vertices_per_cell")
_RECORD_COUNT, _TRAILER_COUNT = ((4 * n).to_bytes(4, "little") for n in (RECORD, len(TRAILER)))
_PADDING = b"\0\x1a"
_LEAST_SIZE = floating.SMALLEST * 2**floating.PRECISION  # of a drawing that keeps all its digits


def write_draw_dat(drawing: Drawing) -> bytes:
    """All the ink, in order, at scale 1. A figure that the drawing lacks is 0 in the trailer."""
    segments = drawing.segments().reshape(-1, 4).copy()
    size = np.abs(segments).max(initial=0)
    if size and not _LEAST_SIZE <= size <= floating.LARGEST:
        raise MasklineError(
            f"DRAW.DAT cannot hold a drawing of size {size:.3g}: "
            f"its reals serve from {_LEAST_SIZE:.2g} to {floating.LARGEST:.2g}"
        )
    is_taken_for_end = (np.abs(segments) < floating.SMALLEST).all(axis=1)
    segments[is_taken_for_end, 2] = floating.SMALLEST
    body = np.r_[1.0, 0, 0, 0, segments.ravel(), 0, 0, 0, 0]
    trailer = [drawing.facts.get(name, 0) for name in TRAILER]
    return pack_reals(np.r_[body, np.zeros(-len(body) % RECORD), trailer])


def is_draw_dat(source: Source) -> bool:
    first = source.data[4:20] if _is_counted(source.data) else source.data[:16]
    if not any(first[:4]) or any(first[4:]):
        return False
    try:
        read_draw_dat(source)
    except InputError:
        return False
    return True


def read_draw_dat(source: Source) -> Drawing:
    """The segments as they stand. The trailer's figures become the drawing's facts."""
    is_counted = _is_counted(source.data)
    reals = _counted_reals(source) if is_counted else _bare_reals(source.data)
    fours = reals[: len(reals) // 4 * 4].reshape(-1, 4)[1:]
    ends = np.flatnonzero((fours == 0).all(axis=1))
    if not len(ends):
        raise source.error(None, "is cut short, or is no DRAW.DAT: four zeros never end it")
    segments, records = fours[: ends[0]], 4 * (int(ends[0]) + 1) // RECORD + 1
    if not np.isfinite(segments).all():
        number = np.argmin(np.isfinite(segments).all(axis=1)) + 1
        raise source.error(f"segment {number}", "a coordinate is not a number")
    trailer, place = reals[records * RECORD :][: len(TRAILER)], f"record {records + 1}"
    if len(trailer) < len(TRAILER):
        raise source.error(place, "the file ends before the trailer is complete")
    used = records * RECORD + len(TRAILER)
    if len(reals) > used if is_counted else source.data[4 * used :].strip(_PADDING):
        raise source.error(place, "this should be the trailer, but more follows it")
    layer = Layer("visible", Strokes.from_segments(segments.reshape(-1, 2, 2)))
    return Drawing((layer,), facts=_facts(source, place, trailer))


def _facts(source: Source, place: str, trailer: Floats) -> dict[str, float]:
    if not (np.isfinite(trailer) & (trailer >= 0)).all() or (trailer[1:] % 1).any():
        raise source.error(place, "the trailer must hold a time and five counts")
    seconds, *counts = trailer.tolist()
    return dict(zip(TRAILER, [seconds, *map(int, counts)], strict=True)) if trailer.any() else {}


def _is_counted(data: bytes) -> bool:
    return data[:4] == data[4 * RECORD + 4 :][:4] == _RECORD_COUNT


def _bare_reals(data: bytes) -> Floats:
    return unpack_reals(data[: len(data) // 4 * 4])


def _counted_reals(source: Source) -> Floats:
    data, start, records = source.data, 0, list[bytes]()
    while (count := data[start : start + 4]) in (_RECORD_COUNT, _TRAILER_COUNT):
        end = start + 4 + int.from_bytes(count, "little")
        if data[end : end + 4] != count:
            raise source.error(f"record {len(records) + 1}", "its two byte counts differ")
        records.append(data[start + 4 : end])
        start = end + 4
    if data[start:].strip(_PADDING):
        raise source.error(f"record {len(records) + 1}", "it holds neither 60 reals nor 6")
    with np.errstate(invalid="ignore"):  # a signalling NaN is refused later, like any other
        return np.frombuffer(b"".join(records), "<f4").astype(np.float64)
