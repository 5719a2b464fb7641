"""Every tolerance of the geometry, derived from the precision of the model.

Rounding to a step moves a point by up to 0.87 steps, so two things that were meant to touch may be
1.73 steps apart. A point's *tolerance* is therefore two steps, and the rest are multiples of that.
Where two things meet, the larger of their tolerances holds. A distance is only ever compared with
it between a face's corners or a line's ends, never beyond them, where the error would grow.
"""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import inlined

STEPS = 2.05  # in a tolerance; not whole, or rounded numbers would differ by exactly one

# In tolerances.
NO_WIDTH = 4.0  # a narrower face has no direction to speak of, and a shorter piece no length
LYING = 2.0  # a computed line, which has errors of its own, lies in a face that is this near
PROBE = 8.0  # a point this far from every face is clearly inside or outside
SPECK = 16.0  # what fusing leaves of a line, or takes from it, is longer than this

# In radians. A face's normal may be off by its tolerance over its width: its tilt.
LIKELY_TILT = 0.25  # the share of that which rounding reaches in practice
MOST_TILT = 0.1  # that is put down to rounding
SLIVER_TILT = 0.003  # a sliver with more takes the normal of the plane that it is part of
SAME_DIRECTION = 4.5e-4  # faces that leave an edge so nearly alike are one, however exact the model
FLAT = 1e-3  # a fold this slight is flat to fusing, however exact the model
CREASE_SLACK = (1.75e-4, 1.75e-3)  # the least and most by which a crease must exceed its angle
GRAZING = 0.002  # a cut's error along a face grows as the two get parallel, down to this angle

# As shares of something's size.
FINEST = (1e-14, 1e-10)  # of the model: what our own arithmetic needs, at least and by choice
FINEST_OF_A_FACE = 1e-6  # of the usual width, which decides between those two
COARSEST_OF_A_FACE = 0.02  # of the usual width: a model of a few steps a face is taken as it is
SLIVER_SHAPE = 10.0  # a sliver is so many times as long as it is wide
HAIRLINE = 1e-4  # of a surface: a crack up to this wide is closed
HAIRLINE_OF_A_SIDE = 0.05  # and of the shortest free side at the crack
GAP_OF_A_LOOP = 0.1  # of its length: a section's outline is closed across a gap this wide
GAP_BETWEEN_SHELLS = 0.01  # the same, from one shell to another

TIER = 16.0  # pieces whose tolerances are within this factor share the largest …
TIER_STEP = 2.1  # … if they lead up to it by steps of no more than this


class Slack(NamedTuple):
    """The tolerance of each point. A huge floor has a coarse one, and keeps it to itself."""

    least: float
    own: Floats = np.empty(0)  # of the first so many points; all the others have the least

    def at(self, points: Ints) -> Floats:
        if not len(self.own):
            return np.full(points.shape, self.least)
        return np.append(self.own, self.least).take(points, mode="clip")

    def extended(self, count: int, added: Floats) -> "Slack":
        """For so many points, and then some more with these tolerances."""
        if not (added > self.least).any():
            return self
        return Slack(self.least, np.r_[self.at(np.arange(count)), np.maximum(added, self.least)])


@inlined
def tolerance_at(slack: Slack, point: int) -> float:
    return slack.own[np.uintp(point)] if point < len(slack.own) else slack.least
