"""Files that we know and do not read, each with what to do instead."""

import re

from legacy_inputs.source import Source

_MESH = "export it as OBJ, STL or glTF"
_SOLID = "export it as STEP or STL"
_POINTS = "a point cloud, which has only points: make a mesh of it first, as MeshLab can"
_FLAT = "export the drawing as SVG"
_SURFACE = "export its surface as STL, OBJ or PLY"

# What it is and what to do; its suffixes; and how it begins, where that is sure.
_STRANGERS: tuple[tuple[str, str, bytes], ...] = (
    ("a Git LFS pointer, not the file itself: run git lfs pull", "", rb"version https://git-lfs"),
    ("a web page, not the file itself: download it again", "", rb"(?i)\s*<(!doctype )?html"),
    (f"FBX: {_MESH}", "fbx", rb"Kaydara FBX|; FBX \d"),
    (f"VRML: {_MESH}", "wrl wrz vrml", rb"#VRML V"),
    (f"Open Inventor: {_MESH}", "iv", rb"#Inventor V"),
    (f"X3D: {_MESH}", "x3d x3db x3dv x3dz", rb"#X3D V|(?s:.{0,600})<X3D\b"),
    (f"VTK: {_SURFACE}", "vtk vtp vtu vts vtr vti vtm", rb"# vtk Data|(?s:.{0,99})<VTKFile"),
    (f"3DS: {_MESH}", "3ds prj", rb"(?s)MM....\x02\0\x0a\0\0\0"),
    (f"3ds Max: {_MESH}", "max ase", rb"\*3DSMAX_ASCIIEXPORT"),
    (f"Blender: {_MESH}", "blend blend1", rb"BLENDER[-_\d]"),
    (f"USD: {_MESH}", "usd usda usdc usdz", rb"#usda |PXR-USDC"),
    (f"Alembic: {_MESH}", "abc", rb"Ogawa"),
    (f"Maya: {_MESH}", "ma mb", rb"//Maya ASCII"),
    (f"Cinema 4D: {_MESH}", "c4d", rb""),
    (f"LightWave: {_MESH}", "lwo lws lxo", rb"(?s)FORM....(LWO|LXO)|LWSC\s"),
    (f"DirectX: {_MESH}", "", rb"xof 03"),
    (f"AC3D: {_MESH}", "ac ac3d acc", rb"AC3D\w\s"),
    (f"AMF: {_MESH}", "amf", rb"(?s:.{0,200})<amf\b"),
    (f"OpenCTM: {_MESH}", "ctm", rb"OCTM"),
    (f"bare Draco: {_MESH}", "drc", rb"DRACO[\1\2]"),
    (f"SketchUp: {_MESH}", "skp", rb"\xff\xfe\xff\x0eS\0k\0"),
    (
        f"a game's model: {_MESH}",
        "md2 md3 md5mesh mdc mdl smd hmp iqm b3d ms3d pmx pmd vox 3d uc",
        rb"",
    ),
    (f"Ogre, or a Medit mesh: {_MESH}", "mesh meshb", rb"\s*MeshVersionFormatted"),
    (
        f"a modeller's scene: {_MESH}",
        "cob irr irrmesh m3d ndo nff ogex q3o q3s sib xgl zgl a3d",
        rb"",
    ),
    (f"a scene for a browser or a globe: {_MESH}", "babylon kmz u3d 3dxml", rb""),
    (f"motion capture: {_MESH}", "bvh csm", rb"HIERARCHY\s"),
    (f"a terrain: {_MESH}", "ter", rb"TERRAGENTERRAIN"),
    (f"raw triangles or voxels: {_MESH}", "raw", rb""),
    ("zipped COLLADA: unpack it first", "zae", rb""),
    (f"LDraw: {_MESH}", "ldr mpd", rb""),
    (f"IFC: {_MESH}", "ifc ifczip", rb"(?s)\s*ISO-10303-21.{0,3000}FILE_SCHEMA[\s(]*'IFC"),
    (f"Rhino: {_SOLID}", "3dm", rb"3D Geometry File Format"),
    (f"SolidWorks: {_SOLID}", "sldprt sldasm slddrw", rb""),
    (f"Autodesk Inventor, Fusion or Revit: {_SOLID}", "ipt iam f3d f3z rvt", rb""),
    (f"CATIA: {_SOLID}", "catpart catproduct cgr", rb"V5_CFV2"),
    (f"Creo, NX or Solid Edge: {_SOLID}", "prt asm par psm", rb"#UGC:"),
    (f"Parasolid: {_SOLID}", "x_t x_b", rb"\*\*ABCDEFGHIJ"),
    (f"ACIS: {_SOLID}", "sat sab", rb"ACIS BinaryFile"),
    (f"JT: {_SOLID}", "jt", rb"Version \d+\.\d+ JT"),
    (f"FreeCAD: {_SOLID}", "fcstd", rb""),
    (f"Open CASCADE's BREP: {_SOLID}", "brep brp", rb"DBRep_DrawableShape|\s*CASCADE Topology"),
    ("an OpenSCAD program: render it, and export it as STL", "scad", rb""),
    (f"OpenVSP: {_SOLID}", "vsp3", rb""),
    (f"Gmsh or Fluent: {_SURFACE}", "msh", rb"\$MeshFormat"),
    (f"Abaqus: {_SURFACE}", "odb", rb"(?i)(\*\*.*\s+)*\*(heading|node)\b"),
    (f"Tecplot: {_SURFACE}", "tec szplt", rb"#!TDV"),
    (f"a solver's mesh: {_SURFACE}", "bdf nas fem cgns exo med su2 ugrid unv xdmf node ele", rb""),
    (f"a volume: {_SURFACE}", "dcm nii nrrd mha mhd vdb binvox", rb"NRRD000|(?s:.{128})DICM"),
    (_POINTS, "pcd las laz e57 pts ptx xyzn xyzrgb splat", rb"# \.PCD|LASF|ASTM-E57"),
    (f"DXF: export a model as STEP or STL, or {_FLAT}", "dxf", rb"\s*0\s+SECTION\s|AutoCAD Bin"),
    (f"DWG: export a model as STEP or STL, or {_FLAT}", "dwg", rb"AC10\d\d\0"),
    (f"PDF: {_FLAT}, as Inkscape can", "pdf ai", rb"%PDF-"),
    (f"PostScript: {_FLAT}, as Inkscape can", "ps eps", rb"%!PS"),
    ("G-code, which is not read: use the drawing that it was made from", "gcode nc ngc", rb""),
    (
        "a picture, which has no lines: trace it to SVG first, as Inkscape can",
        "png jpg jpeg gif bmp tif tiff webp",
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    ),
    ("a material library: give the OBJ file that goes with it", "mtl", rb""),
    ("a robot: try maskline robot draw", "urdf scene", rb"(?s:.{0,600})<robot\b"),
    ("a workbook: if it holds offsets, try maskline hull fit", "xlsx xlsm", rb""),
)
_WRAPPERS = {
    b"\x1f\x8b\x08": "compressed with gzip: unpack it first",
    b"PK\3\4": "a zip archive: unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
}
_POINT_SUFFIXES = (".xyz", ".asc", ".txt")


def by_content(source: Source) -> str | None:
    """What a file surely is, if it is none of ours."""
    head = source.data[:4096].removeprefix(b"\xef\xbb\xbf")
    return next((what for what, _, start in _STRANGERS if start and re.match(start, head)), None)


def by_guess(source: Source) -> str | None:
    """What it seems to be, once no reader has known it."""
    for what, suffixes, _ in _STRANGERS:
        if source.suffix[1:] in suffixes.split():
            return what
    if source.suffix in _POINT_SUFFIXES and _is_list_of_points(source):
        return _POINTS
    if source.suffix == ".xml":
        return f"XML of a kind that is not read: {_MESH}"
    if source.suffix == ".3mf":  # its own reader can say what it lacks
        return None
    return next((what for start, what in _WRAPPERS.items() if source.data.startswith(start)), None)


def _is_list_of_points(source: Source) -> bool:
    """Rows of one length, after at most a heading or a count."""
    lines = [line for line in source.head.split("\n")[:200] if line.strip()]
    rows = [re.split(r"[\s,;]+", line.strip()) for line in lines if line[0] not in "#/"]
    rows = rows[1:] if rows and (len(rows[0]) == 1 or rows[0][0][:1].isalpha()) else rows
    is_numeric = all(re.fullmatch(r"[-+0-9.eE]+|nan", word) for row in rows for word in row)
    return is_numeric and {len(row) for row in rows} in [{size} for size in range(3, 11)]
