"""What a file says of a shape, before it is lofted."""

from dataclasses import dataclass

from legacy_inputs.fields import fortran_real, split_numbers, uses_decimal_comma
from legacy_inputs.limits import Limit
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.surfaces import Surface
from plotter.surfaces.grids import CORNER_DEGREES, PointGrid, loft_grids
from plotter.surfaces.sections import Component, Loft

PATCHES = Limit(1_000_000, "patches")


@dataclass(frozen=True, eq=False)
class Definition:
    """Grids of points, or components of cross-sections, or else patches that are ready made."""

    title: str = ""
    grids: tuple[PointGrid, ...] = ()
    components: tuple[Component, ...] = ()
    patches: Surface | None = None
    units: str | None = None
    values: tuple[Floats, ...] = ()  # a solver's: (rows, columns, cases) for each grid

    def surface(self, corner_degrees: float = CORNER_DEGREES) -> Surface:
        if self.patches is not None:
            return self.patches
        if self.grids:
            return loft_grids(self.grids, corner_degrees)
        return Surface.merged(Loft.of(component).surface() for component in self.components)


def first_rows(source: Source, count: int) -> list[list[float] | None]:
    """For telling a format: the numbers on the first lines in use, or None for words."""
    comma = uses_decimal_comma(source.head)
    lines = (line.partition("#")[0] for line in source.head.split("\n"))
    said = [line for line in lines if line.strip(" \t,;")][:count]
    return [numbers_on(line, comma) for line in said]


def numbers_on(line: str, decimal_comma: bool = False) -> list[float] | None:
    """None unless the line holds numbers and nothing else."""
    words = split_numbers(line.strip().removesuffix("/"), decimal_comma=decimal_comma)
    numbers = [number for word in words if (number := fortran_real(word)) is not None]
    return numbers if words and len(numbers) == len(words) else None


def are_counts(row: list[float] | None, least: int = 1) -> bool:
    return row is not None and all(number.is_integer() and number >= least for number in row)
