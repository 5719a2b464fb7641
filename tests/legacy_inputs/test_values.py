import numpy as np
import pytest

from legacy_inputs.source import Source
from legacy_inputs.values import read_values
from plotter.errors import InputError
from tests.support.fuzzing import fuzz

TABLE = "face,Cp\n1,0.5\n2,-1.25\n3,2\n"


def read(text, column=None, encoding="utf-8"):
    numbers, heading = read_values(Source("cp.csv", text.encode(encoding)), column)
    return numbers.tolist(), heading


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize(
    ("text", "column"),
    [
        (TABLE, "cp"),
        (TABLE.replace("\n", "\r") + "\x1a", "2"),
        ("Run 7, 3°\n\n" + TABLE, "Cp"),
        ("face;Cp\r\n1;0,5\r\n\r\n2;-1,25\r\n3;2\r\n", "Cp"),
        ("face\tCp\n1\t5D-1\n2\t-1.25  \n3\t2\n", "Cp"),
        ("Cp\n0.5\n-1.25\n2\n", None),
        ("Cp\n0,5\n-1,25\n2\n", None),
        ("Wing pressures\nCp\n0.5\n-1.25\n2\n", None),
    ],
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(text, column, encoding):
    assert read(text, column, encoding) == ([0.5, -1.25, 2], "Cp")


def test_a_heading_may_have_blanks_in_it():
    assert read("Wall thickness (mm)\n1\n2\n3\n") == ([1, 2, 3], "Wall thickness (mm)")


def test_a_gap_has_no_value():
    assert np.isnan(read("nan\n1\nNaN\n")[0]).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (TABLE, None, "2 columns: give --column, one of 'face', 'Cp'"),
        (TABLE, "Mach", "no column 'Mach'"),
        ("1\n2\nabc\n", None, "line 3"),
        ("1x\n2\n3\n", None, "line 1"),
        ("Cp\n", None, "holds no"),
    ],
)
def test_a_fault_is_named(text, column, message):
    with pytest.raises(InputError, match=message):
        read(text, column)


def test_fuzzed_tables_are_read_or_refused():
    assert fuzz(lambda source: read_values(source, "1"), [TABLE, "1\n2\nnan\n"], name="cp.csv") > 0
