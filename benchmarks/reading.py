"""Reading a model's file, beside trimesh reading the same file with its processing turned off."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import trimesh

from benchmarks.timing import Row, best_seconds
from legacy_inputs.meshes.obj import write_obj
from legacy_inputs.meshes.stl import write_stl
from maskline.loading import load, read
from plotter.shapes import torus


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        obj, stl = Path(folder, "torus.obj"), Path(folder, "torus.stl")
        stl.write_bytes(write_stl(torus(1000, 500)))
        yield _row("Read binary STL, 1,000,000 triangles", read, stl)
        yield _row("Read and weld the same", load, stl, process=True)
        stl.write_bytes(write_stl(torus(500, 250)))
        mesh = trimesh.load_mesh(stl)
        for normals in (False, True):
            obj.write_text(mesh.export(file_type="obj", include_normals=normals))
            what = "Read OBJ, 250,000 triangles" + " with normals" * normals
            yield _row(what, load, obj, goal="1×")
        obj.write_bytes(write_obj(torus(400, 200)))
        yield _row("Read OBJ, 80,000 quadrilaterals to 17 digits", load, obj, goal="1×")


def _row(
    what: str, reader: Callable[[Path], object], path: Path, goal: str = "", process: bool = False
) -> Row:
    ours = best_seconds(lambda: reader(path), 3)
    theirs = best_seconds(lambda: trimesh.load_mesh(path, process=process), 2)
    detail = f"{ours:.3f} s; trimesh {theirs:.3f} s"
    return Row(what, f"{theirs / ours:.1f}× trimesh's speed", goal, detail)
