"""From a scene file or a URDF to a scene."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from legacy_inputs.robots.parts import Workshop
from legacy_inputs.robots.scene_text import read_scene
from legacy_inputs.source import FilePath, Source
from plotter.collision.scene import Scene
from plotter.model import Model


def load_scene(
    path: FilePath,
    *,
    ignore: Iterable[Sequence[str]] = (),
    package_paths: Iterable[FilePath] = (),
    only: str | Iterable[str] | None = None,
) -> Scene:
    """A scene file or a URDF; the content tells which.

    `ignore` lists more pairs of links that may touch. `package_paths` are folders in which to look
    for `package://` meshes. `only` picks figures or objects out of a scene file.
    """
    workshop = Workshop(_load_model, [Path(folder) for folder in package_paths])
    chosen = [only] if isinstance(only, str) else list(dict.fromkeys(only or ()))
    return read_scene(Source.open(path), workshop, chosen).ignoring(ignore)


def _load_model(path: Path) -> Model:
    from maskline.loading import load

    return load(path)
