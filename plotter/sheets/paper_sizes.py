"""Sheets of paper, by name."""

import re

from plotter.errors import MasklineError

PAPERS_MM = {  # long side, short side
    "a6": (148.0, 105.0),
    "a5": (210.0, 148.0),
    "a4": (297.0, 210.0),
    "a3": (420.0, 297.0),
    "a2": (594.0, 420.0),
    "a1": (841.0, 594.0),
    "a0": (1189.0, 841.0),
    "letter": (279.4, 215.9),
    "legal": (355.6, 215.9),
    "tabloid": (431.8, 279.4),
    "ansi-c": (558.8, 431.8),
    "ansi-d": (863.6, 558.8),
    "ansi-e": (1117.6, 863.6),
}
LONGEST_SIDE_MM = 50_000


def paper_size_mm(paper: str) -> tuple[float, float]:
    """The long and the short side of a named paper, or of one given as "500x350"."""
    if paper.lower() in PAPERS_MM:
        return PAPERS_MM[paper.lower()]
    if match := re.fullmatch(r"(\d+\.?\d*)\s*[x×]\s*(\d+\.?\d*)\s*(?:mm)?", paper.lower()):
        short, long = sorted(map(float, match.groups()))
        if short > 0 and long <= LONGEST_SIDE_MM:
            return long, short
    raise MasklineError(
        f"no paper is named {paper!r}; give {', '.join(PAPERS_MM)}, "
        f"or millimetres such as 500x350 (up to {LONGEST_SIDE_MM})"
    )


def paper_name(size_mm: tuple[float, float]) -> str:
    long, short = max(size_mm), min(size_mm)
    for name, size in PAPERS_MM.items():
        if abs(size[0] - long) < 0.5 and abs(size[1] - short) < 0.5:
            return name
    return f"{long:g}x{short:g}"
