"""The time estimate and the pen's waiting, by the virtual plotter's clock at 9600 baud."""

from collections.abc import Iterator

import maskline
from benchmarks.models import EXAMPLES, SAMPLES
from benchmarks.timing import Row
from devices.hpgl.virtual import VirtualPlotter
from devices.link.direct import DirectPort
from devices.link.watcher import Watcher
from devices.machines import find_profile
from maskline.plotting.artwork import DrawingArtwork
from maskline.plotting.session import Link, Session

HANDSHAKES = ("poll", "xonxoff", "enqack", "hardwire")
MODELS = (EXAMPLES / "lattice.obj", EXAMPLES / "house.obj", SAMPLES / "meshes" / "fandisk.obj")


def measure() -> Iterator[Row]:
    for path in (path for path in MODELS if path.exists()):
        drawing = maskline.order(maskline.draw(maskline.load(path), lines=["edges"]))
        errors, waits, clocks = zip(*(_plot(drawing, way) for way in HANDSHAKES), strict=True)
        detail = f"the worst of four handshakes, on a plot of {max(clocks):.0f} s"
        yield Row(f"{path.name}, error of the estimate", f"{max(errors):.1%}", "5% or less", detail)
        yield Row(f"{path.name}, pen waiting for data", f"{max(waits):.1%}", "under 2%", detail)


def _plot(drawing: maskline.Drawing, handshake: str) -> tuple[float, float, float]:
    machine, link = VirtualPlotter(find_profile()), Link.to("", handshake=handshake)
    port = DirectPort(machine, link.settings, link.port_flow)
    session = Session(link, port, Watcher())
    artwork = DrawingArtwork(lambda *_: drawing, maskline.Layout())
    plotter = session.meet(artwork, False)
    plan, began = artwork.plan(plotter), port.now()
    session.send(plotter, plan, 0, None)
    seconds, estimate = port.now() - began, plan.seconds(link.settings.byte_seconds, 0)
    return abs(estimate / seconds - 1), machine.waiting_seconds / seconds, seconds
