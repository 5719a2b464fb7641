"""Files of polygons. Each reader gives a Model as it is stored: unwelded, polygons unsplit."""

from legacy_inputs.format import Format


def _format(name: str, suffixes: tuple[str, ...], module: str) -> Format:
    home = f"legacy_inputs.meshes.{module}"
    return Format(name, suffixes, f"{home}:read_{module}", f"{home}:is_{module}")


# Those that are surest of their content come first.
FORMATS = (
    _format("ply", (".ply",), "ply"),
    _format("stl", (".stl", ".stla", ".stlb"), "stl"),
    _format("gltf", (".gltf", ".glb"), "gltf"),
    _format("3mf", (".3mf",), "three_mf"),
    _format("obj", (".obj",), "obj"),
    _format("off", (".off", ".coff", ".noff"), "off"),
    _format("byu", (".byu", ".g"), "byu"),
    _format("object-dat", (".dat",), "object_dat"),
)

# By suffix: "module:function" of a writer, which takes a Model and gives bytes.
WRITERS = {
    ".obj": "legacy_inputs.meshes.obj:write_obj",
    ".stl": "legacy_inputs.meshes.stl:write_stl",
    ".dat": "legacy_inputs.meshes.object_dat:write_object_dat",
}
