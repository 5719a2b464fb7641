"""The options that say how closely a surface is ruled."""

from typing import TYPE_CHECKING

import click

from maskline.cli.options import option_group

if TYPE_CHECKING:
    from maskline.aircraft.panels import Density

_COUNT = click.IntRange(1, 100_000)


def _density(
    panels: tuple[int, int] | None, own: tuple[tuple[str, int, int], ...], spacing: str | None
) -> "Density":
    from maskline.aircraft.panels import Density

    kinds = [] if spacing is None else spacing.lower().replace(" ", "").split(",")
    if len(kinds) > 2 or not set(kinds) <= {"even", "cosine"}:
        raise click.UsageError(
            f"--spacing is even, cosine, or such as even,cosine, not {spacing!r}"
        )
    by_component = {name: (along, around) for name, along, around in own}
    if len(by_component) < len(set(own)):
        raise click.UsageError("--panels-of gives one component two densities: give it one")
    return Density(panels, by_component, (kinds[0], kinds[-1]) if kinds else None)


density_options = option_group(
    "density",
    _density,
    click.option(
        "--panels",
        type=(_COUNT, _COUNT),
        metavar="ALONG AROUND",
        help="From section to section, and round a section.  [default: as the file has them]",
    ),
    click.option(
        "--panels-of",
        "own",
        type=(str, _COUNT, _COUNT),
        multiple=True,
        metavar="NAME ALONG AROUND",
        help="The same for one component; repeat for more.",
    ),
    click.option(
        "--spacing",
        metavar="KIND[,KIND]",
        help="even or cosine: both ways, or along and then around.  [default: even]",
    ),
)
