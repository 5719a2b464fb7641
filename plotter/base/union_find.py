"""Which things are joined, by way of others. A group is known by the root of its parents."""

import numpy as np

from plotter.base.arrays import Ints
from plotter.base.compiled import inlined, kernel


def groups_of(links: Ints, count: int) -> Ints:
    """For each of so many things, the lowest one that the (n, 2) links connect it to."""
    parents = np.arange(count)
    _connect(np.array(links, np.int64, order="C"), parents)
    return parents


def signed_groups_of(links: Ints, link_signs: Ints, count: int) -> tuple[Ints, Ints]:
    """Where a link says that two things are alike (1) or opposite (-1): each one's root, and its
    sign to that. A link that contradicts earlier ones is passed over."""
    parents, signs = np.arange(count), np.ones(count, np.int64)
    _connect_signed(
        np.array(links, np.int64, order="C"), link_signs.astype(np.int64), parents, signs
    )
    return parents, signs


@inlined
def root_of(parents: Ints, item: int) -> int:
    while parents[item] != item:
        parents[item] = parents[parents[item]]
        item = parents[item]
    return item


@kernel
def _connect(links: Ints, parents: Ints) -> None:
    for link in range(len(links)):
        one, other = root_of(parents, links[link, 0]), root_of(parents, links[link, 1])
        parents[max(one, other)] = min(one, other)
    for item in range(len(parents)):
        parents[item] = parents[parents[item]]


@inlined
def signed_root_of(parents: Ints, signs: Ints, item: int) -> tuple[int, int]:
    """Where each thing is like its parent (1) or opposite (-1): the root, and the sign to it."""
    sign = 1
    while parents[item] != item:
        above = parents[item]
        parents[item], signs[item] = parents[above], signs[item] * signs[above]
        sign *= signs[item]
        item = parents[item]
    return item, sign


@inlined
def join_signed(parents: Ints, signs: Ints, one: int, other: int, sign: int) -> None:
    one, its_sign = signed_root_of(parents, signs, one)
    other, others_sign = signed_root_of(parents, signs, other)
    if one != other:
        parents[other], signs[other] = one, sign * its_sign * others_sign


@kernel
def _connect_signed(links: Ints, link_signs: Ints, parents: Ints, signs: Ints) -> None:
    for link in range(len(links)):
        join_signed(parents, signs, links[link, 0], links[link, 1], link_signs[link])
    for item in range(len(parents)):
        parents[item], signs[item] = signed_root_of(parents, signs, item)
