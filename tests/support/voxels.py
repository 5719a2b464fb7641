"""Heaps of boxes as exporters save them, and their right drawing from the cells that they fill.

The oracle shares no code with the engine. `python -m tests.support.voxels 2000` judges that many.
"""

import io
import itertools
import sys
import warnings
from dataclasses import dataclass

import numpy as np
import shapely
import trimesh
from scipy.spatial.transform import Rotation

import maskline
from legacy_inputs.source import Source
from maskline import Layout, Plane, View
from tests.support.coverage import doubled, length, uncovered
from tests.support.mesh_files import three_mf, three_mf_xml

CELLS = 5
CRUMB_MM = 2.1  # tidying drops a rest of a hidden line under six pen widths, measured to one
FORMATS = ("stl", "glb", "3mf", "obj4", "obj5", "obj6", "obj7", "obj8")
# What a scene may suffer besides. "tidied" is no fault, but the way that the commands draw.
TROUBLES = ("subdivided", "mirrored", "shuffled", "two-sided", "cracked", "far", "tidied")


@dataclass
class Heap:
    filled: np.ndarray  # (CELLS,) * 3
    walls: np.ndarray  # (3, CELLS + 1): where the cells' walls are along each axis
    vertices: np.ndarray
    triangles: np.ndarray


def heap_of(random, count, is_subdivided=False, is_mirrored=False):
    """Boxes that touch and overlap in part. Subdivided faces meet at T-junctions."""
    walls = np.cumsum(random.uniform(0.5, 1.5, (3, CELLS + 1)), axis=1)
    filled, vertices, triangles, boxes = np.zeros((CELLS,) * 3, bool), [], [], []
    for _ in range(count):
        low = random.integers(0, CELLS - 1, 3)
        high = np.minimum(low + random.integers(1, 4, 3), CELLS)
        filled[tuple(map(slice, low, high))] = True
        boxes.append((low, high))
    for low, high in boxes:
        # A box that is buried, and inside out, is a hollow by rights.
        around = np.pad(filled, 1)[tuple(map(slice, low, high + 2))]
        turned = is_mirrored and not around[1:-1, 1:-1].all() and random.random() < 0.5
        ends = walls[range(3), low], walls[range(3), high]
        for axis, side in itertools.product(range(3), (0, 1)):
            u, v = (axis + 1) % 3, (axis + 2) % 3
            steps = random.integers(1, 4, 2) if is_subdivided else (1, 1)
            us, vs = (
                np.linspace(ends[0][k], ends[1][k], n + 1)
                for k, n in zip((u, v), steps, strict=True)
            )
            for i, j in itertools.product(*map(range, steps)):
                corners = np.full((4, 3), ends[side][axis])
                corners[:, u], corners[:, v] = us[[i, i + 1, i + 1, i]], vs[[j, j, j + 1, j + 1]]
                halves = (np.array([[0, 1, 2], [0, 2, 3]]) + random.integers(2)) % 4
                triangles += [*len(vertices) + halves[:, :: 1 if side != turned else -1]]
                vertices += [*corners]
    return Heap(filled, walls, np.array(vertices), np.array(triangles))


def saved(vertices, triangles, format):
    """The model that comes back from a file of another program."""
    if format.startswith("obj"):
        text = io.StringIO()
        np.savetxt(text, vertices, "v" + f" %.{format[3]}f" * 3)
        np.savetxt(text, triangles + 1, "f %d %d %d")
        content = text.getvalue().encode()
    elif format == "3mf":
        points = "".join(
            '<vertex x="{:.9g}" y="{:.9g}" z="{:.9g}"/>'.format(*one)
            for one in vertices.astype("f4").tolist()
        )
        faces = "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*one) for one in triangles)
        mesh = f"<mesh><vertices>{points}</vertices><triangles>{faces}</triangles></mesh>"
        content = three_mf(three_mf_xml(f'<object id="9">{mesh}</object>', '<item objectid="9"/>'))
    else:
        if format == "glb":  # metres, with y up
            vertices = vertices[:, [0, 2, 1]] * (1e-3, 1e-3, -1e-3)
        content = trimesh.Trimesh(vertices, triangles, process=False).export(file_type=format)
    return maskline.load(Source(f"heap.{format[:3]}", content))


def corner_edges(filled, walls):
    """The edges of cells round which the solid is neither flat, nor everywhere, nor nowhere."""
    padded, edges = np.pad(filled, 1), []
    for axis in range(3):
        cells = np.moveaxis(padded, axis, 0)[1:-1]
        a, b, c, d = cells[:, :-1, :-1], cells[:, 1:, :-1], cells[:, 1:, 1:], cells[:, :-1, 1:]
        starts = np.argwhere(np.moveaxis(~(((a == b) & (c == d)) | ((a == d) & (b == c))), 0, axis))
        edges.append(walls[range(3), np.stack([starts, starts + np.eye(3, dtype=int)[axis]], 1)])
    return np.concatenate(edges)


def seen_parts(edges, filled, walls, to_eye):
    """What no filled cell hides. A ray from the share s of an edge is in a cell between distances
    that are linear in s, so each pair of an entry and an exit bounds s."""
    cells = np.argwhere(filled)
    low, high = walls[range(3), cells] - 1e-12, walls[range(3), cells + 1] + 1e-12
    way = np.where(to_eye == 0, 1e-20, to_eye)
    near, far, parts = np.where(way > 0, low, high), np.where(way > 0, high, low), []
    for start, stop in edges:
        rate = np.r_[(start - stop) / way, 0]
        entries = np.c_[(near - start) / way, np.full(len(cells), 1e-6)]
        spare = ((far - start) / way)[:, :, None] - entries[:, None, :]
        slope = rate[:3, None] - rate[None, :]
        with np.errstate(all="ignore"):
            bounds = -spare / slope
        firsts = np.where(slope > 0, bounds, np.where((slope == 0) & (spare < 0), 2, 0)).max((1, 2))
        lasts = np.where(slope < 0, bounds, 1).min((1, 2))
        reached, hides = 0.0, (firsts < lasts) & (firsts < 1)
        for first, last in [*sorted(zip(firsts[hides], lasts[hides], strict=True)), (1.0, 1.0)]:
            if first > reached + 1e-5:
                parts.append([start + share * (stop - start) for share in (reached, first)])
            reached = max(reached, last)
    return np.reshape(parts, (-1, 2, 3))


def troubles_of(seed):
    chances = np.random.default_rng([seed, 1]).random(len(TROUBLES))
    return tuple(itertools.compress(TROUBLES, chances < (0.5, 0.5, 0.4, 0.15, 0.15, 0.3, 0.3)))


def exported(vertices, triangles, troubles, scale, random):
    """The same solids, as a careless program would list them."""
    if "cracked" in troubles:
        vertices = vertices + random.uniform(-1e-5, 1e-5, vertices.shape) * scale
    if "two-sided" in troubles:
        both = np.stack([triangles, triangles[:, ::-1]], axis=random.integers(2))
        triangles = both.reshape(-1, 3)
    if "far" in troubles:
        box, size = trimesh.creation.box(), scale * 10 ** random.uniform(0, 1)
        corners = box.vertices @ Rotation.random(None, random).as_matrix() * size
        triangles = np.r_[triangles, len(vertices) + box.faces]
        vertices = np.r_[vertices, corners + random.normal(size=3) * scale * 1e4]
    return vertices, random.permutation(triangles) if "shuffled" in troubles else triangles


def faults_of(seed, troubles=()):
    """What is wrong with the fused, hidden and cut drawings of one scene; nothing, it is hoped."""
    random = np.random.default_rng(seed)
    kind = seed // len(FORMATS) % 4
    is_subdivided = kind == 2 or "subdivided" in troubles
    heap = heap_of(
        random, 3 if kind == 2 else 5, is_subdivided, kind == 3 or "mirrored" in troubles
    )
    turn, scale = Rotation.random(random_state=seed).as_matrix(), 10 ** random.uniform(0, 1.5)
    if random.random() < 0.25:
        turn = Rotation.from_euler("z", random.uniform(0, 7)).as_matrix()
    shift, format = random.uniform(-5, 5, 3) * scale, FORMATS[seed % len(FORMATS)]

    def placed(points):
        return points @ turn.T * scale + shift

    mesh = exported(
        placed(heap.vertices), heap.triangles, troubles, scale, np.random.default_rng([seed, 2])
    )
    model = saved(*mesh, format)
    to_eye = random.normal(size=3)
    if random.random() < 0.4:  # along faces, where lines fall on each other
        to_eye[random.choice(3, random.integers(1, 3), replace=False)] = 0
    to_eye /= np.linalg.norm(to_eye)
    x, y, z = turn @ to_eye
    view = View.parallel(np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y))))
    if "far" in troubles:
        middle = view.project(placed(heap.walls.mean(axis=1)))
        view = view.within((*middle - 8 * scale, *middle + 8 * scale))
    apart, faults = max(1e-3 * (format == "obj4"), 2e-4 * scale), []
    if "cracked" in troubles:  # points within a hairline of each other are made one
        apart = 1e-3 * scale
    detail_mm = 0.3 * ("tidied" in troubles)

    def flat(points):
        return view.project(placed(points.reshape(-1, 3))).reshape(*points.shape[:-1], 2)

    def judge(what, drawn, right, less=None):
        # Rounding slides the crossing of two nearly parallel lines a long way.
        allowed = 40 * apart
        ink = drawn if less is None else np.r_[drawn, less]
        missing = uncovered(right, ink, apart)
        extra, twice = uncovered(drawn, right, apart), doubled(drawn, apart / 4)
        if missing > allowed:  # at the tip of a sliver, one line stands for both
            missing = _beyond(right, ink, apart, 0)
        if twice > allowed:  # the right lines too may be that near, on a face seen almost edge on
            twice = min(twice, length(ink) - length(right) + doubled(right, 1e-9))
        if detail_mm:  # lines that the pen would run together are made one
            mm = scale / 10
            crumb = 0 if less is None else CRUMB_MM * mm
            # Nearness is judged once in a pen's width, so a slanting line may end further off.
            missing = min(missing, _beyond(right, ink, 1.25 * detail_mm * mm, crumb))
            extra, twice = min(extra, _beyond(drawn, right, detail_mm * mm, 0)), 0
        if max(missing, extra, twice) > allowed:
            faults.append(f"{what}: {missing=:.3g} {extra=:.3g} {twice=:.3g}")

    axis = np.abs(to_eye).argmax()
    level, facing = random.integers(1, CELLS), 1 if to_eye[axis] > 0 else -1
    normal = facing * turn[:, axis]
    on_plane = placed(heap.walls[:, level])
    kept = (np.arange(CELLS) < level) == (facing > 0)
    cut_off = heap.filled & np.moveaxis(kept[:, None, None], 0, axis)
    for filled, cut in ((heap.filled, None), (cut_off, Plane(tuple(normal), normal @ on_plane))):
        if not filled.any():
            continue
        paper = {"hatch_mm": 0.25, "detail_mm": detail_mm, "layout": Layout(scale=10 / scale)}
        drawing = maskline.draw(model, view, fuse=True, hidden="dashed", cut=cut, **paper)
        ink = {layer.name: layer.strokes.segments() for layer in drawing.layers}
        edges = corner_edges(filled, heap.walls)
        what = "cut" if cut else "fused"
        judge(what, ink["visible"], flat(seen_parts(edges, filled, heap.walls, to_eye)))
        judge(f"{what}, hidden", ink["hidden"], flat(edges), less=ink["visible"])
        if cut:
            face = _cut_face(
                np.take(filled, level - (facing > 0), axis), heap.walls, axis, level, flat
            )
            hatch = ink.get("hatch", np.empty((0, 2, 2)))
            covered = length(hatch) * 0.05 * scale
            strays = not shapely.dwithin(face, shapely.points(hatch.mean(axis=1)), apart).all()
            if strays or abs(covered - face.area) > 0.01 * face.length * scale:
                faults.append(f"hatch: {covered:.4g} of {face.area:.4g}")
    return faults


def _beyond(segments, others, reach, crumb):
    """The length that is out of reach of the others, in parts that are longer than a crumb."""
    near = shapely.multilinestrings(others).buffer(reach)
    lengths = shapely.length(shapely.get_parts(shapely.linestrings(segments) - near))
    return lengths[lengths > crumb].sum()


def _cut_face(filled, walls, axis, level, flat):
    squares = np.argwhere(filled)[:, None] + np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    corners = walls[range(3), np.insert(squares, axis, level, axis=2)]
    return shapely.union_all(shapely.polygons(flat(corners)))


if __name__ == "__main__":
    warnings.simplefilter("ignore", maskline.MasklineWarning)
    seeds, wrong = range(*map(int, sys.argv[1:])), 0
    for one in seeds:
        if found := faults_of(one, troubles_of(one)):
            wrong += 1
            print(one, FORMATS[one % len(FORMATS)], *troubles_of(one), found, flush=True)
    print(f"{wrong} of {len(seeds)} scenes were drawn wrongly")
