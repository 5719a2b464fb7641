"""Keeping what was worked out of a frozen value, for as long as that value lives."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

Owner = TypeVar("Owner")
Result = TypeVar("Result")


def kept(work: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """`cached_property`, from outside the class. The result must not refer to its owner."""
    results: WeakKeyDictionary[Owner, Result] = WeakKeyDictionary()

    @wraps(work)
    def kept_work(owner: Owner) -> Result:
        if owner not in results:
            results[owner] = work(owner)
        return results[owner]

    return kept_work
