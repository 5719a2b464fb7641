"""A controller at the end of a cable, where any program can open it as a serial port."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from devices.link.cables import opened

_POLL_SECONDS, _CHUNK_BYTES = 0.05, 4096


@contextmanager
def on_a_cable(receive: Callable[[bytes], bytes]) -> Iterator[str]:
    """Gives the port's name: a pseudo-terminal's, or else that of a socket on loopback.

    `receive` gives the answer to some bytes. It runs on a thread, and by the end has had them all.
    """
    cable, is_over = opened("pty" if hasattr(os, "openpty") else "socket"), threading.Event()

    def serve() -> None:
        while True:
            is_last = is_over.is_set()
            if data := cable.read(_POLL_SECONDS, _CHUNK_BYTES):
                cable.write(receive(data))
            elif is_last:
                return

    with closing(cable):
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        try:
            yield cable.name
        finally:
            is_over.set()
            thread.join()
