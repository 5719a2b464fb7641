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
    assert length_of(tmp_path, body) == pytest.approx(length_mm, abs=0.01)


@pytest.mark.parametrize(
    ("body", "length_mm"),
    [
        (
            '<style>path{display:none !important}</style><path style="display:inline" d="M1 1h5"/>',
            0,
        ),
        ('<path style="DISPLAY:NONE" d="M1 1h5"/>', 0),
        ('<path d="M10 10h20" pathLength="4" stroke-dasharray="3 9"/>', 15),
        ('<switch><path systemLanguage="xx" d="M1 1h5"/><path d="M1 1h7"/></switch>', 7),
        ('<rect x="1" y="1" width="5" height="5" style="width:5px"/>', 20),
    ],
)
@pytest.mark.filterwarnings("error::plotter.errors.MasklineWarning")
def test_styles_are_obeyed(tmp_path, body, length_mm):
    assert length_of(tmp_path, f'{body}<line x2="1"/>') == pytest.approx(length_mm + 1)


def test_geometry_in_a_style_earns_a_note(tmp_path):
    with pytest.warns(maskline.MasklineWarning, match="geometry in a style"):
        length_of(tmp_path, '<circle cx="50" cy="50" style="r:10px"/><line x2="1"/>')


def length_of(folder, body):
    page = 'width="100mm" height="100mm" viewBox="0 0 100 100" stroke="black" fill="none"'
    (folder / "a.svg").write_text(f"<svg {page}>{body}</svg>")
    return maskline.load_drawing(folder / "a.svg").strokes().pen_down_length()
