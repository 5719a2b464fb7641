import copy
import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import devices
import plotter
from maskline.cli.compile import JOBS, rehearse
from plotter.base import first_run
from plotter.base.compiled import kernel
from plotter.base.first_run import Kernel
from plotter.base.uncompiled import OutOfTime, run_uncompiled
from tests.support.folders import EXAMPLES

SCRATCH = {"_match": 2, "_number_rows": 1}  # tables of hashes, which wrap only in machine code


def are_same(one, other):
    if isinstance(one, tuple):
        return all(map(are_same, one, other))
    return np.array_equal(one, other, equal_nan=np.asarray(one).dtype.kind == "f")


def test_compile_calls_every_kernel_and_plain_python_gives_the_same_numbers(monkeypatch):
    calls = {}

    def both(self, *arguments):
        calls[self] = calls.get(self, 0) + 1
        if not self.can_run_plain or calls[self] > 4:
            return self.compiled(*arguments)
        copies, name = list(copy.deepcopy(arguments)), self.py_func.__name__
        result = run_uncompiled(self.py_func, tuple(copies), 600)
        assert are_same(result, self.compiled(*arguments)), name
        differ = {at for at, one in enumerate(arguments) if not are_same(one, copies[at])}
        assert differ <= {SCRATCH.get(name)}, name
        return result

    monkeypatch.setattr(Kernel, "__call__", both)
    monkeypatch.setattr("plotter.base.compiled.thread_count", lambda: 1)
    rehearse(JOBS)
    modules = (
        import_module(one.name)
        for package in (plotter, devices)
        for one in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    )
    every = {value for one in modules for value in vars(one).values() if isinstance(value, Kernel)}
    assert sorted(one.py_func.__name__ for one in every - calls.keys()) == []


@kernel
def _awkward(values, found):
    for row in range(len(values)):
        for _ in range(row, row + 3):
            found[row] = 1 / values[row] + ~(values[row] > 0)


def test_plain_python_divides_and_inverts_as_machine_code_does_or_changes_nothing():
    values, found = np.array([0.0, -0.0, 2.0, -2.0]), np.zeros(4)
    run_uncompiled(_awkward.py_func, (values, found), 600)
    assert found.tolist() == [np.inf, -np.inf, 0.5, 0.5]
    found = np.zeros(1000)
    with pytest.raises(OutOfTime):
        run_uncompiled(_awkward.py_func, (np.ones(1000), found), 0)
    assert not found.any()


def test_a_first_drawing_compiles_nothing_and_is_the_same_drawing(run, tmp_path):
    words = ["draw", str(EXAMPLES / "bracket.obj"), "--fuse", "--hidden", "dashed", "-o"]
    patient = "import plotter.base.first_run as f; f.SECONDS_A_PROCESS = f.SECONDS_IN_ALL = 600"
    command = [sys.executable, "-c", f"{patient}; from maskline.cli import run; run()", *words]
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run([*command, "plain.json"], env=cold, capture_output=True, check=True)
    assert not done.stderr and not list(tmp_path.rglob("*.nbc"))
    assert float(next(tmp_path.rglob("uncompiled-seconds")).read_text()) > 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(first_run._process, "is_compiling", True)
        run(*words, "compiled.json")
    assert Path("plain.json").read_bytes() == Path("compiled.json").read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the processes in /proc")
@pytest.mark.parametrize("ending", ["pass", "os._exit(0)"])
def test_the_processes_that_share_the_compiling_end_with_the_first(tmp_path, ending):
    code = (
        "import os; from plotter.base import sharing as s; s.start('plotter.rehearsal');"
        f"print(*(one.pid for one in s._others), flush=True); {ending}"
    )
    folders = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
    env = os.environ | folders | {"NUMBA_NUM_THREADS": "2"}
    (pid,) = subprocess.check_output([sys.executable, "-c", code], env=env).split()
    waiting = f"while grep -qs 'State:.[RSD]' /proc/{int(pid)}/status; do sleep 0.1; done"
    subprocess.run(["sh", "-c", waiting], check=True, timeout=60)
    assert not list(tmp_path.rglob("*.nbc")) and not list(tmp_path.glob("maskline-*"))
