"""The virtual plotter on a cable, with its clock tied to the real one."""

import time
from collections.abc import Callable

from devices.link.cables import Cable
from devices.link.virtual import VirtualMachine

DRIVER_BYTES = 4096  # what a serial driver takes before it makes the writer wait
LONGEST_WAIT, REST_SECONDS = 0.05, 0.5


def serve(
    plotter: VirtualMachine,
    cable: Cable,
    speed: float = 1.0,
    is_over: Callable[[], bool] = lambda: False,
    on_rest: Callable[[], None] = lambda: None,
    on_unplugged: Callable[[], None] = lambda: None,
) -> None:
    """`speed` is seconds of the plotter's to one of ours. `on_rest` follows each spell of work."""
    origin = time.monotonic() - plotter.clock / speed
    last_busy, openings = None, cable.openings
    while not is_over():
        wait = origin + plotter.next_event() / speed - time.monotonic()
        data = cable.read(min(max(wait, 0), LONGEST_WAIT), max(DRIVER_BYTES - plotter.unsent, 0))
        plotter.host_flow = cable.host_flow()
        now = time.monotonic()
        plotter.run((now - origin) * speed)
        if openings != (openings := cable.openings):
            plotter.connect()
        plotter.write(data)
        cable.set_terminal_ready(plotter.terminal_ready)
        if replies := plotter.read():
            cable.write(replies)
        if not plotter.is_connected:
            cable.unplug()
            plotter.is_connected = True
            on_unplugged()
        if data or not plotter.is_idle:
            last_busy = now
        elif last_busy is not None and now - last_busy > REST_SECONDS:
            last_busy = None
            on_rest()
