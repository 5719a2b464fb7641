"""The steps that a run tallies, and the work that the thesis's listing does in each.

The work was counted in appendix D, block by block. A statement that only some passes reach counts
for its share of them, and each figure is rounded. The listing is Brown's last version, so
`added_crossings`, Griffith's way to the next cell, follows the prose.
"""

from typing import NamedTuple

import numpy as np


class OperationCounts(NamedTuple):
    statements: int
    integer_operands: int  # variables and constants, fetched or stored
    integer_sums: int  # with comparisons, branches and changes of sign
    integer_products: int  # and quotients
    elements: int  # of the VIRTUAL array
    real_operands: int
    real_sums: int  # and comparisons
    real_products: int
    conversions: int
    sines: int


# fmt: off
WORK = {
    "vertices":           OperationCounts( 55,  80,  38,   3,  16,  77,  24,  21,   7,   0),
    "cells":              OperationCounts(  8,  20,  11,   0,   5,   0,   0,   0,   0,   0),
    "faces_read":         OperationCounts(  7,  76,  46,   0,  20,   0,   0,   0,   0,   0),
    "back_face_tests":    OperationCounts(  4,  29,  17,   3,  11,   1,   2,   2,   4,   0),
    "faces":              OperationCounts( 32,  83,  24,   2,  11,  10,   5,   5,  10,   0),
    "corners":            OperationCounts( 26,  58,  27,   1,   8,   0,   0,   0,   0,   0),
    "bucket_probes":      OperationCounts(  3,   7,   3,   0,   2,   0,   0,   0,   0,   0),
    "edge_probes":        OperationCounts(  3,   7,   5,   0,   2,   0,   0,   0,   0,   0),
    "shared_edges":       OperationCounts(  3,   5,   4,   0,   2,   0,   0,   0,   0,   0),
    "cell_rows":          OperationCounts(  2,   8,   4,   0,   0,   0,   0,   0,   0,   0),
    "cell_entries":       OperationCounts(  4,  12,   4,   0,   4,   0,   0,   0,   0,   0),
    "starting_vertices":  OperationCounts(  3,   5,   2,   0,   3,   3,   0,   0,   3,   0),
    "edges":              OperationCounts( 53,  93,  29,   1,  18,  56,  15,   8,   9,   0),
    "cell_visits":        OperationCounts( 11,  13,   8,   1,   1,  20,   6,   5,   2,   0),
    "added_crossings":    OperationCounts(  1,   0,   0,   0,   0,   3,   1,   0,   0,   0),
    "cell_depths":        OperationCounts(  9,   7,   4,   0,   0,  19,   5,   3,   3,   0),
    "maxmin_tests":       OperationCounts(  3,   6,   2,   0,   2,   0,   0,   0,   0,   0),
    "mark_tests":         OperationCounts(  3,   8,   6,   0,   2,   0,   0,   0,   0,   0),
    "face_comparisons":   OperationCounts( 11,  20,   8,   0,   3,   8,   0,   0,   0,   0),
    "side_tests":         OperationCounts( 16,  12,  10,   0,   5,  38,  11,   6,   4,   0),
    "crossings":          OperationCounts( 15,  13,   8,   0,   6,  35,   8,   6,   5,   0),
    "sorts":              OperationCounts(  2,   8,   6,   0,   4,   0,   0,   0,   0,   0),
    "sort_passes":        OperationCounts(  5,  13,   3,   0,   4,   0,   0,   0,   0,   0),
    "sort_comparisons":   OperationCounts(  3,   6,   4,   0,   2,   0,   0,   0,   0,   0),
    "masking_lines":      OperationCounts( 11,  15,   7,   0,   1,  20,   4,   6,   1,   0),
    "masking_segments":   OperationCounts(  6,  10,   6,   0,   1,  11,   4,   5,   1,   0),
    "segments_in_front":  OperationCounts(  4,   7,   3,   3,   0,  11,   2,   4,   1,   0),
    "rays":               OperationCounts(  8,   7,   2,   0,   3,  13,   2,   2,   4,   2),
    "ray_sides":          OperationCounts( 18,  23,  14,   0,   3,  36,  10,   9,   5,   0),
    "merges":             OperationCounts( 23,  58,  21,   0,   8,   0,   0,   0,   0,   0),
    "merged_positions":   OperationCounts( 15,  34,  20,   0,   6,   0,   0,   0,   0,   0),
    "positions_moved":    OperationCounts(  2,   7,   3,   0,   2,   0,   0,   0,   0,   0),
    "edges_drawn":        OperationCounts(  7,  10,   3,   1,   0,  16,   2,   6,   0,   0),
    "strokes":            OperationCounts( 15,  27,  11,   0,   2,  18,   4,   4,   2,   0),
}
# fmt: on

Tally = np.void  # a count for each step; compiled code takes it by reference


def new_tally() -> Tally:
    """It also holds the listing's "words used": the highest address that a merge has reached."""
    return np.zeros(1, [(name, np.int64) for name in (*WORK, "words_used")])[0]
