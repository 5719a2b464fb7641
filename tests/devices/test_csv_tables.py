import csv
import io

import pytest

from devices.tables import csv_bytes


def cells(*values):
    text = csv_bytes(["heading"], [values]).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))[1]


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1+1", "\t=1+1", "\r=1+1"])
def test_no_name_can_be_taken_for_a_formula(name):
    assert cells(name)[0].startswith("'")


def test_numbers_keep_every_digit_and_text_stays_in_its_cell():
    row = cells(-0.1 - 0.2, -3, None, 'a,"b"\x03\né')
    assert row == ["-0.30000000000000004", "-3", "", 'a,"b"  é']
