"""Where the cutting planes meet the faces, and each other within a solid."""

from collections.abc import Iterator

from plotter.linework.stage import Lines, Stage


def lines(stage: Stage) -> Iterator[Lines]:
    for cut in stage.section.cuts if stage.section else ():
        segments, tolerances, objects, _ = cut.outline
        yield Lines("sections", segments, objects, is_cut=True, tolerances=tolerances)
