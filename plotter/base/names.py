"""Choosing things by name."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from plotter.errors import MasklineError


def matching(patterns: Sequence[str], names: Sequence[str], noun: str) -> list[str]:
    """In the order of `names`, whatever their case. A pattern that matches nothing is refused."""
    found = set()
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise MasklineError(f"a name is text, not {pattern!r}")
        lower = pattern.lower()
        own = [name for name in names if name.lower() == lower or fnmatchcase(name.lower(), lower)]
        if not own:
            known = list(dict.fromkeys(names))
            some = ", ".join(repr(name[:40]) for name in known[:12]) + ", …" * (len(known) > 12)
            raise MasklineError(f"no {noun} is named {pattern!r}; there are {some}")
        found.update(own)
    return [name for name in names if name in found]
