import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# The first example of a property pays for compiling its kernels.
settings.register_profile("seeded", deadline=None, derandomize=True, database=None)
settings.load_profile("seeded")
os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would slow the other workers


def lacking(reason):
    """Skip the test; but in CI, where nothing may be lacking, fail it."""
    (pytest.fail if os.environ.get("MASKLINE_REQUIRE_ORACLES") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of other people's real files, which is not part of this repository."""
    if not SHARED_DATA.is_dir():
        lacking("the sample files of ../shared/data are absent")
    return SHARED_DATA


@pytest.fixture(scope="session")
def oracle():
    """`oracle("hp2xx")` is that program's path."""

    def find(program):
        return shutil.which(program) or lacking(f"{program} is not installed")

    return find


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def refusal(self):
        """The one line of a user's error."""
        assert self.status == 2
        assert len(self.err.splitlines()) == 1, self.err
        return self.err


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """`run("draw", path, "-o", "a.svg")` runs the command in an empty folder."""
    from maskline.cli import main

    monkeypatch.chdir(tmp_path)

    def run_command(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        lines = [line for line in err.splitlines(keepends=True) if "compiling for" not in line]
        return Outcome(status, out, "".join(lines))

    return run_command
