import pytest

from plotter.base.colours import hex_colour
from plotter.base.units import unit_named
from plotter.errors import MasklineError
from plotter.sheets.paper_sizes import paper_size_mm


@pytest.mark.parametrize(
    ("size", "spellings"),
    [
        ((431.8, 279.4), ["11x17in", "17 X 11 inches", '11"x17"', "11in x 17in", "Ledger"]),
        ((279.4, 215.9), ["8.5x11in", "8,5×11 in", "US Letter", "ANSI A"]),
        ((400, 300), ["30x40cm", "300x400", "300 x 400 mm", ".3x0.4m", "30cmx400mm"]),
        ((297, 210), ["A4", " a4 ", "DIN A4", "iso-a4"]),
        ((914.4, 609.6), ["arch_d", "2x3ft"]),
    ],
)
def test_paper_is_known_by_its_ordinary_spellings(size, spellings):
    assert {paper_size_mm(spelling) for spelling in spellings} == {size}


@pytest.mark.parametrize("paper", ["11x17yd", "0x3in", "60x60m", "1,000x500", "x", "", "1e9x3"])
def test_other_paper_is_refused(paper):
    with pytest.raises(MasklineError, match="11x17in"):
        paper_size_mm(paper)


def test_units_are_known_by_their_words():
    assert [unit_named(word) for word in ("Inches", "metre", "FT")] == ["in", "m", "ft"]


@pytest.mark.parametrize("colour", ["teal", "#008080", "rgb(0, 128, 128)", " TEAL"])
def test_colours_become_hexadecimal(colour):
    assert hex_colour(colour) == "#008080"
