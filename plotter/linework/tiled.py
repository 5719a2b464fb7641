"""The exact engine, on one tile after another.

A tile has every face that touches it. So whatever decides a point of it is there: the faces at an
edge, those that cut through each other, and those in front. What is wrong lies outside, and is cut.
"""

from functools import partial

import numpy as np

from plotter.base import progress
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.errors import MasklineError, note
from plotter.exact.camera import FRINGE, INK, Camera, heights_above
from plotter.exact.tiles.face_source import FaceSource, Rows
from plotter.exact.tiles.partition import EVERYWHERE, Partitioner, TooDense
from plotter.linework.idle import note_idle_settings
from plotter.linework.kinds import Kind
from plotter.linework.layers import Ink, Labels, drawing_of
from plotter.linework.pipeline import scenes_of, sights_of, staged
from plotter.linework.sources import kinds_in
from plotter.linework.stage import PaperScale, Stage
from plotter.linework.stitching import LooseEnds, cut_to, stitched
from plotter.linework.style import OPTIONS, Style
from plotter.model import Model
from plotter.topology.mending import mended_part
from plotter.topology.mesh import Mesh, mesh_of, prepare
from plotter.topology.tolerances import STEPS, TIER
from plotter.view import View

BYTES_A_CORNER = 180  # at the engine's peak, with all edges
PROGRAM_BYTES = 200_000_000  # Python, numpy and numba
FEWEST_FACES = 1000  # of a tile


@progress.abandonable()
def draw_in_tiles(
    source: FaceSource, view: View, style: Style, paper_scale: PaperScale, memory: int
) -> Drawing:
    """The engine's drawing, made within about `memory` bytes, besides the drawing itself."""
    asked = ["--fuse"] * style.fuse + [_flag(kind) for kind in kinds_in(style) if not kind.is_local]
    if asked:
        flags = " and ".join(dict.fromkeys(asked))
        raise MasklineError(f"the lines of {flags} need the whole model: give no --memory")
    face_bytes = BYTES_A_CORNER * max(source.corner_count / (source.face_count or 1), 3)
    room = max(int(max(memory - PROGRAM_BYTES, memory / 2) / face_bytes), FEWEST_FACES)
    batches = partial(source.batches, min(room // 4, 100_000))
    diagonal, labels = Model(source.bounds, lines=[[0, 1]]), Labels()
    frame = prepare(diagonal, max(style.weld or 0.0, STEPS * source.precision))
    camera = Camera.of(view, frame)
    if view.is_perspective:
        for rows in batches():
            camera = camera.facing(_in_frame(source.corners(rows)[0], frame))
        if free_lines := source.model(rows[:0]):
            camera = camera.facing(_in_frame(free_lines.vertices, frame))

    findings: list[tuple[float, bool]] = []

    def draw_tile(tile: Floats, model: Model) -> list[tuple[Ink, LooseEnds]]:
        if source.precision <= TIER * model.precision.max():  # as the whole would share it
            model = model.replace(precision=source.precision)
        model, was_mended = mended_part(model, style.weld, source.bounds)
        mesh = mesh_of(model)
        findings.append((mesh.tolerance, was_mended))
        stage = staged(model, mesh, view, camera, style, paper_scale)
        return [
            cut_to(tile, sight) for sight in sights_of(*scenes_of(stage, labels), stage, labels)
        ]

    tiles = Partitioner(partial(_boxes, source, frame, camera), room).tiles(
        batches, source.face_count
    )
    try:
        with progress.stage("Drawing in tiles"):
            found = [draw_tile(tile, one) for tile, rows in tiles if (one := source.model(rows))]
    except TooDense as dense:
        need = dense.args[0] * face_bytes * 1.2
        raise MasklineError(
            f"about {dense.args[0]:,} faces crowd one part of the picture: "
            f"give --memory {min(2 * need, need + PROGRAM_BYTES) / 1e6 + 1:.0f}MB or more"
        ) from None
    except OSError as error:
        raise MasklineError(
            f"the tiles cannot be put aside on disk: {error.strerror}; TMPDIR names another folder"
        ) from None
    nothing = Ink(np.empty((0, 2, 2)), np.empty(0, np.int16), np.empty(0, np.int32))
    if any(was_mended for _, was_mended in findings):
        note("mended cracks, T-junctions or crossed faces; without --memory, a note says which")
    tolerances = camera.tolerances._replace(touching=min(findings, default=(0.0,))[0])
    ink = [stitched(list(parts), tolerances) for parts in zip(*found, strict=True)]
    seen, *hidden = ink or [nothing]
    note_idle_settings(style, source.bounds, source.face_count)
    stage = Stage(diagonal, frame, view, camera, style, paper_scale)
    return drawing_of(seen, next(iter(hidden), None), labels, stage, source.object_names)


def _flag(kind: Kind) -> str:
    return f"--lines {kind.name}" if kind.asked_by == "lines" else OPTIONS[kind.asked_by].flag


def _in_frame(points: Floats, frame: Mesh) -> Floats:
    return (points - frame.centre) / frame.size


def _boxes(source: FaceSource, frame: Mesh, camera: Camera, rows: Rows) -> Floats:
    """Where on the screen each face may be: nowhere, if it is out of view."""
    corners, starts = source.corners(rows)
    points, boxes = _in_frame(corners, frame), np.empty((len(rows), 4))
    screen, margin = camera.on_screen(points), 2 * max(INK, 4 * frame.tolerance)
    for axis in (0, 1):
        boxes[:, axis] = np.minimum.reduceat(screen[:, axis], starts) - margin
        boxes[:, axis + 2] = np.maximum.reduceat(screen[:, axis], starts) + margin
    walls = camera.walls(FRINGE)
    if walls and camera.eye[3]:  # the last wall is at the eye, beside which nothing has bounds
        boxes[np.minimum.reduceat(heights_above(walls[-1], points), starts) <= 0] = EVERYWHERE
    for wall in walls:
        boxes[np.maximum.reduceat(heights_above(wall, points), starts) <= 0] = np.nan
    return boxes
