"""Public names that are imported on first use, so that nobody waits for what they do not need."""

from collections.abc import Callable, Mapping
from pkgutil import resolve_name
from typing import Any


def loader(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`, from the module of each name. A leading dot is the package."""

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home = homes[name]
        if home == f".{name}":
            return resolve_name(f"{package}{home}:")
        return resolve_name(f"{package if home.startswith('.') else ''}{home}:{name}")

    return load
