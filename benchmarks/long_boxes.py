"""`python -m benchmarks.long_boxes` chooses the thesis's long boxes, by words used alone.

The thesis gives neither the boxes nor the view. Only views in which a box recedes by half its
length or more are tried, since the cell depth test can act only on an edge whose depth changes.
The times of the best few are printed last, to show how little the words determine them.
"""

import math
from functools import cache
from itertools import permutations, product
from statistics import median

from maskline.studies.thesis.lattices import TABLE_VIII_DEGREES, Boxes, cubes_and_boxes
from maskline.studies.thesis.published import PANELS
from plotter import pdp11

LENGTHS, AZIMUTHS, ELEVATIONS = (2, 3, 4, 5, 6, 8), range(30, 90, 5), range(5, 60, 5)
NEAR = 0.05  # of the words used
WORDS = {(key[1], key[3]): words for key, (_, words) in PANELS.items() if key[0] != "VII"}


@cache
def run(boxes: Boxes, solids: int, degrees: int, variant: str = "original") -> pdp11.Run:
    settings = pdp11.Settings(variant=variant, word_size=24, store_size=200_000)
    return pdp11.run(*cubes_and_boxes(solids, degrees, boxes), settings, compiled=True)


def miss(boxes: Boxes, solids: int, degrees: int = TABLE_VIII_DEGREES, view: int = 0) -> float:
    return abs(run(boxes, solids, degrees).words_used / WORDS[solids, view or None] - 1)


def candidates() -> list[tuple[float, Boxes]]:
    """Those near enough in table VIII's four figures, each with its worst miss, best first."""
    found = []
    for length, azimuth, elevation in product(LENGTHS, AZIMUTHS, ELEVATIONS):
        if math.sin(math.radians(azimuth)) * math.cos(math.radians(elevation)) < 0.5:
            continue
        boxes = Boxes(length, azimuth, elevation, (3, 4, 5), (4, 5, 6))
        if miss(boxes, 8) > NEAR or miss(boxes, 27) > NEAR:
            continue
        for solids, field in ((60, "of_60"), (120, "of_120")):
            turned = (boxes._replace(**{field: one}) for one in permutations(getattr(boxes, field)))
            boxes = min((miss(one, solids), one) for one in turned)[1]
        found.append((max(miss(boxes, solids) for solids in (8, 27, 60, 120)), boxes))
    return sorted(one for one in found if one[0] <= NEAR)


def main() -> None:
    found = candidates()
    worst, best = found[0]
    print(f"{len(found)} scenes are within {NEAR:.0%}; the best, within {worst:.1%}, is {best}")
    for view in (1, 2):
        error, degrees = min((miss(best, 120, turn, view), turn) for turn in range(91))
        print(f"table IX's view {view} is turned {degrees}°, within {error:.1%}")
    ratios, savings = [], []
    for _, boxes in found:
        turns = product((8, 27, 60, 120), (30, 45))
        pairs = [(run(boxes, count, turn), run(boxes, count, 5)) for count, turn in turns]
        ratios.append(median(one.pdp11_seconds / level.pdp11_seconds for one, level in pairs))
        tested, plain = (run(boxes, 120, 30, variant) for variant in ("cell-depth", "original"))
        savings.append(1 - tested.pdp11_seconds / plain.pdp11_seconds)
    print(f"among them, turning costs {min(ratios):.2f} to {max(ratios):.2f} times as much,")
    print(f"and the cell depth test saves {min(savings):.1%} to {max(savings):.1%}")


if __name__ == "__main__":
    main()
