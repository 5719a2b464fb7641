"""Where the eye is, and how space falls onto the picture."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, frozen
from plotter.errors import MasklineError
from plotter.model import LARGEST_COORDINATE

Box = tuple[float, float, float, float]  # left, bottom, right, top

DEFAULT_AZIMUTH, DEFAULT_ELEVATION = -60.0, 25.0  # shows the front, the right side and the top
NAMED_VIEWS = {
    "front": (-90.0, 0.0),
    "back": (90.0, 0.0),
    "right": (0.0, 0.0),
    "side": (0.0, 0.0),
    "left": (180.0, 0.0),
    "top": (-90.0, 90.0),
    "bottom": (-90.0, -90.0),
    "isometric": (-45.0, math.degrees(math.atan(math.sqrt(0.5)))),
}
OBLIQUE_DEPTHS = {"cabinet": 0.5, "cavalier": 1.0}  # the scale of lines that recede, at 45°
FILM_MM = 36.0  # the width of the frame for which a lens's length is given
# The x, y and z of the upright world, in the model's own coordinates.
UPRIGHT = {"z": np.eye(3), "y": np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])}


class Bounded(Protocol):
    @property
    def bounds(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class View:
    """Where the eye is. Make one with `parallel`, `perspective`, `through_lens` or `named`.

    The picture is in model units. Its origin is the model's origin in a parallel view, and the
    target in perspective, where a length in the plane through the target keeps its size.
    """

    axes: Floats  # (3, 3): the picture's x, its y, and the direction to the eye, as rows
    target: Floats  # (3,)
    distance: float = math.inf  # from the target to the eye
    window: Box | None = None  # nothing outside it is drawn
    up: str = "z"  # the model's axis that points to the sky

    @classmethod
    def parallel(
        cls,
        azimuth: float = DEFAULT_AZIMUTH,
        elevation: float = DEFAULT_ELEVATION,
        *,
        up: str = "z",
        window: Box | None = None,
    ) -> "View":
        """From infinitely far. Azimuth turns from +x towards +y; both angles are in degrees."""
        if not math.isfinite(azimuth) or not math.isfinite(elevation):
            raise MasklineError(f"azimuth {azimuth} and elevation {elevation} must be finite")
        axes = _axes(*_cos_sin(azimuth), *_cos_sin(elevation), up)
        return cls(axes, frozen(np.zeros(3)), up=up).within(window)

    @classmethod
    def named(cls, name: str, *, up: str = "z", window: Box | None = None) -> "View":
        """front, back, right (or side), left, top, bottom, isometric, cabinet or cavalier."""
        if name in OBLIQUE_DEPTHS:
            return cls.named("front", up=up, window=window).oblique(OBLIQUE_DEPTHS[name])
        if name not in NAMED_VIEWS:
            names = ", ".join([*NAMED_VIEWS, *OBLIQUE_DEPTHS])
            raise MasklineError(f"no view is named {name!r}; there are {names}")
        return cls.parallel(*NAMED_VIEWS[name], up=up, window=window)

    @classmethod
    def perspective(
        cls,
        eye: ArrayLike,
        target: ArrayLike = (0.0, 0.0, 0.0),
        *,
        fov: float | None = None,
        up: str = "z",
        window: Box | None = None,
    ) -> "View":
        """From `eye`. `fov` is the angle in degrees across a square frame around the target."""
        aim = checked_point(target, "target")
        x, y, z = _upright(up) @ (checked_point(eye, "eye") - aim)
        level, distance = math.hypot(x, y), math.hypot(x, y, z)
        if distance == 0:
            raise MasklineError(f"the eye is on its target, {aim.tolist()}: move one of them")
        cosine, sine = (x / level, y / level) if level else (1.0, 0.0)
        view = cls(_axes(cosine, sine, level / distance, z / distance, up), aim, distance, up=up)
        return (view if fov is None else view.within(view.window_of(fov))).within(window)

    @classmethod
    def through_lens(
        cls,
        model: Bounded,
        azimuth: float = DEFAULT_AZIMUTH,
        elevation: float = DEFAULT_ELEVATION,
        lens_mm: float = 50.0,
        *,
        up: str = "z",
        window: Box | None = None,
    ) -> "View":
        """In perspective, from where the model's box just fills a 35 mm camera with this lens."""
        if not 1 <= lens_mm <= 1e6:
            raise MasklineError(f"a lens is from 1 to 1,000,000 mm long, not {lens_mm}")
        view = cls.parallel(azimuth, elevation, up=up, window=window)
        view = replace(view, target=frozen(model.bounds.mean(axis=0)))
        corners = np.stack(np.meshgrid(*model.bounds.T), axis=-1).reshape(-1, 3)
        local = view.local(corners)
        setbacks = np.abs(local[:, :2]).max(axis=1) * lens_mm / (FILM_MM / 2)
        clearance = np.ptp(local) / 100 or 1.0  # from a corner that points at the eye
        return replace(view, distance=float((local[:, 2] + np.maximum(setbacks, clearance)).max()))

    def rolled(self, degrees: float) -> "View":
        """With the picture turned anticlockwise about its origin. A window stays level."""
        if not math.isfinite(degrees):
            raise MasklineError(f"the roll must be finite, not {degrees}")
        cosine, sine = _cos_sin(degrees)
        turn = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        return replace(self, axes=frozen(turn @ self.axes))

    def oblique(self, depth_scale: float) -> "View":
        """What faces the eye keeps its shape, and depth recedes up and to the right, at 45°."""
        if self.is_perspective:
            raise MasklineError("an oblique view is parallel, and cannot be in perspective too")
        shift = depth_scale * math.sqrt(0.5)
        towards = np.array([shift, shift, 1]) / math.hypot(depth_scale, 1)
        slant = np.array([[1, 0, -shift], [0, 1, -shift], towards])
        return replace(self, axes=frozen(slant @ self.axes))

    @property
    def is_oblique(self) -> bool:
        return not np.allclose(self.axes @ self.axes.T, np.eye(3))

    @property
    def square_axes(self) -> Floats:
        """For lighting: `axes`, whose first two an oblique view stretches, as a pure rotation."""
        if not self.is_oblique:
            return self.axes
        left, _, right = np.linalg.svd(self.axes)
        return left @ right

    @property
    def is_perspective(self) -> bool:
        return math.isfinite(self.distance)

    @property
    def eye(self) -> Floats | None:
        return self.target + self.distance * self.axes[2] if self.is_perspective else None

    def window_of(self, fov: float) -> Box:
        """The square that a field of view, in degrees, takes in."""
        if not 0 < fov < 180:
            raise MasklineError(f"the field of view must lie between 0 and 180 degrees, not {fov}")
        half = self.distance * math.tan(math.radians(fov / 2))
        return (-half, -half, half, half)

    def within(self, window: Box | None) -> "View":
        """This view, showing only what is also inside `window`."""
        if window is None:
            return self
        box = np.array(window, dtype=np.float64)
        if self.window is not None and box.shape == (4,):
            box = np.r_[np.maximum(box, self.window)[:2], np.minimum(box, self.window)[2:]]
        is_finite = (np.abs(box) <= LARGEST_COORDINATE).all()
        if box.shape != (4,) or not is_finite or (box[:2] >= box[2:]).any():
            raise MasklineError(f"the window {window} (left, bottom, right, top) shows nothing")
        return replace(self, window=tuple(box.tolist()))

    def local(self, points: Floats) -> Floats:
        """(…, 3) points from the target, along `axes`: the third grows towards the eye."""
        return (points - self.target) @ self.axes.T

    def project(self, points: Floats) -> Floats:
        """(…, 3) points, which must be in front of the eye, as (…, 2) points of the picture."""
        local = self.local(points)
        return local[..., :2] / (1 - local[..., 2:] / self.distance)


def _cos_sin(degrees: float) -> tuple[float, float]:
    quarter, rest = divmod(degrees, 90)
    if rest == 0:  # exact, so that a view along an axis leaves no dust in the coordinates
        return ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[int(quarter) % 4]
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


def _axes(cos_a: float, sin_a: float, cos_e: float, sin_e: float, up: str) -> Floats:
    rows = [
        [-sin_a, cos_a, 0.0],
        [-sin_e * cos_a, -sin_e * sin_a, cos_e],
        [cos_e * cos_a, cos_e * sin_a, sin_e],
    ]
    return frozen(np.array(rows) @ _upright(up))


def _upright(up: str) -> Floats:
    if up not in UPRIGHT:
        raise MasklineError(f"the up axis is z or y, not {up!r}")
    return UPRIGHT[up]


def checked_point(value: ArrayLike, what: str) -> Floats:
    try:
        point = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise MasklineError(f"the {what} must be three finite numbers, not {value!r}") from None
    if point.shape != (3,) or not (np.abs(point) <= LARGEST_COORDINATE).all():
        raise MasklineError(
            f"the {what} must be three finite numbers within ±{LARGEST_COORDINATE:g}, "
            f"not {point.tolist()}"
        )
    return frozen(point)
