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
_HP = {  # an accent steps back, and stands over the letter before it
    1: {"\\": "√", "^": "↑", "_": "\b_", "`": "\b`", "{": "π", "|": "⊢", "}": "→", "~": "\b~"},
    2: {"#": "£", "'": "\b´", "\\": "ç", "^": "\b^", "_": "\b_", "`": "\b`", "~": "'"}
    | {"{": "\b¨", "|": "\b°", "}": "\b¨"},
    3: {"#": "£", "[": "Ø", "\\": "Æ", "]": "ø", "^": "æ", "_": "\b_"}
    | {"{": "\b¨", "|": "\b°", "}": "\b¨", "~": "\b°"},
    4: {"#": "¿", "'": "\b´", "\\": "¡", "^": "\b^", "_": "\b_"} | dict.fromkeys("{|}~", "\b~"),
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
