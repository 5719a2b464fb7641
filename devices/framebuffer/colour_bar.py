"""The labelled scale beside a picture of values."""

import math
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from devices.framebuffer.paints import Values
from plotter.base.colours import rgb_of


class ColourBar:
    """A strip for the right of a picture: the scale, its figures, and the label on its side."""

    def __init__(self, values: Values, size: tuple[int, int]) -> None:
        import matplotlib

        self.values, self.height = values, size[1]
        self.em = max(10, round(min(size[0] / 52, size[1] / 24)))
        face = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
        self.font = ImageFont.truetype(str(face), self.em)  # Pillow 10.1 takes no Path
        self.length = round(min(0.8 * self.height, 30 * self.em))
        room = max(2, self.length // (2 * self.em))
        places = _band_borders(values, room) or _round_values(*values.limits, most=min(8, room))
        self.ticks = _figures(places, *values.limits)
        self.figures_width = round(max(map(self.font.getlength, self.ticks.values())))
        self.width = self.figures_width + round(self.em * (5.0 if values.label else 3.0))

    def image(self, background: str, antialias: bool) -> Image.Image:
        paper, em = rgb_of(background), self.em
        ink = (32, 36, 42) if sum(paper) > 384 else (232, 232, 232)
        strip = Image.new("RGB", (self.width, self.height), paper)
        top, right = (self.height - self.length) // 2, round(1.3 * em)
        scale = Image.fromarray(np.ascontiguousarray(self.values.table[::-1, None]))
        strip.paste(scale.resize((right, self.length), Image.Resampling.NEAREST), (0, top))

        pencil = ImageDraw.Draw(strip)
        pencil.fontmode = "L" if antialias else "1"
        pencil.rectangle((0, top, right, top + self.length), outline=ink)
        low, high = self.values.limits
        for value, figure in self.ticks.items():
            y = round(top + self.length * ((high - value) / (high - low)))
            pencil.line((right, y, right + em // 3, y), ink)
            pencil.text(
                (right + round(0.6 * em) + self.figures_width, y), figure, ink, self.font, "rm"
            )
        label = self._label(antialias)
        strip.paste(ink, (right + em + self.figures_width, 0), label)
        return strip

    def _label(self, antialias: bool) -> Image.Image:
        text = " ".join(self.values.label.split())[:200]
        shrink = min(1.0, 0.96 * self.height / max(self.font.getlength(text), 1))
        mask = Image.new("L", (self.height, 2 * self.em))
        pencil = ImageDraw.Draw(mask)
        pencil.fontmode = "L" if antialias else "1"
        font = self.font.font_variant(size=max(6, int(self.em * shrink)))
        pencil.text((self.height // 2, self.em), text, 255, font, "mm")
        return mask.transpose(Image.Transpose.ROTATE_90)


def _band_borders(values: Values, most: int) -> list[float]:
    """Where the bands meet, if they are few and meet at round values."""
    if not values.bands or values.bands > most:
        return []
    low, high = values.limits
    borders = np.linspace(low, high, values.bands + 1)
    rounded = borders.round(2 - math.floor(math.log10(high - low))) + 0.0
    return rounded.tolist() if np.abs(borders - rounded).max() < 1e-6 * (high - low) else []


def _round_values(low: float, high: float, most: int) -> list[float]:
    from matplotlib.ticker import MaxNLocator

    slack = 1e-9 * (high - low)
    found = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    values = [
        float(v) if abs(v) > slack else 0.0 for v in found if low - slack <= v <= high + slack
    ]
    return values or [low, high]


def _figures(values: list[float], low: float, high: float) -> dict[float, str]:
    """With the fewest digits that show them truly."""
    style = "f" if 1e-3 <= max(abs(low), abs(high)) < 1e6 else "e"
    for digits in range(17):
        figures = [f"{value:.{digits}{style}}" for value in values]
        if np.allclose(np.array(figures, float), values, rtol=0, atol=1e-4 * (high - low)):
            break
    return {value: figure.replace("-", "−") for value, figure in zip(values, figures, strict=True)}
