import io
import zipfile

import openpyxl
import pytest

from legacy_inputs import limits
from legacy_inputs.source import Source
from legacy_inputs.tables import read_table
from plotter.errors import InputError
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import zipped
from tests.support.saved_as import SAVED_AS

CSV = "côté,0,0.5,1.25\n0,0,1.5,2\n10,0.25,,3\n"
VALUES = [[None, 0, 0.5, 1.25], [0, 0, 1.5, 2], [10, 0.25, None, 3]]
SEMICOLONS = CSV.replace(",", ";").replace(".", ",")
AS_TYPED = {
    "semicolons and decimal commas": SEMICOLONS,
    "declared": "sep=;\n" + SEMICOLONS,
    "tabs": CSV.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "quoted decimal commas": '"' + SEMICOLONS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "blanks after commas": CSV.replace(",", ", "),
    "a title": "Offsets, in metres\n\n" + CSV,
    "a padded title": "Hull 12,,,\n,,,\n" + CSV,
    "empty rows and columns": "".join(f",{line},,\n,,,,,,\n" for line in CSV.splitlines()),
    "notes": '# 1,2,3 "x\n' + CSV + "# the end\n",
    "D exponents": CSV.replace("1.25", "0.125D+01"),
}


def values(data, sheet=None):
    return [[cell.value for cell in row] for row in read_table(Source("a", data), sheet).rows]


def workbook(rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes about the hull", 1980])
    sheet = book.create_sheet("Offsets")
    for row in rows:
        sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


BOOK = workbook([["Hull 12"], [], *([None, *row] for row in VALUES)])


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_is_the_same_however_it_was_saved(way):
    assert values(SAVED_AS[way](CSV)) == VALUES


@pytest.mark.parametrize("way", AS_TYPED)
def test_a_table_is_the_same_however_it_was_typed(way):
    assert values(AS_TYPED[way].encode()) == VALUES


def test_a_row_that_ends_early_is_told_from_one_with_an_empty_cell():
    rows = read_table(Source("a", b"1,2,3\n1,2,\n1,2\n")).rows
    assert [row[2].padding for row in rows] == [False, False, True]


def test_a_row_that_begins_with_a_spreadsheets_error_is_not_dropped_as_a_note():
    assert values(b"1,2\n#DIV/0!,3\n# note\n") == [[1, 2], [None, 3]]


def test_words_above_a_single_column_do_not_make_it_several():
    assert values(b"Run 12, June\ncp at Mach 2\n1\n2\n3\n") == [[None], [None], [1], [2], [3]]


def test_a_mark_that_may_be_for_thousands_is_not_guessed():
    cell = read_table(Source("a", b'x,1.5\n2,"1,250"\n')).rows[1][1]
    with pytest.raises(InputError, match=r"line 2, column 2: the comma .* decimals or thousands"):
        cell.number("a height")


def test_a_workbook_gives_the_sheet_with_most_numbers_or_the_one_named():
    assert values(BOOK) == VALUES
    assert values(BOOK, "Sheet") == [[None, 1980]]


def test_a_formula_with_no_stored_value_does_not_pass_for_a_gap():
    cell = read_table(Source("a", workbook([[1, 2], [3, "=A1+1"]]))).rows[1][1]
    with pytest.raises(InputError, match=r"sheet 'Offsets', cell B2: .* '=A1\+1'"):
        cell.number("a height")


def test_a_workbook_that_swells_past_the_limit_is_not_unpacked():
    with pytest.raises(InputError, match="once unpacked, are past the limit"):
        values(zipped({"xl/workbook.xml": bytes(limits.WORKBOOK_BYTES.most + 1)}))


def test_fuzzed_tables_are_read_or_refused():
    assert fuzz(read_table, AS_TYPED.values())


def test_fuzzed_workbooks_are_read_or_refused():
    with zipfile.ZipFile(io.BytesIO(BOOK)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet2.xml"
    assert fuzz(lambda xml: values(zipped(members | {name: xml.data})), [members[name]], rounds=40)
