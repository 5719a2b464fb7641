import numpy as np
import pytest
from scipy.spatial import ConvexHull

from maskline import InputError
from maskline.robot import load_scene
from tests.support.fuzzing import fuzz
from tests.support.robots import CRANE, EXAMPLES, parts_of, scene_of
from tests.support.saved_as import SAVED_AS

# Figure 1 of the thesis, whose sides list their lines in no order of travel.
OPEN_BOX = """\
object bin
point 1 -1 1 1
point 2 -1 1 -1
point 3 1 1 -1
point 4 1 1 1
point 5 -1 -1 1
point 6 -1 -1 -1
point 7 1 -1 -1
point 8 1 -1 1
line 1 1 2
line 2 2 3
line 3 3 4
line 4 4 1
line 5 1 5
line 6 5 6
line 7 2 6
line 8 6 7
line 9 3 7
line 10 7 8
line 11 4 8
line 12 8 5
side 1 5 6 7
side 2 7 8 9
side 3 9 10 11
side 4 11 12 5
side 6 8 10 12
"""


def bounds_of(text, **pose):
    return scene_of(text).model(pose).bounds


def test_a_side_is_the_loop_of_its_lines():
    model = scene_of(OPEN_BOX).model()
    assert (len(model.vertices), len(model.faces), len(model.lines)) == (8, 5, 0)
    for corners in (model.vertices[face] for face in model.faces):
        assert np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1).tolist() == [2] * 4


def test_a_line_on_no_side_is_a_wire():
    assert [list(line) for line in scene_of(OPEN_BOX + "line x 1 7").model().lines] == [[0, 6]]


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("box a size 2 4 6", [[-1, -2, -3], [1, 2, 3]]),
        ("BOX a From 1 0 3 To 0 2D0 0 at 1 1 1", [[1, 1, 1], [2, 3, 4]]),
        ("box a from 0 0 0 to 1 2 3 rotate 90 0 90", [[0, 0, 0], [3, 1, 2]]),
        ("cylinder a radius 2 height 5", [[-2, -2, 0], [2, 2, 5]]),
        ("sphere a radius 2 at 0 0 2", [[-2, -2, 0], [2, 2, 4]]),
        (OPEN_BOX + "scene\npart a object bin scale 3", [[-3, -3, -3], [3, 3, 3]]),
        (OPEN_BOX + "scene\nplace bin at 1 1 1", [[0, 0, 0], [2, 2, 2]]),
    ],
)
def test_parts_stand_where_they_are_put(text, bounds):
    assert bounds_of(text) == pytest.approx(np.array(bounds), abs=1e-12)


@pytest.mark.parametrize("text", ["sphere a radius 2", "cylinder a radius 2 height 8 at 0 0 -4"])
def test_facets_hold_the_whole_of_a_round_part(text):
    nearest_facet = -ConvexHull(scene_of(text).model().vertices).equations[:, 3].max()
    assert nearest_facet == pytest.approx(2, abs=1e-12)


def test_joints_carry_all_that_hangs_from_them():
    assert bounds_of(CRANE, swing=180, lift=300).tolist() == [[-200, -10, -100], [10, 110, 310]]


def test_files_are_found_beside_the_scene_and_converted_to_its_unit(tmp_path):
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts/tip.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    (tmp_path / "crane.scene").write_text(CRANE)
    (tmp_path / "cell.scene").write_text(
        "units cm\ninclude crane.scene as one\ninclude crane.scene as two at 0 0 100\n"
        'model tip file "my parts\\tip.obj" units m on two.bar\nstart two.lift 25\n'
    )
    scene = load_scene(tmp_path / "cell.scene")
    assert list(scene.joints) == ["one.lift", "one.swing", "two.lift", "two.swing"]
    assert scene.joints["one.lift"].high == pytest.approx(30)
    assert scene.model().bounds[1] == pytest.approx([100, 100, 126])


def test_one_figure_or_object_can_be_picked():
    assert list(load_scene(EXAMPLES / "cell.scene", only="tray").solids) == ["tray"]
    assert len(load_scene(EXAMPLES / "arm.scene", only="claw").model().faces) == 5


@pytest.mark.parametrize("saved", SAVED_AS.values(), ids=SAVED_AS)
def test_a_scene_reads_alike_however_it_was_saved(saved):
    text = CRANE.replace("post", "pôteau")
    assert parts_of(scene_of(saved("Cell 4\n\n" + text))) == parts_of(scene_of(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "test.scene: the scene is empty"),
        ("maskline-scene 2", ":1: this is version 2, .* upgrade"),
        ("maskline-program 1", "not a maskline-scene"),
        ("\nboxx a", ":2: no statement is named 'boxx'; did you mean box"),
        ("box a size 1 2", "size takes 3 values"),
        ("box a size 1 2 1,5", "must be a finite number, but is '1,5'"),
        ("box a size 1 2 0", "size must be above 0"),
        ("box a size 1 2 1e30", "past the limit"),
        ("box a from 0 0 0", "either"),
        ("box a size 1 1 1 from 0 0 0", "either"),
        ('box "a size', "quotation mark"),
        ("box \x03 size 1 1 1", "printable"),
        ("cylinder a radius 1", "needs its height"),
        ("cylinder a radius 1 height 1 sides 1e9", "from 3 to 1024"),
        ("model a file absent.stl", ":1: .*absent.stl: cannot be read"),
        ("include test.scene", "includes itself"),
        ("turn a axis 0 0 1", "turn belongs under figure"),
        ("box a size 1 1 1\nunits m", "units must come once"),
        ("figure f\nturn a axis 0 0 0", ":2: the axis has no direction"),
        ("figure f\nturn a axis 0 0 1\nturn b axis 0 1 0", "has a joint already"),
        ("figure f\nturn a axis 0 0 1 limits 5 -5", "lower limit comes first"),
        (CRANE + "place crane", ":12: there is already a link 'mast': add `as NAME`"),
        (CRANE + "ignore bar psot", "no link is named 'psot'"),
        (CRANE + "start swing 201", "its limits are -120° and 200°"),
        (OPEN_BOX + "side 1 2 3", "does not close: point '1' is on 1"),
        (OPEN_BOX + "side 1 2 3 4 6 8 10 12", "one loop"),
        (OPEN_BOX + "line x 1 9", "no point is named '9'"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        scene_of(text)


def test_files_that_multiply_each_other_are_stopped(tmp_path):
    (tmp_path / "0.scene").write_text("box a size 1 1 1")
    for n in range(1, 40):
        (tmp_path / f"{n}.scene").write_text(
            f"include {n - 1}.scene as a\ninclude {n - 1}.scene as b"
        )
    with pytest.raises(InputError, match="links are past the limit"):
        load_scene(tmp_path / "39.scene")


def test_fuzzed_scenes_are_read_or_refused():
    cell = (EXAMPLES / "cell.scene").read_text().replace("include arm.scene", "")
    samples = [
        CRANE + "ignore bar post\nstart swing 5\n",
        (EXAMPLES / "arm.scene").read_text(),
        cell,
    ]
    assert fuzz(lambda source: scene_of(source.data).model(), samples, rounds=150)
