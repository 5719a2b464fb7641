import numpy as np
import pytest
from scipy.io import FortranFile

from fixedpoint import Real
from legacy_inputs.draw_dat import TRAILER, is_draw_dat, read_draw_dat, write_draw_dat
from legacy_inputs.source import Source
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import InputError, MasklineError
from tests.support.fuzzing import fuzz

FACTS = dict(zip(TRAILER, (13.875, 1057, 4095, 64, 48, 4), strict=True))


def drawing_of(count):
    segments = np.random.default_rng(count).normal(size=(count, 2, 2))
    return Drawing((Layer("visible", Strokes.from_segments(segments)),), facts=FACTS)


def read(data):
    return read_draw_dat(Source("DRAW.DAT", data))


@pytest.fixture
def todays_file(tmp_path):
    """As the listing writes it under a modern compiler, with stale numbers after the zeros."""
    with FortranFile(tmp_path / "DRAW.DAT", "w") as file:
        file.write_record(np.r_[2.5, 0, 0, 0, 1, 2, 3, 4, np.zeros(4), np.ones(48)].astype("<f4"))
        file.write_record(np.array(list(FACTS.values()), "<f4"))
    return (tmp_path / "DRAW.DAT").read_bytes()


@pytest.mark.parametrize(("count", "records"), [(0, 1), (13, 1), (14, 2), (28, 2), (29, 3)])
def test_records_are_laid_out_as_in_the_listing_and_read_back(count, records):
    drawing = drawing_of(count)
    data = write_draw_dat(drawing)
    reals = [Real.from_bytes(data[n : n + 4]).value for n in range(0, len(data), 4)]
    assert len(reals) == 60 * records + 6
    assert np.allclose(reals[: 8 + 4 * count], [1, 0, 0, 0, *drawing.segments().flat, 0, 0, 0, 0])
    assert reals[-6:] == list(FACTS.values())
    assert is_draw_dat(Source("x", data))
    assert read(data).facts == FACTS
    assert np.allclose(read(data).segments(), drawing.segments(), rtol=1e-7, atol=0)


def test_a_dot_at_the_origin_does_not_end_the_drawing():
    drawing = read(write_draw_dat(Drawing.from_segments([[[0, 0], [0, 0]], [[1, 2], [3, 4]]])))
    assert (len(drawing.segments()), drawing.facts) == (2, {})


@pytest.mark.parametrize("padding", [b"\0" * 247, b"\x1a" * 8])
def test_padding_to_a_whole_block_is_no_fault(padding):
    assert read(write_draw_dat(drawing_of(3)) + padding).facts == FACTS


def test_the_file_of_a_modern_compiler_is_read(todays_file):
    assert is_draw_dat(Source("x", todays_file))
    assert read(todays_file).segments().tolist() == [[[1, 2], [3, 4]]]
    assert read(todays_file).facts == FACTS


def test_a_file_that_is_cut_anywhere_or_runs_on_is_refused():
    data = write_draw_dat(drawing_of(20))
    for damaged in (*(data[:size] for size in range(len(data))), data + data):
        with pytest.raises(InputError, match=r"DRAW\.DAT"):
            read(damaged)


@pytest.mark.parametrize("size", [1e39, 1e-39])
def test_a_drawing_beyond_the_reals_is_refused(size):
    with pytest.raises(MasklineError, match="cannot hold"):
        write_draw_dat(Drawing.from_segments([[[0, 0], [size, size]]]))


def test_fuzzed_files_are_read_or_refused(todays_file):
    samples = [write_draw_dat(drawing_of(20)), todays_file]
    assert fuzz(lambda source: (is_draw_dat(source), read_draw_dat(source)), samples) > 0
