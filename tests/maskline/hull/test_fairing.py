import numpy as np
import pytest

from devices.refresh.events import Key, PointerMove, Press, Release
from maskline.hull import load_hull
from maskline.hull.editor import HullEditor
from plotter.errors import MasklineError
from plotter.splines.fairing import roughness
from tests.support.hulls import T, example, fine_points, hull_of, table, wigley, wigley_breadth


def test_fairing_takes_noise_off_a_fair_hull():
    chance = np.random.default_rng(0)

    def noisy(x, z):
        return wigley_breadth(x, z) and wigley_breadth(x, z) + chance.uniform(-0.02, 0.02)

    def error(hull):
        x, y, z = fine_points(hull, 60, 40).reshape(-1, 3).T
        return np.std(y - np.vectorize(wigley_breadth)(x, z))

    rough = hull_of(table(noisy, np.linspace(-50, 50, 21), np.linspace(0, T, 11)))
    fair = rough.faired(0.03)
    assert roughness(fair.surface) < roughness(rough.surface) / 3
    assert error(fair) < 0.8 * error(rough)


@pytest.mark.parametrize("within", [0.002, 0.02, 0.2])
def test_fairing_keeps_its_tolerance_and_the_flats(within):
    hull = example("coaster.csv")
    before, after = fine_points(hull), fine_points(hull.faired(within))
    assert 0 < np.linalg.norm(after - before, axis=2).max() <= within * (1 + 1e-9)
    assert after[..., 1].min() >= 0
    assert after[..., 1][before[..., 1] >= 5.5] == pytest.approx(5.5, abs=1e-9)
    assert after[..., 2][before[..., 2] == 0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("view", "move"), [("xy", (0.1, 0.2, 0)), ("yz", (0, 0.1, 0.2)), ("zx", (0.2, 0, 0.1))]
)
def test_a_vertex_moves_only_in_the_plane_of_its_view(view, move):
    change = wigley().moved((5, 4), (0.1, 0.2), view).surface.net - wigley().surface.net
    assert change[5, 4] == pytest.approx(move)
    assert np.count_nonzero(change) == 2


def test_a_vertex_cannot_cross_the_centre_line():
    with pytest.raises(MasklineError, match=r"vertex \(5, 4\) is across the centre line"):
        wigley().moved((5, 4), (0, -9, 0))


@pytest.mark.parametrize(("key", "still"), [("1", 2), ("2", 0), ("3", 1)])
def test_the_light_pen_drags_a_vertex_with_undo_redo_and_save(key, still, tmp_path):
    editor = HullEditor(wigley(), tmp_path / "a.hull")
    editor.handle(Key(key))
    start = editor.viewport.to_screen(editor.places()[editor.vertex])
    end, before = tuple(start + 12), editor.trace().segments()
    for event in (Press(tuple(start), True), PointerMove(end), Release(end)):
        editor.handle(event)
    moved = editor.hull
    assert editor.viewport.to_screen(editor.places()[editor.vertex]) == pytest.approx(end)
    assert not (moved.surface.net - wigley().surface.net)[..., still].any()
    assert not np.array_equal(editor.trace().segments(), before)
    editor.handle(Key("u"))
    assert editor.hull is wigley()
    editor.handle(Key("y"))
    editor.handle(Key("s"))
    assert np.array_equal(load_hull(tmp_path / "a.hull").surface.net, moved.surface.net)


def test_unsaved_changes_are_not_dropped_without_a_warning(tmp_path):
    editor = HullEditor(example("coaster.csv"), tmp_path / "a.hull")
    editor.handle(Key("a"))
    editor.handle(Key("q"))
    assert "not saved" in editor.message
