"""From a scene file or a URDF to a scene."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from legacy_inputs.robots.parts import Workshop
from legacy_inputs.robots.scene_text import read_scene
from legacy_inputs.source import FilePath, Source
from plotter.collision.scene import Scene
from plotter.errors import note
from plotter.model import Model


def load_scene(
    path: FilePath,
    *,
    ignore: Iterable[Sequence[str]] = (),
    package_paths: Iterable[FilePath] = (),
    only: str | Iterable[str] | None = None,
    clearance: float | None = None,
    srdf: FilePath | bool = True,
) -> Scene:
    """A scene file or a URDF; the content tells which.

    `ignore` lists more pairs of links that may touch. `package_paths` are folders in which to look
    for `package://` meshes. `only` picks figures or objects out of a scene file. `clearance`, in
    the scene's unit, takes the place of the file's. `srdf` is a URDF's SRDF, or whether to look for
    one beside it.
    """
    workshop = Workshop(_load_model, [Path(folder) for folder in package_paths], srdf)
    chosen = [only] if isinstance(only, str) else list(dict.fromkeys(only or ()))
    scene = read_scene(Source.open(path), workshop, chosen).ignoring(ignore)
    if not isinstance(srdf, bool) and not workshop.srdfs_read:
        note(f"{srdf} was not read, since the scene has no URDF; write `ignore LINK LINK` in it")
    return scene if clearance is None else replace(scene, clearance=clearance)


def _load_model(path: Path) -> Model:
    from maskline.loading import load

    return load(path)
