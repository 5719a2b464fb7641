import errno
import subprocess
import sys
from pathlib import Path

import pytest

import maskline
from devices.files import write_file, write_files, written_together
from devices.tables import CsvTable
from devices.targets import Targets
from devices.writers import WRITERS, listed_suffixes
from legacy_inputs.formats import FORMATS
from plotter.errors import MasklineError
from plotter.shapes import lattice


def test_every_entry_of_both_tables_names_functions_that_exist():
    from pkgutil import resolve_name

    assert all(callable(resolve_name(one.function)) for one in WRITERS if one.function)
    assert all(callable(one._function(verb)) for one in FORMATS for verb in ("is", "read"))


def test_loading_imports_neither_application():
    code = "import sys, maskline.loading; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"maskline.hull" not in loaded
    assert b"maskline.aircraft" not in loaded


def test_the_earlier_kind_has_a_shared_suffix():
    assert Targets.checked(["a.dat"], "model", "drawing").formats == {"object-dat"}
    assert Targets.checked(["a.DAT"], "drawing", "model").formats == {"draw-dat"}
    assert listed_suffixes("model", "table") == ".obj, .stl, .dat or .csv"


def test_a_subject_is_made_only_if_a_file_takes_it(tmp_path):
    targets = Targets.checked([tmp_path / "a.csv"], "table", "chart")
    targets.write(table=lambda: CsvTable(["x"], [[1]]), chart=lambda: 1 / 0)
    assert (tmp_path / "a.csv").read_text() == "x\n1\n"


def test_a_later_failure_keeps_back_the_earlier_files(tmp_path):
    def work():
        with written_together():
            write_file(tmp_path / "a.svg", b"a")
            raise MasklineError("no")

    with pytest.raises(MasklineError):
        work()
    assert not list(tmp_path.iterdir())


def test_a_refused_rename_puts_the_old_files_back(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"old")
    replace = Path.replace

    def refusing(draft, target):
        if target.name == "c":
            raise OSError(errno.EBUSY, "busy")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(MasklineError, match="busy"):
        write_files({tmp_path / name: b"new" for name in "abc"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old"}


def test_two_outputs_cannot_share_a_file(tmp_path):
    (tmp_path / "b").symlink_to(tmp_path / "a")
    with pytest.raises(MasklineError, match="two different outputs"):
        write_files({tmp_path / "a": b"one", tmp_path / "b": b"two"})


def test_a_model_is_saved_from_python(tmp_path):
    model, paths = lattice(2), [tmp_path / name for name in ("a.obj", "a.stl", "a.dat")]
    maskline.save(model, *paths)
    for path in paths:
        assert maskline.load(path).bounds == pytest.approx(model.bounds)
    with pytest.raises(MasklineError, match=r"must be one of \.obj"):
        maskline.save(model, tmp_path / "a.svg")
    with pytest.raises(MasklineError, match="takes a Drawing or a Model"):
        maskline.save("a.obj", tmp_path / "a.svg")
