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
class CostedStep:
    name: str
    per_face: float  # how often table III expects it, with table II's four edges to a face
    weight: int  # its relative cost
    counted_as: str


STEPS = (
    CostedStep("vertex links", 4 * 3 / 2, 1, "vertices"),
    CostedStep("z sort", 1, 1, "faces"),
    CostedStep("area covered sort", 4, 1, "cell_entries"),
    CostedStep("edge intersection", 4 * (48 - 8), 30, "side_tests"),
    CostedStep("intersection sort", 4 * (1 / 2 + 3), 1, "crossings"),
    CostedStep("masking edge test", 4, 50, "masking_segments"),
    CostedStep("merge", 4, 1, "merges"),
    CostedStep("output", 4 / 3, 1, "strokes"),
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
