"""Appendix B's estimate of the algorithm's cost (table III), beside the work that a run counted."""

from dataclasses import dataclass

from plotter.pdp11 import Run

# Faces in each of Sutherland's three environments, and the total that table IV prints.
ENVIRONMENTS = {
    "Roberts' house": (200, 1.0e6),
    "harbor": (5000, 25e6),
    "big harbor": (120000, 618e6),
}


@dataclass(frozen=True)
class Step:
    name: str
    per_face: float  # how often table III expects it, with table II's four edges to a face
    weight: int  # its relative cost
    counted_as: str


STEPS = (
    Step("vertex links", 4 * 3 / 2, 1, "vertices"),
    Step("z sort", 1, 1, "faces"),
    Step("area covered sort", 4, 1, "cell_entries"),
    Step("edge intersection", 4 * (48 - 8), 30, "side_tests"),
    Step("intersection sort", 4 * (1 / 2 + 3), 1, "crossings"),
    Step("masking edge test", 4, 50, "masking_segments"),
    Step("merge", 4, 1, "merges"),
    Step("output", 4 / 3, 1, "strokes"),
)


@dataclass(frozen=True)
class Cost:
    step: str
    weight: int
    estimated: float  # times
    counted: int


def estimated_cost(faces: int) -> float:
    return faces * sum(step.per_face * step.weight for step in STEPS)


def costs_of(run: Run) -> list[Cost]:
    faces = run.steps["faces_read"]
    return [
        Cost(step.name, step.weight, step.per_face * faces, run.steps[step.counted_as])
        for step in STEPS
    ]
