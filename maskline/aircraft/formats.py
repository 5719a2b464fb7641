"""The files that hold surfaces."""

from legacy_inputs.format import Format

FORMATS: tuple[Format, ...] = ()
