"""Ending a command at Ctrl-C, even in the midst of a long sort or kernel.

Python acts on a signal only between those. A thread hears it at once, and ends the process if work
that may be abandoned has not stopped by itself.
"""

import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress

from plotter.base import progress

INTERRUPTED = 130
GRACE_SECONDS = 0.3
_CLEAR_THE_BAR = b"\r\x1b[2K\x1b[?25h"  # and show the cursor


def watch() -> None:
    """For a process of our own, in its main thread."""
    with suppress(OSError):
        ear, mouth = socket.socketpair()
        mouth.setblocking(False)
        signal.set_wakeup_fd(mouth.fileno(), warn_on_full_buffer=False)
        threading.Thread(target=_listen, args=(ear, mouth), daemon=True).start()


def _listen(ear: socket.socket, _kept_open: socket.socket) -> None:
    while heard := ear.recv(1):
        if heard[0] == signal.SIGINT and (works := progress.abandonable_works()):
            time.sleep(GRACE_SECONDS)
            if works & progress.abandonable_works():
                if sys.stderr.isatty():
                    with suppress(OSError):
                        os.write(sys.stderr.fileno(), _CLEAR_THE_BAR)
                os._exit(INTERRUPTED)
