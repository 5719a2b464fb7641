"""`maskline mesh`."""

from dataclasses import replace

import click

from maskline.cli.options import tolerance_option
from maskline.cli.surface_options import Files, SurfaceFile, file_options, surface_options


@click.command("mesh")
@surface_options
@file_options("An .obj, .stl or .dat (OBJECT.DAT) file")
@tolerance_option
def command(file: SurfaceFile, files: Files, tolerance: float | None) -> None:
    """Write a surface, or any model, as polygons.

    A surface is subdivided until it is within the tolerance. Its mesh is wound outward, has no
    cracks, and carries the true normals.

    \b
    Example:
      maskline mesh f16xl.wgs --tolerance 0.001 -o f16xl.obj
      maskline mesh half.p3d --mirror y -o whole.stl
      maskline mesh part.ply -o OBJECT.DAT
    """
    from maskline.aircraft.meshing import MESH_WRITERS
    from maskline.loading import load
    from plotter.surfaces import tessellate

    targets = files.suffixes(MESH_WRITERS)
    if file.is_plain:
        model = load(file.path, file.format, tolerance)
    else:
        model = tessellate(replace(file, only=file.only or ("*",)).load().surface, tolerance)
    report = {"faces": len(model.faces), "vertices": len(model.vertices)}
    contents = {path: MESH_WRITERS[suffix](model) for path, suffix in targets.items()}
    files.write(contents, report, ["{faces:,} faces, {vertices:,} vertices".format(**report)])
