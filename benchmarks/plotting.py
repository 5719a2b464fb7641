"""The time estimate and the pen's waiting, by the virtual plotter's clock."""

from collections.abc import Iterator

import maskline
from benchmarks.models import EXAMPLES, SAMPLES
from benchmarks.timing import Row
from devices.link.direct import DirectPort
from devices.link.watcher import Watcher
from maskline.plotting.artwork import DrawingArtwork
from maskline.plotting.session import VIRTUAL, PlotSession, PlotterLink

HANDSHAKES = ("poll", "xonxoff", "enqack", "hardwire")
CASES: dict[str, list[tuple[str, str | None]]] = {
    "HP 7475A": [("hp7475a", handshake) for handshake in HANDSHAKES],
    "DraftMaster": [("draftmaster", handshake) for handshake in HANDSHAKES],
    "GRBL": [("grbl", None), ("grbl-servo", None)],
}
MODELS = (EXAMPLES / "lattice.obj", EXAMPLES / "house.obj", SAMPLES / "meshes" / "fandisk.obj")


def measure() -> Iterator[Row]:
    for path in (path for path in MODELS if path.exists()):
        drawing = maskline.order(maskline.draw(maskline.load(path), lines=["edges"]))
        for title, cases in CASES.items():
            errors, waits, clocks = zip(*(_plot(drawing, *case) for case in cases), strict=True)
            name, detail = f"{path.name}, {title}", f"the worst, on a plot of {max(clocks):.0f} s"
            yield Row(f"{name}, error of the estimate", f"{max(errors):.1%}", "5% or less", detail)
            yield Row(f"{name}, pen waiting for data", f"{max(waits):.1%}", "under 2%", detail)


def _plot(
    drawing: maskline.Drawing, plotter: str, handshake: str | None
) -> tuple[float, float, float]:
    link = PlotterLink.to(VIRTUAL, plotter, handshake=handshake)
    port = link.open()
    assert isinstance(port, DirectPort)
    session = PlotSession(link, port, Watcher())
    artwork = DrawingArtwork(lambda *_: drawing, maskline.Layout())
    met = session.meet(artwork)
    plan, began = artwork.plan(met), port.now()
    session.send(met, plan)
    seconds, estimate = port.now() - began, plan.seconds(link.settings.byte_seconds)
    return abs(estimate / seconds - 1), port.plotter.waiting_seconds / seconds, seconds
