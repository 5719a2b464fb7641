import numpy as np
import pytest
from fortranformat import FortranRecordReader
from hypothesis import given
from hypothesis import strategies as st

from legacy_inputs.meshes.object_dat import write_object_dat
from plotter.errors import InputError, MasklineError
from plotter.model import Model
from plotter.shapes import cylinder, lattice
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import PYRAMID, TEXTS, polygons, read_as, volume

VERTICES = "0 0 0\n2.5 0 0\n2.5 1.5 0\n0 1.5 0\n1.25 .75 -3.125\n"
FACES = "1 4 3 2 0\n2 5 1 0\n3 5 2 0\n4 5 3 0\n1 5 4 0\n"


def columns(*rows):
    return "".join("".join(field.rjust(16) for field in row).rstrip() + "\n" for row in rows)


BLANKS = columns([], ["2.5"], ["2.5", "1.5"], ["", "1.5", "", "9."], ["1.25", ".75", "-31.25-1"])
CARDS = "".join(f"{line:72}{n:08}\n" for n, line in enumerate(TEXTS["a.dat"].splitlines(), 1))
AS_TYPED = {
    "free": f"5\n{VERTICES}5\n{FACES}",
    "commas": f"5\n{VERTICES}5\n{FACES}".replace(" ", ","),
    "commas with gaps": f"5,\n0,,0\n2.5,\n2.5,1.5\n,1.5,0\n1.25,.75,-3.125\n5\n{FACES}",
    "as the thesis prints it": "5\t\t\n"
    + "".join(f"\t{row} 0.0\t\n" for row in VERTICES.splitlines()).replace(" ", "\t")
    + f"5\t\n{FACES}".replace(" ", "\t"),
    "words beside the counts": f"5 vertices\n{VERTICES}5 faces ! clockwise\n{FACES}END\n",
    "no zeros": f"5\n{VERTICES}5\n" + FACES.replace(" 0", ""),
    "many zeros": f"5\n{VERTICES}5\n" + FACES.replace(" 0", " 0 0 0"),
    "a face on two lines": f"5\n{VERTICES}5\n" + FACES.replace("1 4 3", "1 4\n3"),
    "blank fields": f"   5\n{BLANKS}   5\n{FACES}",
    "numbered cards": CARDS,
    "wide columns": "5\n"
    + "".join(
        "".join(f"{float(word):20.6f}" for word in row.split()) + " 7" * (n % 2) + "\n"
        for n, row in enumerate(VERTICES.splitlines())
    )
    + f"5\n{FACES}",
}


@pytest.mark.parametrize("way", AS_TYPED)
def test_the_file_reads_the_same_by_column_and_retyped(way):
    for name in ("OBJECT.DAT;1", "no suffix"):
        assert polygons(read_as(name, AS_TYPED[way])) == PYRAMID


def test_numbers_that_fill_their_columns_are_told_apart():
    model = lattice(6)
    text = write_object_dat(model).decode()
    assert "1001100" in text
    assert polygons(read_as("a.dat", text)) == polygons(model)
    full = columns(*[["1234567.12345678", "7654321.12345678", "-100000.00000001"]] * 3)
    vertex = read_as("a.dat", f"   3\n{full}   1\n   1   2   3\n").vertices[0]
    assert vertex.tolist() == [1234567.12345678, 7654321.12345678, -100000.00000001]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.5 1.5 0", "2.5 1.5", "a.dat:4: z of a vertex must be a finite number, but is missing"),
        ("2.5 1.5 0", "2.5 l.5 0", "a.dat:4: y of a vertex must be a finite number"),
        ("2 5 1 0", "1 4 0 3", "a.dat:9: vertices follow the 0"),
        ("2 5 1 0", "2 5 0", "a.dat:9: a face needs 3 vertices"),
        ("2 5 1 0", "2 5 10000 0", "a.dat:9: face uses vertex 10000"),
        ("0 1.5 0\n", "", "a.dat:6: y of a vertex"),
    ],
)
def test_a_slip_in_retyping_is_placed(old, new, message):
    with pytest.raises(InputError, match=message):
        read_as("a.dat", AS_TYPED["free"].replace(old, new), "object-dat")


@given(st.lists(st.floats(-1e99, 1e99), min_size=9, max_size=9))
def test_fortran_reads_what_is_written_and_so_do_we(numbers):
    model = Model(np.reshape(numbers, (3, 3)), [[0, 1, 2]])
    lines = write_object_dat(model).decode().splitlines()
    theirs = [FortranRecordReader("(3F16.0)").read(line) for line in lines[1:4]]
    assert np.allclose(theirs, model.vertices, rtol=1e-7, atol=0)
    assert FortranRecordReader("(4I4)").read(lines[5]) == [1, 3, 2, 0]
    assert read_as("a.dat", "\n".join(lines)).vertices.tolist() == theirs


@pytest.mark.parametrize(("sides", "faces"), [(20, 22), (21, 21 + 2 * 19)])
def test_only_a_face_too_long_for_its_line_is_cut(sides, faces):
    model = cylinder(1, 2, sides)
    back = read_as("a.dat", write_object_dat(model))
    assert len(back.faces) == faces
    assert volume(back) == pytest.approx(volume(model))


def test_a_model_too_large_for_four_columns_is_refused():
    with pytest.raises(MasklineError, match="9,999 vertices, but the model has 10,648"):
        write_object_dat(lattice(11))


def test_a_fuzzed_file_in_any_style_is_read_or_refused():
    assert fuzz(lambda source: read_as("a", source.data, "object-dat"), AS_TYPED.values())
