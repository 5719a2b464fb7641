"""The options that place the eye."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from maskline.cli.options import NUMBER, Decorator, option_group, up_option

if TYPE_CHECKING:
    from plotter.exact.tiles import FaceSource
    from plotter.model import Model
    from plotter.view import View

VIEW_NAMES = (
    *("front", "back", "right", "side", "left", "top", "bottom"),
    *("isometric", "cabinet", "cavalier"),
)


@dataclass(frozen=True)
class ViewChoice:
    view_name: str | None
    azimuth: float | None
    elevation: float | None
    eye: tuple[float, float, float] | None
    target: tuple[float, float, float] | None
    fov: float | None
    window: tuple[float, float, float, float] | None
    up: str
    lens: float | None = None
    roll: float | None = None

    def __post_init__(self) -> None:
        if self.eye and (self.view_name or (self.azimuth, self.elevation) != (None, None)):
            raise click.UsageError("give either --eye, or --view, --azimuth and --elevation")
        if self.lens is not None and (self.eye or self.view_name in ("cabinet", "cavalier")):
            raise click.UsageError("--lens places the eye itself: give --azimuth and --elevation")
        if not self.eye and (self.target or self.fov is not None):
            raise click.UsageError("--target and --fov belong to a perspective view: add --eye")

    @property
    def is_usual(self) -> bool:
        """Whether no option of the view was given."""
        return self == ViewChoice(None, None, None, None, None, None, None, "z")

    def of(self, model: "Model | FaceSource | None") -> "View":
        """The view. Without --target, the eye looks at the middle of the model."""
        from plotter.view import (
            DEFAULT_AZIMUTH,
            DEFAULT_ELEVATION,
            NAMED_VIEWS,
            OBLIQUE_DEPTHS,
            View,
        )

        depth_scale = OBLIQUE_DEPTHS.get(self.view_name or "")
        name = "front" if depth_scale else self.view_name or ""
        usual = NAMED_VIEWS.get(name, (DEFAULT_AZIMUTH, DEFAULT_ELEVATION))
        azimuth = usual[0] if self.azimuth is None else self.azimuth
        elevation = usual[1] if self.elevation is None else self.elevation
        if self.eye:
            middle = (0.0, 0.0, 0.0) if model is None else model.bounds.mean(axis=0)
            view = View.perspective(self.eye, self.target or middle, fov=self.fov, up=self.up)
        elif self.lens is not None and model is not None:
            view = View.through_lens(model, azimuth, elevation, self.lens, up=self.up)
        else:
            view = View.parallel(azimuth, elevation, up=self.up)
        view = view.oblique(depth_scale) if depth_scale else view
        return (view.rolled(self.roll) if self.roll else view).within(self.window)


def _numbers(name: str, metavar: str, meaning: str) -> Decorator:
    count = len(metavar.split())
    return click.option(name, type=NUMBER, nargs=count, metavar=metavar, help=meaning)


view_options = option_group(
    "view",
    ViewChoice,
    click.option("--view", "view_name", type=click.Choice(VIEW_NAMES), help="A named view."),
    _numbers("--azimuth", "DEGREES", "Direction to the eye, from +x towards +y.  [default: -60]"),
    _numbers("--elevation", "DEGREES", "Height of the eye above the horizon.  [default: 25]"),
    _numbers("--lens", "MM", "Draw in perspective: 24 is a wide lens, and 50 a normal one."),
    _numbers("--roll", "DEGREES", "Turn the picture anticlockwise."),
    _numbers("--eye", "X Y Z", "Draw in perspective, from this point."),
    _numbers("--target", "X Y Z", "What the eye looks at.  [default: the model's middle]"),
    _numbers("--fov", "DEGREES", "Show only a square frame of this angle."),
    _numbers("--window", "LEFT BOTTOM RIGHT TOP", "Show only this part, in model units."),
    up_option,
)
