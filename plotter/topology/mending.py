"""Mending what exporters break, before a model is drawn. Each step says what it did."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Floats, Ints, marked, offsets_of, owners_of, ranges
from plotter.base.union_find import groups_of
from plotter.errors import note
from plotter.model import IndexLists, Model
from plotter.topology.cracks import find_cracks
from plotter.topology.crossed_faces import pieces_of_crossed_faces
from plotter.topology.doubles import spare_faces
from plotter.topology.edges import next_corners
from plotter.topology.mesh import mesh_of, with_mesh
from plotter.topology.solids import solids_of
from plotter.topology.tolerances import STEPS

MANY_FACES = 20_000  # worth a second thread

Mended = tuple[Model | None, list[str]]  # None if the model needs no mending; and the notes
Step = Callable[[Model, float | None], Mended]

_mended: WeakKeyDictionary[Model, tuple[float | None, Mended]] = WeakKeyDictionary()


def mended(model: Model, distance: float | None = None) -> Model:
    """The model itself, if it is sound. Points within `distance` are one, and no wider gap closes.

    The result is kept for as long as the model is.
    """
    if model not in _mended or _mended[model][0] != distance:
        _mended[model] = distance, _mend(model, distance, None, (_uncrossed, _single, _closed))
    sound, notes = _mended[model][1]
    for message in notes:
        note(message)
    return sound or model


def mended_part(part: Model, distance: float | None, bounds: Floats) -> tuple[Model, bool]:
    """For some faces of a model with these bounds; with whether any needed it. Doubled faces stay,
    since a part cannot tell them from a wall between two solids."""
    sound, notes = _mend(part, distance, bounds, (_uncrossed, _closed))
    return sound or part, bool(notes)


def note_turned_faces(model: Model) -> None:
    """For a drawing that needs an inside. No other cares how faces are wound."""
    solids = solids_of(mesh_of(model))
    turned = np.flatnonzero((solids.signs < 0) & solids.is_closed[solids.shells])
    if len(turned):
        note(
            f"turned {_count(len(turned), 'face')} of {_objects(model, turned)} that "
            f"{'was' if len(turned) == 1 else 'were'} wound inside out, as a mirror leaves them; "
            "to avoid this, recalculate the normals"
        )
    if len(solids.tangled):
        note(
            f"the inside of {_objects(model, solids.tangled)} may be drawn wrongly, since solids "
            "that share edges are wound different ways; recalculate the normals"
        )


def _mend(
    model: Model, distance: float | None, bounds: Floats | None, steps: tuple[Step, ...]
) -> Mended:
    is_plain = distance is None and bounds is None
    sound, notes = model if is_plain else with_mesh(model, distance, bounds), []
    if len(model.faces) > MANY_FACES:
        mesh_of(sound).work_out("facets", "edges")
    for step in steps:
        changed, said = step(sound, distance)
        if changed is not None:
            sound = changed if is_plain else with_mesh(changed, distance, bounds)
        notes += said
    return None if sound is model else sound, notes


def _uncrossed(model: Model, distance: float | None) -> Mended:
    mesh = mesh_of(model)
    if not (found := pieces_of_crossed_faces(mesh)):
        return None, []
    faces, pieces = model.faces, [piece for own in found.values() for piece in own]
    kept = np.flatnonzero(~marked(len(faces), np.array(list(found))))
    sources = np.repeat(list(found), [len(own) for own in found.values()])
    sizes, corners = [len(piece) for piece in pieces], faces.corners_of(kept)
    like, precision = np.repeat(faces.offsets[sources], sizes), _precision_of(model)
    indices = np.r_[faces.indices[corners], len(model.vertices) + np.arange(len(like))]
    changed = model.with_faces(
        IndexLists(indices, offsets_of(np.r_[faces.sizes[kept], sizes])),
        np.r_[kept, sources],
        np.r_[corners, like],
        vertices=np.r_[model.vertices, np.concatenate(pieces) * mesh.size + mesh.centre],
        precision=np.r_[precision, precision[mesh.faces.indices[like]]],
    )
    return changed, [
        f"mended {_count(len(found), 'face')} whose sides cross, in {_objects(model, sources)}, by "
        "cutting at the crossings; if that is not meant, put the corners in order"
    ]


def _single(model: Model, distance: float | None) -> Mended:
    is_spare = spare_faces(mesh_of(model))
    if not is_spare.any():
        return None, []
    spare = np.flatnonzero(is_spare)
    return model.replace(precision=_precision_of(model)).only_faces(~is_spare), [
        f"left out {_count(len(spare), 'doubled or two-sided face')} of {_objects(model, spare)}; "
        "to avoid this, export each face once"
    ]


def _closed(model: Model, distance: float | None) -> Mended:
    mesh = mesh_of(model)
    if (cracks := find_cracks(mesh, with_hairlines=distance is None)) is None:
        return None, []
    ends, faces = mesh.edges.ends[cracks.edges], mesh.faces
    is_weld = (cracks.shares == 0) | (cracks.shares == 1)
    welds = np.column_stack([cracks.vertices, np.where(cracks.shares == 0, *ends.T)])[is_weld]
    firsts = groups_of(welds, len(mesh.points))

    # Every side along an edge is led through the vertices on it, each once and in order.
    vertices = firsts[cracks.vertices]
    inner = np.flatnonzero(~is_weld & (vertices[:, None] != firsts[ends]).all(axis=1))
    keys = cracks.edges[inner] * len(firsts) + vertices[inner]
    inner = inner[np.unique(keys, return_index=True)[1]]
    inner = inner[np.lexsort((cracks.shares[inner], cracks.edges[inner]))]
    counts = np.bincount(cracks.edges[inner], minlength=len(mesh.edges.ends) + 1)
    added = counts.take(mesh.edges.of_corner)
    corners, places, led = owners_of(added + 1), offsets_of(added + 1), np.flatnonzero(added > 0)
    sides, ranks = np.repeat(led, added[led]), ranges(np.zeros_like(led), added[led])
    is_backwards = faces.indices[sides] > faces.indices[next_corners(faces)[sides]]
    rows = offsets_of(counts)[mesh.edges.of_corner[sides]]
    rows += np.where(is_backwards, added[sides] - 1 - ranks, ranks)
    indices = firsts.take(faces.indices[corners])
    indices[places[sides] + 1 + ranks] = vertices[inner[rows]]

    # The two lips of a crack show how well its surface is known.
    gaps, precision = cracks.gaps * mesh.size, _precision_of(model)
    is_wide = cracks.gaps > mesh.slack.at(cracks.vertices)
    np.maximum.at(precision, vertices[is_wide], gaps[is_wide] / STEPS * 1.1)
    closed = IndexLists(indices, places[faces.offsets])
    lines = IndexLists(firsts[mesh.lines.indices], mesh.lines.offsets)
    every = np.arange(len(faces))
    changed = model.with_faces(closed, every, corners, lines=lines, precision=precision)

    is_cracked = marked(len(counts), cracks.edges).take(mesh.edges.of_corner)
    beside = np.searchsorted(faces.offsets, np.flatnonzero(is_cracked), "right") - 1
    done = [f"cracks up to {gaps.max():.2g} wide"] * bool(is_wide.any() or not len(inner))
    done += [_count(int(marked(len(firsts), vertices[inner]).sum()), "T-junction")] * bool(
        len(inner)
    )
    return changed, [
        f"closed {' and '.join(done)} in {_objects(model, beside)}; "
        "--weld DISTANCE sets the widest gap that is closed"
    ]


def _precision_of(model: Model) -> Floats:
    """With what its warped faces showed, which the mended ones may no longer."""
    mesh = mesh_of(model)
    found = mesh.slack.at(np.arange(len(mesh.points))) * (mesh.size / STEPS)
    return np.maximum(model.precision, found)


def _objects(model: Model, faces: Ints) -> str:
    return named(model, model.face_objects[faces])


def named(model: Model, objects: Ints) -> str:
    """The first few of these objects, for a note."""
    if len(model.object_names) == 1 and model.object_names[0] == "model":
        return "the model"
    names = list(dict.fromkeys(model.object_names[one] for one in np.unique(objects)))
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return ", ".join(map(repr, names[:3])) + more


def _count(count: int, what: str) -> str:
    return f"{count:,} {what}{'s' * (count != 1)}"
