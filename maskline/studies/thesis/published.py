"""The measurements of the thesis's appendix C. None stands for a dash, or for no entry."""

Seconds = tuple[float | None, ...]

# Table V, by cubes: Griffith's ICL 1904S, and the PDP-11/34.
TABLE_V: dict[int, Seconds] = {
    1: (0.257, 3.33),
    8: (2.28, 22.04),
    27: (8.84, 76.9),
    64: (23.6, 163.1),
    125: (51.5, 375.5),
    216: (92.6, None),
    343: (161.0, None),
}

# Table VI, by solids: the original program, with the long boxes at each of these angles.
DEGREES = (5, 30, 45)
TABLE_VI: dict[int, Seconds] = {
    8: (23.0, 30.8, 30.6),
    27: (76.9, 117.0, 111.6),
    60: (163.1, 355.9, 313.5),
    120: (375.5, 705.5, 704.9),
}

# Tables VII (cubes) and VIII (cubes and long boxes): each of the four variants.
TABLE_VII: dict[int, Seconds] = {
    1: (3.33, 5.13, 2.73, 2.73),
    8: (24.5, 22.9, 13.88, 15.84),
    27: (101.9, 101.6, 53.5, 56.5),
    64: (275.0, 274.0, 147.9, 139.2),
    125: (620.0, 617.0, 298.0, 313.0),
    216: (None, None, 573.0, None),
    343: (None, None, None, None),
}
TABLE_VIII: dict[int, Seconds] = {
    1: (3.33, 5.13, 2.73, 2.73),
    8: (30.8, 29.0, 15.9, 16.0),
    27: (117.0, 114.8, 64.4, 59.0),
    60: (355.9, 355.7, 188.2, 190.0),
    120: (705.5, 704.1, 351.5, 359.7),
    216: (None, None, None, None),
}

# Table IX, by view of the 120 solids: the original program, and the cell depth test.
TABLE_IX: dict[int, Seconds] = {1: (619.7, 585.2), 2: (658.4, 619.8)}

# The figures whose panels give words used. A panel's time tells which run it shows.
# (table, solids, variant, view): (figure, words)
PANELS: dict[tuple[str, int, str, int | None], tuple[int, int]] = {
    ("VII", 1, "back-faces", None): (14, 144),
    ("VII", 8, "back-faces", None): (15, 1057),
    ("VII", 27, "original", None): (16, 5287),
    ("VII", 64, "original", None): (17, 12593),
    ("VII", 125, "original", None): (18, 24975),
    ("VIII", 8, "original", None): (20, 1599),
    ("VIII", 27, "original", None): (21, 5599),
    ("VIII", 60, "original", None): (22, 13083),
    ("VIII", 120, "original", None): (23, 28437),
    ("IX", 120, "cell-depth", 1): (24, 27397),
    ("IX", 120, "cell-depth", 2): (25, 27859),
}
