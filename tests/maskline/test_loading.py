import io
import subprocess
import sys

import pytest

from legacy_inputs.formats import FORMATS, format_of
from maskline.loading import load, load_drawing
from plotter.errors import InputError, MasklineError
from tests.support import mesh_files as files
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import PYRAMID, TEXTS, polygons

DRAWING = '{"format": "maskline-drawing", "version": 1, "layers": [{"paths": [[[0, 0], [3, 4]]]}]}'


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def test_repeated_vertices_are_welded_and_polygons_stay(saved):
    model = load(saved("a.stl", TEXTS["a.stl"]))
    assert (len(model.vertices), polygons(model)) == (5, PYRAMID)


@pytest.mark.parametrize(("name", "distinct"), [("angle_block.STL", 352), ("suzanne.ply", 505)])
def test_real_files_weld_to_their_published_counts(shared_data, name, distinct):
    assert len(load(shared_data / "meshes" / name).vertices) == distinct


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(files.binary_ply())))
    assert polygons(load("-")) == PYRAMID


@pytest.mark.parametrize("format", ["off", "OFF", ".coff"])
def test_a_named_format_settles_what_the_content_cannot(saved, format):
    path = saved("a.txt", TEXTS["a.off"].removeprefix("OFF"))
    with pytest.raises(InputError, match=r"a\.txt: the format cannot be told .* --format \(.*off"):
        load(path)
    assert polygons(load(path, format)) == PYRAMID


def test_a_damaged_file_of_a_shared_suffix_is_placed_by_the_reader_that_gets_farthest(saved):
    path = saved("OBJECT.DAT", TEXTS["a.dat"].replace("1.500000", "     NaN", 1))
    with pytest.raises(InputError, match=r"DAT:4: y of a vertex .* is not object-dat, give"):
        load(path)


def test_an_unknown_format_is_refused_with_the_known_ones(saved):
    with pytest.raises(MasklineError, match=r"no format is named 'fbx'; choose from .*obj"):
        load(saved("a.obj", TEXTS["a.obj"]), "fbx")


def test_a_drawing_and_a_model_are_not_taken_for_each_other(saved):
    assert load_drawing(saved("a", DRAWING)).strokes().pen_down_length() == 5
    with pytest.raises(InputError, match="is a flat drawing"):
        load(saved("a", DRAWING))
    with pytest.raises(InputError, match="is a 3D model"):
        load_drawing(saved("a", TEXTS["a.obj"]))


@pytest.mark.parametrize("text", ["", " \n\n", "\ufeff", "\0\0\x1a"])
def test_an_empty_file_is_called_empty(saved, text):
    with pytest.raises(InputError, match=r"a\.stl: is empty"):
        load(saved("a.stl", text))


def test_a_download_that_went_wrong_is_called_what_it_is(saved):
    with pytest.raises(InputError, match=r"a\.obj: is a web page"):
        load(saved("a.obj", "<!DOCTYPE html>\n<html>Not found</html>"))


def test_every_format_has_its_own_name_and_a_reader():
    assert len({one.name for one in FORMATS}) == len(FORMATS)
    assert all(callable(one.read) for one in FORMATS)


def test_reading_loads_no_heavy_module(saved):
    paths = [saved(name, text) for name, text in TEXTS.items()]
    script = (
        "import sys; from maskline.loading import load, read\n"
        "for path in sys.argv[1:]: (read if path.endswith('.stl') else load)(path)\n"
        "print(*{'numba', 'scipy', 'openpyxl', 'trimesh', 'rich', 'PIL'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, *paths]).split() == []


def test_no_fuzzed_file_upsets_the_telling_of_formats():
    samples = [*TEXTS.values(), DRAWING, files.binary_stl(), files.three_mf(), files.glb()]
    assert fuzz(format_of, [*samples, "IN;SP1;PU0,0;PD40,40;"])
