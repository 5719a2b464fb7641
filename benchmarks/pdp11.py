"""The 1980 engine: what compiling buys, and how long its users wait."""

from collections.abc import Iterator

from benchmarks.timing import Row, best_seconds, command_seconds
from maskline.studies.thesis.lattices import cubes
from plotter import pdp11


def measure() -> Iterator[Row]:
    small, large = cubes(27), cubes(125)
    plain = best_seconds(lambda: pdp11.run(*small, compiled=False), repeats=2)
    compiled = best_seconds(lambda: pdp11.run(*small, compiled=True))
    yield Row(
        "pdp11 engine, compiled against plain Python, 27 cubes",
        f"{plain / compiled:.0f} times as fast",
        detail=f"{compiled * 1000:.1f} ms against {plain:.2f} s",
    )
    steps = [pdp11.Settings(bits=bits) for bits in range(3, 14)]
    step = best_seconds(lambda: [pdp11.run(*large, one) for one in steps]) / len(steps)
    yield Row(
        "pdp11 engine, stepping through resolutions, 125 cubes",
        f"{1 / step:.0f} drawings a second",
        detail=f"{step * 1000:.0f} ms each; Brown's machine took 313 s",
    )
    yield Row(
        "`maskline thesis`", f"{command_seconds('thesis', repeats=2):.1f} s", "about a minute"
    )
