"""A controller on a pseudo-terminal, where any program can open it as a serial port."""

import os
import select
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from plotter.errors import MasklineError


@contextmanager
def on_pseudo_terminal(receive: Callable[[bytes], bytes]) -> Iterator[str]:
    """Gives the port's name. `receive` runs on a thread, and has seen all input by the end."""
    if not hasattr(os, "openpty"):
        raise MasklineError("this system has no pseudo-terminals for an emulated controller")
    import tty

    (master, slave), (wake, waker) = os.openpty(), os.pipe()
    tty.setraw(slave)
    os.set_blocking(master, False)

    def serve() -> None:
        is_last = False
        while not is_last:
            is_last = wake in select.select([master, wake], [], [])[0]
            with suppress(BlockingIOError):
                while data := os.read(master, 4096):
                    os.write(master, receive(data))

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield os.ttyname(slave)
    finally:
        os.write(waker, b"!")
        thread.join()
        for descriptor in (master, slave, wake, waker):
            os.close(descriptor)
