"""XML as a tree whose elements know their lines. Entities are refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException, sax

from legacy_inputs import limits
from legacy_inputs.robots.statements import TEXT_BYTES, Statement
from legacy_inputs.source import Source, quoted

ELEMENTS = limits.Limit(500_000, "XML elements")


@dataclass
class PlacedElement:
    tag: str
    attributes: dict[str, str]
    place: Statement
    children: list["PlacedElement"] = field(default_factory=list)

    def all(self, tag: str) -> Iterator["PlacedElement"]:
        return (child for child in self.children if child.tag == tag)

    def first(self, tag: str) -> "PlacedElement":
        """That child, or an empty one in its place."""
        return next(self.all(tag), None) or PlacedElement(tag, {}, self.place)

    def text(self, key: str) -> str:
        if key not in self.attributes:
            raise self.place.error(f"<{self.tag} {key}=…> is missing")
        return self.attributes[key].strip()

    def name(self, key: str = "name") -> str:
        return self.place.name(self.text(key))

    def numbers(self, key: str, count: int, *default: float) -> list[float]:
        if default and key not in self.attributes:
            return list(default)
        words, what = self.text(key).split(), f"<{self.tag} {key}>"
        if len(words) != count:
            wanted = "one number" if count == 1 else f"{count} numbers"
            raise self.place.error(f"{what} must be {wanted}, but is {quoted(self.text(key))}")
        return [self.place.number(word, what) for word in words]


def read_elements(source: Source) -> list[PlacedElement]:
    """Every element, in order: the first is the root."""
    TEXT_BYTES.check(len(source.data), source.name)
    # The text is decoded already, whatever encoding it declares.
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", lambda match: "\n" * match[0].count("\n"), source.text)
    builder = _Builder(source)
    try:
        sax.parseString(text.encode("utf-8", "replace"), builder)
    except SAXParseException as error:
        raise source.error(error.getLineNumber(), f"bad XML: {error.getMessage()}") from None
    except DefusedXmlException:
        raise source.error(None, "XML that declares or fetches entities is refused") from None
    return builder.elements


class _Builder(ContentHandler):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self.elements: list[PlacedElement] = []
        self.open: list[PlacedElement] = []

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        line = self._locator.getLineNumber()  # type: ignore[attr-defined]
        element = PlacedElement(name, dict(attrs.items()), Statement(self.source, line, ()))
        if self.open:
            self.open[-1].children.append(element)
        self.open.append(element)
        self.elements.append(element)
        limits.NESTING.check(len(self.open), self.source.name, line)
        ELEMENTS.check(len(self.elements), self.source.name, line)

    def endElement(self, name: str) -> None:
        self.open.pop()
