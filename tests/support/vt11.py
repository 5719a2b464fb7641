"""Display files written by hand, in octal."""

import numpy as np

from devices.refresh.processor import execute
from devices.refresh.words import DisplayFile

MANUAL_EXAMPLE = "117604 000144 000310 110000 040454 020062"
STOP, SYNC_AND_JUMP = " 173400", " 170004 160000 000000"


def assembled(octal, origin=0):
    return DisplayFile(
        np.array([int(word, 8) for word in octal.split()], np.uint16), "a.vt11", origin
    )


def run_words(octal, origin=0):
    return execute(assembled(octal, origin))
