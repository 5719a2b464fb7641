"""How long work makes itself known. The library never prints: a command sets `listener`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")


class Listener:
    """Hears of progress, and does nothing with it."""

    def compiling(self) -> None:
        """A kernel is not in the cache yet. May come many times, from any thread."""

    def running_uncompiled(self) -> None:
        """Likewise, but the work is small, and does without."""

    @contextmanager
    def task(self, title: str, total: int | None) -> Iterator[Callable[[], None]]:
        yield lambda: None


listener = Listener()
_abandonable: set[object] = set()


@contextmanager
def abandonable() -> Iterator[None]:
    """Mark work that touches no file or device, so that a command may end in the midst of it."""
    _abandonable.add(work := object())
    try:
        yield
    finally:
        _abandonable.remove(work)


def abandonable_works() -> set[object]:
    return _abandonable.copy()


@contextmanager
def stage(title: str) -> Iterator[None]:
    """Announce work that cannot be counted in steps."""
    with listener.task(title, None):
        yield


def track(title: str, items: Iterable[Item], total: int) -> Iterator[Item]:
    """Pass the items through, and report each as one step of `total`."""
    with listener.task(title, total) as advance:
        for item in items:
            yield item
            advance()
