"""How a format is told from the others, and who reads it."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from legacy_inputs.source import Source


@dataclass(frozen=True)
class Format:
    """Functions are named as "module:function", so that only the reader in use is imported."""

    name: str  # as --format takes it
    suffixes: tuple[str, ...]
    reader: str  # takes a Source; gives a Model, a Surface or a Drawing
    recogniser: str  # takes a Source; says from its first part, without raising, if it is ours

    @property
    def read(self) -> Callable[..., Any]:
        return resolve_name(self.reader)

    def recognises(self, source: Source) -> bool:
        return bool(resolve_name(self.recogniser)(source))
