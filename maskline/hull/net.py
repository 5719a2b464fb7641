"""The control net as a picture."""

import numpy as np

from maskline.drafting import draw
from maskline.hull.hull import Hull
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.view import View

MOST_VERTICES = 1_000_000


def net_drawing(hull: Hull, depth: int = 0, view: View | None = None) -> Drawing:
    """Both sides' nets, refined `depth` times, with hidden lines removed."""
    if hull.surface.net.size // 3 * 4**depth > 4 * MOST_VERTICES:
        raise MasklineError(f"at depth {depth} the net has over {MOST_VERTICES:,} vertices")
    net = hull.surface.refined(depth).net
    points, step = net.reshape(-1, 3), net.shape[1]
    corners = np.arange(len(points)).reshape(-1, step)[:-1, :-1].reshape(-1, 1)
    quads = corners + np.array([0, 1, step + 1, step])
    quads = quads[points[quads, 1].any(axis=1)]
    sides = [Model(points, quads), Model(points * (1, -1, 1), quads[:, ::-1])]
    return draw(Model.merged(sides), view or View.named("isometric"), ["edges"])
