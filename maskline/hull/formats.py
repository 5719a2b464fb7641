"""The files that hold hulls."""

from legacy_inputs.format import Format

FORMATS: tuple[Format, ...] = ()
