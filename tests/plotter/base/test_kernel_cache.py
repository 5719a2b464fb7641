import importlib
import sys

import numba
import pytest

from plotter.base import progress

PARTS = """
from plotter.base.compiled import {manner}
SHIFT, TABLE = {shift}, (1, {entry})
@{manner}
def scaled(x):
    return {factor} * x + TABLE[1]
"""
KERNEL = """
import parts
from parts import SHIFT
from plotter.base.compiled import kernel
@kernel
def answer(x):
    return parts.scaled(x) + SHIFT
"""


class Compiles(progress.Listener):
    happened = False

    def compiling(self):
        self.happened = True


@pytest.fixture
def answer(tmp_path, monkeypatch):
    """The kernel's answer to 10, as a new process would get it; and whether it was compiled."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "user.py").write_text(KERNEL)

    def afresh(**changes):
        usual = {"manner": "inlined", "shift": 1, "entry": 0, "factor": 2}
        (tmp_path / "parts.py").write_text(PARTS.format(**usual | changes))
        importlib.invalidate_caches()
        monkeypatch.setattr(progress, "listener", Compiles())
        try:
            return importlib.import_module("user").answer(10), progress.listener.happened
        finally:
            del sys.modules["user"], sys.modules["parts"]

    return afresh


def test_code_is_compiled_again_when_anything_in_it_has_changed(answer):
    assert answer() == (21, True)
    assert answer() == (21, False)
    assert answer(shift=5) == (25, True)
    assert answer(entry=7) == (28, True)
    assert answer(factor=3) == (31, True)
    assert answer(manner="vectorised") == (21, True)
    assert answer() == (21, False)


DAMAGE = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: content[:600] + bytes(512) + content[1112:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_once(answer, tmp_path, damage):
    answer()
    (path,) = (tmp_path / "cache").rglob("*.nbc")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert answer() == (21, True)
    assert answer() == (21, False)


def test_kernels_run_where_numbas_insides_have_moved(answer, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotter.base.kernel_cache", None)
    numba.config.reload_config()
    assert answer() == (21, True)
    assert answer() == (21, False)
    assert answer(shift=5) == (25, True)
