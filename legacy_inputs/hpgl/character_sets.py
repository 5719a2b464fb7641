"""The character sets of CS and CA: what each puts in place of ASCII's signs."""

from functools import cache

_PLACES = "#$@[\\]^`{|}~"
_NATIONAL = {  # the variants of ISO 646
    6: "#$@[¥]^`{|}‾",
    9: "#¤@[\\]^`{|}‾",
    30: "#¤@ÄÖÅ^`äöå‾",
    31: "#¤ÉÄÖÅÜéäöåü",
    32: "#$@ÆØÅ^`æøå‾",
    33: "#$§ÄÖÜ^`äöüß",
    34: "£$à°ç§^µéùè¨",
    35: "£$@[\\]^`{|}‾",
    36: "£$§°çé^ùàòèì",
    37: "£$§¡Ñ¿^`°ñç~",
    38: "#$§ÃÇÕ^`ãçõ°",
    39: "§$@ÆØÅ^`æøå|",
}
_GRAVE, _ACUTE, _HAT, _TILDE, _DOTS, _RING = "\u0300\u0301\u0302\u0303\u0308\u030a"
_HP = {  # the plotter steps back for an accent or an underline
    1: {"\\": "√", "^": "↑", "_": "\b_", "`": _GRAVE, "{": "π", "|": "⊢", "}": "→", "~": _TILDE},
    2: {"#": "£", "'": _ACUTE, "\\": "ç", "^": _HAT, "_": "\b_", "`": _GRAVE, "~": "'"}
    | {"{": _DOTS, "|": _RING, "}": _DOTS},
    3: {"#": "£", "[": "Ø", "\\": "Æ", "]": "ø", "^": "æ", "_": "\b_"}
    | {"{": _DOTS, "|": _RING, "}": _DOTS, "~": _RING},
    4: {"#": "¿", "'": _ACUTE, "\\": "¡", "^": _HAT, "_": "\b_"} | dict.fromkeys("{|}~", _TILDE),
}
# Signs that the font lacks. A stroke is pairs of digits: x and y, in eighths of a capital's size.
SIGNS = {
    "£": "76684836322010 1080 1454",
    "¥": "0844 884440 1373 1171",
    "§": "77583826366463625142 1130506252242536",
    "¤": "32526365563625233232 1123 7163 1725 7765",
    "¿": "4847 464523123050617272",
    "¡": "4847 4640",
    "‾": "0989",
    "√": "0414305888",
    "↑": "4048 164876",
    "→": "0484 568452",
    "⊢": "1117 1484",
}
_ROMAN_EXTENSIONS = 7


@cache
def translation(number: int) -> dict[int, str] | None:
    """A table for `str.translate`; None for a set that we have no letters for."""
    # Sets 10 to 29 and 40 to 59 are the same characters, drawn with arcs.
    number = number % 10 + 30 * (number // 30)
    if number in _NATIONAL:
        return dict(zip(map(ord, _PLACES), _NATIONAL[number], strict=True))
    if number == _ROMAN_EXTENSIONS:
        return {code: bytes([code + 128]).decode("hp_roman8") for code in range(33, 127)}
    if number in (0, *_HP):
        return {ord(sign): letter for sign, letter in _HP.get(number, {}).items()}
    return None
