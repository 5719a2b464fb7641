"""From a file's units to the plotter's: scaling points, scale, rotation and window.

Points are complex numbers. User units are the file's; `turned` ones are plotter units along the
axes that RO chose; `on_bed` gives plotter units along the plotter's own axes.
"""

from dataclasses import dataclass

from legacy_inputs.hpgl.rejection import require
from plotter.view import Box


@dataclass(frozen=True)
class Bed:
    """The plotter and paper that a file is read for. By default, A4 in a plotter like the 7475A."""

    limits: Box = (0, 0, 11040, 7721)
    p1_p2: Box = (603, 521, 10603, 7721)
    units_per_mm: float = 40.0


class Axes:
    def __init__(self, bed: Bed) -> None:
        self.bed = bed
        self.turn: complex = 1
        self.window: Box | None = None  # on the bed
        self._shift = 0j
        self._scale: tuple[float, ...] = ()
        self.set_scaling_points()

    @property
    def is_scaled(self) -> bool:
        return bool(self._scale)

    @property
    def span(self) -> complex:
        return self.p2 - self.p1

    def set_scaling_points(self, *numbers: float) -> None:
        if not numbers:
            left, bottom, right, top = self.bed.p1_p2
            numbers = (bottom, left, top, right) if self.turn.imag else (left, bottom, right, top)
        p1 = complex(*numbers[:2])
        span = complex(*numbers[2:]) - p1 if numbers[2:] else self.span
        self.p1: complex = p1
        self.p2: complex = p1 + complex(span.real or 1, span.imag or 1)
        self._rescale()

    def set_scale(self, *numbers: float) -> None:
        by_factor = numbers[4:5] == (2,)
        if by_factor:
            require(min(abs(numbers[1]), abs(numbers[3])) > 1e-9)
        elif numbers and min(abs(numbers[1] - numbers[0]), abs(numbers[3] - numbers[2])) < 1e-9:
            numbers = ()
        self._scale = numbers
        self._rescale()

    def set_rotation(self, degrees: float) -> None:
        """The axes turn anticlockwise, and the plotting area keeps its lowest coordinates."""
        require(degrees in (0, 90, 180, 270))
        left, bottom, right, top = self.bed.limits
        self.turn, self._shift = {
            0: (1 + 0j, 0j),
            90: (1j, complex(left + right, 0)),
            180: (-1 + 0j, complex(left + right, bottom + top)),
            270: (-1j, complex(0, bottom + top)),
        }[int(degrees)]

    def set_window(self, corner: complex, opposite: complex) -> None:
        self.window = box_between(self.on_bed(corner), self.on_bed(opposite))

    def step(self, user: complex) -> complex:
        return complex(user.real * self.factor.real, user.imag * self.factor.imag)

    def user_step(self, turned: complex) -> complex:
        return complex(turned.real / self.factor.real, turned.imag / self.factor.imag)

    def point(self, user: complex) -> complex:
        return self._origin + self.step(user)

    def user_point(self, turned: complex) -> complex:
        return self.user_step(turned - self._origin)

    def on_bed(self, turned: complex) -> complex:
        return turned * self.turn + self._shift

    def turned(self, on_bed: complex) -> complex:
        return (on_bed - self._shift) / self.turn

    def _rescale(self) -> None:
        self.factor: complex = 1 + 1j
        self._origin: complex = 0j
        if not self._scale:
            return
        numbers = [*self._scale, *[0, 50, 50][len(self._scale) - 4 :]]
        x_low, x_high, y_low, y_high, kind, left, bottom = numbers
        spare = 0j
        if kind == 2:
            self.factor = complex(x_high, y_high)
        else:
            extent = complex(x_high - x_low, y_high - y_low)
            x, y = self.span.real / extent.real, self.span.imag / extent.imag
            if kind == 1:
                least = min(abs(x), abs(y))
                x, y = least * x / abs(x), least * y / abs(y)
            self.factor = complex(x, y)
            spare = self.span - self.step(extent)
        margin = complex(spare.real * left, spare.imag * bottom) / 100
        self._origin = self.p1 + margin - self.step(complex(x_low, y_low))


def box_between(a: complex, b: complex) -> Box:
    return min(a.real, b.real), min(a.imag, b.imag), max(a.real, b.real), max(a.imag, b.imag)
