"""An element's properties: from its attributes, the file's style sheets, and its holders."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from xml.etree.ElementTree import Element

from legacy_inputs import limits
from legacy_inputs.source import Source, quoted

Style = dict[str, str]

INITIAL: Style = {
    **{"stroke": "none", "fill": "black", "color": "black", "visibility": "visible"},
    **{"stroke-width": "1", "stroke-dasharray": "none", "stroke-dashoffset": "0"},
    **{"stroke-opacity": "1", "fill-opacity": "1"},
    **dict.fromkeys(("marker", "marker-start", "marker-mid", "marker-end"), "none"),
}
_OWN = ("display", "opacity", "clip-path", "mask", "filter", "vector-effect", "overflow")
GEOMETRY = ("d", "r", "rx", "ry", "cx", "cy", "x", "y", "width", "height")
_PROPERTIES = {*INITIAL, *_OWN, "transform", "transform-origin", "transform-box"}
_SELECTOR = re.compile(r"(?:\*|[\w-]++)?(?:[.#][\w-]++)*+")
_COMPARISONS = limits.Limit(5_000_000, "comparisons with style rules")


@dataclass(frozen=True)
class _Rule:
    rank: tuple[int, int, int, int]  # ids, classes, tags, and its place in the sheet
    steps: list[frozenset[str] | None]  # outermost first; None is ">"
    declared: Style


class StyleSheet:
    """Selectors of tags, classes and ids, alone or within one another."""

    def __init__(self, source: Source, root: Element) -> None:
        self._source, self._comparisons = source, 0
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by a name in their last step
        self._holders: dict[Element, Element] = {}
        self._known: dict[Element, Style] = {}
        text = "".join("".join(sheet.itertext()) for sheet in root.iter("style"))
        if "@import" in text or "<?xml-stylesheet" in source.head:
            source.note(None, "its outside style sheet is not read: put the styles in the file")
        for number, (selectors, body) in enumerate(_blocks(text)):
            for selector in selectors.split(",") if (declared := _declared(body)) else ():
                self._add(selector.strip(), declared, number)
        if self._rules:
            self._holders = {child: holder for holder in root.iter() for child in holder}

    def style_of(self, element: Element, inherited: Style) -> Style:
        if element not in self._known:
            own = {key: value.strip() for key, value in element.items() if key in _PROPERTIES}
            for rule in sorted(self._matching(element), key=lambda rule: rule.rank):
                own |= rule.declared
            own |= _declared(element.get("style", ""))
            own |= {key[1:]: value for key, value in own.items() if key[0] == "!"}
            self._known[element] = {k: v for k, v in own.items() if v not in ("inherit", "")}
        return {key: inherited[key] for key in INITIAL} | self._known[element]

    def _add(self, selector: str, declared: Style, number: int) -> None:
        words = selector.replace(">", " > ").split()
        plain = [word for word in words if word != ">"]
        if not 0 < len(words) < 20 or ">" in (words[0], words[-1]):
            plain = ["?"]
        if not all(map(_SELECTOR.fullmatch, plain)):
            if not re.search(":(hover|focus|active)", selector):
                self._source.note(None, f"the style for {quoted(selector)} is not applied")
            return
        steps = [
            None if word == ">" else frozenset(re.findall(r"[.#]?[\w-]+", word)) for word in words
        ]
        tags = sum(word[0] not in ".#*" for word in plain)
        rule = _Rule((selector.count("#"), selector.count("."), tags, number), steps, declared)
        self._rules[min(steps[-1] or ["*"])].append(rule)

    def _matching(self, element: Element) -> Iterator[_Rule]:
        for name in (*_names(element), "*") if self._rules else ():
            yield from (one for one in self._rules.get(name, ()) if self._fits(one.steps, element))

    def _fits(self, steps: Sequence[frozenset[str] | None], element: Element) -> bool:
        self._comparisons += 1
        _COMPARISONS.check(self._comparisons, self._source.name)
        *outer, last = steps
        if not (last or frozenset()) <= _names(element):
            return False
        holder = self._holders.get(element)
        if outer and outer[-1] is None:
            return holder is not None and self._fits(outer[:-1], holder)
        while outer and holder is not None and not self._fits(outer, holder):
            holder = self._holders.get(holder)
        return not outer or holder is not None


def _names(element: Element) -> set[str]:
    classes = (f".{name}" for name in element.get("class", "").split())
    return {element.tag, f"#{element.get('id', '')}", *classes}


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """The selectors and body of each rule, apart from those for particular media."""
    depth, head, body = 0, "", ""
    for piece in re.split(r"([{}])", re.sub(r"(?s)/\*.*?(?:\*/|\Z)", "", text)):
        if piece in ("{", "}"):
            depth = max(depth + (1 if piece == "{" else -1), 0)
            if piece == "}" and not depth and not head.lstrip().startswith("@"):
                yield head, body
        elif depth:
            body = piece
        else:
            head = piece.rpartition(";")[2]


@lru_cache(maxsize=1024)
def _declared(text: str) -> Style:
    """What is !important has a ! before its name."""
    found = {}
    for part in text.split(";"):
        key, _, value = (word.strip() for word in part.partition(":"))
        value, mark, _ = value.partition("!")
        if (key := key.lower()) in _PROPERTIES or key in GEOMETRY:
            is_word = value.strip().isalpha()
            found[mark + key] = value.strip().lower() if is_word else value.strip()
    return found
