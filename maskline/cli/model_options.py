"""Which files a command reads as its model, and which of their objects it keeps."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import FILE, NUMBER, format_option, option_group, tolerance_option
from maskline.cli.units import in_told_unit

if TYPE_CHECKING:
    from plotter.model import Model


@dataclass(frozen=True)
class PartsChoice:
    only: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    explode: float | None = None

    def words(self) -> list[str]:
        """As a command takes them."""
        named = [("--only", name) for name in self.only]
        named += [("--without", name) for name in self.without]
        named += [("--explode", str(self.explode))] if self.explode else []
        return [word for pair in named for word in pair]

    def of(self, model: "Model") -> "Model":
        model = model.only(*self.only) if self.only else model
        model = model.without(*self.without) if self.without else model
        return model.exploded(self.explode) if self.explode else model


_PARTS = (
    click.option(
        "--only",
        multiple=True,
        metavar="NAME",
        help="Keep these objects; * and ? match. Repeat it.",
    ),
    click.option("--without", multiple=True, metavar="NAME", help="Leave these objects out."),
    click.option(
        "--explode",
        type=NUMBER,
        metavar="SHARE",
        help="Move the parts out from the middle; 1 doubles their distances.",
    ),
)
parts_options = option_group("parts", PartsChoice, *_PARTS)


@dataclass(frozen=True)
class ModelFile:
    path: str
    format: str | None
    tolerance: float | None
    more: tuple[str, ...] = ()
    parts: PartsChoice = PartsChoice()

    @property
    def is_as_stored(self) -> bool:
        return not self.more and not self.parts.words()

    def load(self) -> "Model":
        """Of several files, each that holds one object gives it the file's name."""
        from maskline.loading import load
        from plotter.model import Model

        paths = self.path, *self.more
        models = [
            in_told_unit(load(path, self.format, self.tolerance), path, self.format)
            for path in paths
        ]
        if not self.more:
            return self.parts.of(models[0])
        named = [
            model.replace(object_names=[Path(path).stem]) if len(model.object_names) == 1 else model
            for path, model in zip(paths, models, strict=True)
        ]
        return self.parts.of(Model.merged(named))


def _model_file(**values: Any) -> ModelFile:
    parts = PartsChoice(*(values.pop(name) for name in ("only", "without", "explode")))
    return ModelFile(**values, parts=parts)


model_options = option_group(
    "model",
    _model_file,
    click.argument("path", metavar="MODEL", type=FILE),
    click.argument("more", metavar="[MODEL]...", type=FILE, nargs=-1),
    format_option,
    tolerance_option,
    *_PARTS,
)
