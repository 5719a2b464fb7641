"""The wedges into which facets divide the space around a line.

Unlike the wings of an edge, these need no shared vertices: any facet that the line lies in counts.
"""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, owners_of, ranges, unit
from plotter.topology.pair_search import line_contacts

TURN = 2 * np.pi
SAME_ANGLE = 1e-3  # radians


@dataclass(frozen=True, eq=False)
class Wedges:
    """Lines are cut into pieces, along each of which the wedges stay the same."""

    lines: Ints  # (n_pieces,): in order
    segments: Floats  # (n_pieces, 2, 3)
    bases: Floats  # (n_pieces, 2, 3): the directions of the angles 0 and 90°
    pieces: Ints  # (n_wedges,)
    starts: Floats  # (n_wedges,): radians
    widths: Floats  # (n_wedges,)

    def are_flat(self) -> Flags:
        return np.abs(self.widths - np.pi) < SAME_ANGLE

    def contain(self, directions: Floats) -> Flags:
        """Whether each wedge, with its rims, holds the direction that is given for its piece."""
        angles = _angles(self.bases, directions)[self.pieces]
        return (angles - self.starts + SAME_ANGLE) % TURN <= self.widths + 2 * SAME_ANGLE

    def points_within(self, chosen: Ints, distance: float) -> Floats:
        """One in each wedge, off its middle, so that it falls on no plane of symmetry."""
        pieces, angles = self.pieces[chosen], self.starts[chosen] + 0.4637 * self.widths[chosen]
        ways = np.column_stack([np.cos(angles), np.sin(angles)])
        on_line = 0.4319 * self.segments[pieces, 0] + 0.5681 * self.segments[pieces, 1]
        return on_line + distance * np.einsum("ni,nij->nj", ways, self.bases[pieces])

    def any_of(self, flags: Flags) -> Flags:
        """For each piece, whether any of its wedges is flagged."""
        return np.bincount(self.pieces[flags], minlength=len(self.lines)) > 0


def wedges_around(points: Floats, facets: Ints, lines: Ints, tolerance: float) -> Wedges:
    found = line_contacts(points, facets, lines, tolerance)
    origins, steps = points[lines[:, 0]], points[lines[:, 1]] - points[lines[:, 0]]
    lengths, ways = np.linalg.norm(steps, axis=1), unit(steps)
    guests = found.guests
    along = np.einsum("nej,nj->ne", found.segments - origins[guests, None], ways[guests])
    piece_lines, spans, covered = _pieces(lengths, guests, np.sort(along, axis=1), 4 * tolerance)
    shares = (spans / lengths[piece_lines, None])[..., None]
    ends = points[lines[piece_lines]]
    segments = (1 - shares) * ends[:, :1] + shares * ends[:, 1:]

    across = unit(np.cross(ways, np.eye(3)[np.abs(ways).argmin(axis=1)]))
    bases = np.stack([across, np.cross(ways, across)], axis=1)
    lying = np.flatnonzero(found.reaches[:, 0] == 0)
    corners = points[facets[found.hosts[lying]]] - origins[guests[lying], None]
    rows, directions = _wings(corners, ways[guests[lying]], tolerance)
    first, stop = covered[lying[rows]].T
    angles = np.repeat(_angles(bases[guests[lying[rows]]], directions), stop - first)
    return Wedges(
        piece_lines, segments, bases[piece_lines], *_gaps(ranges(first, stop - first), angles)
    )


def _pieces(
    lengths: Floats, lines: Ints, spans: Floats, shortest: float
) -> tuple[Ints, Floats, Ints]:
    """Cut lines at the ends of spans: each piece's line and span, and each span's range of them."""
    every = np.arange(len(lengths))
    owners = np.concatenate([np.repeat(lines, 2), every, every])
    places = np.concatenate([spans.ravel(), np.zeros(len(lengths)), lengths])
    places = np.where(places > lengths[owners] - shortest, lengths[owners], places.clip(0))
    order = np.lexsort((places, owners))
    owners, places = owners[order], places[order]
    is_new = (np.diff(owners, prepend=-1) > 0) | (np.diff(places, prepend=0.0) > shortest)
    owners, places = owners[is_new], places[is_new]
    starts_piece = np.diff(owners, append=-1) == 0
    piece_at = np.empty(len(order), np.int64)
    piece_at[order] = (np.cumsum(starts_piece) - starts_piece)[np.cumsum(is_new) - 1]
    cuts = np.flatnonzero(starts_piece)
    covered = piece_at[: spans.size].reshape(-1, 2)
    return owners[cuts], np.column_stack([places[cuts], places[cuts + 1]]), covered


def _wings(corners: Floats, ways: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """The one or two directions in which each facet leaves a line through the origin."""
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    sideways = unit(np.cross(normals, ways))
    offsets = np.einsum("ncj,nj->nc", corners, sideways)
    left = np.flatnonzero((offsets > 2 * tolerance).any(axis=1))
    right = np.flatnonzero((offsets < -2 * tolerance).any(axis=1))
    return np.r_[left, right], np.concatenate([sideways[left], -sideways[right]])


def _gaps(pieces: Ints, angles: Floats) -> tuple[Ints, Floats, Floats]:
    order = np.lexsort((angles, pieces))
    pieces, angles = pieces[order], angles[order]
    firsts = np.flatnonzero(np.diff(pieces, prepend=-1))
    is_last = np.diff(pieces, append=-1) != 0
    first_angles = angles[firsts][owners_of(np.diff(firsts, append=len(pieces)))]
    widths = np.where(is_last, first_angles + TURN, np.roll(angles, -1)) - angles
    wide = widths > SAME_ANGLE
    return pieces[wide], angles[wide], widths[wide]


def _angles(bases: Floats, directions: Floats) -> Floats:
    x, y = np.einsum("nij,nj->in", bases, directions)
    return np.arctan2(y, x)
