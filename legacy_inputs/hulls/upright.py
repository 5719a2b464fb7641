"""Which way is up: a hull is wider at its deck than at its keel."""

from dataclasses import replace

import numpy as np

from legacy_inputs.hulls.offsets import HullSection, Offsets

TURNED = "heights are taken as measured downwards, since {}; if they are not, give --upward z"


def upright(offsets: Offsets, upward: str | None) -> Offsets:
    """Turned over if `upward` is "-z", or if nothing is said and the shape is upside down."""
    if upward == "z" or (not upward and (offsets.is_upright or not _is_keel_up(offsets.sections))):
        return offsets
    last = len(offsets.waterlines) - 1
    turned = replace(
        offsets,
        sections=tuple(_turned(section, last) for section in offsets.sections),
        waterlines=tuple(0.0 - height for height in reversed(offsets.waterlines)),
    )
    return turned if upward else turned.noting(TURNED.format("the hull narrows as they grow"))


def _is_keel_up(sections: tuple[HullSection, ...]) -> bool:
    breadths = [y[y > 0] for one in sections if (y := one.points[:, 0]).any()]
    if not breadths or any(one.is_detached for one in sections):
        return False
    sizes = [y.max() for y in breadths]
    tapers = [y[0] > 1.1 * y[-1] and y[0] >= 0.85 * y.max() for y in breadths]
    flares = [y[-1] > 1.1 * y[0] for y in breadths]
    return bool(np.dot(sizes, tapers) > 0.4 * sum(sizes) + 3 * np.dot(sizes, flares))


def _turned(section: HullSection, last_line: int) -> HullSection:
    return replace(
        section,
        points=section.points[::-1] * (1, -1) + 0.0,
        places=section.places[::-1],
        knuckles=section.knuckles[::-1],
        lines=section.lines and tuple(last_line - line for line in reversed(section.lines)),
    )
