"""Ctrl-C reaches a command that is deep in a kernel, unless it has something to put right."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it blocks a signal")

# With the signal blocked, the main thread is as deaf as in a kernel.
DEAF = """
import os, signal, threading, time
from contextlib import nullcontext
from maskline.cli import interrupts
from plotter.base import progress

signal.signal(signal.SIGINT, signal.default_int_handler)
interrupts.watch()
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
key = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
try:
    with {work}():
        key.start()
        time.sleep({seconds})
        time.sleep(0)
except KeyboardInterrupt:
    print("put right")
"""


@pytest.mark.parametrize(
    ("work", "seconds", "outcome"),
    [("progress.abandonable", 600, (130, "")), ("nullcontext", 1.5, (0, "put right\n"))],
)
def test_only_work_that_may_be_abandoned_is_ended_from_outside(work, seconds, outcome):
    command = [sys.executable, "-c", DEAF.format(work=work, seconds=seconds)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert (done.returncode, done.stdout) == outcome, done.stderr
