import pytest
from fortranformat import FortranRecordReader, FortranRecordWriter
from hypothesis import given
from hypothesis import strategies as st

from legacy_inputs.fields import Card, Stream, real, split_numbers
from legacy_inputs.source import Source
from plotter.errors import InputError
from tests.support.fuzzing import fuzz


def card(text):
    return Card(Source("a", text.encode()), 1)


def stream(text, **options):
    return Stream(Source("a", text.encode()), **options)


@pytest.mark.parametrize("word", ["nan", "inf", "1e999", "1_0", "٣", "", ".", "1e", "0x10", "1-2"])
def test_only_a_plain_finite_number_has_a_value(word):
    assert real(word) is None


@given(
    st.lists(st.floats(-999, 999), min_size=3, max_size=3),
    st.sampled_from(["F12.7", "E12.5", "D12.5", "F12.0"]),
)
def test_columns_are_read_as_fortran_reads_them(numbers, layout):
    line = FortranRecordWriter(f"(3{layout})").write(numbers)
    assert card(line).reals(3, 12, "x") == FortranRecordReader("(3F12.0)").read(line)


def test_implied_points_bare_exponents_blanks_and_commas_follow_the_dec_rules():
    assert card("   12345    12.5   2.5+2").reals(4, 8, "x", decimals=3) == [12.345, 12.5, 250, 0]
    assert card("4,-12,,7").integers(4, 5, "n") == [4, -12, 0, 7]


def test_numbers_that_touch_are_parted_but_exponents_are_not():
    assert split_numbers("1.5-2.5E-01-.3, 4;5") == ["1.5", "-2.5E-01", "-.3", "4", "5"]


@pytest.mark.parametrize(
    "text", ["0.5 0.5\n\n0.5 250", "3*.5, 2.5D2 /", "0,5;0,5\n0,5;250", ".5 .5 ! 9\n.5 2.5+2"]
)
def test_a_stream_gives_the_same_values_however_they_are_laid_out(text):
    values = stream(text, comments="!")
    assert values.reals(4, "x").tolist() == [0.5, 0.5, 0.5, 250]
    assert values.at_end()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2000000000 1", "a:1: the count is 2,000,000,000, but the whole file"),
        ("1\n2000000000*1", "a:2: 2,000,000,000 repeated values are past the limit"),
        ("2\n1,,2", "a:2: a value is missing"),
        ("2\n1", "a:2: the file ends before a height"),
    ],
)
def test_a_stream_refuses_what_the_file_cannot_hold(text, message):
    values = stream(text)
    with pytest.raises(InputError, match=message):
        values.reals(values.count("the count"), "a height")


def test_fuzzed_cards_and_streams_are_read_or_refused():
    def read(source):
        Card(source, 1).integers(2, 3, "n"), Card(source, 2).reals(3, 5, "x")
        values = Stream(source, first_line=3, comments="!")
        values.reals(values.count("n"), "x"), values.at_end()

    assert fuzz(read, ["  1 22\n  1.5 2.D1,3\n4 ! n\n2*1.5, 3.-4. /\n"])
