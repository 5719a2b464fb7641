import math

import pytest

import maskline

ACROSS = '<path d="M-10 5H50"/>'


@pytest.mark.parametrize(
    ("body", "length_mm"),
    [
        (f'<svg x="30" y="30" width="20" height="20">{ACROSS}</svg>', 20),
        (f'<svg x="30" y="30" width="20" height="20" overflow="visible">{ACROSS}</svg>', 60),
        (f'<svg x="30" y="30" width="20" height="20" viewBox="0 0 10 10">{ACROSS}</svg>', 20),
        (f'<g transform="rotate(30)"><svg x="40" width="20" height="20">{ACROSS}</svg></g>', 20),
        (f'<svg x="30" width="20" height="20"><svg x="15" width="20">{ACROSS}</svg></svg>', 5),
        (f'<symbol id="s">{ACROSS}</symbol><use href="#s" x="30" width="7" height="7"/>', 7),
        ('<svg x="30" y="30" width="20" height="20"><circle r="10"/></svg>', 5 * math.pi),
        ('<svg x="30" width="20" height="20"><rect width="20" height="20"/></svg>', 80),
        (f'<svg x="30" width="20" height="2">{ACROSS}</svg><path d="M1 1h3"/>', 3),
        (f'<svg x="30" width="0" height="20">{ACROSS}</svg><path d="M1 1h3"/>', 3),
    ],
)
def test_ink_is_cut_to_its_viewport(tmp_path, body, length_mm):
    page = 'width="100mm" height="100mm" viewBox="0 0 100 100" stroke="black" fill="none"'
    (tmp_path / "a.svg").write_text(f"<svg {page}>{body}</svg>")
    drawing = maskline.load_drawing(tmp_path / "a.svg")
    assert drawing.strokes().pen_down_length() == pytest.approx(length_mm, abs=0.01)
