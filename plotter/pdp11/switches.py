"""Lists of positions along an edge, in the work space: their sort, and the switch merge."""

from fixedpoint import Store
from plotter.pdp11.nodes import Positions
from plotter.pdp11.steps import Tally
from plotter.pdp11.witness import Witness


def selection_sort(store: Store, positions: Positions) -> None:
    for place in range(positions.first, positions.end - 1):
        found, least = place, store[place]
        for other in range(place + 1, positions.end):
            if store[other] < least:
                found, least = other, store[other]
        store[found] = store[place]
        store[place] = least


def unmasked(
    store: Store,
    limit: int,
    visible: Positions,
    masks: Positions,
    steps: Tally,
    trace: Witness | None,
) -> Positions:
    """Replace the visible pairs, which `limit` follows, by what the masks leave of them."""
    store[masks.end] = limit
    merged = _merged(store, limit, visible, masks)
    left = _throw_switches(store, merged, trace)
    store[left.end] = limit
    steps["merges"] += 1
    steps["merged_positions"] += merged.end - merged.first
    steps["positions_moved"] += left.end - left.first + 1 if left.end > left.first else 0
    steps["words_used"] = max(steps["words_used"], left.end)
    for offset in range(left.end - left.first + 1):
        store[visible.first + offset] = store[left.first + offset]
    return Positions(visible.first, visible.first + left.end - left.first)


def _merged(store: Store, limit: int, visible: Positions, masks: Positions) -> Positions:
    """Both lists in one order. The edge's own positions p are told apart as −1 − p."""
    first = end = masks.end + 1
    on_edge, on_mask = visible.first, masks.first
    while True:
        edge_position, mask_position = store[on_edge], store[on_mask]
        if edge_position > mask_position:
            store[end] = mask_position
            on_mask += 1
        elif edge_position == limit:
            return Positions(first, end)
        else:
            store[end] = -1 - edge_position
            on_edge += 1
        end += 1


def _throw_switches(store: Store, merged: Positions, trace: Witness | None) -> Positions:
    """The edge throws on/off, and the masking line up/down. The pen draws when on and down."""
    store[merged.end] = -1  # equal to no position
    first = end = merged.end + 1
    on, down = False, True
    for address in range(merged.first, merged.end):
        was_drawing, position = on and down, store[address]
        if position < 0:
            position, on = -1 - position, not on
        else:
            down = not down
        if trace is not None:
            trace.switches(position, on, down)
        if (on and down) == was_drawing:
            continue
        if position == store[end - 1]:  # a stroke, or a gap, of no length
            end -= 1
        else:
            store[end] = position
            end += 1
    if trace is not None:
        trace.left(Positions(first, end))
    return Positions(first, end)
