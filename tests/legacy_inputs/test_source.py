import io
import sys

import pytest

from legacy_inputs import limits
from legacy_inputs.source import Source
from plotter.errors import InputError
from tests.support.saved_as import SAVED_AS

TEXT = "Würfel, 30°\n\n1 2 3\n"


@pytest.mark.parametrize("way", SAVED_AS)
def test_lines_keep_their_words_and_numbers_however_they_were_saved(way):
    lines = Source("a", SAVED_AS[way](TEXT)).lines
    assert [line.rstrip() for line in lines[:3]] == TEXT.splitlines()
    assert not any(lines[3:])


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-32"),
        TEXT.encode("utf-16") + b"\x1a",
        TEXT.encode("utf-16") + bytes(7),
        TEXT.replace("\n", "\r\r\n").encode(),
        bytes(100) + TEXT.encode(),
        TEXT.encode() + b"\x1aleft in memory",
    ],
)
def test_rarer_encodings_and_padding_give_the_same_text(data):
    assert Source("a", data).text == TEXT


def test_the_head_of_a_large_file_is_whole_lines_of_its_text():
    for encoding in ("utf-8", "utf-16"):
        source = Source("a", ("ééé\r\n" * 30_000).encode(encoding))
        assert set(source.head.splitlines(keepends=True)) == {"ééé\n"}


def test_a_suffix_ignores_case_and_version():
    source = Source("disk/OBJECT.DAT;12", b"")
    assert (source.stem, source.suffix) == ("OBJECT", ".dat")


def test_what_cannot_be_opened_is_named_with_its_cause(tmp_path):
    for path in (tmp_path / "missing.obj", tmp_path, "", "a\0b"):
        with pytest.raises(InputError, match="cannot be read: "):
            Source.open(path)


def test_standard_input_is_read_only_up_to_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.Limit(5, "bytes"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"12345")))
    assert Source.open("-").data == b"12345"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"123456")))
    with pytest.raises(InputError, match="standard input: 6 bytes are past the limit of 5"):
        Source.open("-")
