"""No module imports itself by way of others, not even for its type annotations."""

import ast
from pathlib import Path

import networkx as nx

from tests.support.folders import PACKAGES, ROOT


def module_level(node):
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.FunctionDef):
            yield child
            yield from module_level(child)


def circles(sources):
    """Among modules that are given as their text, by name."""
    imports = nx.DiGraph()
    for module, text in sources.items():
        for node in module_level(ast.parse(text)):
            if isinstance(node, ast.Import):
                imports.add_edges_from((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                for name in (f"{node.module}.{alias.name}" for alias in node.names):
                    imports.add_edge(module, name if name in sources else node.module)
    return [sorted(ring) for ring in nx.strongly_connected_components(imports) if len(ring) > 1]


def test_no_package_has_a_circle_of_imports():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    names = (".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths)
    modules = (name.removesuffix(".__init__") for name in names)
    assert circles(dict(zip(modules, map(Path.read_bytes, paths), strict=True))) == []


def test_a_circle_is_found_through_a_package_and_a_condition():
    sources = {"a": "from a.b import f", "a.b": "if TYPE_CHECKING:\n from a import c", "a.c": ""}
    assert circles(sources) == []
    assert circles(sources | {"a.c": "from a import f"}) == [["a", "a.b", "a.c"]]
