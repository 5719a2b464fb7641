"""Tables of offsets among the formats of every model."""

from functools import partial

from legacy_inputs import hulls
from legacy_inputs.source import Source
from plotter.errors import MasklineError

_LARGEST = 2_000_000  # bytes: the most offsets that a hull may have take far less


def is_offsets(source: Source) -> bool:
    """A table has no mark of its own, so it is one if it reads as one."""
    try:
        return len(source.data) <= _LARGEST and bool(hulls.read_offsets(source))
    except MasklineError:
        return False


def is_boat(source: Source) -> bool:
    """Never: `read_offsets` tells the kinds of table apart."""
    return False


is_series60 = is_boat
read_offsets = hulls.read_offsets
read_boat = partial(hulls.read_offsets, format="boat")
read_series60 = partial(hulls.read_offsets, format="series60")
