"""XML as a tree, with no entity expanded and nothing fetched."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from legacy_inputs import limits
from legacy_inputs.source import Source

ELEMENTS = limits.Limit(1_000_000, "XML elements")
LINE = "{line}:"  # the attribute that holds an element's line, which no file can set

_PROLOGUE = re.compile(
    r"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->)*+(?:<!DOCTYPE[^\[>]*+(?P<subset>\[.*?\]\s*)?>)?"
)
# Illustrator names its namespaces by entities, and they matter no more than any other's.
_NAMESPACE_ENTITY = re.compile(r"""(\s(?:xmlns[\w:]*|requiredExtensions)=["'])&[\w.-]+;""")
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]


def read_xml(source: Source) -> Element:
    """Tags lose their prefixes. An attribute with any prefix is named as ":label" is."""
    text = source.text
    if prologue := _PROLOGUE.match(text):
        text = "\n" * prologue[0].count("\n") + text[prologue.end() :]
        text = _NAMESPACE_ENTITY.sub(r"\1unknown", text) if prologue["subset"] else text
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    depth = count = 0

    def start(tag: str, values: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count, line = depth + 1, count + 1, parser.CurrentLineNumber
        limits.NESTING.check(depth, source.name, line)
        ELEMENTS.check(count, source.name, line)
        plain = {key[max(key.find(":"), 0) :]: value for key, value in values.items()}
        plain.pop("xmlns", None)
        builder.start(tag.rpartition(":")[2], plain | {LINE: str(line)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_doctype(*_: object) -> None:
        raise source.error(parser.CurrentLineNumber, "bad XML: a DOCTYPE is out of place")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        cause = f"bad XML: {expat.ErrorString(error.code)}"
        if error.code == _UNDEFINED_ENTITY:
            cause = "uses an XML entity, and those are never expanded: save it without them"
        raise source.error(error.lineno, cause) from None
    return builder.close()


def line_of(element: Element) -> int:
    return int(element.attrib[LINE])
