"""`maskline mesh`."""

from dataclasses import replace

import click

from maskline.cli.files import Files, file_options
from maskline.cli.model_options import PartsChoice
from maskline.cli.options import tolerance_option
from maskline.cli.surface_options import SurfaceFile, surface_options


@click.command("mesh")
@surface_options
@file_options("The polygons (.dat is OBJECT.DAT)", "model", required=True)
@tolerance_option
def command(file: SurfaceFile, files: Files, tolerance: float | None) -> None:
    """Write a surface, or any model, as polygons.

    A surface is subdivided until it is within the tolerance. Its mesh is wound outward, has no
    cracks, and carries the true normals.

    \b
    Example:
      maskline mesh f16xl.wgs --tolerance 0.001 -o f16xl.obj
      maskline mesh half.p3d --mirror y -o whole.stl
      maskline mesh pump.step --only impeller -o impeller.stl
      maskline mesh part.ply -o OBJECT.DAT
    """
    from legacy_inputs.formats import MODEL_FORMATS, format_of
    from legacy_inputs.source import Source
    from maskline.loading import load
    from plotter.surfaces import tessellate

    source = Source.open(file.path)
    is_surface = format_of(source, file.format, MODEL_FORMATS).holds in ("definition", "hull")
    if (
        file.mirror
        or file.corner_degrees is not None
        or (is_surface and (file.only or file.without))
    ):
        model = tessellate(replace(file, only=file.only or ("*",)).load(source).surface, tolerance)
    else:
        model = PartsChoice(file.only, file.without).of(load(source, file.format, tolerance))
    report = {"faces": len(model.faces), "vertices": len(model.vertices)}
    files.targets.write(model=model)
    files.tell(report, ["{faces:,} faces, {vertices:,} vertices".format(**report)])
