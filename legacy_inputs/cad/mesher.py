"""Run as a program: a CAD file on standard input becomes a binary glTF file.

Open CASCADE prints to standard output, cannot be interrupted, and may crash on a damaged file, so
it gets a process of its own. Arguments: step or iges, millimetres, radians, the folder to write in.
"""

import sys
from pathlib import Path

LACKS_LIBRARY = 3
MODEL, RULER = "model.glb", "ruler.glb"

# cascadio promises metres, but 0.1.1 gives IGES in millimetres. A line of 1 mm shows which it is.
_RULER_IGES = "".join(
    f"{card:<72}{section}{number:7}\n"
    for section, cards in {
        "S": [""],
        "G": [",,,,,,32,38,6,308,15,,1.,2,2HMM,1,1.,,1.E-6,1.,,,11,0;"],
        "D": [f"{110:8}{1:8}{0:56}", f"{110:8}{0:16}{1:8}{0:8}"],
        "P": [f"{'110,0.,0.,0.,1.,0.,0.;':<64}{1:8}"],
        "T": [f"S{1:7}G{1:7}D{2:7}P{1:7}"],
    }.items()
    for number, card in enumerate(cards, 1)
)


def main(kind: str, deflection_mm: str, radians: str, folder: str) -> None:
    sys.modules["trimesh"] = None  # type: ignore[assignment]  # cascadio would spend a second on it
    try:
        import cascadio
    except ImportError:
        sys.exit(LACKS_LIBRARY)
    glb = cascadio.load(
        sys.stdin.buffer.read(),
        "step" if kind == "step" else "iges",
        tol_linear=float(deflection_mm),
        tol_angular=float(radians),
        include_brep=True,
    )
    Path(folder, MODEL).write_bytes(glb)
    if kind == "iges":
        Path(folder, RULER).write_bytes(cascadio.load(_RULER_IGES.encode(), "iges"))


if __name__ == "__main__":
    main(*sys.argv[1:])
