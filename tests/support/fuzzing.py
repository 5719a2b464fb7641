"""A seeded fuzzer for any reader: each damaged file must be read, or be refused in one line.

    fuzz(read_off, [b"OFF ..."], name="cube.off")

The tests run a few hundred rounds. For a long run, outside CI, give each call some minutes:

    MASKLINE_FUZZ_SECONDS=180 MASKLINE_FUZZ_SEED=7 pytest -k fuzz
"""

import itertools
import os
import random
import re
import signal
import tempfile
import threading
import time
import warnings
from contextlib import contextmanager
from pathlib import Path

from legacy_inputs.source import Source
from plotter.errors import MasklineError, MasklineWarning

PATIENCE_SECONDS = 10  # of processor time, for one file

_NUMBER = re.compile(rb"[-+]?[0-9]+\.?[0-9]*(?:[EeDd][-+]?[0-9]+)?")
_WORD = re.compile(rb"[A-Za-z_]+")
_AWKWARD_NUMBERS = (
    *b"0 -0 1 -1 2 3 0.5 1. .5 1,5 255 256 32768 65536 99999 2000000000 4294967296".split(),
    *b"-2147483649 9223372036854775808 1e-320 1e-9 1e9 1e38 1e99 1e308 -1e308 1e999".split(),
    *b"nan inf -inf 1D3 1_0 0x10 1e - . 9*9 null true [] {}".split(),
    b"",
    b"9" * 5000,
)
_AWKWARD_TEXT = (
    *(bytes([one]) for one in b"\0\3\t\n\r\x0c\x1a\x1b\xff \"'#,;/\\*<>&[]{}=:-"),
    *(text.encode() for text in ("é", "²", "٣", "\u2028", "\ufeff", "\xa0")),
)
_AWKWARD_WORDS = (b"\0\0\0\0", b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"\0\0\x80\x7f")


def fuzz(read, samples, *, name="fuzzed", rounds=300, seed=0):
    """Call `read(Source)` on damaged copies of the samples, which are bytes or text.

    Anything but a result or a one-line MasklineError fails, as do a warning and a hang.
    Gives the number of files that were read and not refused.
    """
    samples = [one.encode() if isinstance(one, str) else one for one in samples]
    for sample in samples:
        read(Source(name, sample))  # sound samples, and compiled kernels before the clock starts
    chance = random.Random(int(os.environ.get("MASKLINE_FUZZ_SEED", seed)))
    end = time.process_time() + float(os.environ.get("MASKLINE_FUZZ_SECONDS", 0))
    accepted = 0
    for number in itertools.count():
        if number >= rounds and time.process_time() >= end:
            break
        data = mutated(chance.choice(samples), chance, samples)
        try:
            accepted += _is_read(read, Source(name, data))
        except (Exception, _Hang) as error:
            kept = Path(tempfile.mkdtemp(prefix="maskline-fuzz-")) / Path(name).name
            kept.write_bytes(data)
            raise AssertionError(f"round {number}: {error!r}; the file is {kept}") from error
    return accepted


def mutated(data, chance, others=()):
    """The bytes with one fault or a few. `chance` is a `random.Random`."""
    for _ in range(chance.choice((1, 1, 1, 2, 2, 3, 6))):
        data = chance.choice(_MUTATIONS)(data, chance, others or [data])
    return data


def _is_read(read, source):
    try:
        with _deadline(), warnings.catch_warnings(action="error", category=RuntimeWarning):
            warnings.simplefilter("ignore", MasklineWarning)
            read(source)
    except MasklineError as error:
        assert "\n" not in str(error), "the message is not one line"
        assert len(str(error)) < 600, "the message is too long to read"
        return False
    return True


class _Hang(BaseException):
    """Not an Exception, so that no reader can take it for a fault of the file."""


@contextmanager
def _deadline():
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def give_up(*_):
        raise _Hang(f"no answer in {PATIENCE_SECONDS} s")

    before = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def _somewhere(data, chance):
    """Often near the start, where the counts are."""
    return chance.randint(0, min(len(data), chance.choice((200, len(data), len(data)))))


def _swapped(pattern, data, chance, new):
    match = pattern.search(data, _somewhere(data, chance)) or pattern.search(data)
    return data[: match.start()] + new + data[match.end() :] if match else data


def _change_number(data, chance, others):
    return _swapped(_NUMBER, data, chance, chance.choice(_AWKWARD_NUMBERS))


def _change_word(data, chance, others):
    return _swapped(_WORD, data, chance, chance.choice([b"", *_WORD.findall(data[:4000])]))


def _cut_off(data, chance, others):
    return data[: _somewhere(data, chance)]


def _drop_bytes(data, chance, others):
    at = _somewhere(data, chance)
    return data[:at] + data[at + chance.choice((1, 1, 2, 8, 100)) :]


def _insert(data, chance, others):
    at = _somewhere(data, chance)
    return data[:at] + chance.choice(_AWKWARD_TEXT) * chance.choice((1, 1, 2, 3000)) + data[at:]


def _overwrite(data, chance, others):
    at = _somewhere(data, chance)
    new = chance.choice((chance.randbytes(1), chance.randbytes(1), chance.choice(_AWKWARD_WORDS)))
    return data[:at] + new + data[at + len(new) :]


def _move_line(data, chance, others):
    """Lose a line, move it, or double it."""
    lines = data.split(b"\n")
    line = lines.pop(at := chance.randrange(len(lines)))
    for place in chance.choice(([], [chance.randint(0, len(lines))], [at, at])):
        lines.insert(place, line)
    return b"\n".join(lines)


def _splice(data, chance, others):
    other, at = chance.choice(others), _somewhere(data, chance)
    start = _somewhere(other, chance)
    return data[:at] + other[start : start + chance.choice((4, 30, 300))] + data[at:]


_MUTATIONS = (
    *[_change_number] * 5,
    *[_move_line] * 2,
    _change_word,
    _cut_off,
    _drop_bytes,
    _insert,
    _overwrite,
    _splice,
)
