"""The store: one array of words, addressed from 1, as FORTRAN's VIRTUAL N(32767)."""

from collections.abc import Iterator
from operator import index
from typing import SupportsIndex

import numpy as np

from fixedpoint.machine import DefaultMachine, Machine
from fixedpoint.numbers import Word


class StoreFull(IndexError):
    """A word was to be put beyond the end of the store."""

    def __init__(self, address: int, size: int) -> None:
        super().__init__(address, size)
        self.address, self.size = address, size

    def __str__(self) -> str:
        return f"the store is full: it has {self.size:,} words, and word {self.address:,} is wanted"


class Store:
    """`size` words, all 0 at first. Address 0 is no word, so a link of 0 can end a list.

    `high_water` is the highest address that has been written.
    """

    def __init__(self, size: int = 32767, machine: Machine | None = None) -> None:
        self.machine = machine or DefaultMachine()
        if not 1 <= index(size) <= self.machine.largest:
            raise ValueError(
                f"a word of {self.machine.bits} bits can address a store of "
                f"1 to {self.machine.largest:,} words, not {size:,}"
            )
        self.words = np.zeros(size + 1, np.int32)  # indexed by address
        self.high_water = 0

    def __len__(self) -> int:
        return len(self.words) - 1

    def __getitem__(self, address: SupportsIndex) -> Word:
        return Word(self.link(address), self.machine)

    def link(self, address: SupportsIndex) -> int:
        """A word as a plain number, for one that holds an address or a count."""
        if not 1 <= index(address) <= len(self):
            raise IndexError(f"addresses run from 1 to {len(self):,}, so there is no {address}")
        self.machine.executed["FETCH"] += 1
        return int(self.words[index(address)])

    def __setitem__(self, address: SupportsIndex, value: SupportsIndex) -> None:
        place = index(address)
        if place < 1:
            raise IndexError(f"addresses run from 1 to {len(self):,}, so there is no {place}")
        if place > len(self):
            raise StoreFull(place, len(self))
        self.words[place] = self.machine.signed(value)
        self.machine.executed["DEPOSIT"] += 1
        self.high_water = max(self.high_water, place)

    def __iter__(self) -> Iterator[Word]:
        return (self[address] for address in range(1, len(self) + 1))

    def __repr__(self) -> str:
        return f"<Store: {self.high_water:,} of {len(self):,} words used>"
