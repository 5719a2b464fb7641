"""Which links of a scene must keep clear of which, and by how much.

Links on fixed joints are one body, and never move against each other. A link that touches its
parent body where the scene starts is seated in it: the pieces of the two that touch there
may go on touching, and no others.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.collision.advancing import pairs_within
from plotter.collision.bodies import Bodies
from plotter.collision.scene import Scene
from plotter.collision.shells import closed_shells
from plotter.errors import note
from plotter.model import Model

SEAT_GAP = 1e-4  # of a link's size: faces that were meant to be flush, and were rounded
MOST_SHELLS = 200  # of a part, that are each taken for a piece


@dataclass(frozen=True, eq=False)
class PairGroup:
    """Pairs of bodies that have the same moving joints between them."""

    joints: tuple[tuple[str, int], ...]  # from the second body to the first; -1 against the tree
    pairs: Ints  # (n, 2)
    keeps_clearance: bool  # or else they only may not touch


@dataclass(frozen=True, eq=False)
class Checklist:
    """A body is a link's shape, or some of its pieces, where it or another link is seated."""

    links: tuple[str, ...]  # of each body
    models: tuple[Model, ...]
    bodies: Bodies
    carriers: tuple[tuple[str, ...], ...]  # the joints that move each body, from the root
    watched: Flags  # (n_bodies, n_bodies)
    spaced: Flags  # (n_bodies, n_bodies): those that keep the scene's clearance too
    seats: tuple[tuple[str, str], ...]  # a link, and a part that it is seated in
    _groups: dict[frozenset[str], list[PairGroup]] = field(default_factory=dict)

    @classmethod
    def of(cls, scene: Scene) -> "Checklist":
        if scene not in _made:
            _made[scene] = _checklist(scene)
        return _made[scene]

    def poses(self, placements: dict[str, Floats]) -> Floats:
        return np.array([placements[link] for link in self.links])

    def groups(self, joints: Collection[str]) -> list[PairGroup]:
        """The pairs that move against each other when these joints move."""
        if (key := frozenset(joints)) not in self._groups:
            self._groups[key] = list(self._grouped(key))
        return self._groups[key]

    def _grouped(self, joints: frozenset[str]) -> Iterator[PairGroup]:
        members: dict[tuple[str, ...], list[int]] = {}
        for body, carriers in enumerate(self.carriers):
            members.setdefault(tuple(j for j in carriers if j in joints), []).append(body)
        found: dict[tuple[tuple[tuple[str, int], ...], bool], list[Ints]] = {}
        for short, long in combinations(sorted(members, key=len), 2):
            between = [(joint, -1) for joint in reversed(short) if joint not in long]
            between += [(joint, 1) for joint in long if joint not in short]
            pairs = np.stack(np.meshgrid(members[long], members[short], indexing="ij"), -1)
            pairs = pairs[self.watched[pairs[..., 0], pairs[..., 1]]]
            for spaced in (False, True):
                if len(chosen := pairs[self.spaced[pairs[:, 0], pairs[:, 1]] == spaced]):
                    found.setdefault((tuple(between), spaced), []).append(chosen)
        for key in sorted(found, key=lambda key: (key[1], len(key[0]))):  # the cheapest first
            yield PairGroup(key[0], np.concatenate(found[key]), key[1])


_made: WeakKeyDictionary[Scene, Checklist] = WeakKeyDictionary()


def _checklist(scene: Scene) -> Checklist:
    links, models = list(scene.solids), list(scene.solids.values())
    number, start = {link: n for n, link in enumerate(links)}, scene.placements()
    unwatched = [pair for pair in scene.ignored if len(pair) == 2 and pair <= number.keys()]
    seats, guards = [], []
    for link, parent in scene.neighbours:
        if frozenset((link, parent)) in scene.ignored:
            continue
        shapes = scene.solids[link], scene.solids[parent]
        poses = np.array([start[link], start[parent]])
        gap = SEAT_GAP * Bodies.of(shapes[:1]).sizes[0]
        if not _touching(shapes[0], shapes[1:], poses, gap):
            continue
        unwatched.append(frozenset((link, parent)))
        seat, guard = _divided(shapes[1], shapes[0], poses, gap)
        _, limb = _divided(shapes[0], shapes[1], poses[::-1], gap)
        names = (piece.object_names[part] for piece in seat for part in _parts_of(piece))
        seats += [(link, name) for name in dict.fromkeys(names)]
        if guard:
            guards.append((number[link], len(links)))
            links.append(parent)
            models.append(Model.merged(guard))
        if limb and seat:
            guards.append((len(links), len(links) + 1))
            links += [link, parent]
            models += [Model.merged(limb), Model.merged(seat)]

    watched = np.zeros((len(links), len(links)), bool)
    watched[: len(number), : len(number)] = True
    for one, other in unwatched:
        watched[number[one], number[other]] = watched[number[other], number[one]] = False
    for a, b in guards:
        watched[a, b] = watched[b, a] = True
    carriers = tuple(scene.carriers[link] for link in links)
    spaced = watched & (scene.clearance > 0)
    checklist = Checklist(
        tuple(links), tuple(models), Bodies.of(models), carriers, watched, spaced, tuple(seats)
    )
    if scene.clearance:
        _excuse_what_is_built_close(scene, checklist)
    return checklist


def _divided(
    shape: Model, other: Model, poses: Floats, gap: float
) -> tuple[list[Model], list[Model]]:
    """The shape's pieces that touch the other, and the rest. The other's pose comes first."""
    parts = sorted(_parts_of(shape))
    pieces = [shape] if len(parts) == 1 else [_with_only(shape, [part]) for part in parts]
    pieces = [shell for piece in pieces for shell in closed_shells(piece, MOST_SHELLS)]
    touched = _touching(other, pieces, poses, gap) if pieces[1:] else {0}
    return (
        [piece for n, piece in enumerate(pieces) if n in touched],
        [piece for n, piece in enumerate(pieces) if n not in touched],
    )


def _touching(one: Model, pieces: Sequence[Model], poses: Floats, gap: float) -> set[int]:
    bodies, numbers = Bodies.of([one, *pieces]), np.arange(len(pieces) + 1)
    pairs = np.column_stack([0 * numbers, numbers])[1:]
    return {int(n) - 1 for _, n in pairs_within(bodies, poses[np.minimum(numbers, 1)], pairs, gap)}


def _parts_of(model: Model) -> set[int]:
    return set(np.union1d(model.face_objects, model.line_objects).tolist())


def _with_only(model: Model, parts: list[int]) -> Model:
    return model.only_objects(np.isin(np.arange(len(model.object_names)), parts))


def _excuse_what_is_built_close(scene: Scene, checklist: Checklist) -> None:
    """A robot's own links may be nearer to each other than any useful clearance."""
    poses, links = checklist.poses(scene.placements()), checklist.links
    neighbours, excused = set(map(frozenset, scene.neighbours)), []
    roots = np.array([scene.roots[link] for link in links])
    for group in list(checklist._grouped(frozenset(scene.joints))):
        own = group.pairs[roots[group.pairs[:, 0]] == roots[group.pairs[:, 1]]]
        for a, b in pairs_within(checklist.bodies, poses, own, scene.clearance):
            checklist.spaced[a, b] = checklist.spaced[b, a] = False
            if frozenset((links[a], links[b])) not in neighbours:
                excused.append(f"{links[a]} and {links[b]}")
    if excused:
        note(
            f"these links of one machine start within the clearance, so they are only kept from "
            f"touching: {', '.join(excused[:12])}{', …' * (len(excused) > 12)}; "
            "give a smaller clearance to hold them to it"
        )
