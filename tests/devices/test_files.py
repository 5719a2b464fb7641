import errno
import os
import stat
from pathlib import Path

import pytest

from devices.files import check_writable, write_file, write_files
from plotter.errors import MasklineError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs modes, links and pipes")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.svg").write_bytes(b"old")
    return tmp_path / "old.svg"


def contents_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_are_replaced_and_no_draft_is_left(old, tmp_path):
    write_files({old: b"one", tmp_path / "new.png": b"two"})
    assert contents_of(tmp_path) == {"old.svg": b"one", "new.png": b"two"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent/a.svg", "no folder"), (".", "a folder"), ("a\0.svg", "NUL"), ("a" * 300, "")],
)
def test_one_bad_name_leaves_every_file_as_it_was(old, tmp_path, name, cause):
    with pytest.raises(MasklineError, match=f"cannot be written: .*{cause}"):
        write_files({old: b"new", tmp_path / name: b"new"})
    assert contents_of(tmp_path) == {"old.svg": b"old"}


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(errno.ENOSPC, "No space"), MasklineError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_write_that_stops_halfway_changes_nothing(old, tmp_path, monkeypatch, fault, raised):
    write_bytes = Path.write_bytes

    def stopping(path, content):
        write_bytes(path, content[:4])
        if len(content) > 4:
            raise fault

    monkeypatch.setattr(Path, "write_bytes", stopping)
    with pytest.raises(raised):
        write_files({old: b"new", tmp_path / "new.png": b"too long"})
    assert contents_of(tmp_path) == {"old.svg": b"old"}


def test_a_dash_is_standard_output(capsysbinary):
    write_file("-", b"\x00\n")
    assert capsysbinary.readouterr().out == b"\x00\n"


@posix_only
def test_a_link_is_written_through_and_the_mode_is_kept(old, tmp_path):
    old.chmod(0o640)
    (link := tmp_path / "link.svg").symlink_to(old)
    write_file(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


@posix_only
def test_a_named_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.hpgl")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(pipe, b"IN;")
        assert reader.read() == b"IN;"
    assert pipe.is_fifo()


def test_a_protected_file_is_refused_before_any_work(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # since root may write anything
    with pytest.raises(MasklineError, match=r"old\.svg: cannot be written: permission denied"):
        check_writable(old)
