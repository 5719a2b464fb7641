"""The wedges into which facets divide the space around a line.

Unlike the wings of an edge, these need no shared vertices: any facet that the line lies in counts.
"""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, owners_of, ranges, unit
from plotter.topology.line_pairs import LEFT, RIGHT, line_contacts
from plotter.topology.tolerances import FLAT, LYING, MOST_TILT, NO_WIDTH, PROBE, Slack

TURN = 2 * np.pi


@dataclass(frozen=True, eq=False)
class Wedges:
    """Lines are cut into pieces, along each of which the wedges stay the same."""

    lines: Ints  # (n_pieces,): in order
    segments: Floats  # (n_pieces, 2, 3)
    tolerances: Floats  # (n_pieces,): the coarsest of all that its line meets
    bases: Floats  # (n_pieces, 2, 3): the directions of the angles 0 and 90°
    pieces: Ints  # (n_wedges,)
    starts: Floats  # (n_wedges,): radians
    widths: Floats  # (n_wedges,)
    tilts: Floats  # (n_wedges, 2): by how much rounding may have turned each rim

    def are_about(self, width: float) -> Flags:
        return np.abs(self.widths - width) < _doubts(self.tilts)

    def contain(self, directions: Floats) -> Flags:
        """Whether each wedge, with its rims, holds the direction that is given for its piece."""
        angles = _angles(self.bases, directions)[self.pieces]
        return (angles - self.starts + self.tilts[:, 0]) % TURN <= self.widths + self.tilts.sum(1)

    def points_within(self, chosen: Ints) -> Floats:
        """One in each wedge, clear of its rims. They are scattered, so that no two line up."""
        pieces, widths = self.pieces[chosen], self.widths[chosen]
        around = np.random.default_rng(0).uniform(0.4, 0.6, len(chosen))
        starts, stops = self.segments[pieces, 0], self.segments[pieces, 1]
        angles = self.starts[chosen] + around * widths
        clear = np.maximum(
            PROBE * self.tolerances[pieces], 1e-7 * np.linalg.norm(stops - starts, axis=1)
        )
        distances = clear / np.sin((widths / 2).clip(MOST_TILT, 1.5))
        ways = np.column_stack([np.cos(angles), np.sin(angles)]) * distances[:, None]
        on_line = starts + (0.4319 + around[::-1, None] / 1000) * (stops - starts)
        return on_line + np.einsum("ni,nij->nj", ways, self.bases[pieces])

    def any_of(self, flags: Flags) -> Flags:
        """For each piece, whether any of its wedges is flagged."""
        return np.bincount(self.pieces[flags], minlength=len(self.lines)) > 0


def wedges_around(points: Floats, facets: Ints, lines: Ints, slack: Slack) -> Wedges:
    found = line_contacts(points, facets, lines, Slack(LYING * slack.least, LYING * slack.own))
    steps = points[lines[:, 1]] - points[lines[:, 0]]
    lengths, ways, tolerances = np.linalg.norm(steps, axis=1), unit(steps), slack.at(lines[:, 0])
    if len(slack.own):
        np.maximum.at(tolerances, found.lines, slack.at(facets[found.facets, 0]))
    piece_lines, spans, covered = _pieces(lengths, found.lines, found.spans, NO_WIDTH * tolerances)
    shares = (spans / lengths[piece_lines, None])[..., None]
    ends = points[lines[piece_lines]]
    segments = (1 - shares) * ends[:, :1] + shares * ends[:, 1:]

    across = unit(np.cross(ways, np.eye(3)[np.abs(ways).argmin(axis=1)]))
    bases = np.stack([across, np.cross(ways, across)], axis=1)
    left, right = (np.flatnonzero(found.ways & side) for side in (LEFT, RIGHT))
    wings = np.r_[left, right]
    used, hosts = np.unique(found.facets[wings], return_inverse=True)
    normals, tilts = _normals(points, facets[used], slack)
    angles = _angles(bases[found.lines[wings]], normals[hosts]) - TURN / 4
    angles[len(left) :] += TURN / 2
    first, stop = covered[wings].T
    each = owners_of(stop - first)
    gaps = _gaps(ranges(first, stop - first), angles[each] % TURN, tilts[hosts[each]])
    return Wedges(piece_lines, segments, tolerances[piece_lines], bases[piece_lines], *gaps)


def _normals(points: Floats, facets: Ints, slack: Slack) -> tuple[Floats, Floats]:
    """Of any length; and by how much each may be tilted."""
    ac, bd = (points[facets[:, k + 2]] - points[facets[:, k]] for k in (0, 1))
    normals = np.cross(ac, bd)
    spans = np.maximum(np.vecdot(ac, ac), np.vecdot(bd, bd))
    tilts = slack.at(facets[:, 0]) * np.sqrt(spans / np.vecdot(normals, normals))
    return normals, np.minimum(tilts, MOST_TILT / 2)


def _pieces(
    lengths: Floats, lines: Ints, spans: Floats, shortest: Floats
) -> tuple[Ints, Floats, Ints]:
    """Cut lines at the ends of spans: each piece's line and span, and each span's range of them."""
    every = np.arange(len(lengths))
    owners = np.concatenate([np.repeat(lines, 2), every, every])
    places = np.concatenate([spans.ravel(), np.zeros(len(lengths)), lengths])
    places = np.where(places > (lengths - shortest)[owners], lengths[owners], places.clip(0))
    order = np.argsort(owners + 1j * places)
    owners, places = owners[order], places[order]
    is_new = (np.diff(owners, prepend=-1) > 0) | (np.diff(places, prepend=0.0) > shortest[owners])
    owners, places = owners[is_new], places[is_new]
    starts_piece = np.diff(owners, append=-1) == 0
    piece_at = np.empty(len(order), np.int64)
    piece_at[order] = (np.cumsum(starts_piece) - starts_piece)[np.cumsum(is_new) - 1]
    cuts = np.flatnonzero(starts_piece)
    covered = piece_at[: spans.size].reshape(-1, 2)
    return owners[cuts], np.column_stack([places[cuts], places[cuts + 1]]), covered


def _gaps(pieces: Ints, angles: Floats, tilts: Floats) -> tuple[Ints, Floats, Floats, Floats]:
    """Between each wing and the next round its piece, unless the two are one."""
    order = np.argsort(8.0 * pieces + angles)
    pieces, angles, tilts = pieces[order], angles[order], tilts[order]
    following = np.arange(1, len(pieces) + 1)
    is_last = np.diff(pieces, append=-1) != 0
    following[is_last] = np.flatnonzero(np.diff(pieces, prepend=-1))
    widths = angles[following] - angles + TURN * is_last
    rims = np.column_stack([tilts, tilts[following]])
    wide = widths > _doubts(rims)
    return pieces[wide], angles[wide], widths[wide], rims[wide]


def _doubts(rims: Floats) -> Floats:
    """A wedge's width is known no better."""
    return np.maximum(LYING * (rims[:, 0] + rims[:, 1]), FLAT)


def _angles(bases: Floats, directions: Floats) -> Floats:
    x, y = np.einsum("nij,nj->in", bases, directions)
    return np.arctan2(y, x)
