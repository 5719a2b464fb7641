"""The scales at which a sheet may be drawn. Each is a ratio: 0.1 for 1:10."""

import math

SMALLEST_VIEWS = 1e-2  # of what would fill the paper

# The factors below ten, and those that are taken in each decade from there up.
_STANDARD, _ROUND = (1.0, 1.5, 2.0, 2.5, 4.0, 5.0, 7.5), (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.5)
_TWO_FIGURES = tuple(tenths / 10 for tenths in range(10, 100))
_FACTORS = {
    "standard": ((1.0, 2.0, 2.5, 4.0, 5.0), _STANDARD),
    "round": (_ROUND, _ROUND),
    "any": (_TWO_FIGURES, _TWO_FIGURES),
}


def scale_name(ratio: float) -> str:
    """Such as 1:10 or 2:1."""
    return f"{ratio:.8g}:1" if ratio > 1 else f"1:{1 / ratio:.8g}"


def scales_below(largest: float, series: str) -> list[float]:
    """Downwards from `largest`, until the views would be too small to be worth drawing."""
    decade, (first, later) = math.floor(abs(math.log10(largest))), _FACTORS[series]
    decades = range(max(decade - 3, 0), decade + 3)
    factors = {step * 10.0**n for n in decades for step in (later if n else first)}
    ratios = {ratio for factor in factors for ratio in (factor, 1 / factor)}
    return [r for r in sorted(ratios, reverse=True) if SMALLEST_VIEWS <= r / largest <= 1]
