import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plotter.drawing import box_around
from plotter.errors import MasklineError
from plotter.sheets.lettering import LINE_PITCH, letter, text_width


def box_of(*arguments, **options):
    return box_around(letter(*arguments, **options).points)


def test_a_capital_stands_on_the_baseline_and_is_as_tall_as_asked():
    left, bottom, right, top = box_of("H", (10, 20), 5)
    assert (bottom, top) == pytest.approx((20, 25))
    assert 10 < left < right < 10 + text_width("H", 5)


@pytest.mark.parametrize(("align", "share"), [("centre", 0.5), ("right", 1.0)])
def test_alignment_moves_a_line_by_a_share_of_its_width(align, share):
    moved = letter("Plan", height=3, align=align).points - letter("Plan", height=3).points
    assert np.allclose(moved, (-share * text_width("Plan", 3), 0))


@pytest.mark.parametrize(
    ("vertical", "top"),
    [("baseline", 1), ("top", 0), ("middle", (1 + LINE_PITCH) / 2), ("bottom", 1 + LINE_PITCH)],
)
def test_lines_are_stacked_downwards(vertical, top):
    assert box_of("H\nHH", vertical=vertical)[1::2] == pytest.approx((top - 1 - LINE_PITCH, top))
    assert text_width("H\nHH") == text_width("HH")


def test_text_turns_about_its_anchor():
    x, y = letter("Up").points.T
    assert np.allclose(letter("Up", (4, 5), angle=90).points, np.c_[4 - y, 5 + x])


@pytest.mark.parametrize("accented", "éÅñüçőŠø")
def test_an_accent_adds_ink_but_no_width(accented):
    plain = dict(zip("éÅñüçőŠø", "eAnucoSo", strict=True))[accented]
    assert text_width(accented) == text_width(plain)
    assert len(letter(accented)) > len(letter(plain))


def test_an_accent_may_be_typed_apart_from_its_letter():
    assert np.array_equal(letter("e\u0301").points, letter("é").points)


def test_only_what_the_font_lacks_is_drawn_as_a_box():
    box = letter("図").points
    assert len(box) == 5
    assert not any(np.array_equal(letter(known).points, box) for known in "°×±²µΔø−½")
    assert np.array_equal(letter("a\x03b").points, letter("ab").points)


@given(st.text())
def test_any_text_gives_whole_strokes(text):
    strokes = letter(text)
    assert np.isfinite(strokes.points).all()
    assert (np.diff(strokes.offsets) >= 2).all()


def test_an_unknown_alignment_is_refused():
    with pytest.raises(MasklineError, match="aligned 'middle'"):
        letter("a", align="middle")
