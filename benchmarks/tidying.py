"""What the clean lines of the default detail cost, beside the exact drawing."""

from collections.abc import Iterator

import maskline
from benchmarks.models import SAMPLES
from benchmarks.pictures import seconds
from benchmarks.timing import Row, Unavailable
from plotter.view import View

MESHES = {
    "the bunny": "more/scans/stanford-bunny.obj",
    "the beetle": "more/scans/beetle.obj",
    "spot": "meshes/spot_triangulated.obj",
    "fandisk": "meshes/fandisk.obj",
    "engine.glb": "more/cad/engine.glb",
}
ROUNDS = 3  # taken in turn, so that a busy moment does not fall on one side


def measure() -> Iterator[Row]:
    if not SAMPLES.exists():
        raise Unavailable("the sample meshes are not here")
    for name, path in MESHES.items():
        model, view = maskline.load(SAMPLES / path), View.parallel(up="y")
        rounds = [
            [seconds(model, view, {"detail_mm": detail}) for detail in (0.0, 0.3)]
            for _ in range(ROUNDS)
        ]
        exact, tidy = map(min, zip(*rounds, strict=True))
        yield Row(
            f"{name}: tidying, over the exact drawing",
            f"{tidy / exact - 1:.2f}×",
            "under 1×",
            f"{1000 * (tidy - exact):.1f} ms on top of {1000 * exact:.1f}",
        )
